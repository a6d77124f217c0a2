package spectral

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
)

func TestWavesProjectAsByQuadrature(t *testing.T) {
	eq, p := &pde.Equation{A: -1, B: 5}, polynomials{n: 40, a: -1, length: 6}
	for _, k := range []float64{0, 1e-3, 0.3, math.Pi / 3, 4, 12.9, 13.1, 70} {
		wave := pde.Wave{Amplitude: 1 - 2i, K: k, Origin: 0.5}
		want, err := p.project(eq, pde.Own(wave.At))
		if err != nil {
			t.Fatal(err)
		}
		for n, got := range p.projectWave(wave) {
			if math.Abs(got-want[n]) > 1e-10 {
				t.Errorf("k = %g, degree %d: got %g, want %g", k, n, got, want[n])
			}
		}
	}
}

// Only the first of these may take the trapezoidal rule. On its nodes the second looks like cos 3x, and the third has a jump.
func TestPeriodicProjectionsAreExact(t *testing.T) {
	const r, edge = 0.5, 2.0
	eq, w := &pde.Equation{B: 2 * math.Pi}, &waveSpace{width: 32, k1: 1}
	for name, c := range map[string]struct {
		f      func(x float64) float64
		cosine func(k float64) float64
	}{
		"Poisson's kernel": {func(x float64) float64 { return (1 - r*r) / (1 - 2*r*math.Cos(x) + r*r) }, func(k float64) float64 { return 2 * math.Pow(r, k) }},
		"a short wave":     {func(x float64) float64 { return math.Cos((analyticNodes + 3) * x) }, func(float64) float64 { return 0 }},
		"a step":           {func(x float64) float64 { return (1 + math.Copysign(1, edge-x)) / 2 }, func(k float64) float64 { return math.Sin(k*edge) / (math.Pi * k) }},
	} {
		row, err := w.project(eq, pde.Own(c.f))
		if err != nil {
			t.Fatal(err)
		}
		for k := 1; k < w.width/2; k++ {
			if want := c.cosine(float64(k)); math.Abs(row[2*k]-want) > 1e-9 {
				t.Errorf("%s: cosine %d has %g, want %g", name, k, row[2*k], want)
			}
		}
	}
}
