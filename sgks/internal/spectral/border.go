package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/pde"
)

// edge is one of the equations that border the band: for the coefficients x of y = (τL − p)⁻¹f, and the
// datum d of y for its condition,
//
//	(τ·form − p·mass)·x = (f, test) + τ·weight·d.
//
// An essential condition is its functional, with the weight 1. A natural one is the weak form on a test
// function that has a slope at the end, with u_xx there taken from the condition. Imposing u_xx instead would
// cost a barely resolved solution its digits, since the highest modes dominate it.
type edge struct {
	form, mass []float64 // on the compact functions, up to the last that each sees
	test       []float64 // Legendre coefficients; nil if the condition is essential
	weight     float64
}

// border returns the edges for the compact functions, one for each condition. It leaves in b.test the
// functionals that vanish on every test function.
func (b *bounded) border(jets []jet) (edges []edge, ok bool) {
	clamps := [][]float64{b.trace(-1, value), b.trace(1, value), b.trace(-1, slope), b.trace(1, slope)}
	slopes, ok := newImposer(clamps, clamps)
	// Of all test functions with these slopes, the least is orthogonal to the others, and so cancels none of their digits.
	natural := func(left, right float64) edge {
		psi := make([]float64, b.n)
		slopes(psi, []float64{0, 0, left, right})
		return b.naturalEdge(jets, psi)
	}
	if b.eq.Ends == pde.Pinned {
		for _, f := range b.trial {
			edges = append(edges, edge{form: f[:4], weight: 1})
		}
		return append(edges, natural(1, 1)), ok
	}

	b.test = clamps[:2:2]
	for end, conditions := range slices.Collect(slices.Chunk(b.conditions, b.halfOrder())) {
		side, clamped := float64(2*end-1), b.eq.Nu > 0
		for _, c := range conditions {
			if c.Uxx == 0 || !fixesValue(conditions[0], conditions[1]) {
				edges = append(edges, b.essentialEdge(jets, side, c))
				continue
			}
			e := natural(min(side, 0), max(side, 0))
			e.weight = -b.eq.Nu / b.length / c.Uxx
			floats.AddScaled(e.form[:4], e.weight, b.trace(side, [3]float64{c.U, c.Ux})[:4])
			edges, clamped = append(edges, e), false
		}
		if clamped {
			b.test = append(b.test, clamps[2+end])
		}
	}
	return edges, ok
}

// essentialEdge imposes a condition. Past the first 2q functions, only their q-th derivative is not zero at an end.
func (b *bounded) essentialEdge(jets []jet, side float64, c pde.Condition) edge {
	q, factors := b.halfOrder(), [3]float64{c.U, c.Ux, c.Uxx}
	e, ends := edge{form: slices.Clone(b.trace(side, factors)[:2*q]), weight: 1}, b.trace(side, value)
	for j := 2 * q; j < b.n && factors[q] != 0; j++ {
		e.form = append(e.form, factors[q]*jets[j][q][halfBand-q]*ends[j-q])
	}
	return e
}

// naturalEdge returns the weak form, with no boundary term, on a function that is orthogonal to all
// compact functions past the first four.
func (b *bounded) naturalEdge(jets []jet, psi []float64) edge {
	first := b.derive(mat.NewDense(1, b.n, psi))
	derivatives := [3][]float64{psi, first.RawRowView(0), b.derive(first).RawRowView(0)}
	e := edge{mass: psi[:4], test: psi}
	for j := range jets {
		skipped := max(0, halfBand-j)
		e.form = append(e.form, b.weakProduct(func(d, e int) float64 {
			return floats.Dot(jets[j][d][skipped:], derivatives[e][j-halfBand+skipped:j+1])
		}))
	}
	return e
}

// newImposer returns the function that adds to the polynomial u the sum of the directions by which the
// functionals take the values in data. It is not ok if no sum does.
func newImposer(functionals, directions [][]float64) (impose func(u, data []float64), ok bool) {
	m := len(functionals)
	gram, sizes, lengths := mat.NewDense(m, m, nil), make([]float64, m), make([]float64, m)
	for i := range m {
		sizes[i], lengths[i] = floats.Norm(functionals[i], 2), floats.Norm(directions[i], 2)
	}
	gram.Apply(func(r, c int, _ float64) float64 {
		return floats.Dot(functionals[r], directions[c]) / sizes[r] / lengths[c]
	}, gram)
	gram, ok = inverse(gram)
	return func(u, data []float64) {
		misses := make([]float64, m)
		for r, f := range functionals {
			if miss := data[r] - floats.Dot(f, u); math.Abs(miss) > metWithin*math.Abs(data[r]) {
				misses[r] = miss / sizes[r]
			}
		}
		for c := 0; c < m && ok; c++ {
			floats.AddScaled(u, floats.Dot(gram.RawRowView(c), misses)/lengths[c], directions[c])
		}
	}, ok
}
