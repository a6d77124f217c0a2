package sgks

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/family"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// fromPolynomial returns the solution of an expansion in uncertain inputs.
func (t *task) fromPolynomial(r sampling.Resolution, grid []float64, e *family.Expansion) *Solution {
	sol := t.newSolution(Chaos, r, grid, e.Times)
	sol.representation = &polynomial{e, t, grid, sync.OnceValue(func() *density.Terms { return density.NewTerms(e.Set()) })}
	if t.asksForMethod() {
		sol.settings.Tolerance = 0
	}
	a := sol.measuredAccuracy(e.Measured)
	a.estimate = slices.Max(e.Errors)
	sol.accuracy.Store(a)
	return sol
}

// polynomial is the representation by a polynomial chaos in uncertain inputs, and a Wiener chaos in any noise.
type polynomial struct {
	*family.Expansion
	task    *task
	grid    []float64
	factors func() *density.Terms
}

func (p *polynomial) mean(x []float64, t float64) []float64 { return p.Mean(x, t) }

func (p *polynomial) variance(x []float64, t float64) []float64 { return p.Variance(x, t) }

func (p *polynomial) covariance(x1, x2, t float64) float64 { return p.Covariance(x1, x2, t) }

func (p *polynomial) law(x, t, mean, variance float64, _ density.Rule) density.Law {
	values, weights := p.Outcomes(x, t, math.Sqrt(variance))
	floats.AddConst(-mean, values)
	return density.FromSample(values, weights)
}

func (p *polynomial) misfit(t float64) float64 {
	if p.Nodes == nil {
		return momentsMisfit(p.X, p.Times, p.Mean, p.Variance, t)
	}
	sum := 0.0
	for n, node := range p.Nodes {
		sum += math.Abs(p.Projector[n]) * node.InterpolationError(t)
	}
	return sum
}

// sobol counts a tail for its motion, and also for the inputs on which its strength depends.
func (p *polynomial) sobol(x, weights []float64, t float64) (Sensitivity, error) {
	inputs, motions := p.task.inputs.count(), p.task.eq.Noises()
	squares, shared, tails := make([]float64, p.terms().Len()), make([]float64, p.terms().Len()), make([]float64, motions)
	p.Each(x, t, func(term, motion, first int, c []float64) {
		sum := 0.0
		for i, value := range c {
			sum += weights[first+i] * value * value
		}
		if motion < 0 {
			squares[term] += sum
		} else {
			shared[term], tails[motion] = shared[term]+sum, tails[motion]+sum
		}
	})
	s := partsOf(p.factors(), squares, floats.Sum(tails), inputs, motions)
	floats.Add(s.Noises, tails)
	floats.Add(s.Total, p.factors().Parts(shared, inputs, motions).Total)
	s.Inputs = slices.Clone(s.Total[:inputs])
	return s, nil
}

func (p *polynomial) terms() chaos.Set { return p.Set() }

func (p *polynomial) coefficients(x, t float64) []float64 {
	all := make([]float64, p.terms().Len())
	p.Each([]float64{x}, t, func(term, motion, _ int, c []float64) {
		if motion < 0 {
			all[term] = c[0]
		}
	})
	return all
}

func (p *polynomial) sizes(t float64) []float64 {
	sizes, weights := make([]float64, p.terms().Len()), trapezoid(p.grid)
	p.Each(p.grid, t, func(term, motion, first int, c []float64) {
		for i := 0; i < len(c) && motion < 0; i++ {
			sizes[term] += weights[first+i] * c[i] * c[i]
		}
	})
	return apply(sizes, math.Sqrt)
}

func (p *polynomial) coefficient(k int) (sampling.Values, error) {
	return func(x []float64, t float64) []float64 {
		values := make([]float64, len(x))
		p.Each(x, t, func(term, motion, first int, c []float64) {
			if term == k && motion < 0 {
				copy(values[first:], c)
			}
		})
		return values
	}, nil
}

// realize takes the inputs at their medians.
func (p *polynomial) realize(ctx context.Context, paths []noise.Path) (sampling.Values, error) {
	if !p.Trusts(paths) {
		return nil, nil
	}
	return p.surrogate().On(ctx, [][]noise.Path{paths})
}

func (p *polynomial) surrogate() sampling.Surrogate {
	return sampling.Surrogate{X: p.grid, Times: p.Times, Mean: p.Mean, On: func(ctx context.Context, paths [][]noise.Path) (sampling.Values, error) {
		draws := make([]sampling.Draw, len(paths))
		for i := range draws {
			draws[i] = sampling.Draw{Inputs: make([]float64, p.task.inputs.count()), Paths: paths[i]}
		}
		return p.On(ctx, draws)
	}}
}

func (p *polynomial) design() sampling.Design {
	d := p.task.design()
	d.Strata = family.AtomStrata(p.task.inputs.laws)
	return d
}

func (p *polynomial) on(ctx context.Context, draws []sampling.Draw) (sampling.Values, error) {
	return p.On(ctx, draws)
}

func (p *polynomial) bias(float64) (float64, bool) { return 0, false }
