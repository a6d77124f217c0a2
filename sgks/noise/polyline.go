package noise

import (
	"cmp"
	"fmt"
	"math"
	"sort"
)

// polyline is a piecewise linear path on [0, 1], with its integral at the corners.
type polyline struct{ s, w, z []float64 }

// FromSamples returns the piecewise linear path through the points (t[k], w[k]).
// The times must increase, and the first point must be (0, 0).
func FromSamples(t, w []float64) (Path, error) {
	if err := checkSamples(t, w); err != nil {
		return Path{err: err}, err
	}
	n := len(t)
	T, root := t[n-1], math.Sqrt(t[n-1])
	l := &polyline{make([]float64, n), make([]float64, n), make([]float64, n)}
	for k := 1; k < n; k++ {
		l.s[k], l.w[k] = t[k]/T, w[k]/root
		l.z[k] = l.z[k-1] + (l.s[k]-l.s[k-1])*(l.w[k-1]+l.w[k])/2
	}
	return Path{duration: T, root: root, line: l}, nil
}

func checkSamples(t, w []float64) error {
	if len(t) != len(w) || len(t) < 2 {
		return fmt.Errorf("noise: got %d times and %d values: give as many of each, and at least two", len(t), len(w))
	}
	if err := cmp.Or(checkFinite("t", t), checkFinite("w", w)); err != nil {
		return err
	}
	if t[0] != 0 || w[0] != 0 {
		return fmt.Errorf("noise: the first sample is W(%g) = %g, but a Brownian path starts at W(0) = 0: put that point first, or subtract the first sample from all", t[0], w[0])
	}
	for k, T := 1, t[len(t)-1]; k < len(t); k++ {
		if t[k] <= t[k-1] || t[k]/T == t[k-1]/T {
			return fmt.Errorf("noise: t[%d] = %g does not come after t[%d] = %g: sort the samples and drop repeated times", k, t[k], k-1, t[k-1])
		}
	}
	return nil
}

func (l *polyline) at(s float64) (w, z float64) {
	k := max(sort.SearchFloat64s(l.s, s), 1) - 1
	h := s - l.s[k]
	w = l.w[k] + (l.w[k+1]-l.w[k])*(h/(l.s[k+1]-l.s[k]))
	return w, l.z[k] + h*(l.w[k]+w)/2
}
