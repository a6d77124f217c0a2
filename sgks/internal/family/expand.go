package family

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/packed"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/timestep"
)

const (
	// The parts of the tolerance for the interpolation in the inputs, without noise and with it. The Wiener chaos
	// at each node clears the whole tolerance with a margin, and the two errors add in squares.
	quietShare, noisyShare = 0.4, 0.3
	// A node at which that is not cheap tries a tolerance that is nodeLoosening times looser, up to loosestNode times,
	// since the others may make up for it.
	nodeLoosening, loosestNode = 1.5, 2.5
	// Clear is the part of the tolerance under which an error that was measured on random paths is surely within it.
	Clear = 0.9
	// cheapNodes is the size of the smallest sample, and mostNodes that of a projector of 32 MB.
	cheapNodes, mostNodes = 512, 2048
	// With noise each node costs a Wiener chaos expansion. A sample costs about as much as cheapExpansions of those.
	cheapExpansions, mostExpansions = 24, 96
	// nodesTime is the work that the expansions at all nodes may plan, in time limits. Few use their part of it.
	nodesTime = 4
	// interpolationBudget is the part of the budget for the nodes of the interpolation.
	interpolationBudget = 0.5
	// mostRestarts is how often the interpolation may start again at a finer resolution.
	mostRestarts = 3
	// noisyChecks is the number of draws on which an expansion with noise is measured.
	noisyChecks = 64
)

// Expander returns the Wiener chaos expansion of one equation, or nil if that is not worth its cost.
type Expander func(ctx context.Context, eq *pde.Equation, o resolution.Options) (*adaptive.Result, error)

// Numbers is all that an Expansion holds, but for the Wiener chaos at its nodes.
type Numbers struct {
	collocation.Rule
	X, Times []float64
	// Tables is [node][time·point] the solutions, if there is no noise.
	Tables packed.Table[float64]
	// Measured is the errors against finer solves, on draws that are not nodes.
	Measured *sampling.Errors
	// Errors is the stated error at each time. It covers realizations, the mean and the standard deviation.
	Errors []float64
	// Smooth says that the interpolation in the inputs has met its part of the tolerance.
	Smooth bool
}

// Expand returns the polynomial chaos in the inputs, with a Wiener chaos at each node if there is noise.
// Unless it is forced, it returns nil as soon as it sees that a sample will be cheaper.
// With an expansion, the family may have a finer resolution than before.
func (f *Family) Expand(ctx context.Context, forced bool, expand Expander) (*Expansion, error) {
	// If only some nodes were solved more finely, the function would jump between them, and interpolation
	// would magnify that jump. So all start again at the resolution that one has needed.
	g := *f
	for restarts := 0; ; restarts++ {
		e, err := g.expand(ctx, forced, expand, restarts < mostRestarts && g.Predictable && !g.differences)
		finer, ok := errors.AsType[needed](err)
		if !ok {
			if e != nil {
				*f = g
			}
			return e, err
		}
		if raised := g; raised.raise(ctx, finer.Level, finer.scores) == nil {
			g = raised
		} else { // it is out of reach for all, and so each node gets its own
			restarts = mostRestarts
		}
	}
}

// needed is the resolution of a node for which the family's would not do.
type needed struct {
	resolution.Level
	scores []float64
}

func (needed) Error() string { return "a node needs a finer resolution" }

