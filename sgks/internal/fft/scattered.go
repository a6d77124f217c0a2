package fft

import "math"

const (
	// With oversampling nodes for each mode, the Gaussian exp(−d²/4τ), of a distance d in nodes, aliases by
	// exp(−3π²τ), and falls to exp(−radius²/4τ). Both are round-off.
	oversampling, tau, radius = 8, 1.2, 14
)

// Scattered returns the first modes c_k = Σ weight·e^{−2πikx} of weights at any points x of [0, 1], as a row.
// It spreads each weight over equally spaced nodes by a Gaussian, and divides by the transform of that
// (Greengard and Lee, SIAM Rev. 46, 2004).
func Scattered(modes int, x, weights []float64) []float64 {
	n := Size(oversampling * modes)
	var bell [2 * radius]float64
	for j := range bell {
		bell[j] = math.Exp(-float64(j*j-2*j*(radius-1)) / (4 * tau))
	}
	padded := make([]float64, n+2*radius) // node i is at i + radius − 1
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		node := min(int(x[i]*float64(n)), n-1)
		d := x[i]*float64(n) - float64(node)
		weight, factor := weight*math.Exp(-(d+radius-1)*(d+radius-1)/(4*tau)), math.Exp(d/(2*tau))
		for j, near := 0, padded[node:][:len(bell)]; j < len(bell); j++ {
			near[j] += weight * bell[j]
			weight *= factor
		}
	}
	values, ordered, row := make([]float64, n), make([]float64, n), make([]float64, 2*modes)
	for i, value := range padded {
		values[(i+n+1-radius)%n] += value
	}
	transform := NewPlan(modes, n).NewTransform()
	for i, node := range transform.Order() {
		ordered[i] = values[node]
	}
	transform.Sums(row, ordered)
	for i := range row {
		omega := 2 * math.Pi * float64(i/2) / float64(n)
		row[i] *= math.Exp(tau*omega*omega) / math.Sqrt(4*math.Pi*tau)
	}
	return row
}
