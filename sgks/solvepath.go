package sgks

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// SolvePath returns the solution on the paths as given, one for each Brownian motion. It advances
// u − σW, which holds no white noise: the semi-analytical solution of the paper's Theorem 3.
// Its memory does not grow with the number of steps.
//
// If the tolerance is out of reach, as late in a chaotic run, the field comes with ErrAccuracy.
// With no Tolerance, FiniteDifference or both Points and TimeStep ask for a method: there is then no
// ErrAccuracy, and only the field's Warning says whether they are far too coarse.
func SolvePath(ctx context.Context, p Problem, s Settings, paths ...noise.Path) (_ *Field, err error) {
	defer refusal(&err)
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if err := checkPaths(t.eq, paths); err != nil {
		return nil, err
	}
	paths = slices.Clone(paths)
	f, solver, err := t.solvePath(ctx, t.paths, t.options, paths)
	if err != nil {
		return nil, err
	}
	missed := t.pathsMissed(solver)
	if tolerance := s.Tolerance; solver.Choice == nil && tolerance > 0 {
		reference, _, err := t.solvePath(ctx, sampling.Spectral, t.accurate(tolerance/10), paths)
		if err != nil {
			return nil, err
		}
		e, err := Compare(f, reference)
		if err != nil {
			return nil, err
		}
		if until := resolution.Horizon(e.Times, e.Absolute, tolerance); until < t.eq.T {
			missed.err = fmt.Errorf("%w: the solution holds to %.3g only up to t = %.4g, and its error reaches %.2g: use a finer Spacing, or the Spectral scheme",
				ErrAccuracy, tolerance, until, slices.Max(e.Absolute))
		}
	}
	t.finish()
	f.warning = sync.OnceValue(func() error { return missed.or(func() shortfall { return t.checkPath(f.sample, f.t, paths) }).err })
	return f, missed.err
}

// solvePath returns a field without its warning.
func (t *task) solvePath(ctx context.Context, scheme sampling.Scheme, o resolution.Options, paths []noise.Path) (*Field, *sampling.Solver, error) {
	const studied = 0.8 // of the progress
	solver, err := scheme(ctx, t.eq, o.Part(0, studied), sampling.Purpose{One: true, Path: paths})
	if err != nil {
		return nil, nil, err
	}
	m, err := solver.Solve(ctx, [][]noise.Path{paths}, o.Part(studied, 1).Stage("solving"))
	if err != nil {
		return nil, nil, err
	}
	taken := solver.Resolution
	taken.Step, taken.Frames = m.Step, len(m.Times)-1
	return &Field{x: m.Grid(), t: m.Times, problem: &t.problem, settings: t.chosen(taken), between: t.between(m.InterpolationError, taken.Points, m.Times, true),
		sample: func(x []float64, at float64) []float64 { return m.Start(m.Values(nil, x, at), x, at) }}, solver, nil
}

// realizeBySolve returns the solution on the paths to the tolerance, with ErrAccuracy if it falls short.
func (t *task) realizeBySolve(ctx context.Context, tolerance float64, paths []noise.Path) (*Field, error) {
	o := t.silent().options
	if o.Tolerance = tolerance; o.Frames < sampling.FramesOfOne {
		o.Frames = 0
	}
	f, solver, err := t.solvePath(ctx, t.paths, o, paths)
	if err != nil {
		return nil, err
	}
	return f, t.pathsMissed(solver).err
}

// surrogateBySolves returns realizeBySolve as a surrogate.
func (t *task) surrogateBySolves(tolerance float64, x, times []float64, mean sampling.Values) sampling.Surrogate {
	return sampling.Surrogate{X: x, Times: times, Mean: mean, On: func(ctx context.Context, paths [][]noise.Path) (sampling.Values, error) {
		fields := make([]sampling.Values, len(paths))
		for i, path := range paths {
			f, err := t.realizeBySolve(ctx, tolerance, path)
			if f == nil {
				return nil, err
			}
			fields[i] = f.sample
		}
		return sampling.Join(fields), nil
	}}
}
