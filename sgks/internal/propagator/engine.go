// Package propagator computes a Wiener chaos expansion with a spectral system. The variables of high
// order are treated at Gauss-Hermite nodes. At each node a Galerkin propagator runs in the others,
// and a transform turns the results into Wick coefficients.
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

// Engine is what all runs of one expansion share.
type Engine struct {
	System   *spectral.System
	Schedule timestep.Schedule
	View     *trajectory.View
	Basis    noise.Basis
	Scale    float64 // the size of the solution
	// Strengths holds the largest size of each σ, with its sign.
	Strengths []float64
	Workers   int
	Memory    int64
	// Progress is told the fraction done, by any goroutine.
	Progress func(fraction float64)

	stable map[int]float64 // stableSpeed by the number of steps
}

// shifts reports whether the noise only carries the solution along.
func (e *Engine) shifts() bool { return e.System.Equation.Galilean && len(e.Strengths) > 0 }

// Collocate returns the saved rows [frame][point] up to the last frame, of the paths with these coordinates.
func (e *Engine) Collocate(ctx context.Context, points [][]float64, last int) ([][]float64, error) {
	return e.at(ctx, points, galerkin{inner: chaos.NewSet()}, last)
}

// galerkin is the Galerkin system that runs at each point.
type galerkin struct {
	inner  chaos.Set
	tensor *chaos.Tensor                  // nil if there is only the constant term
	extra  func(row []float64, t float64) // if not nil, sets a row to what the rate of the constant term gains at time t
}

// at returns the saved rows [frame][point][inner term] of the propagator up to the last frame,
// with the other variables fixed at each point.
func (e *Engine) at(ctx context.Context, points [][]float64, p galerkin, last int) ([][]float64, error) {
	if !e.shifts() {
		return e.atEach(ctx, points, p, last)
	}
	// The variables of a point only move the solution at the origin.
	frames, err := e.atEach(ctx, [][]float64{nil}, p, last)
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

// FirstOrder returns the position of the first-order term of each variable that has one in the set.
func FirstOrder(set chaos.Set) map[int]int {
	terms := map[int]int{}
	for k := range set.Len() {
		if index := set.At(k); index.Order() == 1 {
			for v, order := range index {
				if order == 1 {
					terms[v] = k
				}
			}
		}
	}
	return terms
}
