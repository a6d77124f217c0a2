// Package expand computes a Wiener chaos expansion with a spectral system. The variables of high
// order are treated at Gauss-Hermite nodes. At each node a Galerkin propagator runs in the others,
// and a transform turns the results into Wick coefficients.
package expand

import (
	"context"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

// Engine is what all runs of one expansion share.
type Engine struct {
	System   *spectral.System
	Schedule march.Schedule
	View     *march.View
	Basis    noise.Basis
	Scale    float64 // the size of the solution
	// Strengths holds the largest size of each σ, with its sign.
	Strengths []float64
	// Shifts is set for a nonlinear periodic problem in which no σ depends on x.
	Shifts  bool
	Workers int
	Memory  int64
	// Progress is told the fraction done, by any goroutine.
	Progress func(fraction float64)
}

// propagator is the Galerkin system that runs at each point.
type propagator struct {
	inner  chaos.Set
	tensor *chaos.Tensor                  // nil if there is only the constant term
	extra  func(row []float64, t float64) // as in march.Batch
}

// at returns the saved rows [frame][point][inner term] of the propagator up to the last frame,
// with the other variables fixed at each point.
func (e *Engine) at(ctx context.Context, points [][]float64, p propagator, last int) ([][]float64, error) {
	if !e.Shifts {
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
			e.System.Space.(*spectral.Waves).Shift(frames[k][q*size:][:size], distance)
		}
		return nil
	})
}

// Respond adds to the row the linear response at time t to variable v of the basis on [0, T].
func Respond(view *march.View, basis noise.Basis, T float64, row []float64, v int, t float64) {
	mode, j := v/len(view.Kernels), v%len(view.Kernels)
	view.Respond(row, j, 1, t, basis.Integral(mode, T, t), func(s float64) float64 { return basis.DoubleIntegral(mode, T, s) })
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
