package kernelhelpers

import (
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"gonum.org/v1/gonum/stat"
)

// Convergence draws the series on logarithmic axes, with a marker at each point of all but the guides.
// It suits an error against a step, a number of terms or a cost.
func Convergence(xLabel, yLabel string, series ...Series) *Figure {
	return Plot(xLabel, yLabel, apply(series, func(s Series) Series {
		if !s.data.Guide && len(s.data.X) <= 100 {
			return s.Marked()
		}
		return s
	})...).LogX().LogY()
}

// logarithms returns those of the points that logarithmic axes can show.
func (s Series) logarithms() (x, y []float64) {
	for i := range s.data.Y {
		if a, b := math.Log(s.data.X[i]), math.Log(s.data.Y[i]); !math.IsNaN(a+b) && !math.IsInf(a+b, 0) {
			x, y = append(x, a), append(y, b)
		}
	}
	return x, y
}

// Fitted adds to the label the slope of the least-squares line through the points, on logarithmic axes.
// A series without two positive points stays as it is.
func (s Series) Fitted() Series {
	if x, y := s.logarithms(); len(x) > 1 && slices.Min(x) < slices.Max(x) {
		_, slope := stat.LinearRegression(x, y, nil, false)
		s.data.Label = strings.TrimSpace(s.data.Label + " (slope " + numeral.Fixed(slope, 2) + ")")
	}
	return s
}

// Slope returns a guide y ∝ xᵖ that runs a little below the series, to judge its order by.
func (s Series) Slope(p float64) Series {
	if math.IsNaN(p) || math.IsInf(p, 0) || len(s.data.X) == 0 {
		failf("Slope: needs a series with points and a finite slope, got %s and %g", count(len(s.data.X), "point"), p)
	}
	x, y := s.logarithms()
	if len(x) == 0 {
		return Series{}.Guide()
	}
	for i := range y {
		y[i] -= p * x[i]
	}
	level := stat.Mean(y, nil) - math.Ln2
	at := apply(spaced(slices.Min(x), slices.Max(x), 32), math.Exp)
	return Line("slope "+numeral.Round(p, 3), at, apply(at, func(x float64) float64 { return math.Exp(level + p*math.Log(x)) })).Guide()
}
