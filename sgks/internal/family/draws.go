package family

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// Solver returns the solver of one equation.
type Solver func(context.Context, *pde.Equation) (*sampling.Solver, error)

// solver returns that of the family's scheme, which is at the resolution if it is spectral.
func (f *Family) solver(at sampling.Borrowed) Solver {
	if !f.differences {
		return at.Solver
	}
	return func(ctx context.Context, eq *pde.Equation) (*sampling.Solver, error) {
		return sampling.Differences(ctx, eq, f.options, sampling.Purpose{One: true})
	}
}

// solve returns the solutions at the scores, on some paths.
func (e Equations) solve(ctx context.Context, scores []float64, paths [][]noise.Path, solver Solver) (*sampling.Members, error) {
	eq, err := e.At(scores)
	if err != nil {
		return nil, err
	}
	s, err := solver(ctx, eq)
	if err != nil {
		return nil, e.Blame(scores, err)
	}
	m, err := s.Solve(ctx, paths, nil)
	return m, e.Blame(scores, err)
}

// Solve returns the solutions of the draws, which at t = 0 are the initial value itself, and the work of solving some again.
func (e Equations) Solve(ctx context.Context, draws []sampling.Draw, solver Solver) (u sampling.Values, extra float64, err error) {
	fields := make([]sampling.Values, len(draws))
	for i, d := range draws {
		m, err := e.solve(ctx, d.Inputs, [][]noise.Path{d.Paths}, solver)
		if err != nil {
			return nil, 0, err
		}
		fields[i], extra = func(x []float64, t float64) []float64 { return m.Start(m.Values(nil, x, t), x, t) }, extra+m.ExtraWork()
	}
	return sampling.Join(fields), extra, nil
}

// tableSize returns the length of a table, which is [time][path][point] the solutions of one equation on the pilot paths.
func (f *Family) tableSize() int { return len(f.Times) * len(f.pilots) * len(f.X) }

// tables returns the table at each of the scores in turn. Unless it is nil, seen is told of each solve, by any goroutine.
func (f *Family) tables(ctx context.Context, scores [][]float64, solver Solver, seen func(scores []float64, m *sampling.Members)) ([]float64, error) {
	size := f.tableSize()
	tables := make([]float64, len(scores)*size)
	return tables, pool.Run(ctx, f.options.Workers, len(scores), func(_, i int) error {
		m, err := f.solve(ctx, scores[i], f.pilots, solver)
		if err != nil {
			return err
		}
		if m.Tabulate(tables[i*size:][:size], f.X, f.Times); seen != nil {
			seen(scores[i], m)
		}
		return nil
	})
}

// norms returns, at each time, the mean size of a table over the paths and x.
func (f *Family) norms(table []float64) []float64 {
	norms := make([]float64, len(f.Times))
	for row := range len(table) / len(f.X) {
		norms[row/len(f.pilots)] += pde.MeanDistance(f.X, table[row*len(f.X):], nil) / float64(len(f.pilots))
	}
	return norms
}

// Compare returns the errors of realize, whose moments the surrogate has, against the family's solves.
// Draw i has the paths at i, and inputs that depend on seed + i alone.
func (f *Family) Compare(ctx context.Context, u sampling.Surrogate, realize func(context.Context, []sampling.Draw) (sampling.Values, error), seed uint64, on sampling.Paths) (*sampling.Errors, error) {
	return f.compare(ctx, u, realize, on, f.solver(f.level), f.options, func(scores []float64, i int) { qmc.Normals(scores, qmc.Hash(trialSeed, seed+uint64(i)), 0) })
}

// compare is Compare against any solver, at the scores that inputs sets.
func (f *Family) compare(ctx context.Context, u sampling.Surrogate, realize func(context.Context, []sampling.Draw) (sampling.Values, error), on sampling.Paths,
	solver Solver, o resolution.Options, inputs func(scores []float64, i int)) (*sampling.Errors, error) {
	return u.Against(ctx, on.Count, drawBlock, o.Workers, o.Stage("measuring the error"), func(first, count int) (approximate, accurate sampling.Values, err error) {
		draws := make([]sampling.Draw, count)
		for i := range draws {
			draws[i] = sampling.Draw{Inputs: make([]float64, len(f.Laws)), Paths: on.At(first + i)}
			inputs(draws[i].Inputs, first+i)
		}
		if accurate, _, err = f.Equations.Solve(ctx, draws, solver); err != nil {
			return nil, nil, err
		}
		approximate, err = realize(ctx, draws)
		return approximate, accurate, err
	})
}
