package sgks

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolve"
	"example.com/sgksnb/sgks/noise"
)

// Measurement says how to measure the error of an expansion.
type Measurement struct {
	// Paths is the number of sampled paths; 0 means 100. Path i is Problem.Sample(Seed + i).
	Paths int
	Seed  uint64
	// Truncated cuts each path to the expansion's own Modes, as the paper does.
	// That hides the error of leaving out the other modes.
	Truncated bool
	// Reference holds the settings of the path solves to compare with.
	// The zero value makes them at least five times as accurate as the expansion, if that can be done.
	Reference Settings
}

// ErrorSample holds the errors (30) and (32) of an expansion on each of many paths.
type ErrorSample struct {
	Times              []float64
	Absolute, Relative [][]float64 // [path][time]
	X                  []float64
	Profile            [][]float64 // [time][point]: the mean over the paths of the size of the error

	warning error
}

// Warning returns the ErrAccuracy of reference solves that missed their tolerance,
// or else that of the solution, or nil.
func (e *ErrorSample) Warning() error { return e.warning }

// Mean returns the mean over the paths.
func (e *ErrorSample) Mean() Errors {
	return e.summary(func(values []float64) float64 { return stat.Mean(values, nil) })
}

// Quantile returns the errors that a share q of the paths stay under. It panics unless 0 ≤ q ≤ 1.
func (e *ErrorSample) Quantile(q float64) Errors {
	if !(q >= 0 && q <= 1) {
		panic(fmt.Errorf("%w: there is no quantile %g: choose one from 0 to 1", ErrInvalid, q))
	}
	return e.summary(func(values []float64) float64 {
		slices.Sort(values)
		at := q * float64(len(values)-1)
		lo, hi := values[int(at)], values[int(math.Ceil(at))]
		return lo + (at-math.Floor(at))*(hi-lo)
	})
}

func (e *ErrorSample) summary(of func(values []float64) float64) Errors {
	column := func(table [][]float64) []float64 {
		result, values := make([]float64, len(e.Times)), make([]float64, len(table))
		for k := range result {
			for p, row := range table {
				values[p] = row[k]
			}
			result[k] = of(values)
		}
		return result
	}
	return Errors{slices.Clone(e.Times), column(e.Absolute), column(e.Relative)}
}

// Measure compares realizations of the expansion with path solves, on sampled paths.
// The sample comes with ErrAccuracy if the path solves miss their own tolerance.
func (s *Solution) Measure(ctx context.Context, m Measurement) (*ErrorSample, error) {
	if m.Paths < 0 {
		return nil, fmt.Errorf("%w: Measurement.Paths is %d: make it positive, or 0 for 100", ErrInvalid, m.Paths)
	}
	count := cmp.Or(m.Paths, 100)
	if err := pde.Afford(2*float64(count)*float64(len(s.history.times)+3), s.settings.memory(), fmt.Sprintf("the errors on %d paths", count), "use fewer Paths"); err != nil {
		return nil, err
	}
	return s.measure(ctx, m.Reference, count, func(i int) []noise.Path {
		paths := s.task.problem.Sample(m.Seed + uint64(i))
		for j := 0; m.Truncated && j < len(paths); j++ {
			paths[j] = paths[j].Truncate(s.settings.Basis, s.Modes())
		}
		return paths
	})
}

