package sgks

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// Measurement says how to measure the error of an expansion.
type Measurement struct {
	// Paths is the number of sampled paths; 0 means 100. Path i is Problem.Sample(Seed + i).
	// Uncertain inputs are drawn with each.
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
	return Errors{slices.Clone(e.Times), sampling.Summarise(e.Absolute, of), sampling.Summarise(e.Relative, of)}
}

// Measure compares realizations with more accurate path solves, on sampled paths. Only with the Method Chaos
// is that the error of an expansion.
// The sample comes with ErrAccuracy if the path solves miss their own tolerance.
func (s *Solution) Measure(ctx context.Context, m Measurement) (*ErrorSample, error) {
	if m.Paths < 0 {
		return nil, fmt.Errorf("%w: Measurement.Paths is %d: make it positive, or 0 for 100", ErrInvalid, m.Paths)
	}
	count := cmp.Or(m.Paths, 100)
	if err := pde.CheckMemory(2*float64(count)*float64(len(s.times)+3), s.task.options.Memory, fmt.Sprintf("the errors on %d paths", count), "use fewer Paths"); err != nil {
		return nil, err
	}
	modes := 0
	if m.Truncated {
		modes = s.Modes()
	}
	measure := s.measure
	if s.task.inputs != nil {
		measure = func(ctx context.Context, reference Settings, on sampling.Paths) (*sampling.Errors, *sampling.Solver, error) {
			return s.measureUncertain(ctx, reference, m.Seed, on)
		}
	}
	e, reference, err := measure(ctx, m.Reference, sampling.Paths{Count: count, At: func(i int) []noise.Path {
		paths := s.task.problem.Sample(m.Seed + uint64(i))
		for j := 0; m.Truncated && j < len(paths); j++ {
			paths[j] = paths[j].Truncate(s.settings.Basis, modes)
		}
		return paths
	}})
	if err != nil {
		return nil, err
	}
	warning := s.task.statisticsMissed(reference)
	return &ErrorSample{slices.Clone(e.Times), e.Absolute, e.Relative, slices.Clone(e.X), e.Profile, cmp.Or(warning, s.Warning())}, warning
}

// checkErrors returns the errors on the paths on which every solve checks itself.
func (s *Solution) checkErrors(ctx context.Context, progress func(Progress)) (*sampling.Errors, error) {
	limits := Settings{MemoryLimit: s.settings.MemoryLimit, TimeLimit: s.settings.TimeLimit, Progress: progress}
	e, _, err := s.measure(ctx, limits, sampling.Stratified(s.task.eq))
	return e, err
}

// The finest resolution of an expansion that its reference must exceed in any case.
// Past it, an expansion's error is that of its truncation.
const exceededPoints, exceededSteps = 128, 2400

// measure returns the errors against path solves with the reference settings, and their solver.
func (s *Solution) measure(ctx context.Context, reference Settings, on sampling.Paths) (*sampling.Errors, *sampling.Solver, error) {
	reference.Workers, reference.Frames = cmp.Or(reference.Workers, s.settings.Workers), cmp.Or(reference.Frames, s.referenceFrames())
	t, err := s.task.with(ctx, reference)
	if err != nil {
		return nil, nil, err
	}
	if o := t.options; reference.Scheme != Spectral || o.Tolerance > 0 || o.Points > 0 || o.Step > 0 {
		solver, err := t.paths(ctx, t.eq, o, sampling.Purpose{})
		if err != nil {
			return nil, nil, err
		}
		e, err := solver.Compare(ctx, s.surrogate(), on, o.Workers, o.Stage("measuring the error"))
		return e, solver, err
	}
	// At the expansion's own resolution, a reference would share its error. So it has more points, and about twice the steps.
	var least resolution.Level
	if s.settings.Scheme == Spectral {
		least = resolution.Level{Points: resolution.MorePoints(min(s.settings.Points, exceededPoints)), Steps: min(int(1.9*t.eq.T/s.settings.TimeStep), exceededSteps)}
	}
	return sampling.Measure(ctx, t.eq, t.options, least, s.surrogate(), on)
}

// referenceFrames returns a number of even frames that include the solution's, or else lie close together.
func (s *Solution) referenceFrames() int {
	times := s.times
	for k, t := range pde.Evenly(0, s.task.eq.T, len(times)-1) {
		if math.Abs(t-times[k]) > 1e-12*t {
			return 600
		}
	}
	return len(times) - 1
}
