package propagator

import (
	"math"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// courant bounds the step times the rate at which a wave turns, less that at which it decays.
	// The explicit part of the integrator is stable up to about 2.8.
	courant   = 2.5
	paceTimes = 12
)

// refinements returns, for each point, how many steps it takes for each of the schedule's up to the
// last frame. A far point moves fast. So does a Galerkin system, which in a variable of order p acts
// like nodes as far out as 2√p.
func (e *Engine) refinements(points [][]float64, inner chaos.Set, last int) []int {
	eq, noises := e.System.Equation, e.System.Equation.Noises()
	// Variables past the first few of each Brownian motion add little.
	orders := make([]float64, 4*noises)
	for k := range inner.Len() {
		for v, order := range inner.At(k)[:min(len(orders), inner.Variables())] {
			orders[v] = max(orders[v], float64(order))
		}
	}
	var modes [paceTimes][]float64
	var spread [paceTimes]float64
	for n := range modes {
		t := e.Schedule.Time(e.Schedule.StepsTo(last)) * (float64(n+1) / paceTimes)
		for v, order := range orders {
			modes[n] = append(modes[n], e.Strengths[v%noises]*e.Basis.Integral(v/noises, eq.T, t))
			spread[n] = math.Hypot(spread[n], 2*math.Sqrt(order)*modes[n][v])
		}
	}
	factors := make([]int, len(points))
	for q, point := range points {
		speed := 0.0
		for n := range modes {
			w := 0.0
			for v, xi := range point[:min(len(point), len(orders))] {
				w += xi * modes[n][v]
			}
			speed = max(speed, math.Abs(w)+spread[n])
		}
		factors[q] = int(max(1, min(1e4, math.Ceil(e.Schedule.Step()*e.turning(speed)/courant))))
	}
	return factors
}

// turning returns the largest rate at which the speed turns a wave, less that at which the wave decays.
func (e *Engine) turning(speed float64) (rate float64) {
	eq := e.System.Equation
	highest := math.Pi * float64(e.System.Points) / eq.Length()
	if eq.Ends != pde.Periodic {
		highest *= 2 // polynomials resolve more near the ends
	}
	for k := highest; !eq.Linear && k > highest/1000; k *= 0.85 {
		rate = max(rate, speed*k-max(0, k*k*(eq.Nu*k*k-eq.Kappa)))
	}
	return rate
}

// Runs returns the number of the schedule's runs that the points add up to.
func (e *Engine) Runs(points [][]float64, inner chaos.Set, last int) (sum float64) {
	if e.shifts() {
		points = [][]float64{nil}
	}
	for _, factor := range e.refinements(points, inner, last) {
		sum += float64(factor)
	}
	return sum
}
