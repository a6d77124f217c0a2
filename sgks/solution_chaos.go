package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// fromExpansion returns the solution of an expansion, which it checks if there is a tolerance and no check yet.
func (t *task) fromExpansion(ctx context.Context, r *adaptive.Result) (_ *Solution, err error) {
	sol := t.newSolution(Chaos, r.Resolution, r.Grid(), r.Times)
	sol.representation = &expanded{r, sync.OnceValue(func() *density.Terms { return density.NewTerms(r.Terms) })}
	sol.settings.Truncation, sol.settings.Nodes = r.Terms, r.Nodes
	if r.Errors == nil && r.Tolerance > 0 {
		if r.Errors, err = sol.checkErrors(ctx, func(p Progress) { t.options.Progress(p.Stage, 0) }); err != nil {
			return nil, err
		}
	}
	if r.Errors != nil {
		sol.accuracy.Store(sol.measuredAccuracy(r.Errors))
		sol.missed = t.expansionMissed(r)
	}
	return sol, nil
}

// measuredAccuracy returns the accuracy that a comparison with path solves has shown. A bias b of the deviation adds 2b·√variance.
func (s *Solution) measuredAccuracy(e *sampling.Errors) *accuracy {
	tb := table{e.X, e.Times, trajectory.Cubics} // an error has kinks
	measured := tb.of(e.VarianceError, true)
	return &accuracy{e.Largest(), tb.of(e.MeanError, true), func(x []float64, t float64) []float64 {
		errors := measured(x, t)
		if e.Bias == nil {
			return errors
		}
		bias := (&resolution.Choice{Times: e.Times, Errors: e.Bias}).ErrorAt(t)
		for i, v := range s.variance(x, t) {
			errors[i] = max(errors[i], 2*bias*math.Sqrt(v))
		}
		return errors
	}}
}

// expanded is the representation by a Wiener chaos expansion.
type expanded struct {
	result  *adaptive.Result
	factors func() *density.Terms
}

// at returns nil for the points of the grid, at which an expansion is quickest.
func (e *expanded) at(x []float64) []float64 {
	if slices.Equal(x, e.result.Grid()) {
		return nil
	}
	return x
}

func (e *expanded) mean(x []float64, t float64) []float64 { return e.result.Coefficient(0, e.at(x), t) }

func (e *expanded) variance(x []float64, t float64) []float64 { return e.result.Variance(e.at(x), t) }

func (e *expanded) covariance(x1, x2, t float64) float64 { return e.result.Covariance(x1, x2, t) }

func (e *expanded) law(x, t, _, _ float64, rule density.Rule) density.Law {
	r := e.result
	return density.Expansion{Terms: e.factors(), Coefficients: r.CoefficientsAt(x, t), Gaussian: floats.Sum(r.TailVariances(x, t)), Trusted: r.Trusted}.Law(rule)
}

func (e *expanded) sobol(x, weights []float64, t float64) (Sensitivity, error) {
	squares, tails := make([]float64, e.terms().Len()), make([]float64, e.result.Equation.Noises())
	for i, weight := range weights {
		for k, c := range e.coefficients(x[i], t) {
			squares[k] += weight * c * c
		}
		floats.AddScaled(tails, weight, e.result.TailVariances(x[i], t))
	}
	s := partsOf(e.factors(), squares, floats.Sum(tails), 0, len(tails))
	floats.Add(s.Noises, tails)
	return s, nil
}

func (e *expanded) terms() chaos.Set { return e.result.Terms }

func (e *expanded) coefficients(x, t float64) []float64 { return e.result.CoefficientsAt(x, t) }

func (e *expanded) sizes(t float64) []float64 { return e.result.Sizes(t) }

func (e *expanded) coefficient(k int) (sampling.Values, error) {
	return func(x []float64, t float64) []float64 { return e.result.Coefficient(k, e.at(x), t) }, nil
}

func (e *expanded) realize(_ context.Context, paths []noise.Path) (sampling.Values, error) {
	r, err := e.result.Realize([][]noise.Path{paths})
	if err != nil {
		return nil, err
	}
	if v, xi := r.Untrusted(0); v >= 0 {
		err = fmt.Errorf("%w: coordinate %d of the path is %.3g, and the expansion holds only from −%.2g to %.2[4]g: use SolvePath for so unlikely a path",
			ErrAccuracy, v, xi, e.result.Trusted[v])
	}
	return func(x []float64, t float64) []float64 { return r.Values(e.at(x), t) }, err
}

func (e *expanded) surrogate() sampling.Surrogate { return e.result.Surrogate() }

func (e *expanded) misfit(t float64) float64 { return e.result.InterpolationError(t) }

func (e *expanded) design() sampling.Design {
	return sampling.Design{Motions: e.result.Equation.Noises(), T: e.result.Equation.T}
}

func (e *expanded) on(ctx context.Context, draws []sampling.Draw) (sampling.Values, error) {
	return sampling.OnDraws(e.surrogate().On)(ctx, draws)
}

func (e *expanded) bias(t float64) (float64, bool) {
	measured := e.result.Errors
	if measured == nil {
		return 0, false
	}
	return (&resolution.Choice{Times: measured.Times, Errors: measured.Mean()}).ErrorAt(t), true
}
