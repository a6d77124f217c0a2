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

// Evenly returns the ends of n equal intervals from a to b.
func Evenly(a, b float64, n int) []float64 {
	x := make([]float64, n+1)
	for i := range x {
		x[i] = a + (b-a)*float64(i)/float64(n)
	}
	x[n] = b
	return x
}

// Intervals returns the number of intervals, at least one, that are nearest to a spacing.
func Intervals(length, spacing float64) int {
	return max(1, int(math.Round(min(length/spacing, 1e15))))
}

// Difference returns the mean distance of a profile from a reference, and that over the mean size of the
// reference. Where that size is zero or only round-off, the ratio is 1, unless the distance is 0 too.
func Difference(x, got, reference []float64) (absolute, relative float64) {
	absolute = MeanDistance(x, got, reference)
	if size := MeanDistance(x, reference, nil); size > 1e-12*absolute {
		return absolute, absolute / size
	}
	return absolute, math.Ceil(min(absolute, 1))
}