// expand is Expand at the family's resolution. If it must be even, a likely node that needs more ends it with needed.
func (f *Family) expand(ctx context.Context, forced bool, expand Expander, even bool) (*Expansion, error) {
	goal, most := quietShare*f.Tolerance, cheapNodes
	switch {
	case f.Noisy && forced:
		goal, most = noisyShare*f.Tolerance, mostExpansions
	case f.Noisy:
		goal, most = noisyShare*f.Tolerance, cheapExpansions
	case forced:
		most = mostNodes
	}
	// Each node holds its solution and its surplus, or at the end its part of the tables.
	byMemory := float64(f.options.Memory) / 2 / 16 / float64(len(f.trials[0].Value))
	most = max(1, int(min(float64(most), byMemory, max(2*mostTrials, interpolationBudget*f.options.Budget()/f.work(len(f.pilots))))))
	u := collocation.Function{Norms: f.norms, Sparse: !timestep.CanRunAbreast(f.Equation, f.level.Points), At: func(ctx context.Context, nodes [][]float64) ([]float64, error) {
		return f.tablesAt(ctx, nodes, even)
	}}
	for _, t := range f.trials {
		u.Checks = append(u.Checks, t.Check)
	}
	in, err := f.Laws.Grow(ctx, u, goal, most, func(terms int) {
		f.options.Progress("expanding in the inputs", float64(terms)/float64(most))
	})
	if err != nil {
		return nil, err
	}
	numbers := &Numbers{Rule: in.Rule, X: f.X, Times: f.Times, Errors: in.Errors, Smooth: slices.Max(in.Errors) <= goal}
	if !numbers.Smooth && !forced {
		return nil, nil
	}
	var nodes []*adaptive.Result
	if !f.Noisy {
		numbers.Tables = f.firstPaths(in)
	} else if nodes, err = f.expandNodes(ctx, in.Nodes, expand); nodes == nil {
		return nil, err
	}
	e := newExpansion(f.Laws, numbers, nodes)
	return e, f.measure(ctx, e)
}

// tablesAt returns the table of each node in turn. If they must be even, a likely node that needs more gives needed.
func (f *Family) tablesAt(ctx context.Context, nodes [][]float64, even bool) ([]float64, error) {
	size := len(f.trials[0].Value)
	tables := make([]float64, len(nodes)*size)
	return tables, f.inBlocks(ctx, len(nodes), func(first, count int) error {
		draws, err := f.solveOnPilots(ctx, nodes[first:][:count])
		if err != nil {
			return err
		}
		for i, d := range draws {
			if even && d.Finest != f.level.Level && f.Laws.Remoteness(d.scores) <= Tried {
				return needed{d.Finest, d.scores}
			}
			d.Tabulate(tables[(first+i)*size:][:size], f.X)
		}
		return nil
	})
}

// measure compares the expansion with finer solves, and completes its errors.
func (f *Family) measure(ctx context.Context, e *Expansion) (err error) {
	paths, count := sampling.Stratified(f.Equation), noisyChecks
	if !f.Noisy {
		count = len(f.trials) - len(f.far)
	}
	u := sampling.Surrogate{X: f.X, Times: f.Times, Mean: e.Mean}
	e.Measured, err = u.Against(ctx, count, drawBlock, f.options.Workers, f.options.Stage("measuring the error"), func(first, count int) (approximate, accurate sampling.Values, err error) {
		draws, known := make([]sampling.Draw, count), make([]sampling.Values, count)
		for i := range draws {
			if draws[i].Inputs = f.stratified(first + i); f.Noisy {
				draws[i].Paths = paths.At(first + i)
			} else {
				known[i] = func(x []float64, t float64) []float64 {
					return f.trials[first+i].finer[slices.Index(f.Times, t)*len(f.pilots)*len(x):][:len(x)]
				}
			}
		}
		if accurate = sampling.Join(known); f.Noisy {
			if accurate, err = f.solveDraws(ctx, draws, f.level.Level); err != nil {
				return nil, nil, err
			}
		}
		approximate, err = e.On(ctx, draws)
		return approximate, accurate, err
	})
	if err != nil {
		return err
	}
	for i, variance := range e.Variance(f.X, 0) { // a comparison leaves out t = 0, where only the interpolation errs
		e.Measured.MeanError[0][i], e.Measured.VarianceError[0][i] = e.Errors[0], 2*math.Sqrt(variance)*e.Errors[0]
	}
	for k, measured := range e.Measured.Mean() {
		if !f.Noisy { // the nodes have the error of the resolution
			e.Errors[k] = math.Hypot(e.Errors[k], f.Choice.Errors[k])
		}
		e.Errors[k] = max(e.Errors[k], measured, e.tailError(f.Times[k]))
	}
	return nil
}

// Restore returns the expansion that had these numbers and nodes.
func (e Equations) Restore(ctx context.Context, numbers *Numbers, saved []*adaptive.Saved, o resolution.Options, r adaptive.Request) (*Expansion, error) {
	var nodes []*adaptive.Result
	for n, s := range saved {
		eq, err := e.At(numbers.Nodes[n])
		if err != nil {
			return nil, err
		}
		node, err := s.Restore(ctx, eq, o, r)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return newExpansion(e.Laws, numbers, nodes), nil
}
