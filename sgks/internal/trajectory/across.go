package trajectory

import (
	"math"

	"example.com/sgksnb/sgks/internal/pde"
)

// Across is a way to interpolate a table between its points in x.
type Across int

const (
	// Cubics suit data, and the paper's grid.
	Cubics Across = iota
	// Septics take eight points. The grid of polynomials has ten to their shortest wave, of which cubics would lose 0.4%.
	Septics
	// Trigonometric is exact on a periodic grid, which may have only four points to a wave, and two to one of the variance.
	Trigonometric
)

// Smoothly returns the way that loses least of a spectral solution with such ends.
func Smoothly(ends pde.Ends) Across {
	if ends == pde.Periodic {
		return Trigonometric
	}
	return Septics
}

// Weights returns those of the points of the grid, from first on, in the value at a point.
func (a Across) Weights(grid []float64, at float64) (first int, weights []float64) {
	if a == Septics {
		return Lagrange(grid, at, 8)
	}
	if first, weights = Cubic(grid, at); a == Cubics || len(weights) == 1 {
		return first, weights
	}
	// The barycentric formula for an even number of points (Henrici, Numer. Math. 33, 1979).
	n, sum := len(grid)-1, 0.0
	weights = make([]float64, n)
	for j := range weights {
		weights[j] = float64(1-j%2*2) / math.Tan(math.Pi*(at-grid[j])/(grid[n]-grid[0]))
		sum += weights[j]
	}
	for j := range weights {
		weights[j] /= sum
	}
	return 0, weights
}
