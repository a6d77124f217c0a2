package quantity

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
)

func tabulate(x []float64, f func(float64) float64) []float64 {
	u := make([]float64, len(x))
	for i := range x {
		u[i] = f(x[i])
	}
	return u
}

func TestOneWave(t *testing.T) {
	const length, mean, size = 7, 0.4, 1.5
	x := pde.Evenly(2, 2+length, 32)
	for j := 1; j <= 7; j++ {
		k, g := 2*math.Pi*float64(j)/length, NewGrid(x, true, 10)
		u := tabulate(x, func(x float64) float64 { return mean + size*math.Sin(k*x) })
		_, spectrum := g.Spectrum()
		r, correlation := g.Correlation()
		for name, c := range map[string][2]float64{
			"energy":      {g.Energy(u), mean*mean/2 + size*size/4},
			"width":       {g.Width(u), size / k / math.Sqrt2},
			"spectrum":    {spectrum(u)[j-1], length * size * size / 4},
			"correlation": {correlation(u)[5], size * size / 2 * math.Cos(k*r[5])},
		} {
			if math.Abs(c[0]-c[1]) > 1e-12 {
				t.Errorf("wave %d: the %s is %g, want %g", j, name, c[0], c[1])
			}
		}
	}
}

func TestEnergyBetweenWallsIsOfFourthOrder(t *testing.T) {
	miss := func(n int) float64 {
		x := pde.Evenly(0, 1, n)
		return math.Abs(NewGrid(x, false, n).Energy(tabulate(x, math.Exp)) - math.Expm1(2)/4)
	}
	if order := math.Log2(miss(64) / miss(128)); order < 3.8 {
		t.Errorf("order %g", order)
	}
}

// For u = ξ, constant in x, the energy ξ²/2 has the mean 1/2 and the variance 1/2.
func TestTheStandardErrorIsThatOfIndependentMembers(t *testing.T) {
	const count, repeats = 256, 200
	g, random := NewGrid(pde.Evenly(0, 1, 20), true, 4), rand.New(rand.NewPCG(1, 2))
	s := Sample{Grid: g, Count: count, Groups: 4, Exact: true, At: func(int) (values []float64, bias float64) {
		for range count {
			xi := random.NormFloat64()
			values = append(values, tabulate(g.X, func(float64) float64 { return xi })...)
		}
		return values, 0
	}}
	var stated, actual float64
	for range repeats {
		e := s.Expect(s.Evaluate(func(u []float64) []float64 { return []float64{g.Energy(u)} }, 0, 0))
		stated, actual = stated+e.Error[0]*e.Error[0], actual+(e.Mean[0]-0.5)*(e.Mean[0]-0.5)
	}
	// Each sum is within three of its own standard errors: 3.5% and 10%.
	if want := 0.5 / count * repeats; math.Abs(stated/want-1) > 0.1 || math.Abs(actual/want-1) > 0.3 {
		t.Errorf("the squared errors add up to %g as stated and %g in truth, want %g", stated, actual, want)
	}
}
