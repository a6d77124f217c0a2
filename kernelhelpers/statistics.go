package kernelhelpers

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
	"gonum.org/v1/gonum/stat/distuv"
)

const noVariance = "The variance is only round-off"

// varies reports whether a statistic could be taken. It fails on any error but the lack of variance.
func varies(err error) bool {
	if errors.Is(err, sgks.ErrNoVariance) {
		return false
	}
	check(err)
	return true
}

func lawAt(sol *sgks.Solution, x, t float64) (*sgks.Distribution, error) {
	return runCall("Finding the law", func() (*sgks.Distribution, error) { return sol.Distribution(x, t) })
}

// Densities draws the probability density of u at the point x, beside the Gaussian of the same mean and variance.
// It has a panel for each time, or with none for T/3, 2T/3 and T. Where there is no variance, the panel says so.
func Densities(sol *sgks.Solution, x float64, times ...float64) *Figure {
	need("Densities", "solution", sol)
	x = pointsOf("Densities", []float64{x}, sol.Mean())[0]
	label := "u at " + equals("x", x)
	times, between := timesOf("Densities", times, sol.Mean())
	return whileSound(sol, "Probability density of "+label, times, func(t float64) *chart.Panel {
		d, err := lawAt(sol, x, t)
		return densityPanel(label, "density of u", d, err)
	}).from(resultRemarks(sol)).from(between)
}

// densityPanel draws a law of the variable beside its Gaussian, or says that the error is a lack of variance.
func densityPanel(variable, label string, d *sgks.Distribution, err error) *chart.Panel {
	if !varies(err) {
		return chart.NewMessage(noVariance + ", so that there is no density.")
	}
	gaussian := distuv.Normal{Mu: d.Mean(), Sigma: math.Sqrt(d.Variance())}
	u := spaced(min(d.Quantile(0.001), gaussian.Quantile(0.001)), max(d.Quantile(0.999), gaussian.Quantile(0.999)), 240)
	return panel("", variable, "density", Line(label, u, apply(u, d.Density)),
		Line("Gaussian of the same mean and variance", u, apply(u, gaussian.Prob)))
}

// Quantiles draws the median against x, in bands that hold the middle 50% and 90% of the realizations at each point.
// It has a panel for each time, or with none for T/3, 2T/3 and T.
func Quantiles(sol *sgks.Solution, times ...float64) *Figure {
	need("Quantiles", "solution", sol)
	times, between := timesOf("Quantiles", times, sol.Mean())
	bands := runEach("Finding quantiles", times, func(t float64) ([][]float64, error) { return sol.Quantiles(t, 0.05, 0.25, 0.5, 0.75, 0.95) })
	return whileSound(sol, "u(x, t) against x: median, 25% to 75%, 5% to 95%", times, func(t float64) *chart.Panel {
		q := bands[t]
		return panel("", "x", "u(x, t)",
			Line("median", sol.X(), q[2]),
			Series{data: chart.Series{Label: "25% to 75%", X: sol.X(), Low: q[1], High: q[3], Beneath: 1}}.Style(0),
			Series{data: chart.Series{Label: "5% to 95%", X: sol.X(), Low: q[0], High: q[4]}}.Style(0))
	}).ShareY().from(resultRemarks(sol)).from(between)
}

// Exceedances draws, against x, the probability that u exceeds each of the levels at time t.
func Exceedances(sol *sgks.Solution, t float64, levels ...float64) *Figure {
	need("Exceedances", "solution", sol)
	if len(levels) == 0 {
		failf("Exceedances: give a level after the time")
	}
	about := "P(u > level) against x: " + strings.Join(apply(levels, func(level float64) string { return equals("level", level) }), ", ")
	t, between := timeOf("Exceedances", t, sol.Mean())
	return whileSound(sol, about, []float64{t}, func(t float64) *chart.Panel {
		chances := runEach("Finding probabilities", levels, func(level float64) ([]float64, error) { return sol.Exceedance(t, level) })
		return panel("", "x", "P(u > level)", apply(levels, func(level float64) Series { return Line(equals("level", level), sol.X(), chances[level]) })...)
	}).from(resultRemarks(sol)).from(between)
}

// Covariances draws the covariance of u between any two points at time t, as a colour map.
func Covariances(sol *sgks.Solution, t float64) *Figure {
	need("Covariances", "solution", sol)
	x := thinned(sol.X(), 101)
	t, between := timeOf("Covariances", t, sol.Mean())
	f := whileSound(sol, "Colour map of the covariance between two points", []float64{t}, func(t float64) *chart.Panel {
		lower := runEach("Finding covariances", x, func(x1 float64) ([]float64, error) {
			return apply(x[:slices.Index(x, x1)+1], func(x2 float64) float64 { return sol.Covariance(x1, x2, t) }), nil
		})
		values := make([][]float64, len(x))
		for i := range x {
			for j := range x {
				values[i] = append(values[i], lower[x[max(i, j)]][min(i, j)])
			}
		}
		return chart.NewMap("x₁", "x₂", "covariance", x, x, values)
	})
	return f.Size(5.2, 4.2).from(resultRemarks(sol)).from(between)
}

// Statistics lists the moments and quantiles of u at the point x, for each time, or with none for T/3, 2T/3 and T.
// The last two columns hold about one standard error of the skewness and of the kurtosis.
func Statistics(sol *sgks.Solution, x float64, times ...float64) *Table {
	need("Statistics", "solution", sol)
	x = pointsOf("Statistics", []float64{x}, sol.Mean())[0]
	table := NewTable("t", "Mean", "Standard deviation", "Skewness", "Kurtosis", "5%", "Median", "95%", "Skewness error", "Kurtosis error")
	caption := fmt.Sprintf("The law of u at %s. A Gaussian has skewness 0 and kurtosis 3.", equals("x", x))
	var blank, heavy, failed string
	last := lastSound(sol)
	times, between := timesOf("Statistics", times, sol.Mean())
	inParts(len(times), func(i int) {
		t, row := times[i], make([]cell, len(table.header))
		if row[0] = number(t); t > last {
			failed = " " + failedAfter(last)
		} else if d, err := lawAt(sol, x, t); varies(err) {
			doubts := Must(runCall("Checking the law", func() ([]float64, error) { return []float64{d.SkewnessError(), d.KurtosisError()}, nil }))
			values := []float64{d.Mean(), math.Sqrt(d.Variance()), d.Skewness(), d.Kurtosis(), d.Quantile(0.05), d.Quantile(0.5), d.Quantile(0.95)}
			copy(row[1:], append(apply(values, number), apply(doubts, rough)...))
			if !finite(slices.Max(doubts)) {
				heavy = " An error of ∞ means that a tail is too heavy to tell that moment."
			}
		} else {
			row[1] = number(sol.Mean().At(x, t))
			blank = " " + noVariance + " where a row has only the mean."
		}
		table.rows = append(table.rows, row)
	})
	return table.from(resultRemarks(sol)).from(between).Caption("%s", caption+blank+heavy+failed)
}
