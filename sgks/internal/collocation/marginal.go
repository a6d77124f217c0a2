// Package collocation expands a function of independent random inputs in polynomials that are orthonormal
// under their laws,
//
//	u(y) ≈ Σ_α c_α·Ψ_α(y),   Ψ_α = Π_i ψ_{α_i}(y_i),
//
// the generalized polynomial chaos of Xiu and Karniadakis (SIAM J. Sci. Comput. 24, 2002). The expansion
// interpolates u at one node for each term, on weighted Leja sequences, and grows where its hierarchical
// surpluses are largest (Narayan and Jakeman, SIAM J. Sci. Comput. 36, 2014). The package knows no PDE.
//
// An outcome of an input is named by its normal score z: its value is the quantile of Φ(z).
package collocation

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// Reach is the score out to which a law is followed. Further out a probability near 1 has no digits left.
	Reach = 7.0
	// cells is the number of scores on each side at which a law is tabulated.
	cells = 350
	// mostDegree is the degree whose squares that table still integrates. The degrees past usualDegree are found
	// only on demand, since they take as long as a dozen small solves.
	mostDegree, usualDegree = 96, 12
	// The quantile function jumps in a cell if it rises jumpRatio times as much there as in a neighbour,
	// and by more than leastJump of its likely range.
	jumpRatio, leastJump = 2, 1e-6
	// leastAtom is the probability from which a repeated quantile is an atom, and not round-off at the end of a law.
	leastAtom = 1e-3
	// lostOrthogonality is the mean of a polynomial at which the recurrence has run out of digits.
	lostOrthogonality = 1e-10
	// halvings of an interval of scores leave only round-off.
	halvings = 56
)

// Marginal is the law of one input, with its orthonormal polynomials. It is safe for concurrent use if the
// quantile function is.
//
// They are polynomials in a germ. For a bounded or a discrete law that is the input itself, which gives
// Legendre's for a uniform law. For any other it is the score, which gives Hermite's: a heavy tail has
// too few moments for polynomials of its own.
type Marginal struct {
	quantile      func(p float64) float64
	byScore       bool
	centre, scale float64
	masses        []float64    // of the atoms of a discrete law
	few           *polynomials // up to usualDegree
	all           func() *polynomials
}

// NewMarginal returns the law with this quantile function. An error says what is wrong with the function.
func NewMarginal(quantile func(p float64) float64) (*Marginal, error) {
	m := &Marginal{quantile: quantile}
	scores := pde.Evenly(-Reach, Reach, 2*cells)
	scores[cells] = 0
	values := make([]float64, len(scores))
	for k, z := range scores {
		if values[k] = m.Value(z); !pde.Finite(values[k]) {
			return nil, fmt.Errorf("its quantile of %.3g is %g", distuv.UnitNormal.CDF(z), values[k])
		}
	}
	at := func(z float64) float64 { return values[cells+int(z*cells/Reach)] }
	likely := at(4) - at(-4)
	for k := 1; k < len(values); k++ {
		if values[k] < values[k-1]-leastJump*math.Abs(likely) {
			return nil, fmt.Errorf("its quantiles fall, from %g to %g", values[k-1], values[k])
		}
		values[k] = max(values[k], values[k-1]) // an iteration has left its last digits
	}
	m.centre, m.scale = at(0), values[len(values)-1]-values[0]
	// A bounded law levels off, and the quantiles of a normal one rise as much far out as further in.
	bounded := at(7)-at(6) < (at(3)-at(2))/2 && at(-6)-at(-7) < (at(-2)-at(-3))/2
	atomScores, atoms, masses := m.findAtoms()
	if m.masses = masses; m.Discrete() {
		scores, values = atomScores, atoms
	} else {
		masses = m.tableMasses(scores, values, leastJump*likely)
		atomScores, atomMasses, atom := merge(scores, values, masses)
		if m.byScore = !bounded && atom < leastAtom; !m.byScore {
			scores, masses, values = atomScores, atomMasses, slices.Compact(values)
		}
	}
	germs, roots := make([]float64, len(scores)), make([]float64, len(scores))
	for k, z := range scores {
		germs[k], roots[k] = m.germ(z, func(float64) float64 { return values[k] }), math.Sqrt(masses[k])
	}
	m.few = newPolynomials(scores, germs, roots, usualDegree)
	m.all = sync.OnceValue(func() *polynomials { return newPolynomials(scores, germs, roots, mostDegree) })
	return m, nil
}

