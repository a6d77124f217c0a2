// Package fft takes real periodic functions from Fourier modes to equally spaced nodes and back, in
// N log N operations that nearly all run in the dense kernel of package vec.
//
// The even and odd nodes are the real and imaginary parts of one complex polynomial at the roots of
// unity. Each stage cuts a polynomial into its remainders modulo a few factors, which is one small
// matrix times its coefficients. The nodes come out in the order that this leaves them in, since
// pointwise products do not mind.
package fft

import (
	"math"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/vec"
)

// Plan holds the tables of one size. It is safe for concurrent use.
type Plan struct {
	order   []int
	up      []complex128 // the factor of mode k in coefficient k of the polynomial
	down    []complex128 // and that of its conjugate in coefficient −k
	stages  []stage
	leaf    int       // coefficients of a remainder after the last stage
	turns   []float64 // for each remainder, the cosines and then the sines that turn its first root to 1
	turn    [2]*vec.Sparse
	closing pair // evaluates a turned remainder at the roots of unity
}

// The two directions. Each step back is the transpose of the step forth.
const (
	forth = iota
	back
)

// pair is a real square matrix and its transpose, or several of each in a row.
type pair [2][]float64

// stage cuts each polynomial into radix remainders of so many coefficients.
// A polynomial holds its real parts and then its imaginary parts.
type stage struct {
	radix, size int
	matrices    pair
}

// NewPlan returns the plan for the modes 0 to modes − 1. The number of nodes is even and at least twice
// that of the modes. It should have no prime factor above 5, or the transforms are slow.
func NewPlan(modes, nodes int) *Plan {
	if modes < 1 || nodes%2 != 0 || nodes < 2*modes {
		panic("fft: the nodes must be even in number, and at least twice the modes")
	}
	half := nodes / 2
	roots := make([]complex128, nodes)
	for k := range roots {
		roots[k] = cmplx.Rect(1, math.Pi*float64(k)/float64(half))
	}
	root := func(k int) complex128 { return roots[2*(k%half)] }
	p := &Plan{leaf: divisor(half, 12, 8, 16, 10, 6, 4, 2, 1)}
	for _, w := range roots[:modes] {
		p.up, p.down = append(p.up, (1+1i*w)/2), append(p.down, (1+1i*cmplx.Conj(w))/2)
	}

	// A polynomial stands for its values at every len(firsts)-th root, from its first on.
	firsts := []int{0}
	for size := half; size > p.leaf; {
		r := divisor(size/p.leaf, 8, 6, 5, 4, 3, 2, size/p.leaf)
		if size == 16*p.leaf {
			r = 4
		}
		size /= r
		s, next := stage{radix: r, size: size}, make([]int, 0, r*len(firsts))
		for _, first := range firsts {
			for j := range r {
				next = append(next, first+j*len(firsts))
			}
			s.matrices.add(r, func(j, k int) (complex128, [2]int, [2]int) {
				return root((first + j*len(firsts)) * size * k), [2]int{2 * j, 2*j + 1}, [2]int{k, r + k}
			})
		}
		p.stages, firsts = append(p.stages, s), next
	}

	n := p.leaf
	p.turns, p.order = make([]float64, nodes), make([]int, nodes)
	for i, first := range firsts {
		for m := range n {
			at, node := 2*i*n+m, 2*(first+m*len(firsts))
			p.turns[at], p.turns[at+n] = real(root(first*m)), imag(root(first*m))
			p.order[at], p.order[at+n] = node, node+1
		}
	}
	p.turn = [2]*vec.Sparse{forth: rotations(len(firsts), 1), back: rotations(len(firsts), -1)}
	p.closing.add(n, func(j, k int) (complex128, [2]int, [2]int) {
		return root(j * k * len(firsts)), [2]int{j, n + j}, [2]int{k, n + k}
	})
	return p
}

// divisor returns the first of the choices that divides n. The last one must.
func divisor(n int, choices ...int) int {
	for n%choices[0] != 0 {
		choices = choices[1:]
	}
	return choices[0]
}

// add appends the real form of a complex n×n matrix. Entry returns an element, and the rows and the
// columns of its real and imaginary parts.
func (p *pair) add(n int, entry func(j, k int) (z complex128, rows, columns [2]int)) {
	at := len(p[forth])
	for way := range p {
		p[way] = append(p[way], make([]float64, 4*n*n)...)
	}
	for i := range n * n {
		z, rows, columns := entry(i/n, i%n)
		for part, value := range [4]float64{real(z), -imag(z), imag(z), real(z)} {
			r, c := rows[part/2], columns[part%2]
			p[forth][at+r*2*n+c], p[back][at+c*2*n+r] = value, value
		}
	}
}

// rotations multiplies count pairs of rows, real and imaginary, by rows of cosines and sign times sines.
func rotations(count int, sign float64) *vec.Sparse {
	var a, b []int32
	var value []float64
	start := []int32{0}
	for re := int32(0); re < int32(2*count); re += 2 {
		im := re + 1
		start, a, b = append(start, 2*re+2, 2*re+4), append(a, re, im, im, re), append(b, re, im, re, im)
		value = append(value, 1, -sign, 1, sign)
	}
	return vec.NewSparse(start, a, b, value)
}

// Order returns, for each place in a row of values, the j of its node x = 2πj/nodes.
// Callers must not change it.
func (p *Plan) Order() []int { return p.order }
