package sgks

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// heightNodes is how many Gauss-Legendre nodes integrate u between two points of X, which resolve it.
const heightNodes = 3

// Height returns the surface of which the field is the slope: h = ∫(u − ū) dx, less its own mean over x.
// Its standard deviation over x is the [Width]. It keeps the field's problem, settings and warning.
func (f *Field) Height() *Field {
	nodes, weights := make([]float64, heightNodes), make([]float64, heightNodes)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	grid := f.X()
	a, b, _ := f.Domain()

	h := *f
	h.sample = func(x []float64, t float64) []float64 {
		if x == nil {
			x = grid
		}
		ends := slices.Compact(slices.Sorted(slices.Values(slices.Concat(grid, x))))
		var at []float64
		for i, left := range ends[:len(ends)-1] {
			for _, node := range nodes {
				at = append(at, left+node*(ends[i+1]-left))
			}
		}
		// The mean of U = ∫u is, by parts, ∫(b − x)·u dx/(b − a).
		integral, mean := make([]float64, len(ends)), 0.0
		for k, u := range f.Sample(at, t) {
			i := k / heightNodes
			piece := u * weights[k%heightNodes] * (ends[i+1] - ends[i])
			integral[i+1], mean = integral[i+1]+piece, mean+piece*(b-at[k])/(b-a)
		}
		for i := range ends[1:] {
			integral[i+1] += integral[i]
		}
		heights, slope := make([]float64, len(x)), integral[len(ends)-1]/(b-a)
		for k, point := range x {
			i, _ := slices.BinarySearch(ends, point)
			heights[k] = integral[i] - mean - slope*(point-(a+b)/2)
		}
		return heights
	}
	return &h
}

// Exponent is the power β in Value ∝ At^β, between two points of a statistic.
type Exponent struct {
	From, To float64 // the points that were used
	// Error is one standard error of Value, or 0 if the statistic has no errors. It takes those at the two points
	// as independent. That errs on the large side where they go together, as they do in a History.
	Value, Error float64
}

// Exponent returns the slope on logarithmic axes between the positive points of At that are nearest to from and to.
// For the History of the [Width] that is the growth exponent, and for a Spectrum its power law.
func (s *Statistic) Exponent(from, to float64) (Exponent, error) {
	n := len(s.At)
	first := slices.IndexFunc(s.At, func(at float64) bool { return at > 0 })
	if first < 0 || len(s.Value) != n || s.Error != nil && len(s.Error) != n {
		return Exponent{}, fmt.Errorf("%w: the statistic has no value at a positive point: pass a History or a Spectrum", ErrInvalid)
	}
	const roundOff = 1e-9
	if !(0 < from && from < to && to <= s.At[n-1]*(1+roundOff)) {
		return Exponent{}, fmt.Errorf("%w: there is no exponent from %g to %g: give 0 < from < to ≤ %g", ErrInvalid, from, to, s.At[n-1])
	}
	nearest := func(to float64) (best int) {
		best = first
		for i := first; i < n; i++ {
			if math.Abs(s.At[i]-to) < math.Abs(s.At[best]-to) {
				best = i
			}
		}
		return best
	}
	i, j := nearest(from), nearest(to)
	if i == j {
		return Exponent{}, fmt.Errorf("%w: both %g and %g are nearest to the point %g: choose them further apart, or save more Frames", ErrInvalid, from, to, s.At[i])
	}
	if !(s.Value[i] > 0 && s.Value[j] > 0) {
		return Exponent{}, fmt.Errorf("%w: the %s is %g and %g at the two points: a power law needs positive values", ErrInvalid, s.Name, s.Value[i], s.Value[j])
	}
	span := math.Log(s.At[j] / s.At[i])
	e := Exponent{From: s.At[i], To: s.At[j], Value: math.Log(s.Value[j]/s.Value[i]) / span}
	if s.Error != nil {
		e.Error = math.Hypot(s.Error[i]/s.Value[i], s.Error[j]/s.Value[j]) / span
	}
	return e, nil
}
