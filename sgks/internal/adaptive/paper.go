package adaptive

import (
	"context"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expansion"
	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
)

// Paper is Expand by the paper's finite differences, which adapt nothing and have no tail.
// With no terms requested, each Brownian motion gets those of chaos.Paper.
func Paper(ctx context.Context, eq *pde.Equation, o resolution.Options, r Request) (*Result, error) {
	if r.Terms.IsZero() {
		r.Terms = paperTerms(eq.Noises())
	}
	options := fd.NewOptions(eq, o)
	tr, step, err := fd.Chaos(ctx, eq, options, r.Basis, r.Terms)
	if err != nil {
		return nil, err
	}
	return &Result{Expansion: expansion.New(eq, tr, r.Terms, r.Basis, false, nil),
		Resolution: sampling.Resolution{Points: options.Points, Frames: len(tr.Times) - 1, Step: step, Tolerance: o.Tolerance}}, nil
}

func paperTerms(noises int) chaos.Set {
	one := chaos.Paper()
	if noises == 1 {
		return one
	}
	var indices []chaos.Index
	for k := 1; k < one.Len(); k++ {
		for j := range noises {
			index := make(chaos.Index, one.Variables()*noises)
			for i, order := range one.At(k) {
				index[i*noises+j] = order
			}
			indices = append(indices, index)
		}
	}
	return chaos.NewSet(indices...)
}
