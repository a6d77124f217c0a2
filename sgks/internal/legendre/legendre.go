// Package legendre takes a series Σ c_k·p_k(y) of N Legendre polynomials p_k = √(2k + 1)·P_k to points of
// [−1, 1] and back, in N log N operations and with memory in proportion to N.
//
// It goes by way of the Chebyshev series, which is a cosine series in θ = arccos y:
//
//	P_k = Σ_j (2/π)·Λ((k − j)/2)·Λ((k + j)/2)·T_j,   Λ(z) = Γ(z + ½)/Γ(z + 1),
//
// over j = k, k − 2, ..., with half of the term j = 0. That matrix and its inverse are smooth away from
// the diagonal, so that their blocks have low rank (Alpert and Rokhlin, SIAM J. Sci. Stat. Comput. 12, 1991).
package legendre

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/fft"
)

// Plan holds the tables of one size. It is safe for concurrent use.
type Plan struct {
	norms, inverseNorms              []float64 // √(2k + 1)
	toChebyshev, toLegendre, adjoint func() *conversion
	nodes, fine                      *cosinePlan
	unblur                           []float64 // the inverse of the window's transform at each degree
	spare                            sync.Pool // of transforms to the fine angles
}

// NewPlan returns the plan for so many modes and Chebyshev nodes, of which there are no fewer.
// The number of nodes is an fft.Size.
func NewPlan(modes, nodes int) *Plan {
	fine := fft.Size(2 * modes) // the nodes through which other points are reached
	p := &Plan{toChebyshev: newConversion(modes, chebyshevIn, false), toLegendre: newConversion(modes, legendreIn, false),
		adjoint: newConversion(modes, chebyshevIn, true), nodes: newCosinePlan(nodes), fine: newCosinePlan(fine)}
	for k := range modes {
		norm := math.Sqrt(float64(2*k + 1))
		p.norms, p.inverseNorms = append(p.norms, norm), append(p.inverseNorms, 1/norm)
		p.unblur = append(p.unblur, 1/windowTransform(math.Pi*float64(k)/float64(fine)))
	}
	p.spare.New = func() any { return p.newTransform(p.fine) }
	return p
}

// Transform applies a plan, for one goroutine. It allocates nothing.
type Transform struct {
	plan *Plan
	*cosine
	series, work []float64 // series is the first coefficients of the cosine
}

// NewTransform returns a transform to the Chebyshev nodes, which it keeps in an order of its own.
func (p *Plan) NewTransform() *Transform { return p.newTransform(p.nodes) }

func (p *Plan) newTransform(angles *cosinePlan) *Transform {
	c := angles.newCosine()
	return &Transform{p, c, c.a[:len(p.norms)], conversionWork(len(p.norms))}
}

// chebyshev sets the series to the Chebyshev coefficients of a row of Legendre's.
func (t *Transform) chebyshev(row []float64) {
	floats.MulTo(t.series, row[:len(t.series)], t.plan.norms)
	t.series[0] = 0 // so that a constant comes out to the last bit
	t.plan.toChebyshev().apply(t.series, t.work)
	t.series[0] = t.series[0]/2 + row[0]
	clear(t.a[len(t.series):])
}

// Values sets values to the series with these coefficients, at the nodes.
func (t *Transform) Values(values, coefficients []float64) {
	t.chebyshev(coefficients)
	t.values(values)
}

// Coefficients sets the coefficients to those of the polynomial through the values, cut to the plan's
// modes as a Chebyshev series.
func (t *Transform) Coefficients(coefficients, values []float64) {
	t.sums(values)
	floats.Scale(2/float64(len(t.a)), t.series)
	t.series[0] /= 2
	t.plan.toLegendre().apply(t.series, t.work)
	floats.MulTo(coefficients[:len(t.series)], t.series, t.plan.inverseNorms)
}
