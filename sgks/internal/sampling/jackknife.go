package sampling

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pde"
)

// strayDraws is how many draws too many may lie on one side of a jump in an input, although the scramblings agree.
// Each puts the nearest whole number there, and so they often do.
const strayDraws = 1.25

// estimate is the moments of so many draws, with the standard errors of sampling.
type estimate struct {
	count int
	moments.Estimates
	// sampling holds, at each time, the standard error of the mean or of the deviation in the mean over x,
	// whichever is larger.
	sampling []float64
}

// estimate returns the moments of the draws so far. With θ_g the estimate that leaves out scrambling g,
// the jackknife's squared error is (r − 1)/r·Σ(θ_g − θ)². An earlier estimate, or nil, bounds that from below.
func (s *sampler) estimate(earlier *estimate) *estimate {
	e := &estimate{count: s.count, Estimates: s.pooled(-1), sampling: make([]float64, len(s.Times))}
	for k := range s.Times {
		clear(e.MeanError[k])
		clear(e.VarianceError[k])
	}
	for group := range Scramblings {
		rest := s.pooled(group)
		for k := range s.Times {
			for i := range s.X {
				mean, variance := rest.Mean[k][i]-e.Mean[k][i], rest.Variance[k][i]-e.Variance[k][i]
				e.MeanError[k][i] += mean * mean * (Scramblings - 1) / Scramblings
				e.VarianceError[k][i] += variance * variance * (Scramblings - 1) / Scramblings
			}
		}
	}
	deviationError, fall := make([]float64, len(s.X)), 0.0
	if earlier != nil {
		fall = math.Pow(float64(earlier.count)/float64(s.count), bestRate)
	} else {
		earlier = e
	}
	for k := range s.Times {
		for i := range s.X {
			// Deviations from the estimated mean fall short by its squared error.
			variance := max(0, e.Variance[k][i]+e.MeanError[k][i])
			e.Variance[k][i] = variance
			e.MeanError[k][i] = max(math.Sqrt(e.MeanError[k][i]), fall*earlier.MeanError[k][i])
			e.VarianceError[k][i] = max(math.Sqrt(e.VarianceError[k][i]), fall*earlier.VarianceError[k][i])
			if s.jumps != nil {
				e.MeanError[k][i] = max(e.MeanError[k][i], strayDraws*s.jumps.sum[k][i]/float64(s.count))
				e.VarianceError[k][i] = max(e.VarianceError[k][i], strayDraws*s.jumps.squares[k][i]/float64(s.count))
			}
			deviationError[i] = math.Sqrt(variance+e.VarianceError[k][i]) - math.Sqrt(variance)
		}
		e.sampling[k] = max(pde.MeanDistance(s.X, e.MeanError[k], nil), pde.MeanDistance(s.X, deviationError, nil))
	}
	return e
}

// pooled returns the moments of all scramblings but one, or of all for −1.
func (s *sampler) pooled(without int) moments.Estimates {
	of := func(groups []*moments.Sums) moments.Estimates {
		all := moments.New(groups[0].Shape)
		for g, group := range groups {
			if g != without {
				all.Add(group)
			}
		}
		e := moments.Estimate([]*moments.Sums{all}, s.Times)
		for k := 0; all.Controls == 0 && k < len(s.Times); k++ { // Bessel's correction is for independent draws
			floats.Scale(1-1/float64(all.Count), e.Variance[k])
		}
		return e
	}
	e := of(s.sums)
	if s.control != nil {
		control := of(s.control.sums)
		for k := range s.Times {
			for i := range s.X {
				e.Mean[k][i] += s.known.Mean[k][i] - control.Mean[k][i]
				e.Variance[k][i] += s.known.Variance[k][i] - control.Variance[k][i]
			}
		}
	}
	return e
}
