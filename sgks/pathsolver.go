package sgks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolve"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// pathSolver solves one problem on any paths, at one resolution. It is safe for concurrent use.
type pathSolver struct {
	eq       *pde.Equation
	settings Settings // as chosen
	x, times []float64
	block    int // the most paths that one call should get

	// run returns the history of some paths. It has one row, if that serves them all.
	run func(ctx context.Context, paths [][]noise.Path, progress func(fraction float64)) (*history, error)
}

// newPathSolver returns a solver whose resolution suits most paths.
// It depends on the problem and the settings alone, and may come with ErrAccuracy.
func newPathSolver(ctx context.Context, p Problem, s Settings) (*pathSolver, error) {
	return finerPathSolver(ctx, p, s, resolve.Level{})
}

// finerPathSolver is newPathSolver with a least resolution.
func finerPathSolver(ctx context.Context, p Problem, s Settings, least resolve.Level) (*pathSolver, error) {
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if s.Scheme == FiniteDifference {
		return t.differencePaths(ctx)
	}
	frames := t.frames(60)
	ps, choice, err := t.spectralPaths(ctx, resolve.Request{Paths: resolve.Pilots(t.eq, false), Frames: frames, Least: least, Share: 0.2, Pursue: 1e3}, 1)
	if err != nil || choice == nil {
		return ps, err
	}
	// Where single paths separate whatever the resolution, their statistics are still sound.
	if until := horizon(ps.times, choice.Errors, ps.settings.Tolerance); until < p.T && !(choice.Chaotic && choice.Met) {
		return ps, missed(ps.settings, until, choice)
	}
	return ps, nil
}

func (t *task) differencePaths(ctx context.Context) (*pathSolver, error) {
	options := t.differences("")
	options.Workers, options.Progress = 1, nil
	empty, step, err := fd.Paths(ctx, t.eq, options, nil)
	if err != nil {
		return nil, err
	}
	return &pathSolver{eq: t.eq, settings: t.chosen(options.Points, step, empty.Times), x: empty.Space.Grid(), times: empty.Times, block: 8,
		run: func(ctx context.Context, paths [][]noise.Path, progress func(float64)) (*history, error) {
			options := options
			options.Progress = progress
			record, _, err := fd.Paths(ctx, t.eq, options, paths)
			if err != nil {
				return nil, err
			}
			return recordHistory(record), nil
		}}, nil
}

func recordHistory(r *pde.Record) *history {
	return &history{view: march.RecordView(r), times: r.Times, frames: r.Frames}
}

// spectralPaths returns a solver that meets the request, whose Tolerance and Fixed it fills in.
// The default tolerance is that of Solve over tighter. The choice is nil if the user has made it.
func (t *task) spectralPaths(ctx context.Context, r resolve.Request, tighter float64) (*pathSolver, *resolve.Choice, error) {
	var err error
	if r.Fixed, err = t.fixed(); err != nil {
		return nil, nil, err
	}
	bench := t.newBench(true, 0.5)
	r.Tolerance = t.settings.Tolerance
	if r.Fixed.Points > 0 && r.Fixed.Steps > 0 && r.Tolerance == 0 {
		// The correction for the roughness of a path shrinks with the step.
		solver, err := bench.Solver(ctx, r.Fixed.Points, march.NewSchedule(t.eq.T, r.Fixed.Steps, r.Frames), vec.MaxAbs(t.eq.Strengths())*math.Sqrt(t.eq.T)*1e-2/float64(r.Fixed.Steps))
		if err != nil {
			return nil, nil, err
		}
		ps, err := t.marchPaths(ctx, solver)
		return ps, nil, err
	}
	survey, err := bench.Survey(ctx)
	if err != nil {
		return nil, nil, err
	}
	r.Tolerance = cmp.Or(r.Tolerance, survey.Tolerance(tighter))
	choice, err := bench.Search(ctx, survey, r)
	if err != nil {
		return nil, nil, err
	}
	ps, err := t.marchPaths(ctx, choice.Solver)
	if err != nil {
		return nil, nil, err
	}
	ps.settings.Tolerance = r.Tolerance
	return ps, choice, nil
}

