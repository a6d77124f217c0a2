package fd

import (
	"context"
	"math"
	"testing"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

func constant(c float64) func(float64) float64 { return func(float64) float64 { return c } }

// sample returns a problem with the paper's coefficients and a periodic start.
func sample(ends pde.Ends) *pde.Equation {
	return &pde.Equation{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: 20, T: 3, Ends: ends, Sigma: []func(float64) float64{constant(1)},
		Initial: func(x float64) float64 { return 0.3 * math.Sin(math.Pi*x/10) }}
}

func options(points int, step float64) Options {
	return Options{Points: points, Step: step, Memory: 1 << 30}
}

func BenchmarkChaos(b *testing.B) {
	for name, set := range map[string]chaos.Set{"paper": chaos.Paper(), "order4in6": chaos.TotalOrder(6, 4)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Chaos(context.Background(), sample(pde.Pinned), options(100, 0), noise.Cosine, set); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkPaths(b *testing.B) {
	paths := [][]noise.Path{{noise.Sample(1, 3)}}
	for name, step := range map[string]float64{"paper": 0, "short": 7e-5} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Paths(context.Background(), sample(pde.Pinned), options(100, step), paths); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
