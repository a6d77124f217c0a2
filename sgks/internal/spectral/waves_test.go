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
		want, err := p.project(eq, "σ", wave.At)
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
