package etd

import (
	"context"

	"example.com/sgksnb/sgks/internal/vec"
)

// Flow advances v′ = Lv + source exactly, by one span of time.
type Flow struct {
	Span float64

	linear *Linear
	change operator  // e^{Span·L} − 1
	push   []float64 // where v = 0 arrives
}

// NewFlow returns the flow over the span.
func NewFlow(ctx context.Context, l *Linear, source []float64, span float64) (*Flow, error) {
	var p phis
	if l.Dense == nil {
		p = l.diagonalPhis(span)
	} else {
		var err error
		if p, err = l.densePhis(ctx, span); err != nil {
			return nil, err
		}
	}
	push := p[1].apply(source)
	vec.Sum(push, []float64{span}, push)
	return &Flow{span, l, p[0], push}, nil
}

// Advance returns v one span later.
func (f *Flow) Advance(v []float64) []float64 {
	next := f.change.apply(v)
	vec.Sum(next, []float64{1, 1, 1}, next, f.push, v)
	return next
}

// Twice returns the flow over twice the span.
func (f *Flow) Twice() *Flow {
	l := f.linear
	next := &Flow{Span: 2 * f.Span, linear: l, push: f.Advance(f.push)}
	if l.Dense == nil {
		next.change = l.diagonalPhis(next.Span)[0]
		return next
	}
	next.change = l.product(f.change, f.change)
	vec.Sum(next.change.dense, []float64{1, 2}, next.change.dense, f.change.dense)
	return next
}
