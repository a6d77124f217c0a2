package pde

import "math"

// MeanDistance returns the mean of |a − b| over the points x, by the trapezoidal rule.
// A nil b is zero.
func MeanDistance(x, a, b []float64) float64 {
	n := len(x) - 1
	sum := 0.0
	for i := range x {
		gap := a[i]
		if b != nil {
			gap -= b[i]
		}
		sum += math.Abs(gap) * (x[min(i+1, n)] - x[max(i-1, 0)])
	}
	return sum / (2 * (x[n] - x[0]))
}

// Thin returns about most of the points, evenly picked, with the first and the last.
func Thin(x []float64, most int) []float64 {
	if len(x) <= most+1 {
		return x
	}
	kept := make([]float64, most+1)
	for i := range kept {
		kept[i] = x[i*(len(x)-1)/most]
	}
	return kept
}
