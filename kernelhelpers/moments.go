package kernelhelpers

import (
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
)

// Random is a solution with a mean and a variance: the result of [Solve] or of [Ensemble].
type Random interface {
	Mean() *sgks.Field
	Variance() *sgks.Field
	Problem() sgks.Problem
	Settings() sgks.Settings
	Warning() error
}

// spreadLabel names the band of a spread.
const spreadLabel = "mean ± 2 standard deviations"

// edges returns those of the band, and their standard errors.
func (m moments) edges() (low, high, errors []float64) {
	if m.meanError != nil {
		errors = offset(m.meanError, 2, m.deviationError)
	}
	return offset(m.mean, -2, m.deviation), offset(m.mean, 2, m.deviation), errors
}

// spreads returns the function that draws, over x, the spread at each of the places: the mean in a band of two
// standard deviations to each side. If their errors would show on a common scale, it draws those at every place.
func spreads(x, places []float64, at func(place float64) moments) func(place float64) []Series {
	var errors, values []float64
	all := map[float64]moments{}
	for _, place := range places {
		all[place] = at(place)
		low, high, e := all[place].edges()
		errors, values = append(errors, e...), slices.Concat(values, low, high)
	}
	banded := visible(errors, values)
	return func(place float64) []Series {
		m := all[place]
		low, high, errors := m.edges()
		series := []Series{Line(spreadLabel, x, m.mean).Band(low, high)}
		if banded && errors != nil {
			series = append(series, errorBand(x, m.mean, m.meanError).Style(1), errorBand(x, low, errors).Style(1), errorBand(x, high, errors).Style(1))
			series[1].data.Label = errorBandLabel
		}
		return series
	}
}

// spreadsInX is spreads at the times up to the last.
func spreadsInX(r Random, times []float64, last float64) func(t float64) []Series {
	return spreads(r.Mean().X(), slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return t > last }),
		func(t float64) moments { return momentsAt(r, t) })
}

// Spread draws the mean against x, in a band of two standard deviations to each side.
// It has a panel for each time, or with none for T/3, 2T/3 and T.
//
// The errors of the mean and of the band's edges are drawn if they are large enough to see.
// Where an expansion has failed, the panel says so in place of its mean.
// It has failed from the first time past its Horizon at which its mean or its deviation errs by over ten tolerances
// and 1% of the size of the solution.
func Spread(r Random, times ...float64) *Figure {
	need("Spread", "solution", r)
	times, between := timesOf("Spread", times, r.Mean())
	source, notes := estimateErrors(r)
	draw := spreadsInX(source, times, lastSound(r))
	return whileSound(r, "u(x, t) against x: "+spreadLabel, times, func(t float64) *chart.Panel {
		return panel("", "x", "u(x, t)", draw(t)...)
	}).ShareY().from(notes).from(between)
}

// SpreadTraces is [Spread] against time. It has a panel for each point x, or with none for the middle.
// It ends where an expansion fails.
func SpreadTraces(r Random, points ...float64) *Figure {
	need("SpreadTraces", "solution", r)
	points = pointsOf("SpreadTraces", points, r.Mean())
	source, notes := estimateErrors(r)
	last := lastSound(r)
	times := slices.DeleteFunc(r.Mean().Times(), func(t float64) bool { return t > last })
	return across("x", points, "t", "u(x, t)", spreads(times, points, func(x float64) moments {
		return momentsAlong(source, func(f *sgks.Field) []float64 { return trace(f, x, times) })
	})).ShareY().from(notes).endingAt(last, r)
}

// AnimateSpread plays the figure of [Spread] from t = 0 to T, as [Overlay.Animate] does. It ends where an expansion fails.
func AnimateSpread(r Random) *Figure {
	need("AnimateSpread", "solution", r)
	source, notes := estimateErrors(r)
	last := lastSound(r)
	return animation(0, last, spreadsInX(source, frameTimes(0, last), last)).from(notes).endingAt(last, r)
}

// endingAt says why the figure stops at the last time, if that is before T.
func (f *Figure) endingAt(last float64, r Random) *Figure {
	if last < r.Problem().T {
		f.sheet.Notes = append(f.sheet.Notes, failedAfter(last))
	}
	return f
}
