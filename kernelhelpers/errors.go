package kernelhelpers

import (
	"math"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

const (
	absoluteLabel = "absolute error Δa"
	relativeLabel = "relative error Δr (%)"
	errorNames    = "Δa is the mean over x of |error|, Δr is Δa over the mean of |u|, and ς is the slope of a line ςt fitted to Δa."
)

// errorCurve is an error against time. It has a band if low and high have times.
type errorCurve struct {
	label             string
	middle, low, high sgks.Errors
	look              *chart.Series // that of its field in an overlay, or nil
}

// Errors draws the absolute error (30) with its fitted line ςt, and the relative error (32), against time.
// Bare errors hold no warning of the fields compared: [Overlay.Errors] keeps those.
func Errors(e sgks.Errors) *Figure {
	if n := len(e.Times); n == 0 || len(e.Absolute) != n || len(e.Relative) != n {
		failf("Errors: got %d times, %d absolute and %d relative errors: pass the result of sgks.Compare", n, len(e.Absolute), len(e.Relative))
	}
	return errorFigure(errorCurve{middle: e})
}

// errorFigure has logarithmic axes for several curves, so that none is flattened by another.
func errorFigure(curves ...errorCurve) *Figure {
	peaks := apply(curves, func(c errorCurve) float64 { return slices.Max(c.middle.Absolute) })
	logarithmic := len(curves) > 1 && slices.Max(peaks) > 0
	lines := func(pick func(sgks.Errors) []float64) []Series {
		values := func(e sgks.Errors) []float64 {
			v := floats(pick(e))
			if e.Times[0] == 0 && v[0] < 1e-6*slices.Max(v) {
				v[0] = 0 // round-off in the initial values would stretch a logarithmic axis
			}
			return v
		}
		return apply(curves, func(c errorCurve) Series {
			s := Line(c.label, c.middle.Times, values(c.middle))
			if s.data.Solid = true; c.look != nil {
				s = s.Style(c.look.Style)
				s.data.Variant = c.look.Variant
			}
			if c.low.Times != nil {
				s = s.Band(values(c.low), values(c.high))
			}
			return s
		})
	}
	absolute := lines(func(e sgks.Errors) []float64 { return e.Absolute })
	relative := lines(func(e sgks.Errors) []float64 { return apply(e.Relative, percent) })
	if e := curves[0].middle; len(curves) == 1 {
		slope := e.Slope()
		fit := apply(e.Times, func(t float64) float64 { return slope * t })
		absolute = append(absolute, Line("fitted line ςt, slope ς = "+numeral.Round(slope, 2), e.Times, fit).Guide())
	}
	f := newFigure("Absolute and "+describe("time", "relative error", relative),
		panel("", "t", absoluteLabel, absolute...), panel("", "t", relativeLabel, relative...))
	if logarithmic {
		f.LogY()
	}
	return f
}

func percent(share float64) float64 { return 100 * share }

// compared returns the errors of each field but the first.
func (o Overlay) compared() (curves []errorCurve) {
	looks := styled(o.lines(func(*sgks.Field) (x, y []float64) { return []float64{0}, []float64{0} }))
	for i, f := range o.fields[1:] {
		curves = append(curves, errorCurve{label: o.labels[i+1], look: looks[i+1], middle: Must(sgks.Compare(f, o.fields[0]))})
	}
	return curves
}

// Errors draws the absolute error (30) and the relative error (32) of each field against the first, over time.
// Several curves get logarithmic axes. A single one comes with its fitted line ςt.
func (o Overlay) Errors() *Figure {
	r := o.remarks("Errors", 2)
	return errorFigure(o.compared()...).from(r)
}

// ErrorProfiles draws the distance of each field from the first against x, with a curve for each time.
func (o Overlay) ErrorProfiles(times ...float64) *Figure {
	times, r := o.at("ErrorProfiles", 2, times)
	var panels []*chart.Panel
	for i, f := range o.fields[1:] {
		x := pointsOf("ErrorProfiles", f.X(), o.fields[0])
		panels = append(panels, panel(o.labels[i+1], "x", "|error|", byTime(times, x, func(t float64) []float64 {
			return apply(difference(f, o.fields[0], x, t), math.Abs)
		})...))
	}
	return newFigure("Error against x at several times, relative to "+o.labels[0], panels...).from(r)
}

// ErrorTable lists, for each field against the first, the absolute error at the times, its slope ς, and the largest relative error.
func (o Overlay) ErrorTable(times ...float64) *Table {
	times, r := o.at("ErrorTable", 2, times)
	list := measures(times, Claims{})
	t := NewTable(append([]string{"Against " + o.labels[0]}, apply(list, func(m measure) string { return m.name })...)...).Digits(2)
	for i, c := range o.compared() {
		// The curve holds only saved times, and says nothing of the error between them.
		at := apply(times, func(t float64) cell { return number(Must(compareAt(o.fields[i+1], o.fields[0], t)).Absolute[0]) })
		overall := apply(list[len(times):], func(m measure) cell { return number(m.of(c.middle)) })
		t.rows = append(t.rows, slices.Concat([]cell{{text: c.label}}, at, overall))
	}
	return t.from(r).Caption("%s", errorNames)
}

// measure is one number that sums up the errors on one path.
type measure struct {
	name, claim string
	of          func(sgks.Errors) float64
}

func measures(times []float64, claims Claims) []measure {
	list := apply(times, func(t float64) measure {
		return measure{"Δa at " + equals("t", t), claims.Absolute, func(e sgks.Errors) float64 {
			absolute, _ := e.At(t)
			return absolute
		}}
	})
	return append(list, measure{"slope ς", claims.Slope, sgks.Errors.Slope},
		measure{"largest Δr (%)", claims.Relative, func(e sgks.Errors) float64 { return percent(slices.Max(e.Relative)) }})
}
