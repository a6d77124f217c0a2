package sgks

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pde"
)

// history is the saved rows of a run, and the means to evaluate them.
type history struct {
	view   *march.View
	times  []float64
	frames [][]float64

	mu     sync.Mutex
	onGrid pde.Sampler
	lastX  []float64
	onLast pde.Sampler
}

// saved returns a copy of count saved rows, from row first on, at time t.
func (h *history) saved(t float64, first, count int) []float64 {
	return interpolate(h.times, h.frames, t, first*h.view.Width(), count*h.view.Width())
}

// evaluate returns the values [row][point] of rows at the points x, or on the grid if x is nil.
func (h *history) evaluate(rows, x []float64) []float64 {
	h.mu.Lock()
	switch {
	case x == nil && h.onGrid == nil:
		h.onGrid = h.view.Sampler(h.view.Grid())
	case x != nil && !slices.Equal(x, h.lastX):
		h.lastX = slices.Clone(x)
		h.onLast = h.view.Sampler(h.lastX)
	}
	sample := h.onLast
	if x == nil {
		sample, x = h.onGrid, h.view.Grid()
	}
	h.mu.Unlock()
	count := len(rows) / h.view.Width()
	values := make([]float64, count*len(x))
	sample(values, rows, count)
	return values
}

// solutions is evaluate for rows that are whole solutions at time t. At t = 0 it returns the initial
// value itself, which need not meet the boundary conditions as every row does.
func (h *history) solutions(eq *pde.Equation, rows, x []float64, t float64) []float64 {
	if t > 0 {
		values := h.evaluate(rows, x)
		if h.view.Level != 0 {
			floats.AddConst(h.view.Level, values)
		}
		return values
	}
	values := h.evaluate(rows[:h.view.Width()], x)
	if x == nil {
		x = h.view.Grid()
	}
	for i, at := range x {
		// Where the user's function has a hole that no solve met, its projection stands in.
		if values[i] += h.view.Level; pde.Finite(eq.Initial(at)) {
			values[i] = eq.Initial(at)
		}
	}
	return slices.Repeat(values, len(rows)/h.view.Width())
}
