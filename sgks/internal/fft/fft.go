// Package fft takes real periodic functions from Fourier modes to equally spaced nodes and back, in
// N log N operations.
//
// The even and odd nodes are the real and imaginary parts of one complex polynomial at the roots of
// unity. Each stage cuts a polynomial into its remainders modulo the factors of z^{rn} − w^r,
//
//	Σ_k z^{kn}·x_k(z) ≡ Σ_k (w·e^{2πij/r})^k·x_k(z)   mod z^n − w·e^{2πij/r},   j < r,
//
// which is Cooley and Tukey's algorithm as Fiduccia put it (Proc. 4th ACM STOC, 1972).
//
// It stands in place of gonum's dsp/fourier because the transforms are most of the work on a periodic
// path, and BenchmarkRoundTrip finds it over ten times as fast with AVX2. Its stages are vector
// kernels, and it leaves the nodes in the order in which they come out, since pointwise products
// do not mind.
package fft

import (
	"math"
	"math/bits"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/vec"
)

// grain divides every number of nodes: the last stage takes four polynomials of four complex coefficients.
const grain = 32

// Size returns the first number of nodes, from n on, that can have a plan: a multiple of 32 with no
// prime factor above 5.
func Size(n int) int {
	for n = (max(n, 1) + grain - 1) / grain * grain; !Smooth(n); {
		n += grain
	}
	return n
}

// Smooth reports whether n is positive and has no prime factor above 5.
func Smooth(n int) bool {
	for _, p := range []int{2, 3, 5} {
		for n > 0 && n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// Plan holds the tables of one size. It is safe for concurrent use.
type Plan struct {
	modes  int
	order  []int
	stages []stage
	leaves []float64 // the twiddles of the last stage
	// The factors of vec.Fold: from the modes to the polynomial, and from that to Sums.
	fold, sums []float64
}

// stage cuts each of so many blocks, which are polynomials, into radix remainders of so many quads.
type stage struct {
	radix, quads, blocks int
	twiddles             []float64 // nil in the first stage, where all are 1
}

// NewPlan returns the plan for the modes 0 to modes − 1. The number of nodes is a Size, and at least
// twice that of the modes.
func NewPlan(modes, nodes int) *Plan {
	if modes < 1 || nodes < 2*modes || Size(nodes) != nodes {
		panic("fft: the nodes must be a Size, and at least twice the modes")
	}
	half, roots := nodes/2, make([]complex128, nodes)
	for k := range roots {
		roots[k] = cmplx.Rect(1, math.Pi*float64(k)/float64(half))
	}
	root := func(k int) complex128 { return roots[2*(k%half)] }
	p := &Plan{modes: modes, order: make([]int, nodes), leaves: make([]float64, 3*nodes/4)}
	p.tabulateFolds(roots)

	// A polynomial stands for its values at every len(firsts)-th root, from its first on.
	firsts := []int{0}
	for quads := half / 4; quads > 1; {
		s := stage{radix: radix(quads), blocks: len(firsts)}
		quads /= s.radix
		next := make([]int, 0, s.radix*len(firsts))
		for _, first := range firsts {
			for j := range s.radix {
				if next = append(next, first+j*len(firsts)); j > 0 && len(firsts) > 1 {
					w := root(first * 4 * quads * j)
					s.twiddles = append(s.twiddles, real(w), imag(w))
				}
			}
		}
		s.quads = quads
		p.stages, firsts = append(p.stages, s), next
	}
	for leaf, first := range firsts {
		group, lane := leaf/4, leaf%4
		for j := range 4 {
			at, node := (4*group+j)*vec.Quad+lane, 2*(first+j*len(firsts))
			if p.order[at], p.order[at+4] = node, node+1; j > 0 {
				vec.SetInQuads(p.leaves, leafPlace(leaf, j), root(first*j))
			}
		}
	}
	return p
}

// leafPlace returns the place among the twiddles of vec.Leaves of w_j of a leaf.
func leafPlace(leaf, j int) int { return leaf/4*12 + 4*(j-1) + leaf%4 }

// tabulateFolds takes the roots of unity of the number of nodes. With w the k-th of them, mode k
// enters coefficient k of the polynomial by (1 + iw)/2, and its conjugate coefficient −k by (1 + i/w)/2.
func (p *Plan) tabulateFolds(roots []complex128) {
	half, quads := len(roots)/2, (p.modes+3)/4
	p.fold, p.sums = make([]float64, 4*half), make([]float64, 2*quads*vec.Quad)
	set := func(factors []float64, n, side int, c complex128) { vec.SetInQuads(factors, factorPlace(n, side), c) }
	for k, w := range roots[:p.modes] {
		up, down := (1+1i*w)/2, (1+1i*cmplx.Conj(w))/2
		if set(p.fold, k, 0, up); k > 0 {
			set(p.fold, half-k, 1, down)
		}
		set(p.sums, k, 0, cmplx.Conj(up))
		set(p.sums, k, 1, down)
	}
	set(p.fold, 0, 0, 1+1i)
}

// factorPlace returns the place among the factors of vec.Fold of a_n, for side 0, or of b_n.
func factorPlace(n, side int) int { return n + n&^3 + 4*side }

// A Filter multiplies each mode by a number, at no cost, on its way from the nodes.
type Filter struct{ factors []float64 }

// NewFilter returns the filter with these numbers.
func (p *Plan) NewFilter(gain func(k int) complex128) Filter {
	f := Filter{make([]float64, len(p.sums))}
	for n := range 2 * p.modes {
		place := factorPlace(n/2, n%2)
		vec.SetInQuads(f.factors, place, gain(n/2)*vec.InQuads(p.sums, place))
	}
	return f
}

// radix returns that of the next stage for polynomials of so many quads. It makes for few stages:
// a factor 2 that the radix 4 would leave over goes with a 3.
func radix(quads int) int {
	if quads%3 == 0 && bits.TrailingZeros(uint(quads))%2 == 1 {
		return 6
	}
	for _, r := range []int{5, 3, 4} {
		if quads%r == 0 {
			return r
		}
	}
	return 2
}

// Order returns, for each place in a row of values, the j of its node x = 2πj/nodes.
// Callers must not change it.
func (p *Plan) Order() []int { return p.order }
