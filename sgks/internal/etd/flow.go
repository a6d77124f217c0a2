package etd

import (
	"context"

	"example.com/sgksnb/sgks/internal/vec"
)

// Flow advances v′ = Lv exactly, by one span of time.
type Flow struct {
	Span float64

	linear *Linear
	change operator // e^{Span·L} − 1
}

// NewFlow returns the flow over the span. For each source it returns too where v′ = Lv + source takes v = 0.
func NewFlow(ctx context.Context, l *Linear, sources [][]float64, span float64) (f *Flow, pushes [][]float64, err error) {
	var p phis
	if l.Dense == nil {
		p = l.diagonalPhis(span)
	} else if p, err = l.densePhis(ctx, span); err != nil {
		return nil, nil, err
	}
	for _, source := range sources {
		push := p[1].apply(source)
		vec.Sum(push, []float64{span}, push)
		pushes = append(pushes, push)
	}
	return &Flow{span, l, p[0]}, pushes, nil
}

// Advance returns v one span later, for the source that has this push.
func (f *Flow) Advance(v, push []float64) []float64 {
	next := f.change.apply(v)
	vec.Sum(next, []float64{1, 1, 1}, next, push, v)
	return next
}

// Twice returns the flow over twice the span.
func (f *Flow) Twice() *Flow {
	l := f.linear
	next := &Flow{Span: 2 * f.Span, linear: l}
	if l.Dense == nil {
		next.change = l.diagonalPhis(next.Span)[0]
		return next
	}
	next.change = l.product(f.change, f.change)
	vec.Sum(next.change.dense, []float64{1, 2}, next.change.dense, f.change.dense)
	return next
}
