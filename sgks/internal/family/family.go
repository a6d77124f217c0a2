// Package family solves an equation that depends on uncertain inputs. It finds one resolution for the whole
// family of equations, and then expands the solution in polynomials of the inputs, or hands it to package sampling.
//
// A convergence study costs some twenty solves, and so only a few draws get one. The resolution is instead put to
// the test on stratified draws and far out in each law, against a finer one, and a study is made where it fails.
// Every later draw is still watched for its speed and its highest modes, and solved again if they are too large.
package family

import (
	"context"
	"slices"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

const (
	// drawBlock is enough draws to pay for adding their moments. Each has a system of its own.
	drawBlock = 8
	// buildWork is the work of making and checking an equation, its kernels and its stability limit, whatever its size.
	buildWork = 1.5e7
)

// Equations is an equation for each outcome of the inputs. All have one domain, one T and as many Brownian motions.
type Equations struct {
	Laws collocation.Laws
	// At returns the equation at the inputs' scores. It is called concurrently.
	At func(scores []float64) (*pde.Equation, error)
	// Blame adds the inputs' values to an error that was met there.
	Blame func(scores []float64, err error) error
}

// Family is equations with a resolution that suits them. It is safe for concurrent use.
type Family struct {
	Equations
	// Solver is that of the last study, but with the errors that the trials have shown. Use it only for its description.
	*sampling.Solver
	// Noisy says whether any noise has been seen to act.
	Noisy bool
	// Predictable says that no perturbation has been seen to grow so much that single solutions part.
	Predictable bool

	options     resolution.Options
	differences bool // the draws are solved by the paper's scheme
	schedule    timestep.Schedule
	level       resolution.Choice // what a draw may ask of the resolution
	pilots      [][]noise.Path
	trials      []*trial    // the stratified ones, and then those at far
	far         [][]float64 // scores far out in each law, and those of any node that has needed more
}

// Design returns the sequence of the family's draws.
func (f *Family) Design() sampling.Design {
	return sampling.Design{Inputs: len(f.Laws), Motions: f.Equation.Noises(), T: f.Equation.T}
}

// tabulate returns [time][path][point] the solutions of a draw at the family's times and points.
func (f *Family) tabulate(d *draw) []float64 {
	table := make([]float64, len(f.Times)*len(f.pilots)*len(f.X))
	d.Tabulate(table, f.X)
	return table
}

// norms returns, at each time, the mean size of such a table over the paths and x.
func (f *Family) norms(table []float64) []float64 { return f.distances(table, nil) }

// distances returns the norms of the difference of two tables. A nil one is zero.
func (f *Family) distances(table, other []float64) []float64 {
	norms := make([]float64, len(f.Times))
	for row := range len(table) / len(f.X) {
		norms[row/len(f.pilots)] += pde.MeanDistance(f.X, table[row*len(f.X):], other[min(len(other), row*len(f.X)):]) / float64(len(f.pilots))
	}
	return norms
}

// Compare returns the errors of realize, whose moments the surrogate has, against the family's solves.
// Draw i has the paths at i, and inputs that depend on seed + i alone.
func (f *Family) Compare(ctx context.Context, u sampling.Surrogate, realize func(context.Context, []sampling.Draw) (sampling.Values, error), seed uint64, on sampling.Paths) (*sampling.Errors, error) {
	return u.Against(ctx, on.Count, drawBlock, f.options.Workers, f.options.Stage("measuring the error"), func(first, count int) (approximate, accurate sampling.Values, err error) {
		draws := make([]sampling.Draw, count)
		for i := range draws {
			draws[i] = sampling.Draw{Inputs: make([]float64, len(f.Laws)), Paths: on.At(first + i)}
			qmc.Normals(draws[i].Inputs, qmc.Hash(trialSeed, seed+uint64(first+i)), 0)
		}
		if accurate, err = f.solveDraws(ctx, draws, resolution.Level{}); err != nil {
			return nil, nil, err
		}
		approximate, err = realize(ctx, draws)
		return approximate, accurate, err
	})
}

// work returns that of one equation on so many paths.
func (f *Family) work(paths int) float64 {
	return buildWork + spectral.SetupCost(f.Equation, f.level.Points) + float64(paths)*f.Solver.Model().Work
}

// Model returns the family as a random field to sample.
func (f *Family) Model() *sampling.Model {
	m := f.Solver.Model()
	m.Design, m.Block, m.Work = f.Design(), min(m.Block, drawBlock), f.work(1)
	m.Bias, m.Jumps = slices.Clone(f.Choice.Errors), f.jumps()
	m.Solve = func(ctx context.Context, draws []sampling.Draw) (sampling.Values, float64, error) {
		u, err := f.solveDraws(ctx, draws, resolution.Level{})
		return u, 0, err
	}
	return m
}

// jumps returns [time][point] how much the solution may jump as the inputs vary: the widest gap between its values in the trials.
func (f *Family) jumps() [][]float64 {
	jumps, values := make([][]float64, len(f.Times)), make([]float64, len(f.trials))
	for k := range jumps {
		jumps[k] = make([]float64, len(f.X))
		for i := range f.X {
			for n, t := range f.trials {
				values[n] = t.Value[k*len(f.pilots)*len(f.X)+i]
			}
			slices.Sort(values)
			for n, value := range values[1:] {
				jumps[k][i] = max(jumps[k][i], value-values[n])
			}
		}
	}
	return jumps
}
