package sgks

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
)

// visibleShare is the error, as a part of a field's range, from which one without a tolerance gets a warning.
const visibleShare = 0.005

// WarningAt returns an ErrAccuracy if t lies between two saved times, and interpolation there misses the tolerance.
// It is nil at every saved time, and for a field that no solver made. It panics outside [0, T].
func (f *Field) WarningAt(t float64) error {
	t = within("t", t, f.t)
	if _, weights := trajectory.Cubic(f.t, t); len(weights) == 1 || f.between == nil {
		return nil
	}
	miss, profile := f.between(t), f.Profile(t)
	if bound := cmp.Or(f.settings.Tolerance, visibleShare*(floats.Max(profile)-floats.Min(profile))); !(miss > max(bound, roundOff*vec.MaxAbs(profile))) {
		return nil
	}
	next, _ := slices.BinarySearch(f.t, t)
	return fmt.Errorf("%w: t = %.6g lies between the saved times %.10g and %.10g, where interpolation errs by about %.2g: ask for one of those, or raise Frames from %d, with a TimeStep short enough to give as many steps",
		ErrAccuracy, t, f.t[next-1], f.t[next], miss, len(f.t)-1)
}

// WarningAt is Field.WarningAt for all that the solution tells of time t.
func (s *Solution) WarningAt(t float64) error { return s.Mean().WarningAt(t) }

// between returns the error of interpolating a result of the task between its saved times. Misfit gives the part that the frames show.
// Carried says that they move with the mean of u, as those of a Galilean equation do before they are tabulated.
func (t *task) between(misfit func(t float64) float64, points int, times []float64, carried bool) func(t float64) float64 {
	return func(at float64) float64 {
		miss := max(misfit(at), resolution.Aliased(t.eq, points, times, at, carried && t.eq.Galilean))
		if miss <= roundOff*vec.MaxAbs(t.eq.Strengths())*math.Sqrt(t.eq.T) { // even where the mean is 0
			return 0
		}
		return miss
	}
}

// momentsMisfit returns the error at t of interpolating a mean and a deviation, whichever is larger.
func momentsMisfit(x, times []float64, mean, variance sampling.Values, t float64) float64 {
	of := func(f sampling.Values, size func([]float64) float64) float64 {
		return trajectory.Misfit(times, func(k int) []float64 { return f(x, times[k]) }, t, size)
	}
	now, size := variance(x, t), func(change []float64) float64 { return pde.MeanDistance(x, change, nil) }
	return max(of(mean, size), of(variance, func(change []float64) float64 {
		for i, v := range now {
			change[i] = math.Sqrt(v+math.Abs(change[i])) - math.Sqrt(v)
		}
		return size(change)
	}))
}
