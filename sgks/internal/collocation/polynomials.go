package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// polynomials is those of a law up to some degree, with as many Leja nodes.
type polynomials struct {
	complete bool      // the law has only degree + 1 values
	a, b     []float64 // b[n+1]·ψ_{n+1}(s) = (s − a[n])·ψ_n(s) − b[n]·ψ_{n−1}(s)
	nodes    []float64 // the scores of the Leja sequence
	// newton[n] holds the coefficients in ψ of the polynomial of mean square 1 that vanishes at the first n nodes.
	// That is the one before it times (s − germs[n−1])/norms[n].
	newton       [][]float64
	germs, norms []float64
}

// newPolynomials returns those of the law whose germs have the masses roots², up to the degree most or as far as they go.
func newPolynomials(scores, germs, roots []float64, most int) *polynomials {
	p := new(polynomials)
	p.orthonormalise(germs, roots, most)
	p.placeNodes(scores, germs, slices.Clone(roots))
	return p
}

func (p *polynomials) degree() int { return len(p.a) - 1 }

// orthonormalise finds the recurrence by the procedure of Stieltjes, from the square roots of the masses.
func (p *polynomials) orthonormalise(germs, roots []float64, most int) {
	// Each ψ is held times √mass, so that an inner product is a plain one.
	before, psi, next := make([]float64, len(germs)), slices.Clone(roots), make([]float64, len(germs))
	p.b = []float64{0}
	for n := 0; ; n++ {
		a := floats.Dot(floats.MulTo(next, germs, psi), psi)
		p.a, p.complete = append(p.a, a), n == len(germs)-1
		vec.Sum(next, []float64{1, -a, -p.b[n]}, next, psi, before)
		b := math.Sqrt(floats.Dot(next, next))
		if p.complete || n == most || !(math.Abs(floats.Dot(next, roots)) < lostOrthogonality*b) {
			return
		}
		vec.Sum(before, []float64{1 / b}, next)
		p.b, before, psi = append(p.b, b), psi, before
	}
}

// placeNodes finds the Leja sequence: each node is where √mass·|Π(s − earlier nodes)| is largest.
// It overwrites the heights, which start as √mass.
func (p *polynomials) placeNodes(scores, germs, heights []float64) {
	p.newton, p.norms = [][]float64{{1}}, []float64{1}
	for n := 0; ; n++ {
		best := slices.Index(heights, vec.MaxAbs(heights))
		node := germs[best]
		if p.nodes, p.germs = append(p.nodes, scores[best]), append(p.germs, node); n == p.degree() {
			return
		}
		next := make([]float64, n+2)
		for j, c := range p.newton[n] {
			next[j], next[j+1] = next[j]+(p.a[j]-node)*c, p.b[j+1]*c
			if j > 0 {
				next[j-1] += p.b[j] * c
			}
		}
		norm := floats.Norm(next, 2)
		floats.Scale(1/norm, next)
		p.newton, p.norms = append(p.newton, next), append(p.norms, norm)
		inverse := 1 / norm
		for k, s := range germs {
			heights[k] *= math.Abs(s-node) * inverse
		}
	}
}

// newtons returns the polynomials of Newton's basis at a germ, up to a degree.
func (p *polynomials) newtons(s float64, degree int) []float64 {
	values := slices.Repeat([]float64{1}, degree+1)
	for n := range degree {
		values[n+1] = values[n] * (s - p.germs[n]) / p.norms[n+1]
	}
	return values
}
