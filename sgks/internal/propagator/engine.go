package propagator

import (
	"context"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// Engine is what all runs of one expansion share. It and its copies serve one goroutine at a time.
type Engine struct {
	System   *spectral.System
	Schedule timestep.Schedule
	View     *trajectory.View
	Basis    noise.Basis
	// Strengths holds the largest size of each σ, with its sign.
	Strengths []float64
	Workers   int
	Memory    int64
	// Progress is told the fraction done, by any goroutine.
	Progress func(fraction float64)

	stable map[int]float64 // stableSpeed by the number of steps
}

// galerkin is the propagator in the inner variables.
type galerkin struct {
	inner  chaos.Set
	tensor *chaos.Tensor                  // nil if there is only the constant term
	source func(row []float64, t float64) // if not nil, sets a row to the source of the constant term at time t
}

// galilean reports whether there is noise, and it only carries the solution along.
func (e *Engine) galilean() bool { return e.System.Equation.Galilean && len(e.Strengths) > 0 }

// Collocate returns the saved rows [frame][point] up to the last frame, of the paths with these coordinates.
func (e *Engine) Collocate(ctx context.Context, points [][]float64, last int) ([][]float64, error) {
	return e.solve(ctx, points, galerkin{inner: chaos.NewSet()}, last)
}

// solve returns the saved rows [frame][point][inner term] up to the last frame, with the outer
// variables fixed at each point.
func (e *Engine) solve(ctx context.Context, points [][]float64, g galerkin, last int) ([][]float64, error) {
	if !e.galilean() {
		return e.integrate(ctx, points, g, last)
	}
	// The solution at a point is that at the origin, shifted by Σ ξ_v σ ∫M_v.
	frames, err := e.integrate(ctx, [][]float64{nil}, g, last)
	if err != nil {
		return nil, err
	}
	times, noises := e.Schedule.Times(), len(e.Strengths)
	return frames, pool.Run(ctx, e.Workers, len(frames), func(_, k int) error {
		size := len(frames[k])
		frames[k] = slices.Repeat(frames[k], len(points))
		for q, point := range points {
			distance := 0.0
			for v, xi := range point {
				if xi != 0 {
					distance += xi * e.Strengths[v%noises] * e.Basis.DoubleIntegral(v/noises, e.Schedule.T, times[k])
				}
			}
			e.System.Shift(frames[k][q*size:][:size], distance)
		}
		return nil
	})
}

// FirstOrder is a variable with the position of its first-order term in a set.
type FirstOrder struct{ Variable, Term int }

// FirstOrders returns the variables that have a first-order term in the set, in increasing order.
func FirstOrders(set chaos.Set) (all []FirstOrder) {
	for k := range set.Len() {
		if index := set.At(k); index.Order() == 1 {
			all = append(all, FirstOrder{slices.Index(index, 1), k})
		}
	}
	slices.SortFunc(all, func(a, b FirstOrder) int { return a.Variable - b.Variable })
	return all
}

// highestOrders returns the highest order that the set has in each of the first n variables.
func highestOrders(set chaos.Set, n int) []int {
	orders := make([]int, n)
	for k := range set.Len() {
		for v, order := range set.At(k)[:min(n, set.Variables())] {
			orders[v] = max(orders[v], order)
		}
	}
	return orders
}
