package sgks

import (
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Field is a function of x and t: a solution, a moment or a coefficient.
// The tolerance of a solve holds at the saved times. Between them a field is interpolated by cubics,
// except for its linear response to the noise, which is exact. WarningAt says whether that is good enough.
type Field struct {
	x, t []float64
	// sample returns the values at the points x, or at those of the grid if x is nil.
	sample func(x []float64, t float64) []float64

	problem  *Problem
	settings Settings
	inputs   *uncertainty
	warning  func() error            // may be nil
	between  func(t float64) float64 // the error of interpolating in time; may be nil
}

// NewField returns the field that has the values[k][i] at x[i] and t[k], and is cubic in between.
// The points and the times must increase.
func NewField(x, t []float64, values [][]float64) (*Field, error) {
	for i, axis := range [][]float64{x, t} {
		for k, value := range axis {
			if !pde.Finite(value) || k > 0 && value <= axis[k-1] {
				return nil, fmt.Errorf("%w: %c[%d] is %g: the points and times of a field must be finite and increase", ErrInvalid, "xt"[i], k, value)
			}
		}
	}
	if len(x) < 2 || len(t) < 1 || len(values) != len(t) {
		return nil, fmt.Errorf("%w: a field needs two points or more, and one row of values for each of one time or more: there are %d points, %d times and %d rows",
			ErrInvalid, len(x), len(t), len(values))
	}
	own := make([][]float64, len(values))
	for k, row := range values {
		if len(row) != len(x) || slices.ContainsFunc(row, func(v float64) bool { return !pde.Finite(v) }) {
			return nil, fmt.Errorf("%w: row %d of the values must hold one finite number for each of the %d points", ErrInvalid, k, len(x))
		}
		own[k] = slices.Clone(row)
	}
	x, t = slices.Clone(x), slices.Clone(t)
	return &Field{x: x, t: t, sample: table{x, t, trajectory.Cubics}.of(own, false)}, nil
}

// table is the points and the times at which values are known, and the way to interpolate between the points.
type table struct {
	x, times []float64
	across   trajectory.Across
}

// of returns the function that interpolates values[time][point]. A nil x stands for the table's.
// With positive, it keeps them from overshooting zero.
func (tb table) of(values [][]float64, positive bool) sampling.Values {
	return func(x []float64, t float64) []float64 {
		result := trajectory.Interpolate(tb.times, values, t, 0, len(tb.x))
		if profile := result; x != nil {
			result = make([]float64, len(x))
			for i, at := range x {
				first, weights := tb.across.Weights(tb.x, at)
				for k, weight := range weights {
					result[i] += weight * profile[first+k]
				}
			}
		}
		for i := 0; positive && i < len(result); i++ {
			result[i] = max(result[i], 0)
		}
		return result
	}
}

// Domain returns the interval in x and the last time.
func (f *Field) Domain() (a, b, T float64) { return f.x[0], f.x[len(f.x)-1], f.t[len(f.t)-1] }

// X returns points from A to B that are close enough to draw the field.
func (f *Field) X() []float64 { return slices.Clone(f.x) }

// Times returns the saved times. Those of a solve include the multiples of T/6.
func (f *Field) Times() []float64 { return slices.Clone(f.t) }

// At returns the value anywhere in the domain. It panics outside.
func (f *Field) At(x, t float64) float64 { return f.Sample([]float64{x}, t)[0] }

// Profile returns the values at time t at the points of X. It panics outside the domain.
func (f *Field) Profile(t float64) []float64 { return f.values(nil, t) }

// Sample returns the values at time t at the points x. It panics outside the domain.
func (f *Field) Sample(x []float64, t float64) []float64 {
	if len(x) == 0 {
		return nil
	}
	points := make([]float64, len(x))
	for i, at := range x {
		points[i] = within("x", at, f.x)
	}
	return f.values(points, t)
}

func (f *Field) values(x []float64, t float64) []float64 { return f.sample(x, within("t", t, f.t)) }

// Problem returns the problem that the field belongs to, and false if it belongs to none.
func (f *Field) Problem() (Problem, bool) {
	if f.problem == nil {
		return Problem{}, false
	}
	return *f.problem, true
}

// Inputs returns the uncertain inputs of which the field is a statistic, if any. Problem is then that of their medians.
func (f *Field) Inputs() []Input { return f.inputs.list() }

// Settings returns the settings of the solve that gave the field, with every choice filled in.
func (f *Field) Settings() Settings { return f.settings.clone() }

// Warning returns the ErrAccuracy that came with the field or with its solution, or else that of a resolution set
// by hand which is far too coarse, or nil. To find the second, the first call solves a path.
func (f *Field) Warning() error {
	if f.warning == nil {
		return nil
	}
	return f.warning()
}

// within returns the value if it lies between the ends of the axis, up to round-off, and panics otherwise.
func within(name string, value float64, axis []float64) float64 {
	lo, hi := axis[0], axis[len(axis)-1]
	if slack := 1e-9 * (hi - lo); !(value >= lo-slack && value <= hi+slack) {
		panic(fmt.Errorf("%w: %s = %g is outside the domain: choose %s from %g to %g", ErrInvalid, name, value, name, lo, hi))
	}
	return max(lo, min(hi, value))
}
