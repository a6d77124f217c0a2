package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/expansion"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// patientShare is the part of the default time limit that a sample may take: about what a reader of a notebook will wait.
const patientShare = 0.5

// sampler is a field to sample, with the description of its solver.
type sampler struct {
	*sampling.Model
	solver *sampling.Solver
	// control, unless nil, is that of a sampling.Goal.
	control func(context.Context, float64) (*sampling.Control, error)
}

// goal returns when a sample has reached the tolerance, or must stop. One that the user has set gets the whole
// budget even if it is out of reach, so that it ends no worse than a looser one would.
func (t *task) goal(tolerance float64) sampling.Goal {
	if t.options.TimeLimit > 0 {
		return sampling.Goal{Tolerance: tolerance, Budget: t.options.Budget(), UseAll: true}
	}
	return sampling.Goal{Tolerance: tolerance, Budget: patientShare * t.options.Budget(), UseAll: t.options.Tolerance > 0}
}

// solveSampled returns the statistics of as many draws as the tolerance needs.
func (t *task) solveSampled(ctx context.Context, m methods, o resolution.Options) (*Solution, error) {
	const studied = 0.05 // of the progress
	s, err := m.sampler(ctx, o.Part(0, studied))
	if err != nil {
		return nil, err
	}
	goal := t.goal(s.solver.Tolerance)
	goal.Control = s.control
	result, err := s.Sample(ctx, goal, o.Part(studied, 1))
	if err != nil {
		return nil, err
	}
	sol := t.fromSample(s.solver.Resolution, s.solver.Grid, result, func(context.Context) (*sampling.Model, error) { return s.Model, nil })
	if s.solver.Choice != nil || t.options.Tolerance > 0 {
		sol.missed = t.sampleMissed(result, s.solver)
	}
	return sol, nil
}

// fromSample returns the solution of a sample. It asks for the model only if it must solve more paths.
func (t *task) fromSample(r sampling.Resolution, grid []float64, result *sampling.Sample, model func(context.Context) (*sampling.Model, error)) *Solution {
	sol, tb := t.newSolution(Sampled, r, grid, result.Times), table{result.X, result.Times, t.across()}
	s := &sample{task: t, result: result, grid: grid, tolerance: r.Tolerance, model: model, means: tb.of(result.Mean, false), variances: tb.of(result.Variance, true)}
	s.fit, s.fitErrors, s.totals = sync.OnceValue(s.newFit), sync.OnceValue(s.newFitErrors), sync.OnceValues(s.newTotals)
	sol.representation, sol.paths, tb.across = s, result.Count, trajectory.Cubics // an error has kinks
	sol.accuracy.Store(&accuracy{slices.Max(result.Errors), tb.of(result.MeanError, true), tb.of(result.VarianceError, true)})
	return sol
}

// sample is the representation by path solves. Its moments come from all paths, and the rest from those kept.
type sample struct {
	task             *task
	result           *sampling.Sample
	grid             []float64
	tolerance        float64
	model            func(context.Context) (*sampling.Model, error)
	means, variances sampling.Values

	fit       func() *empirical.Fit
	fitErrors func() []float64
	totals    func() ([][][]float64, error)
}

func (s *sample) mean(x []float64, t float64) []float64 {
	values := s.means(x, t)
	for i := 0; t == 0 && s.task.inputs == nil && i < len(x); i++ { // the initial value need not meet the boundary conditions, as the paths do
		if u := s.task.eq.Initial.At(x[i]); pde.Finite(u) {
			values[i] = u
		}
	}
	return values
}

func (s *sample) variance(x []float64, t float64) []float64 { return s.variances(x, t) }

// covariance takes only the correlation from the members kept.
func (s *sample) covariance(x1, x2, t float64) float64 {
	m, v := s.result.Members, s.variance([]float64{x1, x2}, t)
	correlation := stat.Correlation(m.Values([]float64{x1}, t), m.Values([]float64{x2}, t), m.Weights)
	if !pde.Finite(correlation) {
		return 0
	}
	return correlation * math.Sqrt(v[0]*v[1])
}

func (s *sample) law(x, t, mean, variance float64, _ density.Rule) density.Law {
	values := s.result.Members.Values([]float64{x}, t)
	floats.AddConst(-mean, values)
	return density.FromSample(values, density.Calibrated(values, s.result.Members.Weights, variance))
}

func (s *sample) misfit(t float64) float64 {
	return momentsMisfit(s.result.X, s.result.Times, s.means, s.variances, t)
}