// marchPaths wraps a spectral solver. Unless the user has set the step, paths that blow up run again with a shorter one.
func (t *task) marchPaths(ctx context.Context, solver *march.Paths) (*pathSolver, error) {
	clock, times := solver.Clock, solver.Clock.Times()
	size := float64(len(times) * clock.Width())
	if err := pde.Afford(2*size, t.settings.memory(), fmt.Sprintf("%d frames", len(times)), "use fewer Frames"); err != nil {
		return nil, err
	}
	ps := &pathSolver{eq: t.eq, settings: t.chosen(clock.Points, clock.Step(), times), x: crowdEnds(t.eq, clock.Grid()), times: times,
		block: int(max(1, min(march.Block, 4e6/size)))}
	ps.run = func(ctx context.Context, paths [][]noise.Path, progress func(float64)) (*history, error) {
		h := &history{view: solver.View, times: times, frames: make([][]float64, len(times))}
		save := func(frame int, rows []float64) bool {
			h.frames[frame] = slices.Clone(rows)
			if progress != nil {
				progress(times[frame] / t.eq.T)
			}
			return true
		}
		if t.settings.TimeStep > 0 {
			return h, solver.Run(ctx, paths, nil, save)
		}
		return h, solver.Persist(ctx, paths, save)
	}
	if solver.Alike() && t.eq.Noises() > 0 {
		shared, err := ps.run(ctx, [][]noise.Path{nil}, t.progress.stage("solving"))
		if err != nil {
			return nil, err
		}
		ps.run = func(context.Context, [][]noise.Path, func(float64)) (*history, error) { return shared, nil }
	}
	return ps, nil
}

// crowdEnds adds points to a grid where a boundary layer would slip between its own.
func crowdEnds(eq *pde.Equation, grid []float64) []float64 {
	if eq.Ends == pde.Periodic {
		return grid
	}
	x, h := slices.Clone(grid), grid[1]-grid[0]
	for _, cells := range []float64{0.25, 0.5, 0.75, 1.5, 2.5, 3.5} {
		x = append(x, eq.A+cells*h, eq.B-cells*h)
	}
	slices.Sort(x)
	return x
}

// pathValues returns the solutions [path][point] at time t of the paths whose history h is.
func (h *history) pathValues(eq *pde.Equation, paths [][]noise.Path, x []float64, t float64) []float64 {
	count := len(h.frames[0]) / h.view.Width()
	rows := h.saved(t, 0, count)
	if count < len(paths) {
		rows = slices.Repeat(rows, len(paths))
	}
	h.view.Complete(rows, t, paths)
	return h.solutions(eq, rows, x, t)
}

// worker returns the function, for one goroutine, that solves on some paths and hands visit
// their values [path][point] at each frame. Those are reused.
func (ps *pathSolver) worker() func(ctx context.Context, paths [][]noise.Path, visit func(frame int, values []float64)) error {
	var (
		sample       pde.Sampler
		rows, values []float64
	)
	return func(ctx context.Context, paths [][]noise.Path, visit func(frame int, values []float64)) error {
		h, err := ps.run(ctx, paths, nil)
		if err != nil {
			return err
		}
		if sample == nil {
			sample = h.view.Sampler(ps.x)
		}
		size := len(paths) * len(ps.x)
		values = slices.Grow(values[:0], size)[:size]
		for frame, t := range ps.times {
			for rows = rows[:0]; len(rows) < len(paths)*h.view.Width(); {
				rows = append(rows, h.frames[frame]...)
			}
			h.view.Complete(rows, t, paths)
			sample(values, rows, len(paths))
			if h.view.Level != 0 {
				floats.AddConst(h.view.Level, values)
			}
			visit(frame, values)
		}
		return ctx.Err()
	}
}

// missed returns the ErrAccuracy of path solves that hold only up to some time.
func missed(s Settings, until float64, choice *resolve.Choice) error {
	cause := fmt.Sprintf("%d modes in x and a time step of %.3g are not enough: loosen Tolerance, leave Points and TimeStep at 0, or raise TimeLimit", s.Points, s.TimeStep)
	if choice.Sensitive {
		cause = "small differences grow quickly here, as in chaos, so that the later part is at best a typical solution and not the one of this path: shorten T, or use Ensemble for statistics"
	}
	return fmt.Errorf("%w: the solution holds to %.3g only up to t = %.4g; %s", ErrAccuracy, s.Tolerance, until, cause)
}

// failed reports whether an error comes without a result.
func failed(err error) bool { return err != nil && !errors.Is(err, ErrAccuracy) }
