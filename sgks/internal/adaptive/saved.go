package adaptive

import (
	"context"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expansion"
	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/packed"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Saved is the numbers of a Result. The rest is quickly made again from the equation.
type Saved struct {
	sampling.Resolution
	Terms          []chaos.Index
	Nodes          []int
	Times, Trusted []float64
	Rows           packed.Table[float64]
	Errors         *sampling.Errors
	Tail           bool
	KernelError    float64
}

// Save returns the numbers of the result, which it shares with it.
func (r *Result) Save() *Saved {
	s := &Saved{r.Resolution, nil, r.Nodes, r.Times, r.Trusted, r.Trajectory.Frames, r.Errors, r.Tail, r.kernelError}
	for k := range r.Terms.Len() {
		s.Terms = append(s.Terms, r.Terms.At(k))
	}
	return s
}

// Restore returns the result that was saved for these arguments.
func (s *Saved) Restore(ctx context.Context, eq *pde.Equation, o resolution.Options, r Request) (*Result, error) {
	view, err := s.view(ctx, eq, o)
	if err != nil {
		return nil, err
	}
	if r.Terms.IsZero() && !s.Tail {
		r.Terms = paperTerms(eq.Noises())
	}
	if r.Terms.IsZero() || r.Terms.Len() != len(s.Terms) {
		r.Terms = chaos.NewSet(s.Terms...)
	}
	return &Result{Expansion: expansion.New(eq, &trajectory.Trajectory{View: view, Times: s.Times, Frames: s.Rows}, r.Terms, r.Basis, s.Tail, s.Trusted),
		Resolution: s.Resolution, Nodes: s.Nodes, Errors: s.Errors, kernelError: s.KernelError}, nil
}

func (s *Saved) view(ctx context.Context, eq *pde.Equation, o resolution.Options) (*trajectory.View, error) {
	if !s.Tail {
		empty, _, err := fd.Paths(ctx, eq, fd.NewOptions(eq, o), nil)
		if err != nil {
			return nil, err
		}
		return empty.View, nil
	}
	system, err := spectral.New(ctx, eq, s.Points, false, o.Memory)
	if err != nil {
		return nil, err
	}
	return trajectory.NewView(ctx, system, trajectory.Reach(eq), s.KernelError)
}
