package sgks

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
)

// dataPoints is the number of points at which each function is read to tell problems apart without a solve.
// A rare outcome is sure to be noticed there if it changes a function over a twentieth of its interval.
const dataPoints = 34

// dataShares are their places in an interval, which no round number divides.
var dataShares = func() (shares [dataPoints]float64) {
	for i := range shares {
		_, shares[i] = math.Modf(float64(i+1) * math.Phi)
	}
	return shares
}()

// data returns the numbers of the problem at the inputs' values. They are zero if it is refused, which a solve there will report.
func (u *uncertainty) data(values []float64) (numbers []float64) {
	var refused error
	defer func() {
		if refused != nil {
			numbers = Problem{}.numbers(u.central)
		}
	}()
	defer refusal(&refused)
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.build(slices.Clone(values)).numbers(u.central)
}

// numbers returns the coefficients of the problem, and its functions at the dataShares. They are as many as for the problem of eq.
// The noises are summed with weights that keep any two from cancelling. What is not finite counts as 0.
func (p Problem) numbers(eq *pde.Equation) []float64 {
	numbers := []float64{p.Kappa, p.Eta, p.Nu, float64(p.Boundary.ends), 0}
	if p.Linear {
		numbers[4] = 1
	}
	read := func(f func(float64) float64, a, b float64) {
		for _, share := range dataShares {
			if numbers = append(numbers, 0); f != nil {
				numbers[len(numbers)-1] = f(a + (b-a)*share)
			}
		}
	}
	mix := func(count int, each func(j int) float64) (sum float64) {
		for j := range count {
			sum += math.Sqrt(float64(j+1)) * each(j)
		}
		return sum
	}
	read(p.Initial, eq.A, eq.B)
	waves := p.Forcing.waves
	numbers = append(numbers, mix(len(waves), func(j int) float64 { return cmplx.Abs(waves[j].Amplitude) }))
	if eq.Noises() > 0 {
		read(func(x float64) float64 {
			return mix(p.Forcing.Count()-len(waves), func(j int) float64 { return p.Forcing.At(j, x) })
		}, eq.A, eq.B)
	}
	for i := 0; eq.Ends == pde.Robin && i < len(p.Boundary.conditions); i++ {
		c := p.Boundary.conditions[i]
		numbers = append(numbers, c.U, c.Ux, c.Uxx, mix(len(c.Noise), func(j int) float64 { return c.Noise[j] }))
		read(func(t float64) (g float64) {
			if c.Value != nil {
				g = c.Value(t)
			}
			if c.Random != nil && p.Noises() == eq.Noises() {
				g += c.Random(t, slices.Repeat([]float64{t / math.Sqrt(eq.T)}, p.Noises()))
			}
			return g
		}, 0, eq.T)
	}
	for i, v := range numbers {
		if !pde.Finite(v) {
			numbers[i] = 0
		}
	}
	return numbers
}
