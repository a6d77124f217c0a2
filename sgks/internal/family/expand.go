package family

import (
	"context"
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/packed"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
)

const (
	// The parts of the tolerance for the interpolation in the inputs, without noise and with it. The Wiener chaos
	// at each node clears the whole tolerance with a margin, and the two errors add in squares.
	quietShare, noisyShare = 0.4, 0.3
	// checkSlack is how many times that part the check may find. It reaches further into the tails than the trials do.
	checkSlack = 1.5
	// A node at which that is not cheap tries a tolerance that is nodeLoosening times looser, up to loosestNode times,
	// since the others may make up for it.
	nodeLoosening, loosestNode = 1.5, 2.5
	// Clear is the part of the tolerance under which an error that was measured on random paths is surely within it.
	Clear = 0.9
	// cheapNodes is a third of the smallest sample, and mostNodes the size of a projector of 32 MB.
	cheapNodes, mostNodes = 512, 2048
	// With noise each node costs a Wiener chaos expansion. A sample costs about as much as cheapExpansions of those.
	cheapExpansions, mostExpansions = 24, 96
	// nodesTime is the work that the expansions at all nodes may plan, in time limits. Few use their part of it.
	nodesTime = 4
	// interpolationBudget is the part of the budget for the nodes of the interpolation, unless that is under fewestNodes.
	interpolationBudget, fewestNodes = 0.5, 32
	// mostAttempts is how often the interpolation may start, at a finer resolution or with the draws that it has missed.
	mostAttempts = 4
	// quietChecks and noisyChecks are the numbers of draws on which an expansion is measured against a finer resolution.
	quietChecks, noisyChecks = 16, 64
)

// Expander returns the Wiener chaos expansion of one equation, or nil if that is not worth its cost.
type Expander func(ctx context.Context, eq *pde.Equation, o resolution.Options) (*adaptive.Result, error)

// Numbers is all that an Expansion holds, but for the Wiener chaos at its nodes.
type Numbers struct {
	collocation.Rule
	X, Times []float64
	Across   trajectory.Across
	// Tables is [node][time·point] the solutions, if there is no noise.
	Tables packed.Table[float64]
	// Measured is the errors against finer solves, on draws that are not nodes.
	Measured *sampling.Errors
	// Errors is the stated error at each time. It covers realizations, the mean and the standard deviation.
	Errors []float64
	// Interpolation is the largest part of that which comes from the interpolation in the inputs.
	Interpolation float64
	// Smooth says that this has met its part of the tolerance, and Scant that too few draws have checked it.
	Smooth, Scant bool
}

// Expand returns the polynomial chaos in the inputs, with a Wiener chaos at each node if there is noise.
// Unless it is forced, it returns nil as soon as it sees that a sample will be cheaper.
// With an expansion, the family may have a finer resolution than before.
func (f *Family) Expand(ctx context.Context, forced bool, expand Expander, o resolution.Options) (*Expansion, error) {
	g, share := *f, 0.9 // of the progress, for the interpolation
	if f.Noisy {
		share = 0.6
	}
	in, numbers, err := g.interpolate(ctx, forced, o.Part(0, share))
	if err != nil || !numbers.Smooth && !forced {
		return nil, err
	}
	var nodes []*adaptive.Result
	if !g.Noisy {
		numbers.Tables = g.firstPaths(in)
	} else if nodes, err = g.expandNodes(ctx, in.Nodes, expand, o.Part(share, 0.9)); nodes == nil {
		return nil, err
	}
	*f = g
	e := newExpansion(f.Laws, numbers, nodes)
	return e, f.measure(ctx, e, o.Part(0.9, 1))
}

// limits returns the error that the interpolation may leave, and the most nodes that it may take.
func (f *Family) limits(forced bool) (goal float64, most int) {
	goal, most = quietShare*f.Tolerance, cheapNodes
	switch {
	case f.Noisy && forced:
		goal, most = noisyShare*f.Tolerance, mostExpansions
	case f.Noisy:
		goal, most = noisyShare*f.Tolerance, cheapExpansions
	case forced:
		most = mostNodes
	}
	// Each node holds its solution and its surplus, or at the end its part of the tables.
	byMemory := float64(f.options.Memory) / 2 / 16 / float64(f.tableSize())
	return goal, max(1, int(min(float64(most), byMemory, max(fewestNodes, interpolationBudget*f.options.Budget()/f.work(len(f.pilots))))))
}

