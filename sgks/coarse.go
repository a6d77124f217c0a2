package sgks

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

const (
	// coarseError is the error, in default tolerances, from which a resolution set by hand gets a warning.
	// That is about 1% of the solution, and shows in a picture.
	coarseError = 10
	// checkTime is the time limit of the accurate solve that finds that error.
	checkTime = 8 * time.Second
	// checkedTimes is at how many times the two are compared, at most.
	checkedTimes = 60
)

// byHand reports whether the user has set any of the resolution.
func (t *task) byHand() bool {
	return t.options.Points > 0 || t.options.Step > 0 || t.settings.Scheme == FiniteDifference
}

// handMade names such a resolution. A user of PaperMethod has typed none of its numbers.
func (t *task) handMade() string {
	if t.settings.Scheme == FiniteDifference {
		return "the finite-difference grid"
	}
	return "the resolution set by hand"
}

// errorsOnPath returns the error of u at some of the times, against an accurate solve, and the default tolerance.
// The times end where chaos parts any two solves.
func (t *task) errorsOnPath(ctx context.Context, u sampling.Values, times []float64, paths []noise.Path) (at, errors []float64, tolerance float64, err error) {
	o := t.silent().accurate(0)
	o.TimeLimit = max(o.TimeLimit, checkTime)
	reference, err := sampling.Spectral(ctx, t.eq, o, sampling.Purpose{One: true, Statistical: true, Path: paths, MostGrowth: resolution.ForSamples})
	if err != nil {
		return nil, nil, 0, err
	}
	m, err := reference.Solve(ctx, [][]noise.Path{paths}, nil)
	if err != nil {
		return nil, nil, 0, err
	}
	at, errors = []float64{0}, []float64{0}
	for _, time := range pde.Thin(times, checkedTimes)[1:] {
		if time > reference.Choice.Predictable && len(at) > 1 {
			break
		}
		distance := pde.MeanDistance(reference.X, u(reference.X, time), m.Values(nil, reference.X, time))
		at, errors = append(at, time), append(errors, max(0, distance-reference.Choice.ErrorAt(time)))
	}
	return at, errors, reference.Tolerance, nil
}

// checkPath returns the shortfall of a solution on the paths, if its resolution was set by hand and is far too coarse.
func (t *task) checkPath(u sampling.Values, times []float64, paths []noise.Path) shortfall {
	if !t.byHand() {
		return shortfall{until: t.eq.T}
	}
	at, errors, tolerance, err := t.errorsOnPath(context.Background(), u, times, paths)
	if err != nil {
		return shortfall{t.eq.T, fmt.Errorf("%w: no accurate solve could check %s: compare with more Points and a shorter TimeStep", ErrAccuracy, t.handMade())}
	}
	bound := max(coarseError*tolerance, t.options.Tolerance)
	if slices.Max(errors) <= bound {
		return shortfall{until: t.eq.T}
	}
	cure := "leave Points, Spacing and TimeStep at 0"
	if t.settings.Scheme == FiniteDifference {
		cure = "use a finer Spacing with TimeStep at 0, or the Spectral scheme"
	}
	until := resolution.Horizon(at, errors, bound)
	return shortfall{until, fmt.Errorf("%w: %s is too coarse after t = %.4g, and alone causes errors of up to %.2g on a path: %s", ErrAccuracy, t.handMade(), until, slices.Max(errors), cure)}
}

// typicalPath returns a path, and the solution on it at the resolution.
func (t *task) typicalPath(ctx context.Context, r sampling.Resolution) ([]noise.Path, *sampling.Members, error) {
	o, paths := t.silent().options, resolution.Pilots(t.eq, false)[0]
	o.Tolerance, o.Points, o.Step, o.Frames = 0, r.Points, r.Step, min(r.Frames, checkedTimes)
	solver, err := t.paths(ctx, t.eq, o, sampling.Purpose{One: true, Path: paths})
	if err != nil {
		return nil, nil, err
	}
	m, err := solver.Solve(ctx, [][]noise.Path{paths}, nil)
	return paths, m, err
}

// checkTypicalPath is checkPath for statistics at the resolution.
func (t *task) checkTypicalPath(r sampling.Resolution) shortfall {
	if !t.byHand() {
		return shortfall{until: t.eq.T}
	}
	paths, m, err := t.typicalPath(context.Background(), r)
	if err != nil {
		return shortfall{0, fmt.Errorf("%w: %s cannot follow a typical path: leave Points, Spacing and TimeStep at 0", ErrAccuracy, t.handMade())}
	}
	return t.checkPath(func(x []float64, at float64) []float64 { return m.Values(nil, x, at) }, m.Times, paths)
}

// differenceErrors returns the error of a typical path at each time of a solver that has no convergence study,
// and the tolerance for its sample.
func (t *task) differenceErrors(ctx context.Context, s *sampling.Solver) (bias []float64, tolerance float64, err error) {
	paths, m, err := t.typicalPath(ctx, s.Resolution)
	if err != nil {
		return nil, 0, err
	}
	at, errors, tolerance, err := t.errorsOnPath(ctx, func(x []float64, at float64) []float64 { return m.Values(nil, x, at) }, m.Times, paths)
	if err != nil {
		return nil, 0, err
	}
	measured := resolution.Choice{Times: at, Errors: errors}
	return apply(s.Times, measured.ErrorAt), cmp.Or(t.options.Tolerance, tolerance), nil
}
