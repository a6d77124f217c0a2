package kernelhelpers

import (
	"math"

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

// spread is the mean in a band of two standard deviations to each side.
func spread(x, mean, variance []float64) []Series {
	low, high := make([]float64, len(x)), make([]float64, len(x))
	for i, m := range mean {
		low[i], high[i] = m-2*math.Sqrt(variance[i]), m+2*math.Sqrt(variance[i])
	}
	return []Series{Line("mean ± 2 standard deviations", x, mean).Band(low, high)}
}

// spreadInX returns the spread as a function of time.
func spreadInX(r Random) func(t float64) []Series {
	mean, variance := r.Mean(), r.Variance()
	return func(t float64) []Series { return spread(mean.X(), mean.Profile(t), variance.Sample(mean.X(), t)) }
}

// Spread draws the mean against x, in a band of two standard deviations to each side.
// It has a panel for each time, or with none for T/3, 2T/3 and T.
func Spread(r Random, times ...float64) *Figure {
	need("Spread", "solution", r)
	return across("t", timesOf("Spread", times, r.Mean()), "x", "u(x, t)", spreadInX(r)).ShareY().from(resultRemarks(r))
}

// SpreadTraces draws the mean against time, in a band of two standard deviations to each side.
// It has a panel for each point x, or with none for the middle.
func SpreadTraces(r Random, points ...float64) *Figure {
	need("SpreadTraces", "solution", r)
	mean, variance := r.Mean(), r.Variance()
	return across("x", pointsOf("SpreadTraces", points, mean), "t", "u(x, t)", func(x float64) []Series {
		times := mean.Times()
		return spread(times, trace(mean, x, times), trace(variance, x, times))
	}).ShareY().from(resultRemarks(r))
}

// AnimateSpread plays the figure of [Spread] from t = 0 to T, as [Overlay.Animate] does.
func AnimateSpread(r Random) *Figure {
	need("AnimateSpread", "solution", r)
	return animation(0, r.Problem().T, spreadInX(r)).from(resultRemarks(r))
}
