package sgks

import (
	"cmp"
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
	"example.com/sgksnb/sgks/noise"
)

// patientShare is the part of the default time limit that a sample may take: about what a reader of a notebook will wait.
const patientShare = 0.5

// sampleSolver returns the solver of the paths of a sample.
func (t *task) sampleSolver(ctx context.Context) (*sampling.Solver, error) {
	o := t.options
	o.Frames = cmp.Or(o.Frames, ensembleFrames(t.problem))
	return t.paths(ctx, t.eq, o, sampling.Purpose{Statistical: true, MostGrowth: resolution.ForSamples})
}

// goal returns when a sample has reached the tolerance, or must stop.
func (t *task) goal(tolerance float64) sampling.Goal {
	if t.options.TimeLimit > 0 {
		return sampling.Goal{Tolerance: tolerance, Budget: t.options.Budget(), UseAll: true}
	}
	return sampling.Goal{Tolerance: tolerance, Budget: patientShare * t.options.Budget()}
}

// solveSampled returns the statistics of as many paths as the tolerance needs. The control may be nil.
func (t *task) solveSampled(ctx context.Context, control func(context.Context, float64) (*sampling.Control, error)) (*Solution, error) {
	solver, err := t.sampleSolver(ctx)
	if err != nil {
		return nil, err
	}
	model, r := solver.Model(), solver.Resolution
	if solver.Choice == nil { // finite differences
		if model.Bias, r.Tolerance, err = t.differenceErrors(ctx, solver); err != nil {
			return nil, err
		}
	} else if c := solver.Choice; math.IsInf(c.Bias, 1) && c.Stop != nil { // no finer run vouches for these paths
		return nil, c.Stop
	}
	goal := t.goal(r.Tolerance)
	goal.Control = control
	result, err := model.Sample(ctx, goal, t.options)
	if err != nil {
		return nil, err
	}
	sol := t.fromSample(r, solver.Grid, result, func(context.Context) (*sampling.Model, error) { return model, nil })
	if solver.Choice != nil || t.options.Tolerance > 0 {
		sol.missed = t.sampleMissed(result, solver, r.Tolerance)
	}
	return sol, nil
}

// fromSample returns the solution of a sample. It asks for the model only if it must solve more paths.
func (t *task) fromSample(r sampling.Resolution, grid []float64, result *sampling.Sample, model func(context.Context) (*sampling.Model, error)) *Solution {
	sol := t.newSolution(Sampled, r, grid, result.Times)
	table := func(values [][]float64, positive bool) sampling.Values {
		return tabulated(result.X, result.Times, values, positive)
	}
	s := &sample{task: t, result: result, grid: grid, tolerance: r.Tolerance, model: model, means: table(result.Mean, false), variances: table(result.Variance, true)}
	s.fit, s.fitErrors, s.totals = sync.OnceValue(s.newFit), sync.OnceValue(s.newFitErrors), sync.OnceValues(s.newTotals)
	sol.representation, sol.paths = s, result.Count
	sol.accuracy.Store(&accuracy{slices.Max(result.Errors), table(result.MeanError, true), table(result.VarianceError, true)})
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
	correlation := stat.Correlation(m.Values([]float64{x1}, t), m.Values([]float64{x2}, t), nil)
	if !pde.Finite(correlation) {
		return 0
	}
	return correlation * math.Sqrt(v[0]*v[1])
}

func (s *sample) law(x, t, variance float64, _ density.Rule) *density.Law {
	return density.FromSample(s.result.Members.Values([]float64{x}, t), variance)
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
		for j, table := range totals {
			sources[j] = min(parts.Variance, floats.Dot(weights, tabulated(s.result.X, s.result.Times, table, true)(x, t)))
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
	terms, design := empirical.Terms(members.Len(), degrees, eq.Noises()), s.task.design()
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

func (s *sample) realize(ctx context.Context, paths []noise.Path) (sampling.Values, error) {
	return s.task.realizeBySolve(ctx, s.tolerance, paths)
}

func (s *sample) surrogate() sampling.Surrogate {
	return s.task.surrogateBySolves(s.tolerance, s.grid, s.result.Times, s.mean)
}

func (s *sample) members(context.Context, resolution.Options) (*empirical.Members, error) {
	return s.result.Members, nil
}
