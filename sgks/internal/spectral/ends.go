package spectral

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/chebyshev"
	"example.com/sgksnb/sgks/internal/pde"
)

// ends holds the boundary conditions as functionals on polynomials.
type ends struct {
	// conditions holds the left sides of Robin's, in the order of trial.
	conditions []pde.Condition
	trial      [][]float64 // what the data prescribe
	test       [][]float64 // what vanishes on the test functions
	// natural is set if u_xx is left to the weak form, which then has no boundary term.
	natural bool
	clamped [2]bool // whether the test functions have no slope at each end
	// noise and data hold, for each channel, the values of the trial functionals when g = 1.
	noise, data [][]float64
	// The g of each of data is one of signals, and after those one of random.
	signals []Signal
	random  []pde.Data
}

// Signal is the data of a condition, less the part Offset that the offset of u meets.
type Signal struct {
	Data   *chebyshev.Function
	Offset float64
}

// The arguments of trace for u and for u_x.
var value, slope = [3]float64{1}, [3]float64{0, 1}

// parallel is the relative difference under which two products of factors are the same: round-off.
const parallel = 1e-14

// fixesValue reports whether two independent conditions at one end give u itself.
func fixesValue(a, b pde.Condition) bool {
	return math.Abs(a.Ux*b.Uxx-a.Uxx*b.Ux) <= parallel*math.Abs(a.Ux*b.Uxx)
}

// newEnds returns the conditions on u − offset.
//
// Every test function vanishes at both ends. Where the conditions fix u, the test functions meet
// them too, which is Galerkin's method. Elsewhere they are clamped: the weak form would otherwise
// hold u_xxx at the end, which nothing bounds. An equation of second order asks no more than that they vanish.
func newEnds(eq *pde.Equation, p polynomials, offset float64) ends {
	if eq.Ends == pde.Pinned {
		jump := p.trace(1, slope)
		floats.Sub(jump, p.trace(-1, slope))
		e := ends{trial: [][]float64{p.trace(-1, value), p.trace(1, value), jump}, natural: true}
		e.test = e.trial
		for _, sigma := range eq.Sigma {
			e.noise = append(e.noise, []float64{sigma.At(eq.A), sigma.At(eq.B), 0})
		}
		return e
	}

	e := ends{noise: make([][]float64, eq.Noises())}
	var random [][]float64
	for i, c := range eq.Conditions {
		if c.IsZero() {
			continue
		}
		e.conditions, e.trial = append(e.conditions, c), append(e.trial, p.trace(float64(i/2*2-1), [3]float64{c.U, c.Ux, c.Uxx}))
		for j, strength := range c.Noise {
			e.noise[j] = append(e.noise[j], strength)
		}
		if c.Random != nil {
			// At the size of a Brownian motion, g can share the tolerances of those.
			size := cmp.Or(c.Random.Size, 1)
			random = append(random, make([]float64, 4))
			random[len(random)-1][len(e.trial)-1] = size
			e.random = append(e.random, func(t float64, w []float64) float64 { return c.Random.At(t, w) / size })
		}
		if c.Value.IsZero() && c.U*offset == 0 {
			continue
		}
		unit := make([]float64, 4)
		unit[len(e.trial)-1] = 1
		e.data = append(e.data, unit)
		g := chebyshev.Constant(0, 0, eq.T)
		if !c.Value.IsZero() {
			g = c.Value.Copy(0, eq.T)
		}
		e.signals = append(e.signals, Signal{g, c.U * offset})
	}
	e.data = append(e.data, random...)
	if eq.Nu == 0 {
		e.test, e.natural = [][]float64{p.trace(-1, value), p.trace(1, value)}, true
		return e
	}
	for end, side := range []float64{-1, 1} {
		e.separate(p, end, side)
		a, b := e.conditions[2*end], e.conditions[2*end+1]
		if fixesValue(a, b) {
			e.test = append(e.test, e.trial[2*end], e.trial[2*end+1])
			e.clamped[end] = a.Uxx == 0 && b.Uxx == 0
		} else {
			e.clamped[end] = true
			e.test = append(e.test, p.trace(side, value), p.trace(side, slope))
		}
	}
	return e
}

// separate leaves the highest derivative at one end in only one of its two conditions. That derivative
// dominates a functional by powers of the degree, so that two which share it are parallel up to round-off.
func (e *ends) separate(p polynomials, end int, side float64) {
	highest := func(c pde.Condition) float64 { return c.Uxx }
	kept, reduced := 2*end, 2*end+1
	if e.conditions[kept].Uxx == 0 && e.conditions[reduced].Uxx == 0 {
		highest = func(c pde.Condition) float64 { return c.Ux }
	}
	if math.Abs(highest(e.conditions[reduced])) > math.Abs(highest(e.conditions[kept])) {
		kept, reduced = reduced, kept
	}
	a, b := e.conditions[reduced], e.conditions[kept]
	ratio := highest(a) / highest(b)
	c := pde.Condition{U: a.U - ratio*b.U}
	if !fixesValue(a, b) {
		c.Ux = a.Ux - ratio*b.Ux
	}
	e.conditions[reduced], e.trial[reduced] = c, p.trace(side, [3]float64{c.U, c.Ux})
	for _, data := range slices.Concat(e.noise, e.data) {
		data[reduced] -= ratio * data[kept]
	}
}
