package sgks

import (
	"context"
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/resolve"
	"example.com/sgksnb/sgks/noise"
)

// SolvePath returns the solution on the paths as given, one for each Brownian motion. It advances
// u − σW, which holds no white noise: the semi-analytical solution of the paper's Theorem 3.
// Its memory does not grow with the number of steps.
//
// If the tolerance is out of reach, as late in a chaotic run, the field comes with ErrAccuracy.
// With no Tolerance, FiniteDifference or both Points and TimeStep ask for a method, and nothing is checked.
func SolvePath(ctx context.Context, p Problem, s Settings, paths ...noise.Path) (*Field, error) {
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if err := checkPaths(t.eq, paths); err != nil {
		return nil, err
	}
	paths = slices.Clone(paths)
	if s.Scheme == FiniteDifference {
		return t.differencePath(ctx, paths)
	}
	batch := [][]noise.Path{paths}
	ps, choice, err := t.spectralPaths(ctx, resolve.Request{Paths: batch, Frames: t.frames(600), MoreFrames: s.Frames == 0, Share: 0.2, Pursue: 1e7}, 100)
	if err != nil {
		return nil, err
	}
	h, err := ps.run(ctx, batch, t.progress.stage("solving"))
	if err != nil {
		return nil, err
	}
	f := t.pathField(h, paths, ps.settings)
	if choice != nil {
		if until := horizon(choice.Times, choice.Errors, f.settings.Tolerance); until < p.T {
			f.warning = missed(f.settings, until, choice)
		}
	}
	return f, f.warning
}

func (t *task) pathField(h *history, paths []noise.Path, s Settings) *Field {
	return &Field{x: h.view.Grid(), t: h.times, problem: &t.problem, settings: s, sample: func(x []float64, at float64) []float64 {
		return h.pathValues(t.eq, [][]noise.Path{paths}, x, at)
	}}
}

func (t *task) differencePath(ctx context.Context, paths []noise.Path) (*Field, error) {
	options := t.differences("solving")
	record, step, err := fd.Paths(ctx, t.eq, options, [][]noise.Path{paths})
	if err != nil {
		return nil, err
	}
	f := t.pathField(recordHistory(record), paths, t.chosen(options.Points, step, record.Times))
	tolerance := t.settings.Tolerance
	if tolerance == 0 {
		return f, nil
	}
	reference, err := SolvePath(ctx, t.problem, t.accurate(tolerance/10), paths...)
	if failed(err) {
		return nil, err
	}
	e, err := Compare(f, reference)
	if err != nil {
		return nil, err
	}
	if until := horizon(e.Times, e.Absolute, tolerance); until < t.eq.T {
		f.warning = fmt.Errorf("%w: the solution holds to %.3g only up to t = %.4g, and its error reaches %.2g: use a finer Spacing, or the Spectral scheme",
			ErrAccuracy, tolerance, until, slices.Max(e.Absolute))
	}
	return f, f.warning
}

// accurate returns the settings of a reference solve, within the user's limits.
func (t *task) accurate(tolerance float64) Settings {
	s := t.settings
	return Settings{Tolerance: tolerance, Workers: s.Workers, MemoryLimit: s.MemoryLimit, TimeLimit: s.TimeLimit}
}