// interpolate returns the interpolant of the solutions on the pilot paths, checked on fresh draws.
func (f *Family) interpolate(ctx context.Context, forced bool, o resolution.Options) (*collocation.Interpolant, *Numbers, error) {
	known := slices.Clone(f.trials)
	draws, enough := f.freshDraws()
	for attempt := 1; ; attempt++ {
		o.Progress("expanding in the inputs", 0)
		goal, most := f.limits(forced)
		in, needed, err := f.grow(ctx, known, goal, most)
		if err != nil {
			return nil, nil, err
		}
		n := &Numbers{Rule: in.Rule, X: f.X, Times: f.Times, Across: f.Across(), Errors: in.Errors, Scant: !enough}
		converged, last := slices.Max(in.Errors) <= goal, attempt == mostAttempts
		if !converged && !last && needed != f.at() && f.Predictable && f.adopt(ctx, f.Equation, needed) == nil {
			continue // the function jumps between the nodes that were solved more finely and the rest
		}
		if !converged && !forced {
			return in, n, nil
		}
		giveUp := checkSlack * goal
		if forced && (last || !converged) {
			giveUp = math.Inf(1)
		}
		found, worst, err := f.check(ctx, in, append(f.surprises(&in.Rule), draws...), giveUp, o)
		if err != nil {
			return nil, nil, err
		}
		for k, e := range found {
			n.Errors[k] = max(n.Errors[k], e)
		}
		n.Interpolation = slices.Max(n.Errors)
		if n.Smooth = converged && n.Interpolation <= checkSlack*goal; n.Smooth || last || !converged {
			return in, n, nil
		}
		known = append(known, worst...)
	}
}

// at returns the family's level.
func (f *Family) at() resolution.Level {
	return resolution.Level{Points: f.level.Points, Steps: f.level.Schedule.Steps}
}

// grow returns the interpolant that also passes near the known outcomes, and the finest level that a likely node has needed.
func (f *Family) grow(ctx context.Context, known []outcome, goal float64, most int) (_ *collocation.Interpolant, needed resolution.Level, err error) {
	var mu sync.Mutex
	needed = f.at()
	u := collocation.Function{Norms: f.norms, At: func(ctx context.Context, nodes [][]float64) ([]float64, error) {
		return f.tables(ctx, nodes, f.solver(f.level), func(scores []float64, m *sampling.Members) {
			mu.Lock()
			defer mu.Unlock()
			if f.Laws.Remoteness(scores) <= Tried {
				needed = resolution.Level{Points: max(needed.Points, m.Finest.Points), Steps: max(needed.Steps, m.Finest.Steps)}
			}
		})
	}}
	if strict := f.level; !f.Noisy && !f.differences {
		strict.Strict = true
		u.Spare = func(ctx context.Context, nodes [][]float64) ([]float64, error) {
			return f.tables(ctx, nodes, strict.Solver, nil)
		}
	}
	tables, err := f.tables(ctx, scoresOf(known), f.solver(f.level), nil)
	if err != nil {
		return nil, needed, err
	}
	for i, table := range split(tables, len(known)) {
		u.Checks = append(u.Checks, collocation.Check{Scores: known[i].scores, Value: table, Weight: known[i].weight})
	}
	in, err := f.Laws.Grow(ctx, u, goal, most)
	return in, needed, err
}

// measure compares the expansion with finer solves, and completes its errors.
func (f *Family) measure(ctx context.Context, e *Expansion, o resolution.Options) (err error) {
	paths := sampling.Stratified(f.Equation)
	if paths.Count = noisyChecks; !f.Noisy {
		paths.Count = quietChecks
	}
	u := sampling.Surrogate{X: f.X, Times: f.Times, Mean: e.Mean}
	if e.Measured, err = f.compare(ctx, u, e.On, paths, f.level.Finer(f.Equation).Solver, o, stratified); err != nil {
		return err
	}
	e.Measured.Include(func(t float64) float64 {
		return math.Hypot(e.Errors[slices.Index(f.Times, t)], f.Choice.SpaceErrorAt(t))
	})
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