func (s *sample) sobol(x, weights []float64, t float64) (Sensitivity, error) {
	squares, variance := make([]float64, s.terms().Len()), floats.Dot(weights, s.variance(x, t))
	for i, c := range s.fit().Coefficients(x, t) {
		squares[i/len(x)] += weights[i%len(x)] * c * c
	}
	explained := floats.Sum(squares[1:])
	if explained > variance {
		floats.Scale(variance/explained, squares)
	}
	inputs, motions := s.task.inputs.count(), s.task.eq.Noises()
	parts := partsOf(density.NewTerms(s.terms()), squares, max(0, variance-explained), inputs, motions)
	sources := slices.Repeat([]float64{parts.Variance}, inputs+motions)
	if len(sources) > 1 {
		totals, err := s.totals()
		if err != nil {
			return Sensitivity{}, err
		}
		for j, total := range totals {
			sources[j] = min(parts.Variance, floats.Dot(weights, table{s.result.X, s.result.Times, s.task.across()}.of(total, true)(x, t)))
		}
	}
	if copy(parts.Total, sources[:inputs]); inputs == 1 && motions == 0 {
		parts.Main[0] = parts.Variance
	}
	parts.Inputs, parts.Noises = append(parts.Inputs, sources[:inputs]...), sources[inputs:]
	return parts, nil
}

func (s *sample) newTotals() ([][][]float64, error) {
	m, err := s.model(context.Background())
	if err != nil {
		return nil, err
	}
	return m.Totals(context.Background(), s.result.Variance, s.task.goal(0).Budget, s.task.options)
}

func (s *sample) newFit() *empirical.Fit {
	eq, members := s.task.eq, s.result.Members
	var (
		laws    collocation.Laws
		degrees []int
	)
	if u := s.task.inputs; u != nil {
		laws = u.laws
	}
	for _, law := range laws {
		degrees = append(degrees, law.Degree())
	}
	terms, design := empirical.Terms(members.Len(), degrees, eq.Noises()), s.design()
	indices := make([][]int, terms.Len())
	for k := range indices {
		indices[k] = append(terms.At(k), make([]int, len(laws))...)[:max(len(laws), terms.Variables())]
	}
	return empirical.NewFit(members, terms, func(dst []float64, member int) {
		draw := design.Draw(member)
		xi, _ := expansion.Coordinates(draw.Paths, s.task.settings.Basis, eq.T, len(indices[0])-len(laws)) // so few cannot fail
		for k, psi := range laws.Polynomials(indices, draw.Inputs) {
			dst[k] = psi * chaos.Index(indices[k][len(laws):]).Wick(xi)
		}
	})
}

// newFitErrors returns the largest standard error of each coefficient at the multiples of T/6.
func (s *sample) newFitErrors() []float64 {
	largest := make([]float64, s.terms().Len())
	for _, t := range pde.Evenly(0, s.task.eq.T, 6)[1:] {
		for k, e := range s.fit().Errors(t) {
			largest[k] = max(largest[k], e)
		}
	}
	return largest
}

func (s *sample) terms() chaos.Set { return s.fit().Terms }

func (s *sample) coefficients(x, t float64) []float64 {
	c := s.fit().Coefficients([]float64{x}, t)
	c[0] = s.mean([]float64{x}, t)[0]
	return c
}

func (s *sample) sizes(t float64) (sizes []float64) {
	c := s.fit().Coefficients(s.grid, t)
	copy(c, s.mean(s.grid, t))
	floats.Mul(c, c)
	for squares := range slices.Chunk(c, len(s.grid)) {
		sizes = append(sizes, math.Sqrt(pde.MeanDistance(s.grid, squares, nil)))
	}
	return sizes
}

func (s *sample) coefficient(k int) (_ sampling.Values, warning error) {
	if e := s.fitErrors()[k]; !(e <= s.tolerance) {
		warning = fmt.Errorf("%w: this coefficient is fitted to %d paths, and has a standard error of up to %.2g: set Method to Chaos for computed coefficients",
			ErrAccuracy, s.result.Members.Len(), e)
	}
	return func(x []float64, t float64) []float64 { return s.fit().Coefficient(k, x, t) }, warning
}

func (s *sample) realize(context.Context, []noise.Path) (sampling.Values, error) { return nil, nil }

func (s *sample) surrogate() sampling.Surrogate {
	return s.task.surrogateBySolves(s.tolerance, s.grid, s.result.Times, s.mean)
}

func (s *sample) design() sampling.Design { return s.result.Design }

// on reads the members that it has kept.
func (s *sample) on(_ context.Context, draws []sampling.Draw) (sampling.Values, error) {
	m := *s.result.Members
	if m.Len() < len(draws) {
		return nil, ErrTooLarge
	}
	m.Levels, m.Rests = m.Levels[:len(draws)], m.Rests[:len(draws)]
	return m.Values, nil
}

func (s *sample) bias(t float64) (float64, bool) {
	return (&resolution.Choice{Times: s.result.Times, Errors: s.result.Members.Bias}).ErrorAt(t), true
}
