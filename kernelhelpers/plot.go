package kernelhelpers

import (
	"math"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
)

// Number is the element type of the slices that can be plotted.
type Number interface {
	~int | ~int32 | ~int64 | ~uint64 | ~float32 | ~float64
}

// Series is a labelled set of numbers for [Plot]. One with an empty label stays out of the legend.
// It holds a copy of its data.
type Series struct {
	data    chart.Series
	fixed   bool    // its style is set by hand
	method  string  // words that name its method, where the label does not
	remarks remarks // of the table that it was taken from
}

// Line joins the points (x[i], y[i]). A NaN leaves a gap.
func Line[X, Y Number](label string, x []X, y []Y) Series {
	if len(x) != len(y) || len(x) == 0 {
		failf("series %q has %d x values and %d y values: it needs as many of each, and at least one", label, len(x), len(y))
	}
	return Series{data: chart.Series{Label: label, X: floats(x), Y: floats(y), Line: true}}
}

// Points marks the points (x[i], y[i]).
func Points[X, Y Number](label string, x []X, y []Y) Series {
	s := Line(label, x, y)
	s.data.Line, s.data.Markers = false, true
	return s
}

// Func is the graph of f from a to b, through 601 points.
func Func(label string, a, b float64, f func(float64) float64) Series {
	if f == nil || !(a < b) || math.IsInf(b-a, 0) {
		failf("Func %q: needs a function and a finite range with a < b, got %g to %g", label, a, b)
	}
	return Curve(label, spaced(a, b, 600), f)
}

// Curve joins the points (x, f(x)) for the given x.
func Curve[X Number](label string, x []X, f func(X) float64) Series {
	return Line(label, x, Each(x, f))
}

// Dots marks the points (x, f(x)) for the given x.
func Dots[X Number](label string, x []X, f func(X) float64) Series {
	return Points(label, x, Each(x, f))
}

// Each returns f of each of the values, in their order. Any solves in f share one progress bar.
func Each[S, T any](values []S, f func(S) T) []T {
	defer explain()
	results := make([]T, len(values))
	inParts(len(values), func(i int) { results[i] = f(values[i]) })
	return results
}

// Span returns n numbers at equal distances from a to b.
func Span(a, b float64, n int) []float64 {
	if n < 2 || n > 1e7 {
		failf("Span: n is %d: ask for 2 to 10⁷ numbers", n)
	}
	return spaced(a, b, n-1)
}

// Band adds a shaded band from low[i] to high[i] around the series.
func (s Series) Band(low, high []float64) Series {
	if n := len(s.data.X); len(low) != n || len(high) != n {
		failf("the band of series %q has %d lower and %d upper values: it needs %d of each", s.data.Label, len(low), len(high), n)
	}
	s.data.Low, s.data.High = floats(low), floats(high)
	return s
}

// Marked adds a marker at each point of a line.
func (s Series) Marked() Series {
	s.data.Markers = true
	return s
}

// Guide draws the series as a thin black line, for a theory or a bound that the data are set against.
func (s Series) Guide() Series {
	s.data.Guide, s.data.Line, s.data.Markers = true, true, false
	return s
}

// Faint draws the series as a thin grey line, so that a rough curve does not hide the smooth ones after it.
func (s Series) Faint() Series {
	s.data.Faint, s.fixed = true, true
	return s
}

// Style gives the series colour, dash and marker number n, counted from 0, in place of the next in turn.
func (s Series) Style(n int) Series {
	if n < 0 {
		failf("Style: %d is negative: styles count from 0", n)
	}
	s.data.Style, s.fixed = n, true
	return s
}

// Plot draws the series on one pair of axes.
func Plot(xLabel, yLabel string, series ...Series) *Figure {
	if len(series) == 0 {
		failf("Plot: nothing to draw: pass a Line, Points or Func")
	}
	f := newFigure(describe(xLabel, yLabel, series), panel("", xLabel, yLabel, series...))
	for _, s := range series {
		f.inherit(s.remarks)
	}
	return f
}

// Bars draws one bar for each name.
func Bars[Y Number](yLabel string, names []string, values []Y) *Figure {
	if len(names) != len(values) || len(names) == 0 {
		failf("Bars: got %d names and %d values: it needs as many of each, and at least one", len(names), len(values))
	}
	bars := chart.NewBars("", yLabel, append([]string(nil), names...), &chart.Series{Y: floats(values)})
	return newFigure("Bars of "+yLabel+" for "+strings.Join(names, ", "), bars)
}

func panel(title, xLabel, yLabel string, series ...Series) *chart.Panel {
	p := chart.NewPanel(xLabel, yLabel, styled(series)...)
	p.Plot.Title.Text = title
	return p
}

func describe(xLabel, yLabel string, series []Series) string {
	var labels []string
	for _, s := range series {
		if s.data.Label != "" {
			labels = append(labels, s.data.Label)
		}
	}
	return strings.TrimSuffix(yLabel+" against "+xLabel+": "+strings.Join(labels, ", "), ": ")
}

func floats[T Number](values []T) []float64 {
	return apply(values, func(v T) float64 { return float64(v) })
}

func apply[S, T any](values []S, f func(S) T) []T {
	results := make([]T, len(values))
	for i, v := range values {
		results[i] = f(v)
	}
	return results
}

// spaced cuts [a, b] into n equal parts and returns their n+1 ends.
func spaced(a, b float64, n int) []float64 {
	x := make([]float64, n+1)
	for i := range x {
		x[i] = a + (b-a)*(float64(i)/float64(n))
	}
	x[n] = b
	return x
}
