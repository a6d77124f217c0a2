package pde

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Waves is a forcing in Fourier modes. Brownian motion 0 has the constant profile Heights[0].
// Motions 2m − 1 and 2m have Heights[m] times the cosine and the sine of k_m·(x − A).
type Waves struct {
	A, B    float64
	Heights []float64
}

// Wavenumber returns k_m = 2πm/(B − A).
func (w *Waves) Wavenumber(m int) float64 { return 2 * math.Pi * float64(m) / (w.B - w.A) }

// Profiles returns the σ of each Brownian motion.
func (w *Waves) Profiles() []func(x float64) float64 {
	profiles := []func(float64) float64{func(float64) float64 { return w.Heights[0] }}
	for m, height := range w.Heights[1:] {
		k := w.Wavenumber(m + 1)
		profiles = append(profiles,
			func(x float64) float64 { return height * math.Cos(k*(x-w.A)) },
			func(x float64) float64 { return height * math.Sin(k*(x-w.A)) })
	}
	return profiles
}

// Scale returns the waves with every height multiplied by factor.
func (w *Waves) Scale(factor float64) *Waves {
	return &Waves{w.A, w.B, floats.ScaleTo(make([]float64, len(w.Heights)), factor, w.Heights)}
}
