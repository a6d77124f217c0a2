package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// Solution is the random field u(x, t). The Method of its Settings says how it was made.
//
// With Chaos it is a Wiener chaos expansion u = Σ u_k(x, t)·T_k(ξ), where T_k is the Wick polynomial of
// term k of Terms, and ξ holds the coordinates of the Brownian motions in the Basis of its Settings.
// The Spectral scheme adds a tail: the linear response to every time mode that has no term of its own.
// So a realization follows the whole path, and the variance is whole.
//
// With Sampled its statistics come from path solves, a realization is one more, and its terms are fitted to the paths.
type Solution struct {
	representation
	task      *task
	settings  Settings // as chosen
	tolerance float64  // of a path that must be solved
	x, times  []float64
	paths     int       // that were solved for the statistics
	missed    shortfall // as the solve found it
	verdict   func() shortfall
	accuracy  atomic.Pointer[accuracy] // nil until it is measured
	kept      func() (*empirical.Members, error)
	twins     func() *twins
}

// representation is the form in which a Solution holds the random field. Its arguments lie in the domain.
type representation interface {
	mean(x []float64, t float64) []float64
	variance(x []float64, t float64) []float64
	covariance(x1, x2, t float64) float64
	// law returns that of u less its mean, where the variance is positive.
	law(x, t, mean, variance float64, rule density.Rule) density.Law
	// misfit returns the error of interpolating between the saved times, as far as they show it.
	misfit(t float64) float64
	// sobol returns the parts of the variance, not yet divided by it, in a weighted sum over the points x.
	sobol(x, weights []float64, t float64) (Sensitivity, error)

	terms() chaos.Set
	// coefficients returns all at one point, and sizes the root mean square over x of each.
	coefficients(x, t float64) []float64
	sizes(t float64) []float64
	// coefficient returns one that is not the mean, with an ErrAccuracy if it is less accurate than the solution.
	coefficient(k int) (sampling.Values, error)

	// realize returns the solution on the paths. It may come with an ErrAccuracy. If both are nil, the paths must be solved.
	realize(ctx context.Context, paths []noise.Path) (sampling.Values, error)
	// surrogate returns the realizations in the form that Measure compares with path solves.
	surrogate() sampling.Surrogate
	// design returns the sequence of draws that stands for all outcomes, and on the solutions on its first few.
	design() sampling.Design
	on(ctx context.Context, draws []sampling.Draw) (sampling.Values, error)
	// bias returns the error that the discretisation leaves in a statistic at time t, or false if it has not been measured.
	bias(t float64) (float64, bool)
}

// accuracy is the errors of a solution.
type accuracy struct {
	estimate       float64
	mean, variance sampling.Values
}

// newSolution returns a solution without its representation.
func (t *task) newSolution(method Method, r sampling.Resolution, x, times []float64) *Solution {
	s := &Solution{task: t, settings: t.chosen(r), tolerance: r.Tolerance, x: x, times: times, missed: shortfall{until: t.eq.T}}
	s.settings.Method, s.kept, s.twins = method, sync.OnceValues(s.keepMembers), sync.OnceValue(s.newTwins)
	s.verdict = sync.OnceValue(func() shortfall { return s.missed.or(func() shortfall { return t.checkTypicalPath(r) }) })
	return s
}

// Problem returns the problem that was solved.
func (s *Solution) Problem() Problem { return s.task.problem }

// Settings returns the settings with every choice filled in. Its Method is Chaos or Sampled.
// With Sampled it has no Truncation.
func (s *Solution) Settings() Settings { return s.settings.clone() }

// Paths returns the number of paths that were solved for the statistics. It is 0 for an expansion.
// It is 1 where the noise is uniform and the ends periodic, since exact formulas then give the moments from one solve.
func (s *Solution) Paths() int { return s.paths }

// X returns points from A to B that are close enough to draw the solution.
func (s *Solution) X() []float64 { return slices.Clone(s.x) }

// Times returns the saved times, which include the multiples of T/6.
func (s *Solution) Times() []float64 { return slices.Clone(s.times) }

// Warning returns the ErrAccuracy that came with the solution, or else that of a resolution set by hand
// which is far too coarse, or nil. To find the second, the first call solves a path.
func (s *Solution) Warning() error { return s.verdict().err }

// Horizon returns the time up to which the solution meets its tolerance. It is T unless there is a Warning.
func (s *Solution) Horizon() float64 { return s.verdict().until }

// ErrorEstimate returns the mean absolute error over x, at the saved time where it is largest.
//
// For an expansion it is that of realizations, averaged over sampled paths and measured against accurate
// solves on the whole paths. For settings that ask for a method and not for an accuracy, the first call makes
// that measurement, and returns +Inf if no accurate solve can be had.
// For a sample it is that of the mean or the standard deviation, from both sampling and discretisation.
func (s *Solution) ErrorEstimate() float64 {
	estimate, _ := s.EstimateError(context.Background())
	return estimate
}

// EstimateError is ErrorEstimate with a context that can cancel its solves. If they fail, it says why.
func (s *Solution) EstimateError(ctx context.Context) (float64, error) {
	if s.accuracy.Load() == nil {
		e, err := s.checkErrors(ctx, nil)
		if err != nil {
			return math.Inf(1), err
		}
		s.accuracy.Store(s.measuredAccuracy(e))
	}
	return s.accuracy.Load().estimate, nil
}

