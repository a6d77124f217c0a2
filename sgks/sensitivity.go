package sgks

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/density"
)

// Sensitivity holds Sobol indices: the shares of a variance that its sources explain.
// The first variables are the uncertain inputs, if there are any. Counting on from them with J Brownian motions,
// variable i·J + j is time mode i of motion j.
//
// For a sample, Inputs and Noises come from more path solves, and are good to a few hundredths. The rest comes from the terms
// fitted to the paths, and Tail is all that those leave unexplained, of whatever order.
//
// Total and Noises count an interaction once for each party to it, and so may add up to more than 1.
// Indices by mode depend on Settings.Basis. Those by order and by motion do not.
type Sensitivity struct {
	// Variance is the whole, of which the rest are shares.
	Variance float64
	// Main[v] is the share that variable v explains alone. Total[v] adds its interactions with the others.
	Main, Total []float64
	// Tail is the share of the modes that the expansion leaves out. They interact with no other mode.
	Tail float64
	// Orders[n] is the share of the terms of total order n. Orders[1] includes Tail, and all add up to 1.
	Orders []float64
	// Noises[j] is the total index of Brownian motion j: the share of all terms that hold one of its modes.
	Noises []float64
	// Inputs[i] is the total index of uncertain input i: the share that would go, on average, if it were known.
	Inputs []float64
}

// Sensitivity returns the Sobol indices of u(x, t). It returns ErrInvalid for a point outside the
// domain, and ErrNoVariance, with no index, where u is not random.
func (s *Solution) Sensitivity(x, t float64) (Sensitivity, error) {
	return s.sensitivity([]float64{x}, []float64{1}, t, fmt.Sprintf("x = %g, t = %g", x, t))
}

// OverallSensitivity returns the Sobol indices of the whole profile at time t: each part of the
// variance is averaged over x. Its errors are those of Sensitivity.
func (s *Solution) OverallSensitivity(t float64) (Sensitivity, error) {
	return s.sensitivity(s.x, trapezoid(s.x), t, fmt.Sprintf("t = %g", t))
}

// trapezoid returns the weights of the mean over the points x.
func trapezoid(x []float64) []float64 {
	weights := make([]float64, len(x))
	for i := range x {
		weights[i] = (x[min(i+1, len(x)-1)] - x[max(i-1, 0)]) / 2 / (x[len(x)-1] - x[0])
	}
	return weights
}

// sensitivity returns the indices of a weighted sum of the variances at the points x.
func (s *Solution) sensitivity(x, weights []float64, t float64, where string) (Sensitivity, error) {
	m, err := s.instantAt(t, x...)
	if err != nil {
		return Sensitivity{}, err
	}
	x = apply(x, func(at float64) float64 { return within("x", at, s.x) })
	each := s.variance(x, m.t)
	variance := floats.Dot(weights, each)
	if err := checkVariance(variance, floats.Dot(weights, s.spurious(m, x, each)), where); err != nil {
		return Sensitivity{}, err
	}
	parts, err := s.sobol(x, weights, m.t)
	if err != nil {
		return Sensitivity{}, err
	}
	for _, part := range [][]float64{parts.Main, parts.Total, parts.Orders, parts.Noises, parts.Inputs} {
		floats.Scale(1/parts.Variance, part)
	}
	parts.Tail, parts.Variance = parts.Tail/parts.Variance, variance
	return parts, nil
}

// partsOf sorts a variance, from the squared coefficients of the terms and the rest that they leave out.
func partsOf(terms *density.Terms, squares []float64, tail float64, inputs, noises int) Sensitivity {
	parts := terms.Parts(squares, inputs, noises)
	parts.Orders[1] += tail
	return Sensitivity{Variance: floats.Sum(squares[1:]) + tail, Main: parts.Main, Total: parts.Total, Tail: tail, Orders: parts.Orders, Noises: parts.Groups}
}
