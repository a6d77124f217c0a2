package kernelhelpers

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// mostPanels is how many times or points one figure takes.
const mostPanels = 24

// need fails if a helper is given a nil pointer, or a result that no solve has made.
func need[T any](helper, what string, value T) {
	if !made(value) {
		failf("%s: the %s is nil or empty: pass the result of a solve that succeeded", helper, what)
	}
}

func made[T any](value T) bool {
	v := reflect.ValueOf(value)
	return v.IsValid() && !(v.Kind() == reflect.Pointer && (v.IsNil() || v.Elem().IsZero()))
}

// timesOf checks the times that a helper is given for a field. With none it returns T/3, 2T/3 and T.
// The remarks, which the helper must pass on, warn if interpolation between the saved times misses the tolerance at any.
func timesOf(helper string, times []float64, f *sgks.Field) (_ []float64, between remarks) {
	times = commonTimes(helper, times, f)
	for i, t := range times {
		if err := f.WarningAt(t); err != nil {
			if later := slices.IndexFunc(times[i+1:], func(t float64) bool { return f.WarningAt(t) != nil }); later >= 0 {
				err = fmt.Errorf("%w. It misses at t = %.6g too, and may at others", err, times[i+1+later])
			}
			between.warn(err)
			break
		}
	}
	return times, between
}

// timeOf is timesOf for one time.
func timeOf(helper string, t float64, f *sgks.Field) (_ float64, between remarks) {
	times, between := timesOf(helper, []float64{t}, f)
	return times[0], between
}

// commonTimes checks that every field reaches the times. With none it returns T/3, 2T/3 and T.
func commonTimes(helper string, times []float64, fields ...*sgks.Field) []float64 {
	first, last := commonSpan(helper, fields)
	if len(times) == 0 {
		return slices.Compact(spaced(first, last, 3)[1:])
	}
	return inside(helper, "t", times, first, last)
}

// commonSpan returns the first and the last time that all fields reach.
func commonSpan(helper string, fields []*sgks.Field) (first, last float64) {
	first, last = math.Inf(-1), math.Inf(1)
	for _, f := range fields {
		times := f.Times()
		first, last = max(first, times[0]), min(last, times[len(times)-1])
	}
	if first > last {
		failf("%s: the fields have no time in common: one ends at t = %g, and another starts at %g", helper, last, first)
	}
	return first, last
}

// pointsOf checks that every field holds the points. With none it returns the middle.
func pointsOf(helper string, points []float64, fields ...*sgks.Field) []float64 {
	a, b, _ := fields[0].Domain()
	for _, f := range fields {
		left, right, _ := f.Domain()
		a, b = max(a, left), min(b, right)
	}
	if len(points) == 0 {
		points = []float64{a/2 + b/2}
	}
	return inside(helper, "x", points, a, b)
}

// inside forgives round-off at the ends.
func inside(helper, name string, values []float64, lo, hi float64) []float64 {
	slack := 1e-12 * (hi - lo)
	return apply(values, func(v float64) float64 {
		if !(v >= lo-slack && v <= hi+slack) {
			failf("%s: %s = %g is outside the solution: choose %[2]s from %[4]g to %g", helper, name, v, lo, hi)
		}
		return max(lo, min(hi, v))
	})
}

// equals writes a name and its value, as in "t = 1.5".
func equals(name string, v float64) string { return name + " = " + brief(v) }

// brief writes a number that could have been typed as it is, and rounds any other, such as 2/3, to four digits.
func brief(v float64) string {
	if typed := numeral.Round(v, 6); typed == numeral.Round(v, 12) {
		return typed
	}
	return numeral.Round(v, 4)
}

// trace returns f at x for each of the times.
func trace(f *sgks.Field, x float64, times []float64) []float64 {
	return apply(times, func(t float64) float64 { return f.At(x, t) })
}

// drawingTimes returns times at which to draw a field. They are the saved ones if straight lines will do between them.
// A realization needs more: it follows its Brownian path between the saved times too.
func drawingTimes(f *sgks.Field) []float64 {
	const fine = 600
	times := f.Times()
	if len(times) > fine/2 || len(times) < 2 {
		return times
	}
	a, b, T := f.Domain()
	x := spaced(a, b, 7)
	var gap, swing float64
	start := f.Sample(x, times[0])
	for _, place := range thinned(spaced(0, float64(len(times)-2), max(1, len(times)-2)), 6) {
		t0, t1 := times[int(place+0.5)], times[int(place+0.5)+1]
		before, between, after := f.Sample(x, t0), f.Sample(x, t0/2+t1/2), f.Sample(x, t1)
		for i := range x {
			gap, swing = max(gap, math.Abs(between[i]-before[i]/2-after[i]/2)), max(swing, math.Abs(after[i]-start[i]))
		}
	}
	if gap <= swing/200 {
		return times
	}
	return spaced(times[0], T, fine)
}

// thinned returns at most n of the values, evenly picked, with the first and the last.
func thinned(values []float64, n int) []float64 {
	if len(values) <= n {
		return values
	}
	picked := make([]float64, n)
	for i := range picked {
		picked[i] = values[i*(len(values)-1)/(n-1)]
	}
	return picked
}
