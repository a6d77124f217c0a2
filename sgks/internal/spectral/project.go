package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/chebyshev"
	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/pde"
)

// weighted returns the nodes x of a quadrature between the edges, such that the mean of f·g is that of offset·g
// plus Σ weights[i]·g(x[i]). So a constant is orthogonal to the other modes to the last bit.
func weighted(f *chebyshev.Function, edges []float64) (x, weights []float64, offset float64) {
	r := f.Rule(edges...)
	offset = r.Values[0]
	floats.AddConst(-offset, r.Values)
	floats.Mul(r.Weights, r.Values)
	return r.X, r.Weights, offset
}

// project returns the coefficients of f in the polynomials.
func (p polynomials) project(f *chebyshev.Function) []float64 {
	// A panel holds one wave of the highest polynomial, whose zeros crowd towards the ends.
	edges := pde.Evenly(0, math.Pi, p.n/2)
	for k, angle := range edges {
		edges[k] = p.a + p.length*(1-math.Cos(angle))/2
	}
	x, weights, offset := weighted(f, edges)
	row := make([]float64, p.n)
	if p.plan != nil {
		row = p.plan.Sums(p.standard(x), weights)
	} else {
		const chunk = 256 // points, which bounds the table
		for some := range slices.Chunk(x, chunk) {
			table := p.values(some)
			for k := range row {
				row[k] += floats.Dot(table.RawRowView(k), weights[:len(some)])
			}
			weights = weights[len(some):]
		}
	}
	row[0] += offset
	return row
}

// projectOnWaves returns the row of f in the Fourier modes of the equation's interval.
func projectOnWaves(f *chebyshev.Function, eq *pde.Equation, width int) []float64 {
	x, weights, offset := weighted(f, pde.Evenly(eq.A, eq.B, width/2))
	for i := range x {
		x[i] = (x[i] - eq.A) / eq.Length()
	}
	row := fft.Scattered(width/2, x, weights)
	floats.Scale(2, row)
	row[0] = offset + row[0]/2
	return row
}
