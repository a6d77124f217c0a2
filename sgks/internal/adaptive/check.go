package adaptive

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
)

// reference returns a path solver that is finer than the expansion in both x and t.
func (s *search) reference(ctx context.Context) (*sampling.Solver, error) {
	points, schedule := s.choice.Points, s.engine.Schedule.Refine(2)
	if s.study.Fixed.Steps == 0 {
		schedule = timestep.NewSchedule(s.eq.T, resolution.MoreSteps(s.choice.Steps, schedule.Frames()), schedule.Frames())
	}
	if more := resolution.MorePoints(points); spectral.CheckMemory(s.eq, more, s.Memory) == nil {
		points = more
	}
	study := s.study.Free()
	paths, err := study.Solver(ctx, points, schedule, s.aim/2)
	if err != nil {
		return nil, err
	}
	return sampling.NewSolver(ctx, study, paths, s.choice, s.aim, false)
}

// check returns the errors of the expansion against the reference.
func (s *search) check(ctx context.Context, r *Result, reference *sampling.Solver) (*sampling.Errors, error) {
	// Costly paths are fewer, and still spread over the strata.
	paths, stride := sampling.Stratified(s.eq), 1
	cost := s.study.Cost(resolution.Level{Points: reference.Points, Steps: 2 * s.choice.Steps}, 1) / 2
	for count := paths.Count; count > fewestChecks && float64(count)*cost > checkShare*s.Budget() || count > quickChecks && (s.eq.Linear || s.repeated); count /= 2 {
		stride *= 2
	}
	e, err := reference.Compare(ctx, r.Surrogate().Thinned(), paths.Every(stride), s.Workers, s.Part(solved, 1).Stage("measuring the error"))
	if err == nil { // the reference has too few more modes to show all that the study has found
		e.Include(s.choice.SpaceErrorAt)
	}
	return e, err
}

// upperBound returns an upper confidence bound of the expected error, at the time where it is largest.
func upperBound(e *sampling.Errors) float64 {
	return max(e.Largest(), slices.Max(sampling.Summarise(e.Absolute, func(values []float64) float64 {
		if len(values) == 1 {
			return values[0]
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		return mean + confidence*stat.StdErr(deviation, float64(len(values)))
	})))
}