// measure returns the errors on so many paths. Unless the reference settings say otherwise,
// it tightens their tolerance until it is well under the error found.
func (s *Solution) measure(ctx context.Context, reference Settings, count int, path func(i int) []noise.Path) (*ErrorSample, error) {
	progress := &reporter{report: reference.Progress}
	free := reference.Scheme == Spectral && reference.Tolerance == 0 && reference.Points == 0 && reference.Spacing == 0 && reference.TimeStep == 0
	reference.Workers = cmp.Or(reference.Workers, s.settings.Workers)
	reference.Frames = cmp.Or(reference.Frames, s.referenceFrames())
	// At the expansion's own resolution, a reference would share its error.
	var least resolve.Level
	if free && s.hasTail() {
		least = resolve.Level{Points: resolve.MorePoints(min(s.settings.Points, 128)), Steps: int(min(1.9*s.task.eq.T/s.settings.TimeStep, 2400))}
	}
	if free {
		// A few paths tell whether the error is so large that a rough reference will do.
		rough, err := newPathSolver(ctx, s.task.problem, reference)
		if failed(err) {
			return nil, err
		}
		glance, err := s.compare(ctx, rough, checkTimes(s.history.times), min(count, 3), path, reference.Workers, func(float64) {})
		if err != nil {
			return nil, err
		}
		reference.Tolerance = max(rough.settings.Tolerance/10, min(slices.Max(glance.Mean().Absolute)/300, 10*rough.settings.Tolerance))
	}
	for pass := 1; ; pass++ {
		ps, warning := finerPathSolver(ctx, s.task.problem, reference, least)
		if failed(warning) {
			return nil, warning
		}
		sample, err := s.compare(ctx, ps, s.Times(), count, path, reference.Workers, progress.stage("measuring the error"))
		if err != nil {
			return nil, err
		}
		largest := slices.Max(sample.Mean().Absolute)
		if !free || warning != nil || pass == 3 || largest >= 5*ps.settings.Tolerance || largest < 1e-6*ps.settings.Tolerance {
			sample.warning = cmp.Or(warning, s.warning)
			return sample, warning
		}
		reference.Tolerance = max(largest/10, ps.settings.Tolerance/1000)
	}
}

// referenceFrames returns a number of even frames that include the solution's, or else lie close together.
func (s *Solution) referenceFrames() int {
	times := s.history.times
	for k, t := range evenly(0, s.task.eq.T, len(times)-1) {
		if math.Abs(t-times[k]) > 1e-12*t {
			return 600
		}
	}
	return len(times) - 1
}

// compare returns the errors at the times against the solver, on so many paths.
func (s *Solution) compare(ctx context.Context, ps *pathSolver, times []float64, count int, path func(i int) []noise.Path, workers int, progress func(float64)) (*ErrorSample, error) {
	x := s.X()
	e := &ErrorSample{Times: times, X: x, Absolute: make([][]float64, count), Relative: make([][]float64, count), Profile: make([][]float64, len(times))}
	for k := range e.Profile {
		e.Profile[k] = make([]float64, len(x))
	}
	// Blocks run a few at a time, and their profiles add up in order.
	const wave = 8
	block := min(ps.block, 16)
	for first := 0; first < count; first += wave * block {
		profiles := make([][]float64, min(wave, (count-first+block-1)/block))
		err := pool.Run(ctx, workers, len(profiles), func(_, b int) error {
			lo := first + b*block
			paths := make([][]noise.Path, min(block, count-lo))
			for p := range paths {
				paths[p], e.Absolute[lo+p], e.Relative[lo+p] = path(lo+p), make([]float64, len(times)), make([]float64, len(times))
			}
			h, err := ps.run(ctx, paths, nil)
			if err != nil {
				return err
			}
			r, err := s.realize(paths)
			if err != nil {
				return err
			}
			profiles[b] = make([]float64, len(times)*len(x))
			for k := 1; k < len(times) && ctx.Err() == nil; k++ {
				got, want, profile := r.values(nil, times[k]), h.pathValues(ps.eq, paths, x, times[k]), profiles[b][k*len(x):][:len(x)]
				for p := range paths {
					u, v := got[p*len(x):][:len(x)], want[p*len(x):][:len(x)]
					e.Absolute[lo+p][k], e.Relative[lo+p][k] = difference(x, u, v)
					for i := range profile {
						profile[i] += math.Abs(u[i] - v[i])
					}
				}
			}
			progress(float64(lo+len(paths)) / float64(count))
			return ctx.Err()
		})
		if err != nil {
			return nil, err
		}
		for _, profile := range profiles {
			for k, sum := range e.Profile {
				floats.AddScaled(sum, 1/float64(count), profile[k*len(x):][:len(x)])
			}
		}
	}
	return e, nil
}
