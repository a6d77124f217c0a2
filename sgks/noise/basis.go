// Package noise provides Brownian paths and the orthonormal bases in time that expand them.
//
// A basis m_0, m_1, ... of L²(0, T) turns a Brownian motion W into independent standard normal
// coordinates ξ_i = ∫ m_i dW, and gives it back as W(t) = Σ ξ_i M_i(t) with M_i(t) = ∫₀ᵗ m_i.
// Modes count from 0. Every value is immutable and safe for concurrent use.
//
// A constructor that is given bad arguments returns a Path whose Err says what is wrong.
// Evaluating such a path, or evaluating anything outside its interval, panics with an error.
package noise

import (
	"fmt"
	"math"
)

// Basis is an orthonormal basis of the square-integrable functions on [0, T].
// Its methods panic unless the mode is not negative, T is positive and t lies in [0, T].
type Basis int

const (
	// Drift is the Karhunen-Loève basis of Z(t) = ∫₀ᵗ W: no other basis captures more of Z in as
	// many modes. They are the modes of a beam that is free at 0 and clamped at T, with m_i(0) > 0.
	Drift Basis = iota
	// Cosine is 1/√T, then √(2/T) cos(iπt/T). It gives the Paley-Wiener series.
	Cosine
	// Haar is 1/√T, then the Haar wavelets, coarse to fine and left to right.
	// It gives the Lévy-Ciesielski series.
	Haar
	// Legendre is √((2i+1)/T) P_i(2t/T − 1).
	Legendre
)

// String returns the name of the basis.
func (b Basis) String() string {
	if b.check() != nil {
		return fmt.Sprintf("Basis(%d)", int(b))
	}
	return [...]string{"drift", "cosine", "Haar", "Legendre"}[b]
}

// Mode returns m_i(t).
func (b Basis) Mode(i int, T, t float64) float64 {
	w := b.checkedWalk(i, T, t)
	m, _, _ := w.next()
	return m / math.Sqrt(T)
}

// Integral returns M_i(t), the integral of m_i from 0 to t. It is the factor of ξ_i in W(t).
func (b Basis) Integral(i int, T, t float64) float64 {
	w := b.checkedWalk(i, T, t)
	_, once, _ := w.next()
	return once * math.Sqrt(T)
}

// DoubleIntegral returns the integral of M_i from 0 to t. It is the factor of ξ_i in ∫₀ᵗ W.
func (b Basis) DoubleIntegral(i int, T, t float64) float64 {
	w := b.checkedWalk(i, T, t)
	_, _, twice := w.next()
	return twice * T * math.Sqrt(T)
}

// TruncationError returns the exact mean square of W(t) minus its series in the first n modes,
// which is t − Σ M_i(t)².
func (b Basis) TruncationError(n int, T, t float64) float64 {
	must(checkCount(n))
	w := b.checkedWalk(0, T, t)
	rest := w.at
	for range n {
		_, once, _ := w.next()
		rest -= once * once
	}
	return T * max(rest, 0)
}

func (b Basis) checkedWalk(i int, T, t float64) walker {
	must(b.check())
	must(checkDuration(T))
	if i < 0 {
		panic(fmt.Errorf("noise: there is no mode %d: modes count from 0", i))
	}
	return b.walk(i, fraction(t, T))
}

func (b Basis) check() error {
	if b < Drift || b > Legendre {
		return fmt.Errorf("noise: unknown basis %d: use Drift, Cosine, Haar or Legendre", int(b))
	}
	return nil
}

func checkDuration(T float64) error {
	if !(T > 0) || math.IsInf(T, 0) {
		return fmt.Errorf("noise: the duration T is %g: it must be positive and finite", T)
	}
	return nil
}

// maxModes bounds the length of a series that is computed, since the work grows with its square.
const maxModes = 1 << 14

func checkCount(n int) error {
	if n < 0 {
		return fmt.Errorf("noise: the number of modes is %d: it must not be negative", n)
	}
	return nil
}

func checkFinite(name string, values []float64) error {
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("noise: %s[%d] is %g: it must be finite", name, i, v)
		}
	}
	return nil
}

// slack is how far past an end of its interval, relative to the length, a time counts as round-off.
const slack = 1e-9

// fraction returns t/T in [0, 1].
func fraction(t, T float64) float64 {
	s := t / T
	if s >= 0 && s <= 1 {
		return s
	}
	if !(s >= -slack && s <= 1+slack) {
		panic(fmt.Errorf("noise: t = %g is outside [0, %g]: use an earlier time or a longer path", t, T))
	}
	return min(max(s, 0), 1)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
