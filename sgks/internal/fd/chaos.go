package fd

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Chaos solves the propagator (44) on a set, and returns a trajectory with a row for each term, and the
// step taken.
//
// As in the paper, a cosine mode m_i forces its term directly. In another basis, or if the steps are
// too few for the highest mode, the unknown is u − σM_i: the scheme then needs no smoothness of m_i.
func Chaos(ctx context.Context, eq *pde.Equation, o Options, basis noise.Basis, set chaos.Set) (*trajectory.Trajectory, float64, error) {
	if err := cmp.Or(eq.CheckAffine(), checkPoints(eq, o)); err != nil {
		return nil, 0, err
	}
	size, frames := set.Size(), mostFrames(eq, o, chaosFrames)
	if size == 0 {
		return nil, 0, fmt.Errorf("%w: the truncation (%v) has no terms: choose a set, such as chaos.Paper()", pde.ErrInvalid, set)
	}
	numbers := size*((frames+1+workArrays)*rowLength(o)+bytesPerTerm/8) + 4*frames + float64(set.Variables())
	if err := pde.CheckMemory(numbers, o.Memory, fmt.Sprintf("%.6g terms on %d intervals, at %.0f saved times,", size, o.Points, frames+1),
		"use a smaller Settings.Truncation, or fewer Points or Frames"); err != nil {
		return nil, 0, err
	}
	if size > maxTerms {
		return nil, 0, fmt.Errorf("%w: the truncation (%v) has %.3g terms, and at most %d can be listed: lower the order or the number of variables", pde.ErrTooLarge, set, size, maxTerms)
	}
	g, err := newGrid(eq, o.Points)
	if err != nil {
		return nil, 0, err
	}
	s, err := newPropagator(ctx, g, basis, set, float64(o.Memory)-8*numbers)
	if err != nil {
		return nil, 0, err
	}
	defer s.product.start(ctx, pool.Count(o.Workers))()

	highest, extent := 0, 0.0
	for _, f := range s.forced {
		highest, extent = max(highest, f.mode), max(extent, f.extent)
	}
	p, err := newPlan(g, o, frames, len(s.position), s.product.entries, mixedExtent*extent)
	if err != nil {
		return nil, 0, err
	}
	return p.solve(func(c schedule, w monitor) (*trajectory.Trajectory, error) {
		s.direct = basis == noise.Cosine && math.Pi*float64(highest) <= maxPhase*float64(c.Steps)
		s.tr = nil // a failed run's frames may go before the next ones come
		s.tr = g.newTrajectory(c, set.Len())
		a := newAdams(len(s.slope))
		copy(a.y, g.initial)
		return s.tr, a.run(ctx, s, c, w, o.report)
	})
}

// propagator is the system (44), with a row for each term that something can force.
type propagator struct {
	*grid
	*terms
	product *product
	basis   noise.Basis
	direct  bool // whether the unknown is u, and not u − σM_i
	tr      *trajectory.Trajectory

	data            data
	modes, integral []float64 // m_i and M_i for each forced row

	u                         []float64 // of the last rate: the unknown itself, or shifted
	shifted, slope, advection []float64
}

func newPropagator(ctx context.Context, g *grid, basis noise.Basis, set chaos.Set, memory float64) (*propagator, error) {
	t, err := newTerms(ctx, g, set, memory)
	if err != nil {
		return nil, err
	}
	rows := func() []float64 { return make([]float64, len(t.position)*g.stride) }
	s := &propagator{grid: g, terms: t, product: &product{}, basis: basis, shifted: rows(), slope: rows(), advection: rows(),
		modes: make([]float64, len(t.forced)), integral: make([]float64, len(t.forced))}
	if t.tensor != nil {
		s.product, err = newProduct(ctx, t, g.stride)
		t.tensor = nil
	}
	return s, err
}

func (s *propagator) setTime(t float64) (err error) {
	for i, f := range s.forced {
		s.integral[i] = s.basis.Integral(f.mode, s.eq.T, t)
		if s.direct {
			s.modes[i] = s.basis.Mode(f.mode, s.eq.T, t)
		}
	}
	s.data, err = s.ends.values(t)
	return err
}

// close imposes the conditions on every row of the unknown y, and sets s.u.
func (s *propagator) close(y []float64) {
	s.ends.close(s.row(y, 0), s.data)
	next := 0
	for r := 1; r < len(s.position); r++ {
		var d data
		if s.direct && next < len(s.forced) && s.forced[next].row == r {
			for c, unit := range s.noiseData(s.forced[next].noise) {
				d[c] = unit * s.integral[next]
			}
			next++
		}
		s.ends.close(s.row(y, r), d)
	}
	if s.u = y; !s.direct {
		s.u = s.shifted
		copy(s.u, y)
		s.addSigma(s.u, s.integral)
	}
}

// addSigma adds σ times its factor to each forced row.
func (s *propagator) addSigma(rows, factors []float64) {
	for i, f := range s.forced {
		row := s.row(rows, f.row)
		vec.Sum(row, []float64{1, factors[i]}, row, s.sigma[f.noise])
	}
}

func (s *propagator) rate(ctx context.Context, dst, y []float64) error {
	s.close(y)
	s.differentiate(dst, s.slope, s.u)
	if !s.eq.Linear {
		if err := s.product.apply(ctx, s.advection, s.u, s.slope); err != nil {
			return err
		}
		vec.Sum(dst, []float64{1, -1}, dst, s.advection)
	}
	if s.direct {
		s.addSigma(dst, s.modes)
	}
	return nil
}

// speed estimates the largest eigenvalue of multiplying by u, from the terms of order 0 and 1.
// For a Gaussian u and a set of total order it is exact.
func (s *propagator) speed() float64 {
	if s.eq.Linear {
		return 0
	}
	squares := s.inner(s.advection)
	clear(squares)
	for _, f := range s.forced {
		weight := f.extent * f.extent
		for k, value := range s.inner(s.row(s.u, f.row))[:len(squares)] {
			squares[k] += weight * value * value
		}
	}
	for k, mean := range s.inner(s.u) {
		squares[k] = math.Abs(mean) + math.Sqrt(squares[k])
	}
	return vec.MaxAbs(squares)
}

func (s *propagator) save(frame int, y []float64) {
	saved := func(row int) []float64 { return s.tr.Frames[frame][s.position[row]*len(s.x):][:len(s.x)] }
	for r := range s.position {
		copy(saved(r), s.inner(s.row(y, r)))
	}
	for i := 0; s.direct && i < len(s.forced); i++ {
		row := saved(s.forced[i].row)
		vec.Sum(row, []float64{1, -s.integral[i]}, row, s.inner(s.sigma[s.forced[i].noise]))
	}
}
