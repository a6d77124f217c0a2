package sgks

import (
	"fmt"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
)

// Errors holds the paper's two errors against time.
type Errors struct {
	Times []float64
	// Absolute is Δa of (30): the mean over x of the size of the difference.
	Absolute []float64
	// Relative is Δr of (32): Δa over the mean size of the reference. Where the reference is
	// zero everywhere, or only round-off beside Δa, it is 1, unless Δa is 0 too.
	Relative []float64
}

// Compare returns the errors of a field against a reference on the same domain.
// It uses the times and the points of whichever has fewer.
func Compare(got, reference *Field) (Errors, error) {
	if got == nil || reference == nil {
		return Errors{}, fmt.Errorf("%w: a field to compare is nil: check the error of the solve that should have made it", ErrInvalid)
	}
	for i, pair := range [][2][]float64{{got.x, reference.x}, {got.t, reference.t}} {
		a, b := pair[0], pair[1]
		lo, hi := a[0], a[len(a)-1]
		if max(math.Abs(lo-b[0]), math.Abs(hi-b[len(b)-1])) > 1e-10*(hi-lo) {
			return Errors{}, fmt.Errorf("%w: one field has %c from %g to %g, and the other from %g to %g: compare solutions on one domain",
				ErrInvalid, "xt"[i], lo, hi, b[0], b[len(b)-1])
		}
	}
	coarse, times := got, got.t
	if len(reference.x) < len(got.x) {
		coarse = reference
	}
	if len(reference.t) < len(times) {
		times = reference.t
	}
	on := func(f *Field, t float64) []float64 {
		if slices.Equal(f.x, coarse.x) {
			return f.Profile(t)
		}
		return f.Sample(coarse.x, t)
	}
	e := Errors{slices.Clone(times), make([]float64, len(times)), make([]float64, len(times))}
	for k, t := range times {
		e.Absolute[k], e.Relative[k] = pde.Difference(coarse.x, on(got, t), on(reference, t))
	}
	return e, nil
}

// At returns the errors at time t, which are linear between the Times. It panics outside them.
func (e Errors) At(t float64) (absolute, relative float64) {
	if len(e.Times) == 0 {
		panic(fmt.Errorf("%w: the Errors are empty: make them with Compare", ErrInvalid))
	}
	t = within("t", t, e.Times)
	k, found := slices.BinarySearch(e.Times, t)
	if found {
		return e.Absolute[k], e.Relative[k]
	}
	back := (e.Times[k] - t) / (e.Times[k] - e.Times[k-1])
	return (1-back)*e.Absolute[k] + back*e.Absolute[k-1], (1-back)*e.Relative[k] + back*e.Relative[k-1]
}

// Slope returns the paper's ς: the least-squares fit of Δa ≈ ς·t.
func (e Errors) Slope() float64 {
	var product, square float64
	for k, t := range e.Times {
		product, square = product+t*e.Absolute[k], square+t*t
	}
	if square == 0 {
		return 0
	}
	return product / square
}
