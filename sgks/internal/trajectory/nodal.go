package trajectory

import "example.com/sgksnb/sgks/internal/pde"

// Nodal is the space in which a row holds the values at these increasing points,
// and is read between them from the cubic through the nearest four.
type Nodal []float64

// Width returns the number of points.
func (x Nodal) Width() int { return len(x) }

// Grid returns the points.
func (x Nodal) Grid() []float64 { return x }

// Sampler returns the evaluation at any points.
func (x Nodal) Sampler(points []float64) pde.Sampler {
	first, weights := make([]int, len(points)), make([][]float64, len(points))
	for i, at := range points {
		first[i], weights[i] = Cubic(x, at)
	}
	return func(dst, rows []float64, count int) {
		for r := range count {
			row := rows[r*len(x):][:len(x)]
			for i := range points {
				sum := 0.0
				for k, weight := range weights[i] {
					sum += weight * row[first[i]+k]
				}
				dst[r*len(points)+i] = sum
			}
		}
	}
}