// Value returns the input at a score.
func (m *Marginal) Value(z float64) float64 {
	return m.quantile(distuv.UnitNormal.CDF(max(-Reach, min(Reach, z))))
}

// Score returns the score within ±limit at which the input has this value, and false if there is none.
func (m *Marginal) Score(value, limit float64) (float64, bool) {
	z := m.crossing(-limit, limit, func(y float64) bool { return y >= value })
	return z, math.Abs(m.Value(z)-value) <= leastJump*(m.Value(limit)-m.Value(-limit))
}

// crossing returns the least score between two at which the input has passed a level.
func (m *Marginal) crossing(lo, hi float64, passed func(value float64) bool) float64 {
	for range halvings {
		if middle := (lo + hi) / 2; passed(m.Value(middle)) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return hi
}

func (m *Marginal) germ(z float64, value func(z float64) float64) float64 {
	switch {
	case m.byScore:
		return z
	case m.scale == 0:
		return 0
	}
	return (value(z) - m.centre) / m.scale
}

// tableMasses returns the probabilities of the scores. They are those of the trapezoidal rule in z, whose partial
// sums are Φ(z) + h²·z·φ(z)/24 between two scores. Where the quantile function jumps, the sum is exact.
func (m *Marginal) tableMasses(scores, values []float64, least float64) []float64 {
	const h = Reach / cells
	n, normal := len(scores), distuv.UnitNormal
	rise := func(k int) float64 { k = max(0, min(k, n-2)); return values[k+1] - values[k] }
	masses, below := make([]float64, n), 0.0
	for k := range n - 1 {
		z := scores[k] + h/2
		sum := normal.CDF(z) + h*h/24*z*normal.Prob(z)
		if rise(k) > max(least, jumpRatio*min(rise(k-1), rise(k+1))) {
			sum = normal.CDF(m.crossing(scores[k], scores[k+1], func(y float64) bool { return y > values[k]+rise(k)/2 }))
		}
		masses[k], below = max(0, sum-below), max(below, sum)
	}
	masses[n-1] = 1 - below
	return masses
}

// merge joins the scores that have one value. It also returns the largest probability of a value that repeats.
func merge(scores, values, masses []float64) (atomScores, atomMasses []float64, largest float64) {
	atomScores, atomMasses = make([]float64, 0, len(values)), make([]float64, 0, len(values))
	for first, last := 0, 0; first < len(values); first = last {
		for last < len(values) && values[last] == values[first] {
			last++
		}
		mass := floats.Sum(masses[first:last])
		atomScores, atomMasses = append(atomScores, scores[first+floats.MaxIdx(masses[first:last])]), append(atomMasses, mass)
		if last > first+1 {
			largest = max(largest, mass)
		}
	}
	return atomScores, atomMasses, largest
}

// Degree returns the highest degree of the polynomials.
func (m *Marginal) Degree() int { return m.all().degree() }

// upTo returns polynomials that go past degree n, unless the law has no more.
func (m *Marginal) upTo(n int) *polynomials {
	if n < usualDegree {
		return m.few
	}
	return m.all()
}

// has reports whether there is a polynomial of degree n.
func (m *Marginal) has(n int) bool { return n <= m.upTo(n).degree() }

// Polynomials sets dst[n] to ψ_n at a score, for n up to Degree.
func (m *Marginal) Polynomials(dst []float64, z float64) {
	p, s, before := m.upTo(len(dst)-1), m.germ(z, m.Value), 0.0
	dst[0] = 1
	for n := range len(dst) - 1 {
		dst[n+1], before = ((s-p.a[n])*dst[n]-p.b[n]*before)/p.b[n+1], dst[n]
	}
}
