// Package etd integrates v′ = Lv + N(u) + Σ g_c(t)·Source_c, u = v + Σ g_c(t)·Lift_c, by Krogstad's
// fourth-order exponential Runge-Kutta method. It works on many rows u at once, and knows no PDE.
//
// Its stages approximate N by a polynomial in the variation-of-constants formula
//
//	v(h) = e^{hL}·v(0) + ∫₀ʰ e^{(h−s)L}·N(u(s)) ds,   with   ∫₀ʰ e^{(h−s)L}·s^k/k! ds = h^{k+1}·φ_{k+1}(hL).
//
// See Krogstad, J. Comput. Phys. 203 (2005), and Hochbruck and Ostermann, Acta Numerica 19 (2010).
package etd

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks/internal/vec"
)

// Linear is the operator L on rows of Width numbers, of which the first Free evolve.
// It is the matrix Dense, which multiplies rows from the right, or else (Lv)_i = Diag_i·v_i + Off_i·v_{i^1}.
// A pair with Off ≠ 0 is a complex number, and L multiplies it by Diag_i + i·Off_i of the odd i.
// If Implicit is set, it is L instead.
type Linear struct {
	Width, Free int // Width is even
	Diag, Off   []float64
	Dense       []float64 // Width × Width
	Implicit    Implicit
	// Scratch, unless nil, holds the functions of a diagonal L, and so any Method or Flow. That L is then for one goroutine.
	Scratch *vec.Scratch
}

// operator is a function of L, in the same form. A matrix is zero on the numbers that do not evolve.
type operator struct {
	diag, off, dense []float64
	rational         *fractions
}

// phis holds e^z − 1, φ₁, φ₂ and φ₃ at z = τL, where φ_k(z) = Σ z^n/(n+k)!.
type phis [4]operator

func (l *Linear) zero() operator {
	if l.Dense != nil {
		return operator{dense: make([]float64, l.Width*l.Width)}
	}
	both := l.Scratch.Zeros(2 * l.Width)
	return operator{diag: both[:l.Width:l.Width], off: both[l.Width:]}
}

// mix returns unit·I + Σ c[k]·p[k].
func (l *Linear) mix(p phis, unit float64, c [4]float64) operator {
	if l.Implicit != nil {
		return operator{rational: mixFractions(p, unit, c)}
	}
	o := l.zero()
	vec.Sum(o.diag, c[:], p[0].diag, p[1].diag, p[2].diag, p[3].diag)
	vec.Sum(o.off, c[:], p[0].off, p[1].off, p[2].off, p[3].off)
	vec.Sum(o.dense, c[:], p[0].dense, p[1].dense, p[2].dense, p[3].dense)
	for i := 0; i < l.Free && unit != 0; i++ {
		if l.Dense != nil {
			o.dense[i*l.Width+i] += unit
		} else {
			o.diag[i] += unit
		}
	}
	return o
}

// apply returns the image of one row.
func (o operator) apply(row []float64) []float64 {
	if o.rational != nil {
		return o.rational.apply(row)
	}
	n := len(row)
	image := make([]float64, n)
	if o.dense != nil {
		vec.Mul(1, n, n, row, n, o.dense, n, image, n)
	} else {
		vec.Combine(image, 1, n, n, []vec.Term{{Diag: o.diag, Off: o.off, X: row}})
	}
	return image
}

// applyToSource returns the image of the Source of a channel.
func (o operator) applyToSource(source []float64) []float64 {
	if o.rational != nil {
		return o.rational.timesL().apply(source)
	}
	return o.apply(source)
}

// diagonalPhis evaluates the functions at each eigenvalue.
func (l *Linear) diagonalPhis(tau float64) phis {
	p := phis{l.zero(), l.zero(), l.zero(), l.zero()}
	var values [4]complex128
	for i := range l.Free {
		if i%2 == 1 && l.Diag[i] == l.Diag[i-1] { // the conjugate of the eigenvalue before
			for k, value := range values {
				values[k] = cmplx.Conj(value)
			}
		} else {
			values = scalarPhis(complex(tau*l.Diag[i], tau*l.Off[i]))
		}
		for k, value := range values {
			p[k].diag[i], p[k].off[i] = real(value), imag(value)
		}
	}
	return p
}

// underflow is the real part below which e^z is zero. Its phase would be slow to compute.
const underflow = -700

// phiSeries holds the coefficients 1/(n + 3)! of φ₃, as many as make it good to round-off for |z| ≤ 1.
var phiSeries = func() (c [18]float64) {
	for n := range c {
		c[n] = 1 / math.Gamma(float64(n+4))
	}
	return c
}()

// scalarPhis returns e^z − 1, φ₁, φ₂ and φ₃.
func scalarPhis(z complex128) (p [4]complex128) {
	if math.Abs(real(z))+math.Abs(imag(z)) > 1 {
		p[0] = -1
		if real(z) > underflow {
			p[0] = cmplx.Exp(z) - 1
		}
		inverse := 1 / z
		p[1] = p[0] * inverse
		p[2] = (p[1] - 1) * inverse
		p[3] = (p[2] - 0.5) * inverse
		return p
	}
	// Near zero the differences above cancel, and the series converges quickly.
	// It is divided by the real quadratic whose root is z, and the remainder a·z + b has its value (Knuth, section 4.6.4).
	var a, b float64
	trace, norm := 2*real(z), real(z)*real(z)+imag(z)*imag(z)
	for _, c := range slices.Backward(phiSeries[:]) {
		a, b = b+trace*a, c-norm*a
	}
	p[3] = complex(a*real(z)+b, a*imag(z))
	p[2] = 0.5 + z*p[3]
	p[1] = 1 + z*p[2]
	p[0] = z * p[1]
	return p
}
