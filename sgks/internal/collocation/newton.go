package collocation

import (
	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// newtonsAt returns [input][degree] Newton's polynomials at the scores.
func (l Laws) newtonsAt(scores []float64) [][]float64 {
	factors := make([][]float64, len(l))
	for i, m := range l {
		factors[i] = m.newtons(m.germ(scores[i], m.Value), m.Degree())
	}
	return factors
}

// product takes a factor past the end of its list as zero.
func product(factors [][]float64, degrees []int) float64 {
	p := 1.0
	for i, n := range degrees {
		if n >= len(factors[i]) {
			return 0
		}
		p *= factors[i][n]
	}
	return p
}

// subtract takes Σ weights[k]·terms[k].surplus from dst. Most weights are zero.
func subtract(dst, weights []float64, terms []*term) {
	c, rows := append(make([]float64, 0, 4), 1), append(make([][]float64, 0, 4), dst)
	for k, weight := range weights {
		if weight != 0 {
			c, rows = append(c, -weight), append(rows, terms[k].surplus)
		}
		if len(c) == cap(c) || k == len(weights)-1 {
			vec.Sum(dst, c, rows...)
			c, rows = c[:1], rows[:1]
		}
	}
}

// newtons returns the polynomial of each term, from those of each input.
func newtons(factors [][]float64, terms []*term) []float64 {
	values := make([]float64, len(terms), len(terms)+1)
	for k, t := range terms {
		values[k] = product(factors, t.degrees)
	}
	return values
}

// result returns the interpolant in the orthonormal basis. With V_nk = N_k(node n), which is triangular,
// and N_k = Σ_α B_αk·Ψ_α, the projector is B·V⁻¹.
func (g *growth) result(errors []float64) *Interpolant {
	n := len(g.terms)
	r := &Interpolant{Rule: Rule{Projector: make([]float64, n*n)}, Values: make([]float64, 0, n*len(g.terms[0].value)), Errors: errors}
	inverse, change := make([]float64, n*n), make([]float64, n*n)
	for k, t := range g.terms {
		r.Terms, r.Nodes, r.Values = append(r.Terms, t.degrees), append(r.Nodes, g.laws.node(t.degrees)), append(r.Values, t.value...)
		row := inverse[k*n:][:n]
		row[k] = 1
		for j, value := range t.earlier[:k] {
			if value != 0 {
				floats.AddScaled(row, -value, inverse[j*n:][:n])
			}
		}
		floats.Scale(1/t.earlier[k], row)
		for alpha, lower := range g.terms[:k+1] {
			change[alpha*n+k] = g.laws.overlap(t.degrees, lower.degrees)
		}
	}
	vec.Mul(n, n, n, change, n, inverse, n, r.Projector, n)
	return r
}

// overlap returns E[N_newton·Ψ_orthonormal].
func (l Laws) overlap(newton, orthonormal []int) float64 {
	p := 1.0
	for i, m := range l {
		if orthonormal[i] > newton[i] {
			return 0
		}
		p *= m.newton[newton[i]][orthonormal[i]]
	}
	return p
}
