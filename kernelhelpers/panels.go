package kernelhelpers

import (
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/kernelhelpers/internal/numeral"
)

// across returns a figure with a panel for each value of the named variable.
func across(name string, values []float64, xLabel, yLabel string, draw func(v float64) []Series) *Figure {
	var about string
	f := panelsFor(name, values, func(v float64) *chart.Panel {
		series := draw(v)
		about = describe(xLabel, yLabel, series)
		return panel("", xLabel, yLabel, series...)
	})
	f.about = about + f.about
	return f
}

// panelsFor titles each panel with its value. The figure's description says only where the panels are taken.
func panelsFor(name string, values []float64, draw func(v float64) *chart.Panel) *Figure {
	if len(values) > mostPanels {
		failf("%d values of %s make too many panels: give at most %d", len(values), name, mostPanels)
	}
	panels := Each(values, func(v float64) *chart.Panel {
		p := draw(v)
		p.Plot.Title.Text = equals(name, v)
		return p
	})
	places := apply(values, brief)
	return newFigure(", at "+name+" = "+strings.Join(places, ", "), panels...)
}

// frameTimes returns the times of the frames of an animation.
func frameTimes(first, last float64) []float64 { return spaced(first, last, 60) }

// animation returns a figure of u against x that plays from the first time to the last.
func animation(first, last float64, draw func(t float64) []Series) *Figure {
	var about string
	frames := apply(frameTimes(first, last), func(t float64) chart.Frame {
		series := draw(t)
		about = describe("x", "u(x, t)", series)
		return chart.Frame{Label: "t = " + numeral.Round(t, 3), Series: styled(series)}
	})
	return newFigure("Animation in time of "+about, chart.NewAnimation("x", "u(x, t)", frames))
}
