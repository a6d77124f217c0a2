// Package expansion evaluates a Wiener chaos expansion
//
//	u(x, t) = Σ_k u_k(x, t)·T_k(ξ) + tail,
//
// where ξ holds the coordinates of the Brownian motions in a basis of time modes, and T_k are
// orthonormal Wick polynomials (Cameron and Martin, Ann. Math. 48, 1947). So E u = u_0, and the variance
// is Σ_{k>0} u_k² plus that of the tail. The tail is the stochastic convolution of the modes that have no
// first-order term: it is Gaussian, and uncorrelated with every term.
package expansion

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

const (
	// termChunk is the number of terms whose values are held at once, so that they stay in the cache.
	termChunk = 96
	// mostModes is the most time modes of which package noise gives the coordinates.
	mostModes = 1 << 14
	// largestWick leaves room to multiply a Wick polynomial by a coefficient, and to square that.
	largestWick = 1e150
)

// Expansion is safe for concurrent use. In its methods, a nil x stands for the grid.
type Expansion struct {
	// Trajectory has a row for each term, less its stochastic convolution.
	*trajectory.Trajectory
	Equation *pde.Equation
	Terms    chaos.Set
	Basis    noise.Basis
	// Tail says whether the modes without a term are accounted for.
	Tail bool
	// Trusted holds, for the first variables, the |ξ| up to which the terms hold.
	Trusted []float64

	linear []propagator.FirstOrder

	mu   sync.Mutex
	last *instant
}

// instant holds the rows at one time.
type instant struct {
	t            float64
	terms        []float64
	convolutions []float64 // of each of Expansion.linear
}

// New returns the expansion whose terms the trajectory holds.
func New(eq *pde.Equation, tr *trajectory.Trajectory, terms chaos.Set, basis noise.Basis, tail bool, trusted []float64) *Expansion {
	return &Expansion{Trajectory: tr, Equation: eq, Terms: terms, Basis: basis, Tail: tail, Trusted: trusted, linear: propagator.FirstOrders(terms)}
}

// Modes returns one more than the last time mode that has a first-order term.
func (e *Expansion) Modes() int {
	if len(e.linear) == 0 {
		return 0
	}
	return e.linear[len(e.linear)-1].Variable/e.Equation.Noises() + 1
}

// Coefficient returns u_k.
func (e *Expansion) Coefficient(k int, x []float64, t float64) []float64 {
	row := e.Rows(t, k, 1)
	if at := slices.IndexFunc(e.linear, func(l propagator.FirstOrder) bool { return l.Term == k }); at >= 0 {
		e.ConvolveMode(row, e.Basis, e.linear[at].Variable, t)
	}
	e.Settle(row, t)
	if k == 0 {
		return e.solutions(nil, row, x, t)
	}
	return e.Evaluate(nil, row, x)
}

// CoefficientsAt returns every u_k at one point.
func (e *Expansion) CoefficientsAt(x, t float64) []float64 {
	rows, at := e.at(t).terms, []float64{x}
	values := e.Evaluate(nil, rows, at)
	values[0] = e.solutions(nil, rows[:e.Width()], at, t)[0]
	return values
}

// Sizes returns the root mean square over x of every u_k.
func (e *Expansion) Sizes(t float64) []float64 {
	x := e.Grid()
	var sizes []float64
	for rows := range slices.Chunk(e.at(t).terms, termChunk*e.Width()) {
		values := e.Evaluate(nil, rows, nil)
		if sizes == nil {
			copy(values, e.Coefficient(0, nil, t))
		}
		for profile := range slices.Chunk(values, len(x)) {
			floats.Mul(profile, profile)
			sizes = append(sizes, math.Sqrt(pde.MeanDistance(x, profile, nil)))
		}
	}
	return sizes
}

// solutions returns the values of rows that are whole solutions.
func (e *Expansion) solutions(dst, rows, x []float64, t float64) []float64 {
	return e.Start(e.Solutions(dst, rows, x), x, t)
}

// at returns the rows of all terms at time t. The caller must not change them.
func (e *Expansion) at(t float64) *instant {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.last != nil && e.last.t == t {
		return e.last
	}
	width := e.Width()
	now := &instant{t, e.Rows(t, 0, e.Terms.Len()), make([]float64, len(e.linear)*width)}
	for i, l := range e.linear {
		row := now.convolutions[i*width:][:width]
		e.ConvolveMode(row, e.Basis, l.Variable, t)
		floats.Add(now.terms[l.Term*width:][:width], row)
	}
	e.Settle(now.terms, t)
	e.last = now
	return now
}