// Mean returns the expected solution, which is the coefficient of the constant term.
func (s *Solution) Mean() *Field { return s.field(s.mean) }

// Variance returns the variance. That of an expansion is the sum of the squares of the other coefficients,
// plus the variance of the tail.
func (s *Solution) Variance() *Field { return s.field(s.variance) }

// MeanError returns about one standard error of Mean. It covers the discretisation, and the truncation or
// the sampling. It may need the solves of ErrorEstimate, and is +Inf where that is.
func (s *Solution) MeanError() *Field {
	return s.errorField(func(a *accuracy) sampling.Values { return a.mean })
}

// VarianceError is MeanError for Variance.
func (s *Solution) VarianceError() *Field {
	return s.errorField(func(a *accuracy) sampling.Values { return a.variance })
}

func (s *Solution) errorField(pick func(*accuracy) sampling.Values) *Field {
	if math.IsInf(s.ErrorEstimate(), 1) {
		return s.field(func(x []float64, _ float64) []float64 { return slices.Repeat([]float64{math.Inf(1)}, len(x)) })
	}
	return s.field(pick(s.accuracy.Load()))
}

// Covariance returns the covariance of the solution at two points at time t. It panics outside the domain.
func (s *Solution) Covariance(x1, x2, t float64) float64 {
	return s.covariance(within("x", x1, s.x), within("x", x2, s.x), within("t", t, s.times))
}

// Realize returns the solution on the paths, one for each Brownian motion. Uncertain inputs are at their medians,
// as in Problem: RealizeAt takes other values.
//
// An expansion is evaluated there. It comes with ErrAccuracy if a coordinate of a path is so unlikely, past 4.5
// standard deviations at least, that the expansion does not hold, and a Warning of the solution passes to the field's.
// A sample solves on the paths to its Tolerance. ErrAccuracy then says from when chaos has carried the field off them.
func (s *Solution) Realize(paths ...noise.Path) (*Field, error) {
	return s.RealizeContext(context.Background(), paths...)
}

// RealizeContext is Realize with a context that can cancel its solve.
func (s *Solution) RealizeContext(ctx context.Context, paths ...noise.Path) (f *Field, err error) {
	defer refusal(&err)
	if err := checkPaths(s.task.eq, paths); err != nil {
		return nil, err
	}
	paths = slices.Clone(paths)
	values, err := s.realize(ctx, paths)
	if values != nil {
		f = s.field(values)
	} else if err == nil {
		var solved *Field
		if solved, err = s.task.realizeBySolve(ctx, s.tolerance, paths); solved != nil {
			f = s.field(solved.sample)
			f.between = solved.between
		}
	}
	if f == nil {
		return nil, err
	}
	if f.inputs = nil; err != nil || s.paths > 0 && !s.task.byHand() {
		f.warning = func() error { return err }
	}
	return f, err
}

// Terms returns the terms of the expansion. Term 0 is the mean.
func (s *Solution) Terms() chaos.Set { return s.terms() }

// Modes returns the number of time modes of each Brownian motion that the expansion reaches:
// one more than the last with a first-order term.
func (s *Solution) Modes() int {
	terms, inputs, modes := s.terms(), s.task.inputs.count(), 0
	for k := range terms.Len() {
		if index := terms.At(k); index.Order() == 1 && slices.Index(index, 1) >= inputs {
			modes = max(modes, (slices.Index(index, 1)-inputs)/s.task.eq.Noises()+1)
		}
	}
	return modes
}

// Coefficient returns the coefficient of term k. It panics unless 0 ≤ k < Terms().Len().
// If it was fitted to a sample and its standard error exceeds the tolerance, its Warning gives that error.
func (s *Solution) Coefficient(k int) *Field {
	if k == 0 {
		return s.Mean()
	}
	if k < 0 || k >= s.Terms().Len() {
		panic(fmt.Errorf("%w: there is no term %d: choose one from 0 to %d", ErrInvalid, k, s.Terms().Len()-1))
	}
	values, warning := s.coefficient(k)
	f := s.field(values)
	if warning != nil {
		f.warning = func() error { return warning }
	}
	return f
}

// CoefficientsAt returns the coefficient of every term at one point. It panics outside the domain.
func (s *Solution) CoefficientsAt(x, t float64) []float64 {
	return s.coefficients(within("x", x, s.x), within("t", t, s.times))
}

// Sizes returns the root mean square over x of every coefficient at time t. It panics outside [0, T].
func (s *Solution) Sizes(t float64) []float64 { return s.sizes(within("t", t, s.times)) }

func (s *Solution) field(values sampling.Values) *Field {
	return &Field{x: s.x, t: s.times, problem: &s.task.problem, settings: s.settings, inputs: s.task.inputs, warning: s.Warning,
		between: s.task.between(s.misfit, s.settings.Points, s.times, s.task.inputs == nil && s.paths <= 1),
		sample: func(x []float64, t float64) []float64 {
			if x == nil {
				x = s.x
			}
			return values(x, t)
		}}
}
