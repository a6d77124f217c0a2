package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// halfBand is the number of diagonals on each side of the main one.
const halfBand = vec.Depth

// band is the linear terms in Shen's compact basis (SIAM J. Sci. Comput. 15, 1994), as an etd.Implicit.
//
// For an equation of order 2q, the first 2q functions are the polynomials p_j themselves. Function j ≥ 2q
// is the q-fold integral of p_{j−q}. It vanishes at both ends with its first q − 1 derivatives, and has only
// the degrees j, j − 2, ..., j − 2q. Those functions test the equation, and 2q edges border the band.
//
// L acts on rows of n Legendre coefficients followed by the data of the conditions, which it keeps constant.
type band struct {
	eq        *pde.Equation
	advection float64
	// shapes holds each function's coefficients of the degrees j − 4, j − 2 and j.
	shapes [][3]float64
	// mass and form hold, for test function i, its products with the functions i − halfBand on,
	// and with their linear terms.
	mass, form [][2*halfBand + 1]float64
	border     []edge
}

// jet holds a function and its first two derivatives, by their coefficients of the degrees j − halfBand to j.
type jet [3][halfBand + 1]float64

// compact returns function j of the basis for an equation of order 2q.
func (p polynomials) compact(j, q int) (f jet) {
	root := func(at int) float64 { return math.Sqrt(float64(max(0, 2*(j-halfBand+at)+1))) }
	if j < 2*q {
		f[0][halfBand] = 1
		for d := range 2 {
			for at := range halfBand + 1 {
				for above := at + 1; above <= halfBand; above += 2 {
					f[d+1][at] += 2 / p.length * root(at) * root(above) * f[d][above]
				}
			}
		}
		return f
	}
	f[q][halfBand-q] = math.Pow(2/p.length, float64(q))
	for d := q; d > 0; d-- {
		for at, c := range f[d] {
			if c != 0 {
				f[d-1][at+1] += p.length / 2 * c / (root(at) * root(at+1))
				f[d-1][at-1] -= p.length / 2 * c / (root(at) * root(at-1))
			}
		}
	}
	return f
}

// halfOrder returns the q for which the equation is of order 2q.
func (b *bounded) halfOrder() int {
	if b.eq.Nu == 0 {
		return 1
	}
	return 2
}

// weakProduct returns the weak form of the linear terms, with no boundary term. Product gives that of
// derivative d of the function with derivative e of the test function.
func (b *bounded) weakProduct(product func(d, e int) float64) float64 {
	return b.advection()*product(0, 1) + b.eq.Kappa*product(1, 1) + b.eq.Eta*product(2, 1) - b.eq.Nu*product(2, 2)
}

// newBand returns the linear terms under the conditions. It is not ok if they overflow.
func (b *bounded) newBand() (l *band, ok bool) {
	n, q := b.n, b.halfOrder()
	l = &band{eq: b.eq, advection: b.advection(), shapes: make([][3]float64, n),
		mass: make([][2*halfBand + 1]float64, n), form: make([][2*halfBand + 1]float64, n)}
	jets := make([]jet, n)
	for j := range jets {
		jets[j] = b.compact(j, q)
		l.shapes[j] = [3]float64{jets[j][0][0], jets[j][0][2], jets[j][0][4]}
	}
	for i := 2 * q; i < n; i++ {
		for j := max(0, i-halfBand); j <= min(n-1, i+halfBand); j++ {
			product := func(d, e int) (sum float64) {
				for at := max(0, j-i); at <= min(halfBand, halfBand+j-i); at++ {
					sum += jets[j][d][at+i-j] * jets[i][e][at]
				}
				return sum
			}
			l.mass[i][j-i+halfBand], l.form[i][j-i+halfBand] = product(0, 0), b.weakProduct(product)
		}
		if !pde.Finite(floats.Norm(l.form[i][:], 1)) {
			return nil, false
		}
	}
	l.border, ok = b.border(jets)
	return l, ok
}

// damped is the number of e-foldings after which the phase of a wave no longer matters.
const damped = 12

// Phase takes the waves e^{ikx} of an unbounded domain.
func (l *band) Phase(tau float64) float64 {
	eq, rate := l.eq, damped/tau
	// The shortest wave that survives has νk⁴ − κk² = rate.
	k := math.Sqrt(2 * rate / (math.Sqrt(eq.Kappa*eq.Kappa+4*eq.Nu*rate) - eq.Kappa))
	k = min(k, 2*float64(len(l.shapes))/eq.Length())
	return tau * max(eq.Growth(), k*(math.Abs(eq.Eta)*k*k+math.Abs(l.advection)))
}
