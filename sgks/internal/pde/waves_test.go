package pde

import (
	"math"
	"testing"
)

func TestFindWavesTakesOnlyWaves(t *testing.T) {
	ring := func(last func(float64) float64) *Equation {
		eq := &Equation{A: 1, B: 1 + 2*math.Pi, Sigma: []Profile{Own(last)}}
		for k := range 9 {
			eq.Sigma = append(eq.Sigma, Own(func(x float64) float64 { return 0.3 * math.Sin(float64(k*k*k)*x+1) }))
		}
		return eq
	}
	eq := ring(func(x float64) float64 { return math.Sin(2042 * x) })
	waves := eq.FindWaves()
	if len(waves) != eq.Noises() {
		t.Fatalf("found %d waves", len(waves))
	}
	for j, w := range waves {
		if _, whole := w.Harmonic(eq.Length()); !whole || math.Abs(w.At(2.5)-eq.Sigma[j].At(2.5)) > 1e-12 {
			t.Errorf("profile %d is taken for %v", j, w)
		}
	}
	for name, sigma := range map[string]func(float64) float64{
		"two waves":        func(x float64) float64 { return math.Sin(x) + 1e-9*math.Sin(2*x) },
		"no whole period":  func(x float64) float64 { return math.Sin(1.5 * x) },
		"a narrow pulse":   func(x float64) float64 { return math.Sin(x) + 1e-6*math.Exp(-1e7*(x-2)*(x-2)) },
		"too short a wave": func(x float64) float64 { return math.Sin((521*2039 + 3) * x) },
	} {
		if ring(sigma).FindWaves() != nil {
			t.Errorf("%s is taken for a wave", name)
		}
	}
}
