package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/noise"
)

// Solution is a Wiener chaos expansion u = Σ u_k(x, t)·T_k(ξ), where T_k is the Wick polynomial of
// term k of Terms, and ξ holds the coordinates of the Brownian motions in the Basis of its Settings.
//
// With the Spectral scheme the solution also has a tail: the linear response to every time mode that
// has no term of its own. So a realization follows the whole path, and the variance is whole.
type Solution struct {
	task     *task
	settings Settings // as chosen
	result   *adaptive.Result
	warning  error
	horizon  float64
	estimate atomic.Pointer[float64] // nil until it is measured
}

// Problem returns the problem that was solved.
func (s *Solution) Problem() Problem { return s.task.problem }

// Settings returns the settings with every choice filled in.
func (s *Solution) Settings() Settings { return s.settings.clone() }

// Terms returns the terms of the expansion. Term 0 is the mean.
func (s *Solution) Terms() chaos.Set { return s.settings.Truncation }

// Modes returns the number of time modes of each Brownian motion that the expansion reaches:
// one more than the last with a first-order term.
func (s *Solution) Modes() int { return s.result.Modes() }

// X returns points from A to B that are close enough to draw the solution.
func (s *Solution) X() []float64 { return slices.Clone(s.result.Grid()) }

// Times returns the saved times, which include the multiples of T/6.
func (s *Solution) Times() []float64 { return slices.Clone(s.result.Times) }

// Warning returns the ErrAccuracy that came with the solution, or nil.
func (s *Solution) Warning() error { return s.warning }

// Horizon returns the time up to which the solution meets its tolerance. It is T unless there is a Warning.
func (s *Solution) Horizon() float64 { return s.horizon }

// ErrorEstimate returns the mean absolute error over x, averaged over sampled paths, at the saved time
// where it is largest. It is measured against accurate solves on the whole paths. For settings that
// ask for a method and not for an accuracy, the first call makes that measurement, and returns +Inf
// if no accurate solve can be had.
func (s *Solution) ErrorEstimate() float64 {
	estimate, _ := s.EstimateError(context.Background())
	return estimate
}

// EstimateError is ErrorEstimate with a context that can cancel its solves. If they fail, it says why.
func (s *Solution) EstimateError(ctx context.Context) (float64, error) {
	if s.estimate.Load() == nil {
		e, err := s.checkErrors(ctx, nil)
		if err != nil {
			return math.Inf(1), err
		}
		s.estimate.Store(new(e.Largest()))
	}
	return *s.estimate.Load(), nil
}

// Mean returns the expected solution, which is the coefficient of the constant term.
func (s *Solution) Mean() *Field { return s.Coefficient(0) }

// Variance returns the variance: the sum of the squares of the other coefficients, plus that of the tail.
func (s *Solution) Variance() *Field { return s.field(s.result.Variance) }

// Covariance returns the covariance of the solution at two points at time t. It panics outside the domain.
func (s *Solution) Covariance(x1, x2, t float64) float64 {
	r := s.result
	return r.Covariance(within("x", x1, r.Grid()), within("x", x2, r.Grid()), within("t", t, r.Times))
}

// Realize returns the expansion evaluated on the paths, one for each Brownian motion.
//
// It comes with ErrAccuracy if a coordinate of a path is so unlikely, past 4.5 standard deviations at
// least, that the expansion does not hold there. A Warning of the solution passes to the field's.
func (s *Solution) Realize(paths ...noise.Path) (*Field, error) {
	if err := checkPaths(s.task.eq, paths); err != nil {
		return nil, err
	}
	r, err := s.result.Realize([][]noise.Path{slices.Clone(paths)})
	if err != nil {
		return nil, err
	}
	f := s.field(r.Values)
	if v, xi := r.Untrusted(0); v >= 0 {
		f.warning = fmt.Errorf("%w: coordinate %d of the path is %.3g, and the expansion holds only from −%.2g to %.2[4]g: use SolvePath for so unlikely a path",
			ErrAccuracy, v, xi, s.result.Trusted[v])
		return f, f.warning
	}
	return f, nil
}

// Coefficient returns the coefficient of term k. It panics unless 0 ≤ k < Terms().Len().
func (s *Solution) Coefficient(k int) *Field {
	if k < 0 || k >= s.Terms().Len() {
		panic(fmt.Errorf("%w: there is no term %d: choose one from 0 to %d", ErrInvalid, k, s.Terms().Len()-1))
	}
	return s.field(func(x []float64, t float64) []float64 { return s.result.Coefficient(k, x, t) })
}

// CoefficientsAt returns the coefficient of every term at one point. It panics outside the domain.
func (s *Solution) CoefficientsAt(x, t float64) []float64 {
	return s.result.CoefficientsAt(within("x", x, s.result.Grid()), within("t", t, s.result.Times))
}

// Sizes returns the root mean square over x of every coefficient at time t. It panics outside [0, T].
func (s *Solution) Sizes(t float64) []float64 { return s.result.Sizes(within("t", t, s.result.Times)) }

func (s *Solution) tailVariances(x, t float64) []float64 {
	return s.result.TailVariances(within("x", x, s.result.Grid()), within("t", t, s.result.Times))
}

func (s *Solution) field(sample func(x []float64, t float64) []float64) *Field {
	return &Field{x: s.result.Grid(), t: s.result.Times, sample: sample, problem: &s.task.problem, settings: s.settings, warning: s.warning}
}
