package legendre

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// polynomialsAt returns the first n of p_k(y), by their three-term recurrence.
func polynomialsAt(n int, y float64) []float64 {
	p, last, now := make([]float64, n), 0.0, 1.0
	for i := range p {
		k := float64(i)
		p[i], last, now = math.Sqrt(2*k+1)*now, now, ((2*k+1)*y*now-k*last)/(k+1)
	}
	return p
}

func TestAgainstTheRecurrence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{32, 32}, {81, 96}, {385, 640}, {960, 1152}, {2561, 3200}} {
		n, m := size[0], size[1]
		plan, c := NewPlan(n, m), make([]float64, n)
		for k := range c {
			c[k] = random.NormFloat64() / float64(k+1)
		}
		check := func(what string, got, want []float64, within float64) {
			t.Helper()
			if gap := floats.Distance(got, want, math.Inf(1)); !(gap <= within) {
				t.Errorf("%d modes: %s are off by %.2g", n, what, gap)
			}
		}
		direct := func(y []float64) (values []float64) {
			for _, at := range y {
				values = append(values, floats.Dot(c, polynomialsAt(n, at)))
			}
			return values
		}
		// Near an end, rounding y moves p_k by k² units of round-off.
		rounding := 1e-14 + 2e-16*float64(n*n)

		transform, nodes, values, back := plan.NewTransform(), make([]float64, m), make([]float64, m), make([]float64, n)
		for i, j := range plan.nodes.fourier.Order() {
			nodes[i] = math.Cos(2 * math.Pi * (float64(j) + 0.25) / float64(m))
		}
		transform.Values(values, c)
		check("the values at the nodes", values, direct(nodes), rounding)
		transform.Coefficients(back, values)
		check("the coefficients", back, c, 1e-14)

		y, weights, sums := []float64{-1, 1, 0, 1 - 1e-7, -1 + 1e-5}, []float64(nil), make([]float64, n)
		for range 30 {
			y = append(y, 2*random.Float64()-1)
		}
		sampled := make([]float64, len(y))
		plan.Sampler(y)(sampled, c)
		check("the values at any points", sampled, direct(y), rounding)
		for i, at := range y {
			weights = append(weights, random.NormFloat64()/math.Sqrt(float64(n)))
			floats.AddScaled(sums, weights[i], polynomialsAt(n, at))
		}
		check("the sums", plan.Sums(y, weights), sums, rounding)
		if n := testing.AllocsPerRun(2, func() { transform.Values(values, c); transform.Coefficients(back, values) }); n > 0 {
			t.Errorf("a transform allocates %g times", n)
		}
	}
}

func BenchmarkThereAndBack(b *testing.B) {
	transform, c, values := NewPlan(960, 1152).NewTransform(), make([]float64, 960), make([]float64, 1152)
	for b.Loop() {
		transform.Values(values, c)
		transform.Coefficients(c, values)
	}
}
