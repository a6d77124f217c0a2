// Package family solves an equation that depends on uncertain inputs. It finds one resolution for the whole
// family of equations, and then expands the solution in polynomials of the inputs, or hands it to package sampling.
//
// What is rare is sought at three costs. The problem's own data are read at thousands of outcomes, with no solve (screen.go).
// The resolution is refined for a few likely outcomes and for the oddest (resolve.go), and every later draw is watched, and solved
// again if it needs more. An expansion is checked by solves on fresh draws (check.go). No miss in n draws leaves only events under about 5/n.
package family

import (
	"context"
	"slices"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

const (
	// drawBlock is enough draws to pay for adding their moments. Each has a system of its own.
	drawBlock = 8
	// buildWork is the work of making and resolving an equation, its kernels and its stability limit, whatever its size.
	buildWork = 1.5e7
	// eventDraws meet an event of probability 0.3% in 99 cases of 100, and more surely as they are stratified.
	eventDraws = 1536
)

// Equations is an equation for each outcome of the inputs. All have one domain, one T and as many Brownian motions.
type Equations struct {
	Laws collocation.Laws
	// At returns the equation at the inputs' scores. It is called concurrently.
	At func(scores []float64) (*pde.Equation, error)
	// Data returns some numbers that tell that equation from others, at far less cost. They are as many at any scores.
	Data func(scores []float64) []float64
	// Blame adds the inputs' values to an error that was met there.
	Blame func(scores []float64, err error) error
}

// Family is equations with a resolution that suits them. It is safe for concurrent use.
type Family struct {
	Equations
	// Solver is that of a typical equation, but its Choice has the errors of the family. Use it only for its description.
	*sampling.Solver
	// Noisy says whether any noise has been seen to act.
	Noisy bool
	// Predictable says that no perturbation has been seen to grow so much that single solutions part.
	Predictable bool

	screen      *screen
	options     resolution.Options
	differences bool // the draws are solved by the paper's scheme
	level       sampling.Borrowed
	pilots      [][]noise.Path
	trials      []outcome
}

// outcome is the scores of the inputs, with the probability that they stand for.
type outcome struct {
	scores []float64
	weight float64
}

// Design returns the sequence of the family's draws. It has no more strata than the budget can fill.
func (f *Family) Design() sampling.Design {
	const drawsEach = 8 * sampling.Scramblings
	most := min(sampling.MostStrata, sampling.EventBudget(f.options)/f.work(1)/drawsEach)
	return sampling.Design{Inputs: len(f.Laws), Motions: f.Equation.Noises(), T: f.Equation.T, Strata: sampling.NewStrata(f.screen.cuts, int(most))}
}

// leastDraws returns how many draws of a design it takes to meet the events in the inputs.
func (f *Family) leastDraws(d sampling.Design) int {
	if d.Whole && !slices.ContainsFunc(f.Laws, func(m *collocation.Marginal) bool { return !m.Discrete() }) {
		return d.Cycle()
	}
	return (eventDraws + d.Cycle() - 1) / d.Cycle() * d.Cycle()
}

// work returns that of one equation on so many paths.
func (f *Family) work(paths int) float64 {
	return buildWork + spectral.SetupCost(f.Equation, f.level.Points) + float64(paths)*f.Solver.Model().Work
}

// Model returns the family as a random field to sample.
func (f *Family) Model() *sampling.Model {
	m := f.Solver.Model()
	m.Design, m.Block, m.Work, m.Bias = f.Design(), min(m.Block, drawBlock), f.work(1), slices.Clone(f.Choice.Errors)
	m.Least = f.leastDraws(m.Design)
	for _, t := range f.trials {
		m.Odd = append(m.Odd, sampling.Draw{Inputs: t.scores, Paths: f.pilots[0]})
	}
	m.Solve = func(ctx context.Context, draws []sampling.Draw) (sampling.Values, float64, error) {
		return f.Equations.Solve(ctx, draws, f.solver(f.level))
	}
	return m
}
