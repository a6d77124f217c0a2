package collocation

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// germs returns those of the inputs at their scores.
func (l Laws) germs(scores []float64) []float64 {
	germs := make([]float64, len(l))
	for i, m := range l {
		germs[i] = m.germ(scores[i], m.Value)
	}
	return germs
}

// newtons returns the polynomial of each term at some germs.
func (l Laws) newtons(germs []float64, terms []*term) []float64 {
	values := slices.Repeat([]float64{1}, len(terms))
	for i, m := range l {
		highest := 0
		for _, t := range terms {
			highest = max(highest, t.degrees[i])
		}
		factors := m.upTo(highest).newtons(germs[i], highest)
		for k, t := range terms {
			values[k] *= factors[t.degrees[i]]
		}
	}
	return values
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
		p *= m.upTo(newton[i]).newton[newton[i]][orthonormal[i]]
	}
	return p
}
