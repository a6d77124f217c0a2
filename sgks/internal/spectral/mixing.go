package spectral

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
)

// projectNoise returns the coefficients of each σ in the polynomials.
func (p polynomials) projectNoise(eq *pde.Equation) [][]float64 {
	rows := make([][]float64, eq.Noises())
	for j, sigma := range eq.Sigma {
		if eq.Waves != nil {
			rows[j] = p.projectWave(eq.Waves[j])
		} else {
			rows[j] = p.project(sigma.Copy(eq.A, eq.B))
		}
	}
	return rows
}

// shareLifts keeps many Brownian motions from each adding a lift to the rows. It replaces them by one
// channel for each boundary condition, with no σ. The function returned gives the system that is
// assembled from those its true channels: each is a sum of those, and of the trial functions in its σ.
func (b *bounded) shareLifts() (restore func(s *System, duals *mat.Dense)) {
	if len(b.noise) <= pde.ManyNoises {
		return func(*System, *mat.Dense) {}
	}
	sigma, data, conditions := b.sigma, b.noise, len(b.trial)
	b.sigma, b.noise = nil, make([][]float64, conditions)
	for i := range b.noise {
		b.noise[i] = make([]float64, conditions)
		b.noise[i][i] = 1
	}
	return func(s *System, duals *mat.Dense) {
		lifts, channels := inner(mat.NewDense(len(sigma), b.n, slices.Concat(sigma...)), duals), make([]etd.Channel, len(sigma))
		for j := range channels {
			channels[j] = s.Channel(lifts.RawRowView(j))
			for i, unit := range s.Channels[:conditions] {
				floats.AddScaled(channels[j].Lift, data[j][i], unit.Lift)
				floats.AddScaled(channels[j].Source, data[j][i], unit.Source)
			}
		}
		s.Channels = append(channels, s.Channels[conditions:]...)
	}
}
