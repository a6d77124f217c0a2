package spectral

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
)

// ends holds the boundary conditions as functionals on polynomials.
type ends struct {
	trial [][]float64 // what the data prescribe
	test  [][]float64 // what vanishes on the test functions
	// natural is set if u_xx is left to the weak form, which then has no boundary term.
	natural bool
	clamped [2]bool // whether the test functions have no slope at each end
	// noise and data hold, for each channel, the values of the trial functionals when g = 1.
	noise, data [][]float64
	// The g of each of data is one of signals, and after those one of random.
	signals []func(t float64) float64
	random  []pde.Data
}

// newEnds returns the conditions on u − offset.
//
// Every test function vanishes at both ends. Where the conditions fix u, the test functions meet
// them too, which is Galerkin's method. Elsewhere they are clamped: the weak form would otherwise
// hold u_xxx at the end, which nothing bounds. An equation of second order asks no more than that they vanish.
func newEnds(eq *pde.Equation, p polynomials, offset float64) ends {
	value, slope := [3]float64{1}, [3]float64{0, 1}
	if eq.Ends == pde.Pinned {
		jump := p.trace(1, slope)
		floats.Sub(jump, p.trace(-1, slope))
		e := ends{trial: [][]float64{p.trace(-1, value), p.trace(1, value), jump}, natural: true}
		e.test = e.trial
		for _, sigma := range eq.Sigma {
			e.noise = append(e.noise, []float64{sigma(eq.A), sigma(eq.B), 0})
		}
		return e
	}

	e := ends{noise: make([][]float64, eq.Noises())}
	var random [][]float64
	for i, c := range eq.Conditions {
		if c.IsZero() {
			continue
		}
		e.trial = append(e.trial, p.trace(float64(i/2*2-1), [3]float64{c.U, c.Ux, c.Uxx}))
		for j, strength := range c.Noise {
			e.noise[j] = append(e.noise[j], strength)
		}
		if c.Random != nil {
			// At the size of a Brownian motion, g can share the tolerances of those.
			size := cmp.Or(c.Random.Size(eq.Noises(), eq.T), 1)
			random = append(random, make([]float64, 4))
			random[len(random)-1][len(e.trial)-1] = size
			e.random = append(e.random, func(t float64, w []float64) float64 { return c.Random(t, w) / size })
		}
		if c.Value == nil && c.U*offset == 0 {
			continue
		}
		unit := make([]float64, 4)
		unit[len(e.trial)-1] = 1
		e.data = append(e.data, unit)
		e.signals = append(e.signals, func(t float64) float64 {
			if c.Value == nil {
				return -c.U * offset
			}
			return c.Value(t) - c.U*offset
		})
	}
	e.data = append(e.data, random...)
	if eq.Nu == 0 {
		e.test, e.natural = [][]float64{p.trace(-1, value), p.trace(1, value)}, true
		return e
	}
	for end, side := range []float64{-1, 1} {
		a, b := eq.Conditions[2*end], eq.Conditions[2*end+1]
		if math.Abs(a.Ux*b.Uxx-a.Uxx*b.Ux) <= 1e-14*math.Abs(a.Ux*b.Uxx) {
			e.test = append(e.test, e.trial[2*end], e.trial[2*end+1])
			e.clamped[end] = a.Uxx == 0 && b.Uxx == 0
		} else {
			e.clamped[end] = true
			e.test = append(e.test, p.trace(side, value), p.trace(side, slope))
		}
	}
	return e
}
