package spectral

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
)

func TestWavesProjectAsByQuadrature(t *testing.T) {
	p := polynomials{n: 40, a: -1, length: 6}
	for _, k := range []float64{0, 1e-3, 0.3, math.Pi / 3, 4, 12.9, 13.1, 70} {
		wave := pde.Wave{Amplitude: 1 - 2i, K: k, Origin: 0.5}
		want := p.project(pde.Own(wave.At).Copy(-1, 5))
		for n, got := range p.projectWave(wave) {
			if math.Abs(got-want[n]) > 1e-10 {
				t.Errorf("k = %g, degree %d: got %g, want %g", k, n, got, want[n])
			}
		}
	}
}

// On 512 points the second of these looks like cos 3x, and the third has a jump.
func TestPeriodicProjectionsAreExact(t *testing.T) {
	const r, edge = 0.5, 2.0
	eq := &pde.Equation{B: 2 * math.Pi}
	for name, c := range map[string]struct {
		f      func(x float64) float64
		cosine func(k float64) float64
	}{
		"Poisson's kernel": {func(x float64) float64 { return (1 - r*r) / (1 - 2*r*math.Cos(x) + r*r) }, func(k float64) float64 { return 2 * math.Pow(r, k) }},
		"a short wave":     {func(x float64) float64 { return math.Cos(515 * x) }, func(float64) float64 { return 0 }},
		"a step":           {func(x float64) float64 { return (1 + math.Copysign(1, edge-x)) / 2 }, func(k float64) float64 { return math.Sin(k*edge) / (math.Pi * k) }},
	} {
		row := projectOnWaves(pde.Own(c.f).Copy(eq.A, eq.B), eq, 32)
		for k := 1; k < len(row)/2; k++ {
			if want := c.cosine(float64(k)); math.Abs(row[2*k]-want) > 1e-9 {
				t.Errorf("%s: cosine %d has %g, want %g", name, k, row[2*k], want)
			}
		}
	}
}
