package kernelhelpers

import (
	"context"
	"fmt"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// bandErrors is the half-width of the band of a statistic, in standard errors.
const bandErrors = 2

// leastPower is the share of a spectrum at which its band ends, if it would reach the zero that a logarithmic axis lacks.
const leastPower = 0.01

// Lyapunov is [sgks.LyapunovSpectrum] for a cell, in the manner of [Solve].
func Lyapunov(p sgks.Problem, s sgks.Settings, count int, paths ...noise.Path) *sgks.Statistic {
	exponents := run("Finding Lyapunov exponents", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Statistic, error) {
		return sgks.LyapunovSpectrum(ctx, p, reporting(s, report), count, paths...)
	})
	status.solved(traitsOf("Lyapunov", p, s), exponents.Warning())
	return exponents
}

// Estimate is a statistic as a series for [Plot], in a band of two standard errors to each side if it has errors.
func Estimate(label string, s *sgks.Statistic) Series {
	r := statisticRemarks("Estimate", s)
	series := Line(label, s.At, s.Value)
	if s.Variable == "i" || len(s.At) == 1 {
		series = series.Marked()
	}
	if s.Error != nil {
		series = series.around(s.Error, bandErrors)
		for i := 0; s.Variable == "k" && i < len(s.Value); i++ {
			series.data.Low[i] = max(series.data.Low[i], leastPower*s.Value[i])
		}
	}
	series.remarks = r
	return series
}

// around adds a band of a multiple of the widths.
func (s Series) around(widths []float64, factor float64) Series {
	low, high := floats(s.data.Y), floats(s.data.Y)
	for i, y := range s.data.Y {
		low[i], high[i] = y-factor*widths[i], y+factor*widths[i]
	}
	return s.Band(low, high)
}

