// Package sampling solves the equation path by path, and takes statistics over the paths.
//
// With N independent paths the sample mean of u has the standard error √(Var u / N). Randomised
// quasi-Monte Carlo takes the leading coordinates of the paths from scrambled Sobol points, which
// gives nearly 1/N where u depends smoothly on a few of them (Owen, Ann. Statist. 25, 1997).
// Independent scramblings tell the error.
package sampling

import (
	"context"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// Solver solves one equation on any paths. It is safe for concurrent use.
type Solver struct {
	Equation *pde.Equation
	Resolution
	// Choice holds the errors of the resolution. It is nil if the user has set that and no tolerance.
	Choice *resolution.Choice
	// X and Times are where statistics are kept. X is Grid, with more points at the ends.
	Grid, X, Times []float64
	// Block is the most paths that one call should get.
	Block int
	// Solve solves on each of paths[path][motion]. The solution on one does not depend on the others.
	Solve func(ctx context.Context, paths [][]noise.Path, progress func(fraction float64)) (*Members, error)

	work        float64 // of one path, with its values on X
	differences bool    // it is the paper's scheme
}

// Resolution is the numerics of a result, as chosen.
type Resolution struct {
	Points, Frames  int
	Step, Tolerance float64
}

// A Scheme returns a solver for a purpose. It depends on its arguments alone.
type Scheme func(ctx context.Context, eq *pde.Equation, o resolution.Options, p Purpose) (*Solver, error)

// Purpose says what a solver is for.
type Purpose struct {
	// Path, if One is set, is the only path that the solver must suit. Otherwise it must suit them all.
	Path []noise.Path
	One  bool
	// Statistical says that the paths, even if One, serve statistics with an error estimate. They get
	// the default tolerance and frames of those, and a Choice even if the user has set the level.
	Statistical bool
	// MostGrowth, if not 0, replaces the usual resolution.Request.MostGrowth.
	MostGrowth float64
	// Budget, if not 0, is the work of a sample of the paths. No resolution is sought that so few paths could not use.
	Budget float64
}

// Across returns how values at X are interpolated.
func (s *Solver) Across() trajectory.Across {
	if s.differences {
		return trajectory.Cubics
	}
	return trajectory.Smoothly(s.Equation.Ends)
}

// Horizon returns the time up to which the convergence study found a path within the tolerance.
func (s *Solver) Horizon() float64 {
	if s.Choice == nil {
		return s.Equation.T
	}
	return resolution.Horizon(s.Choice.Times, s.Choice.Errors, s.Tolerance)
}

// Sound reports whether the resolution is good enough for statistics. It may be so where chaos
// carries each single solution off its path.
func (s *Solver) Sound() bool {
	return s.Horizon() == s.Equation.T || s.Choice.Chaotic && s.Choice.Bias <= s.Tolerance
}

// Members is the solutions on some paths.
type Members struct {
	*trajectory.Trajectory
	Step float64
	// Finest is the most modes and steps of any member.
	Finest  resolution.Level
	paths   [][]noise.Path
	work    float64
	studied float64 // the work of a study that they alone have needed
	parts   []part  // members that were solved again, whose first solution means nothing
}

// part is some members, with their places among all.
type part struct {
	*Members
	places []int
}

// again replaces the members at the places by a new solve.
func (m *Members) again(places []int, solve func(paths [][]noise.Path) (*Members, error)) error {
	if places == nil {
		return nil
	}
	paths := make([][]noise.Path, len(places))
	for i, place := range places {
		paths[i] = m.paths[place]
	}
	members, err := solve(paths)
	if m.parts = append(m.parts, part{members, places}); members != nil {
		m.Finest = resolution.Level{Points: max(m.Finest.Points, members.Finest.Points), Steps: max(m.Finest.Steps, members.Finest.Steps)}
	}
	return err
}

// ExtraWork returns the work of solving members again.
func (m *Members) ExtraWork() float64 {
	work := m.studied
	for _, p := range m.parts {
		work += p.work + p.ExtraWork()
	}
	return work
}

// Values returns the solutions [path][point] at time t, at the points x or on the grid if x is nil.
// It stores them in dst, if that has room.
func (m *Members) Values(dst, x []float64, t float64) []float64 {
	values := m.OnPaths(dst, m.paths, x, t)
	if x == nil {
		x = m.Grid()
	}
	for _, p := range m.parts {
		finer := p.Values(nil, x, t)
		for i, place := range p.places {
			copy(values[place*len(x):][:len(x)], finer[i*len(x):])
		}
	}
	return values
}

// Tabulate sets dst to the solutions [time][path][point] at the points x. At the first time, 0, they are the initial value itself.
func (m *Members) Tabulate(dst, x, times []float64) {
	size := len(m.paths) * len(x)
	for k, t := range times {
		m.Values(dst[k*size:], x, t)
	}
	m.Start(dst[:size], x, 0)
}

// crowdEnds adds points to a grid where a boundary layer would slip between its own.
func crowdEnds(eq *pde.Equation, grid []float64) []float64 {
	if eq.Ends == pde.Periodic {
		return grid
	}
	x, h := slices.Clone(grid), grid[1]-grid[0]
	for _, cells := range []float64{0.25, 0.5, 0.75, 1.5, 2.5, 3.5} {
		x = append(x, eq.A+cells*h, eq.B-cells*h)
	}
	slices.Sort(x)
	return x
}
