package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/noise"
)

// checkCount is the number of paths on which an expansion is checked.
const checkCount = 64

// checkSample returns the number of paths of the check, and each of them. They are the same in every
// solve. Their first coordinates are spread evenly over the normal law, which steadies the mean error.
func (t *task) checkSample() (int, func(i int) []noise.Path) {
	if t.eq.Noises() == 0 {
		return 1, func(int) []noise.Path { return nil }
	}
	return checkCount, func(i int) []noise.Path {
		paths := t.problem.Sample(0x636865636b<<24 + uint64(i))
		for j := range paths {
			xi := make([]float64, 4)
			for mode := range xi {
				// The powers of 19 make a lattice that fills the cube well.
				stratum := i
				for range (mode*len(paths) + j) % 16 {
					stratum = (19*stratum + 7) % checkCount
				}
				xi[mode] = stratumSize(stratum)
			}
			paths[j] = paths[j].WithCoordinates(noise.Drift, xi)
		}
		return paths
	}
}

// stratumSize returns the value that stands for one of checkCount equally likely intervals of the normal law.
// The outermost lie further out than their median, since errors grow quickly there.
func stratumSize(stratum int) float64 {
	return distuv.UnitNormal.Quantile((float64(stratum) + 0.2) / (checkCount - 0.6))
}

// checkTimes returns the saved times at which a solve checks itself: the first few, and 30 in all after those.
func checkTimes(times []float64) []float64 {
	frames := len(times) - 1
	var kept []float64
	for k, t := range times {
		if k <= 8 && frames > 30 || k*30/frames != (k-1)*30/frames || k == 0 {
			kept = append(kept, t)
		}
	}
	return kept
}

// measureEstimate returns the error estimate of a solution that was not checked when it was made.
func (s *Solution) measureEstimate() float64 {
	count, path := s.task.checkSample()
	sample, err := s.measure(context.Background(), s.task.accurate(0), count, path)
	if failed(err) {
		return math.Inf(1)
	}
	return slices.Max(sample.Mean().Absolute)
}

// ceilings returns, for each time, the mean error plus 3.5 of its standard errors.
func (e *ErrorSample) ceilings() []float64 {
	return e.summary(func(values []float64) float64 {
		if len(values) == 1 {
			return values[0]
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		return mean + 3.5*stat.StdErr(deviation, float64(len(values)))
	}).Absolute
}

// judge records how the solution did on the paths of the check. The advice is the first cure to try.
func (s *Solution) judge(sample *ErrorSample, advice string) {
	mean, tolerance := sample.Mean().Absolute, s.settings.Tolerance
	estimate := slices.Max(mean)
	s.estimate = func() float64 { return estimate }
	if s.horizon = horizon(sample.Times, mean, tolerance); s.horizon < s.task.eq.T {
		late := ""
		if s.cut > 0 {
			late = fmt.Sprintf(" (most of its terms are dropped after t = %.4g)", s.cut)
		}
		s.warning = fmt.Errorf("%w: the expansion holds to %.3g only up to t = %.4g, and its error reaches %.2g%s: %s, or use Ensemble for the mean and variance",
			ErrAccuracy, tolerance, s.horizon, estimate, late, advice)
	}
}