// Graph draws statistics, with a panel for each quantity. A band holds two standard errors to each side.
// The history of a solution also has thin lines at one standard deviation, if it is alone in its panel.
// A spectrum has logarithmic axes.
func Graph(statistics ...*sgks.Statistic) *Figure {
	if len(statistics) == 0 {
		failf("Graph: nothing to draw: pass a History, a Spectrum, a Correlation or the result of Lyapunov")
	}
	var groups [][]*sgks.Statistic
	for _, s := range statistics {
		need("Graph", "statistic", s)
		i := slices.IndexFunc(groups, func(g []*sgks.Statistic) bool { return g[0].Name == s.Name && g[0].Variable == s.Variable })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	if len(groups) > mostPanels {
		failf("Graph: %d quantities make too many panels: give at most %d", len(groups), mostPanels)
	}
	f := Grid(min(len(groups), 3), apply(groups, graphOf)...)
	if len(groups) == 4 {
		f.sheet.Columns = 2
	}
	return f
}

// graphOf draws the statistics of one quantity.
func graphOf(group []*sgks.Statistic) *Figure {
	first, labels := group[0], apply(group, graphLabel)
	var series []Series
	for i, s := range group {
		label := labels[i]
		if slices.Contains(labels[:i], label) || slices.Contains(labels[i+1:], label) {
			label = fmt.Sprintf("%d: %s", i+1, label)
		}
		series = append(series, Estimate(label, s))
	}
	if len(group) == 1 && first.Variable == "t" && first.Deviation != nil && first.Paths() > 1 {
		spread := series[0].around(first.Deviation, 1).data
		low, high := Line("± 1 standard deviation", first.At, spread.Low).Faint(), Line("", first.At, spread.High).Faint()
		series = append(series, low, high)
	}
	f := Plot(first.Variable, first.Name, series...)
	if first.Variable == "k" {
		f.LogX().LogY()
	}
	return f
}

func graphLabel(s *sgks.Statistic) string {
	switch {
	case s.Variable == "t" && s.Error != nil:
		return "expectation ± 2 standard errors"
	case s.Variable == "t":
		return "one path"
	case s.From == s.To:
		return equals("t", s.From)
	}
	return equals("t", s.From) + " to " + brief(s.To)
}

// TableOf lists a statistic, with its standard error and its deviation where it has them. [Save] writes it as .csv or .npz.
func TableOf(s *sgks.Statistic) *Table {
	r := statisticRemarks("TableOf", s)
	header, columns := []string{s.Variable, s.Name}, [][]float64{s.At, s.Value}
	if s.Error != nil {
		header, columns = append(header, "error"), append(columns, s.Error)
	}
	if s.Deviation != nil {
		header, columns = append(header, "deviation"), append(columns, s.Deviation)
	}
	r.record([]parameter{named("from", s.From), named("to", s.To)})
	return Tabulate(header, columns...).from(r)
}

// DensitiesOf is [Densities] for a quantity, such as sgks.Energy(). The times must be saved ones, as the multiples of T/6 are.
func DensitiesOf(sol *sgks.Solution, q sgks.Quantity, times ...float64) *Figure {
	need("DensitiesOf", "solution", sol)
	return whileSound(sol, "Probability density of "+q.String(), commonTimes("DensitiesOf", times, sol.Mean()), func(t float64) *chart.Panel {
		d, err := runCall("Finding the law", func() (*sgks.Distribution, error) { return sol.DistributionOf(q, t) })
		return densityPanel(q.String(), "over the paths", d, err)
	}).from(resultRemarks(sol))
}

// statisticRemarks fails unless the statistic is whole.
func statisticRemarks(helper string, s *sgks.Statistic) (r remarks) {
	need(helper, "statistic", s)
	for _, values := range [][]float64{s.Value, s.Error, s.Deviation} {
		if values != nil && len(values) != len(s.At) {
			failf("%s: the statistic has %s and %s: it needs as many of each", helper, count(len(s.At), "point"), count(len(values), "value"))
		}
	}
	if p, ok := s.Problem(); ok {
		r.recordProblem(p, spaced(p.A, p.B, max(fewestInputIntervals, 2*s.Settings().Points)))
		r.record(settingsMethod(s.Settings(), s.Inputs()))
		if s.Deviation != nil && s.Settings().Method == sgks.Sampled && s.Paths() > 1 {
			r.replace(sampleMethod(s.Paths(), s.Inputs(), s.Settings()))
		}
	}
	r.record(settingsParameters(s.Settings()))
	if s.Deviation != nil {
		r.record([]parameter{named("realizations", s.Paths())})
	}
	r.takeWarning(s)
	return r
}

// Exponents lists the power β in Value ∝ At^β between each of the points and the next, with its standard error:
// for the History of a width, its growth exponent. Beside it stands that of each law, which is a line of [Func] or [Curve].
func Exponents(s *sgks.Statistic, points []float64, laws ...Series) *Table {
	r := statisticRemarks("Exponents", s)
	if len(points) < 2 {
		failf("Exponents: got %s: give the two ends of a span, or more", count(len(points), "point"))
	}
	header := []string{"from " + s.Variable, "to " + s.Variable, "measured", "standard error"}
	table := NewTable(append(header, apply(laws, func(law Series) string { return law.data.Label })...)...)
	for i := range points[1:] {
		e := Must(s.Exponent(points[i], points[i+1]))
		row := []cell{number(e.From), number(e.To), number(e.Value), rough(e.Error)}
		if s.Error == nil {
			row[3] = cell{}
		}
		table.rows = append(table.rows, append(row, apply(laws, func(law Series) cell {
			return number(Must((&sgks.Statistic{Name: law.data.Label, At: law.data.X, Value: law.data.Y}).Exponent(e.From, e.To)).Value)
		})...))
	}
	return table.from(r)
}

// Profile is the field at time t, as a series for [Plot]. A figure of it has the field's warning and parameters.
func Profile(label string, f *sgks.Field, t float64) Series {
	need("Profile", "field", f)
	t, between := timeOf("Profile", t, f)
	series := Line(label, f.X(), f.Profile(t))
	series.remarks = fieldRemarks(f).with(between)
	return series
}
