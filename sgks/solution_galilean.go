package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// solveGalilean returns the solution of an equation whose noise only carries and lifts the solution without noise.
func (t *task) solveGalilean(ctx context.Context) (*Solution, error) {
	solver, err := sampling.Spectral(ctx, t.eq, t.options, sampling.Purpose{One: true, Statistical: true, Path: sampling.Still(t.eq.Noises(), t.eq.T)})
	if err != nil {
		return nil, err
	}
	moments, err := solver.Galilean(ctx)
	if err != nil {
		return nil, err
	}
	sol := t.newSolution(Sampled, solver.Resolution, solver.Grid, solver.Times)
	g := &galilean{moments: moments, task: t, solver: solver, rest: sync.OnceValues(func() (*Solution, error) {
		quiet := t.silent()
		return quiet.expandOrSample(context.Background(), &certain{task: quiet}, quiet.options)
	})}
	sol.representation, sol.paths = g, 1
	errors := apply(sol.times, func(at float64) float64 {
		mean, variance := moments.Errors(at)
		// The deviation is at least that of the noise's level, and errs no more than the path does.
		return max(mean, min(solver.Choice.ErrorAt(at), variance/(2*math.Sqrt(at)*floats.Norm(t.eq.Strengths(), 2)+math.Sqrt(variance))))
	})
	errors[0] = 0
	sol.accuracy.Store(&accuracy{slices.Max(errors),
		func(x []float64, at float64) []float64 {
			mean, _ := moments.Errors(at)
			return slices.Repeat([]float64{mean}, len(x))
		},
		func(x []float64, at float64) []float64 {
			_, variance := moments.Errors(at)
			return slices.Repeat([]float64{variance}, len(x))
		}})
	if until := resolution.Horizon(sol.times, errors, solver.Tolerance); until < t.eq.T {
		sol.missed = shortfall{until, fmt.Errorf("%w: the mean and the deviation hold to %.3g only up to t = %.4g, and %s; %s",
			ErrAccuracy, solver.Tolerance, until, reaches(slices.Max(errors)), t.resolutionCause(solver.Choice, 0))}
	}
	return sol, nil
}

func apply(values []float64, f func(float64) float64) []float64 {
	results := make([]float64, len(values))
	for i, v := range values {
		results[i] = f(v)
	}
	return results
}

// galilean is the representation by exact moments, laws and realizations. The first call for its terms or its Sobol indices makes
// an expansion or a sample. If the limits allow neither, the mean is its only term.
type galilean struct {
	task    *task
	solver  *sampling.Solver
	moments *sampling.Galilean
	rest    func() (*Solution, error)
}

func (g *galilean) mean(x []float64, t float64) []float64 {
	mean, _ := g.moments.Moments(x, t)
	return mean
}

func (g *galilean) variance(x []float64, t float64) []float64 {
	_, variance := g.moments.Moments(x, t)
	return variance
}

func (g *galilean) covariance(x1, x2, t float64) float64 { return g.moments.Covariance(x1, x2, t) }

func (g *galilean) law(x, t, mean, variance float64, _ density.Rule) density.Law {
	return g.moments.Law(x, t, mean, variance)
}

func (g *galilean) misfit(t float64) float64 { return g.moments.InterpolationError(t) }

func (g *galilean) sobol(x, weights []float64, t float64) (Sensitivity, error) {
	rest, err := g.rest()
	if err != nil {
		return Sensitivity{}, err
	}
	return rest.sobol(x, weights, t)
}

func (g *galilean) terms() chaos.Set {
	if rest, err := g.rest(); err == nil {
		return rest.terms()
	}
	return chaos.NewSet()
}

func (g *galilean) coefficients(x, t float64) []float64 {
	mean := g.mean([]float64{x}, t)
	if rest, err := g.rest(); err == nil {
		return append(mean, rest.coefficients(x, t)[1:]...)
	}
	return mean
}

func (g *galilean) sizes(t float64) []float64 {
	if rest, err := g.rest(); err == nil {
		return rest.sizes(t)
	}
	mean := g.mean(g.solver.Grid, t)
	floats.Mul(mean, mean)
	return []float64{math.Sqrt(pde.MeanDistance(g.solver.Grid, mean, nil))}
}

// coefficient is for a term past the mean, which only the rest has.
func (g *galilean) coefficient(k int) (sampling.Values, error) {
	rest, _ := g.rest()
	return rest.coefficient(k)
}

func (g *galilean) realize(ctx context.Context, paths []noise.Path) (sampling.Values, error) {
	values, err := g.onPaths(ctx, [][]noise.Path{paths})
	if err != nil {
		return nil, err
	}
	return values, g.task.pathsMissed(g.solver).err
}

func (g *galilean) onPaths(ctx context.Context, paths [][]noise.Path) (sampling.Values, error) {
	m, err := g.solver.Solve(ctx, paths, nil)
	return func(x []float64, t float64) []float64 { return m.Start(m.Values(nil, x, t), x, t) }, err
}

func (g *galilean) surrogate() sampling.Surrogate {
	return sampling.Surrogate{X: g.solver.Grid, Times: g.solver.Times, On: g.onPaths, Mean: g.mean}
}

func (g *galilean) design() sampling.Design { return g.task.design() }

func (g *galilean) on(ctx context.Context, draws []sampling.Draw) (sampling.Values, error) {
	return sampling.OnDraws(g.onPaths)(ctx, draws)
}

func (g *galilean) bias(t float64) (float64, bool) { return g.solver.Choice.ErrorAt(t), true }
