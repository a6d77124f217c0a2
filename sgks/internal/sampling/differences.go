package sampling

import (
	"context"

	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/noise"
)

// differenceBlock is enough paths to pay for setting up the grid.
const differenceBlock = 8

// differenceWork is the work of one point in one step, in the unit of spectral.Cost.
const differenceWork = 300

// Differences is the Scheme of the paper. It refines nothing. For one path, the step and the times are
// known only from its Members.
func Differences(ctx context.Context, eq *pde.Equation, o resolution.Options, p Purpose) (*Solver, error) {
	options := fd.NewOptions(eq, o)
	options.Workers, options.Progress = 1, nil
	s := &Solver{Equation: eq, Resolution: Resolution{Points: options.Points, Tolerance: o.Tolerance}, Block: differenceBlock, differences: true}
	if !p.One {
		empty, step, err := fd.Paths(ctx, eq, options, nil)
		if err != nil {
			return nil, err
		}
		s.Step, s.Frames, s.X, s.Times = step, len(empty.Times)-1, empty.Grid(), empty.Times
		s.Grid, s.work = s.X, differenceWork*float64(s.Points)*eq.T/step
	}
	s.Solve = func(ctx context.Context, paths [][]noise.Path, progress func(float64)) (*Members, error) {
		options := options
		options.Progress = progress
		tr, taken, err := fd.Paths(ctx, eq, options, paths)
		if err != nil {
			return nil, err
		}
		m := &Members{Trajectory: tr, Step: taken, paths: paths}
		// One fast path has shortened the step of all, and the others must not depend on it.
		for p := 0; taken != s.Step && len(paths) > 1 && p < len(paths) && err == nil; p++ {
			err = m.again([]int{p}, func(alone [][]noise.Path) (*Members, error) { return s.Solve(ctx, alone, nil) })
		}
		return m, err
	}
	return s, nil
}
