package sgks

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
)

// dataPoints is the number of points at which each function is read to tell problems apart without a solve.
// A rare outcome is sure to be noticed there if it changes a function over a twentieth of its interval.
// As many again go where the function of the medians has narrow features, since those are what inputs often change.
const dataPoints, narrowFeature = 34, 1.0 / 20

// dataPlaces holds those points for each function of a problem.
type dataPlaces struct {
	initial, sigma []float64
	conditions     [4][]float64
}

func newDataPlaces(eq *pde.Equation) dataPlaces {
	on := func(a, b float64, profiles ...pde.Profile) (places []float64) {
		for _, f := range profiles {
			if !f.IsZero() {
				for from, to := range f.Copy(a, b).Narrow(narrowFeature * (b - a)) {
					places = append(places, (from+to)/2)
				}
			}
		}
		places = pde.Thin(places, dataPoints)
		for i := range dataPoints { // no round number divides these
			_, share := math.Modf(float64(i+1) * math.Phi)
			places = append(places, a+(b-a)*share)
		}
		return places
	}
	places := dataPlaces{initial: on(eq.A, eq.B, eq.Initial), sigma: on(eq.A, eq.B)}
	if eq.Waves == nil {
		places.sigma = on(eq.A, eq.B, eq.Sigma...)
	}
	for i, c := range eq.Conditions {
		places.conditions[i] = on(0, eq.T, c.Value)
	}
	return places
}

// data returns the numbers of the problem at the inputs' values. They are zero if it is refused, which a solve there will report.
func (u *uncertainty) data(values []float64) (numbers []float64) {
	var refused error
	defer func() {
		if refused != nil {
			numbers = u.numbers(Problem{})
		}
	}()
	defer refusal(&refused)
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.numbers(u.build(slices.Clone(values)))
}

// numbers returns the coefficients of a problem, and its functions at the places. They are as many as for the problem of the medians.
// The noises are summed with weights that keep any two from cancelling. What is not finite counts as 0.
func (u *uncertainty) numbers(p Problem) []float64 {
	eq, numbers := u.central, []float64{p.Kappa, p.Eta, p.Nu, float64(p.Boundary.ends), 0}
	if p.Linear {
		numbers[4] = 1
	}
	read := func(f func(float64) float64, places []float64) {
		for _, at := range places {
			if numbers = append(numbers, 0); f != nil {
				numbers[len(numbers)-1] = f(at)
			}
		}
	}
	mix := func(count int, each func(j int) float64) (sum float64) {
		for j := range count {
			sum += math.Sqrt(float64(j+1)) * each(j)
		}
		return sum
	}
	read(p.Initial, u.places.initial)
	waves := p.Forcing.waves
	numbers = append(numbers, mix(len(waves), func(j int) float64 { return cmplx.Abs(waves[j].Amplitude) }))
	if eq.Noises() > 0 {
		read(func(x float64) float64 {
			return mix(p.Forcing.Count()-len(waves), func(j int) float64 { return p.Forcing.At(j, x) })
		}, u.places.sigma)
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
		}, u.places.conditions[i])
	}
	for i, v := range numbers {
		if !pde.Finite(v) {
			numbers[i] = 0
		}
	}
	return numbers
}
