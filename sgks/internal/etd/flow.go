package etd

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// Flow advances v′ = Lv exactly, by one span of time.
type Flow struct {
	Span float64

	linear  *Linear
	change  operator // e^{τL} − 1, where τ is Span/repeats
	repeats int
}

// NewFlow returns the flow over the span. For the Source of each channel it returns too its push, which is
// what Advance needs of it: where v′ = Lv + source takes v = 0, or for an Implicit L the Source itself.
func NewFlow(ctx context.Context, l *Linear, sources [][]float64, span float64) (f *Flow, pushes [][]float64, err error) {
	var p phis
	f = &Flow{Span: span, linear: l, repeats: 1}
	switch {
	case l.Implicit != nil:
		f.change, f.repeats = l.rationalChange(span)
		return f, sources, nil
	case l.Dense == nil:
		p = l.diagonalPhis(span)
	default:
		if p, err = l.densePhis(ctx, span); err != nil {
			return nil, nil, err
		}
	}
	f.change = p[0]
	for _, source := range sources {
		push := p[1].apply(source)
		vec.Sum(push, []float64{span}, push)
		pushes = append(pushes, push)
	}
	return f, pushes, nil
}

// Advance returns v one span later, for the source that has this push.
func (f *Flow) Advance(v, push []float64) []float64 {
	if f.linear.Implicit != nil {
		// It is v + push that the flow has smoothed, and on which the approximant is therefore good.
		u := floats.AddTo(make([]float64, len(v)), v, push)
		for range f.repeats {
			floats.Add(u, f.change.apply(u))
		}
		return floats.SubTo(u, u, push)
	}
	next := f.change.apply(v)
	vec.Sum(next, []float64{1, 1, 1}, next, push, v)
	return next
}

// DoubledPush returns the push over twice the span, given that over the span and where v = 0 arrives after two.
func (f *Flow) DoubledPush(push, arrived []float64) []float64 {
	if f.linear.Implicit != nil {
		return push
	}
	return arrived
}

// Twice returns the flow over twice the span.
func (f *Flow) Twice() *Flow {
	l := f.linear
	next := &Flow{Span: 2 * f.Span, linear: l, repeats: 1}
	switch {
	case l.Implicit != nil:
		next.change, next.repeats = l.rationalChange(next.Span)
	case l.Dense == nil:
		next.change = l.zero() // e^{2z} − 1 = c·(2 + c), where c = e^z − 1
		for i, re := range f.change.diag {
			im := f.change.off[i]
			next.change.diag[i], next.change.off[i] = re*(2+re)-im*im, 2*im*(1+re)
		}
	default:
		next.change = l.product(f.change, f.change)
		vec.Sum(next.change.dense, []float64{1, 2}, next.change.dense, f.change.dense)
	}
	return next
}
