package sgks

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// Sensitivity holds Sobol indices: the shares of a variance that its sources explain.
// With J Brownian motions, variable i·J + j is time mode i of motion j.
type Sensitivity struct {
	// Variance is the whole, of which the rest are shares.
	Variance float64
	// Main[v] is the share that variable v explains alone. Total[v] adds its interactions with the others.
	Main, Total []float64
	// Tail is the share of the modes that the expansion leaves out. They interact with nothing.
	Tail float64
	// Orders[n] is the share of the terms of total order n. Orders[1] includes Tail, and all add up to 1.
	Orders []float64
	// Noises[j] is the total index of Brownian motion j: the share of all terms that hold one of its modes.
	Noises []float64
}

// Sensitivity returns the Sobol indices of u(x, t). It returns ErrInvalid for a point outside the
// domain, and ErrNoVariance, with no index, where u is not random.
func (s *Solution) Sensitivity(x, t float64) (Sensitivity, error) {
	m, err := s.instantAt(t, x)
	if err != nil {
		return Sensitivity{}, err
	}
	squares := s.CoefficientsAt(x, t)
	floats.Mul(squares, squares)
	return m.sensitivity(squares, s.tailVariances(x, t), fmt.Sprintf("x = %g, t = %g", x, t))
}

// OverallSensitivity returns the Sobol indices of the whole profile at time t: each part of the
// variance is averaged over x. Its errors are those of Sensitivity.
func (s *Solution) OverallSensitivity(t float64) (Sensitivity, error) {
	m, err := s.instantAt(t)
	if err != nil {
		return Sensitivity{}, err
	}
	x := s.X()
	squares, tails := make([]float64, s.Terms().Len()), make([]float64, s.Problem().Noises())
	for i := range x {
		weight := (x[min(i+1, len(x)-1)] - x[max(i-1, 0)]) / 2 / (x[len(x)-1] - x[0])
		for k, c := range s.CoefficientsAt(x[i], t) {
			squares[k] += weight * c * c
		}
		floats.AddScaled(tails, weight, s.tailVariances(x[i], t))
	}
	return m.sensitivity(squares, tails, fmt.Sprintf("t = %g", t))
}

// sensitivity takes the squared coefficients, and the variance of the modes left out of each noise.
func (m instant) sensitivity(squares, tails []float64, where string) (Sensitivity, error) {
	tail := floats.Sum(tails)
	variance := floats.Sum(squares[1:]) + tail
	if err := m.checkVariance(variance, where); err != nil {
		return Sensitivity{}, err
	}
	parts := m.terms.Parts(squares, len(tails))
	parts.Orders[1] += tail
	floats.Add(parts.Groups, tails)
	for _, part := range [][]float64{parts.Main, parts.Total, parts.Orders, parts.Groups} {
		floats.Scale(1/variance, part)
	}
	return Sensitivity{variance, parts.Main, parts.Total, tail / variance, parts.Orders, parts.Groups}, nil
}
