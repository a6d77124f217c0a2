package kernelhelpers

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// mostBars is how many modes or orders get bars of their own.
const mostBars = 6

// roundOffShare is the share of a variance below which an order counts as absent: the square of round-off, with a margin.
const roundOffShare = 1e-24

// Sensitivities draws the Sobol indices of u at the point x and time t: the share of the variance that is due
// to the leading noise modes, to each order and, if there are several, to each Brownian motion.
// Uncertain inputs stand by name among the modes and the motions. Where there is no variance, the figure says so.
func Sensitivities(sol *sgks.Solution, x, t float64) *Figure {
	need("Sensitivities", "solution", sol)
	x = pointsOf("Sensitivities", []float64{x}, sol.Mean())[0]
	t, between := timeOf("Sensitivities", t, sol.Mean())
	s, err := runCall("Splitting the variance", func() (sgks.Sensitivity, error) { return sol.Sensitivity(x, t) })
	return sensitivityFigure(sol, s, err, "at "+equals("x", x)+", "+equals("t", t)).from(expansionRemarks(sol)).from(between)
}

// OverallSensitivities is [Sensitivities] for the variance averaged over x.
func OverallSensitivities(sol *sgks.Solution, t float64) *Figure {
	need("OverallSensitivities", "solution", sol)
	t, between := timeOf("OverallSensitivities", t, sol.Mean())
	s, err := runCall("Splitting the variance", func() (sgks.Sensitivity, error) { return sol.OverallSensitivity(t) })
	return sensitivityFigure(sol, s, err, "over all x, "+equals("t", t)).from(expansionRemarks(sol)).from(between)
}

func sensitivityFigure(sol *sgks.Solution, s sgks.Sensitivity, err error, where string) *Figure {
	title := "Sobol indices " + where
	if !varies(err) {
		return newFigure(title+": none, for lack of variance", chart.NewMessage(noVariance+", so that there are no indices.")).Title("%s", title).Size(6.25, 1.5)
	}
	const share = "share of the variance"
	modes := make([]int, len(s.Total))
	for v := range modes {
		modes[v] = v
	}
	slices.SortStableFunc(modes, func(v, w int) int { return cmp.Compare(s.Total[w], s.Total[v]) })
	modes = modes[:min(mostBars, len(modes))]
	slices.Sort(modes)
	at := func(indices []float64) []float64 { return apply(modes, func(v int) float64 { return indices[v] }) }
	variable, by := "noise mode", "mode"
	if len(s.Inputs) > 0 {
		if variable, by = "input", "input"; len(s.Noises) > 0 {
			variable, by = "input or noise mode", "variable"
		}
	}
	byMode := chart.NewBars(variable, share, apply(modes, func(v int) string { return variableName(sol, v) }),
		&chart.Series{Label: "alone", Y: at(s.Main)}, &chart.Series{Label: "with interactions", Y: at(s.Total), Style: 1})

	orders := floats(s.Orders[1:])
	names := numbered("", min(mostBars, len(orders)))
	if len(orders) > mostBars {
		for _, higher := range orders[mostBars:] {
			orders[mostBars-1] += higher
		}
		orders, names[mostBars-1] = orders[:mostBars], "≥"+names[mostBars-1]
	}
	for n, v := range orders {
		if v < roundOffShare {
			orders[n] = 0
		}
	}
	byOrder := chart.NewBars("order", share, names, &chart.Series{Y: orders, Style: 2})
	byMode.Plot.Title.Text, byOrder.Plot.Title.Text = "by "+by, "by order"
	if slices.ContainsFunc(orders[min(1, len(orders)):], func(v float64) bool { return v > 0 }) {
		byOrder.LogY() // the shares fall by powers of ten
	}
	panels := []*chart.Panel{byMode, byOrder}
	if names, totals := sources(sol, s); len(s.Noises) > 0 && len(names) > 1 {
		bySource := chart.NewBars("Brownian motion", share, names, &chart.Series{Label: "with interactions", Y: totals, Style: 1})
		bySource.Plot.Title.Text = "by motion"
		chart.ShareY(byMode, bySource)
		if panels = append(panels, bySource); len(s.Inputs) > 0 {
			bySource.Plot.X.Label.Text, bySource.Plot.Title.Text, panels = "source", "by source", []*chart.Panel{bySource, byMode, byOrder}
		}
	}
	f := newFigure(title+", by "+variable+" and by order", panels...).Title("%s", title)
	if f.Caption("Shares of the variance %s.", where); s.Tail > 0 {
		f.Caption("%s The part that has no term of its own is %s%%, and counts as first order.", f.caption, numeral.Round(percent(s.Tail), 2))
	}
	return f
}

// numbered returns the prefix followed by 1 to n.
func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}

// mostNamedMotions is how many Brownian motions stand singly beside uncertain inputs.
const mostNamedMotions = 4

// sources returns the names and the total indices of the inputs and the Brownian motions.
// Beside inputs, many motions stand as one. Their sum counts twice what two of them share.
func sources(sol *sgks.Solution, s sgks.Sensitivity) (names []string, totals []float64) {
	names, totals = apply(sol.Inputs(), func(in sgks.Input) string { return in.Name }), floats(s.Inputs)
	switch n := len(s.Noises); {
	case n == 1:
		return append(names, "noise"), append(totals, s.Noises[0])
	case n > mostNamedMotions && len(names) > 0:
		sum := 0.0
		for _, total := range s.Noises {
			sum += total
		}
		return append(names, "noises, summed"), append(totals, min(1, sum))
	}
	return append(names, apply(numbered("W", len(s.Noises)), numeral.Lower)...), append(totals, s.Noises...)
}

// SensitivityTable lists the total Sobol index of each uncertain input and of the noise, for the variance
// averaged over x. It has a row for each time, or with none for T/3, 2T/3 and T.
func SensitivityTable(sol *sgks.Solution, times ...float64) *Table {
	need("SensitivityTable", "solution", sol)
	names, _ := sources(sol, sgks.Sensitivity{Noises: make([]float64, sol.Problem().Noises())})
	table, blank := NewTable(append([]string{"t", "Variance"}, names...)...), ""
	times, between := timesOf("SensitivityTable", times, sol.Mean())
	inParts(len(times), func(i int) {
		t, row := times[i], make([]any, 2+len(names))
		s, err := runCall("Splitting the variance", func() (sgks.Sensitivity, error) { return sol.OverallSensitivity(t) })
		if row[0] = t; varies(err) {
			_, totals := sources(sol, s)
			copy(row[1:], apply(append([]float64{s.Variance}, totals...), func(v float64) any { return v }))
		} else {
			blank = " " + noVariance + " where a row is blank."
		}
		table.Row(row...)
	})
	return table.from(expansionRemarks(sol)).from(between).Caption("Total Sobol indices over all x: the share of the variance that each source has a part in.%s", blank)
}
