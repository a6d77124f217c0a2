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
// Where there is no variance, the figure says so.
func Sensitivities(sol *sgks.Solution, x, t float64) *Figure {
	need("Sensitivities", "solution", sol)
	x, t = pointsOf("Sensitivities", []float64{x}, sol.Mean())[0], timesOf("Sensitivities", []float64{t}, sol.Mean())[0]
	s, err := slowly("Splitting the variance", func() (sgks.Sensitivity, error) { return sol.Sensitivity(x, t) })
	return sensitivityFigure(s, err, "at "+equals("x", x)+", "+equals("t", t)).from(lawRemarks(sol))
}

// OverallSensitivities is [Sensitivities] for the variance averaged over x.
func OverallSensitivities(sol *sgks.Solution, t float64) *Figure {
	need("OverallSensitivities", "solution", sol)
	t = timesOf("OverallSensitivities", []float64{t}, sol.Mean())[0]
	s, err := slowly("Splitting the variance", func() (sgks.Sensitivity, error) { return sol.OverallSensitivity(t) })
	return sensitivityFigure(s, err, "over all x, "+equals("t", t)).from(lawRemarks(sol))
}

func sensitivityFigure(s sgks.Sensitivity, err error, where string) *Figure {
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
	byMode := chart.NewBars("noise mode", share, apply(modes, func(v int) string { return numeral.Lower("ξ" + strconv.Itoa(v)) }),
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
	byMode.Plot.Title.Text, byOrder.Plot.Title.Text = "by mode", "by order"
	if slices.ContainsFunc(orders[min(1, len(orders)):], func(v float64) bool { return v > 0 }) {
		byOrder.LogY() // the shares fall by powers of ten
	}
	panels := []*chart.Panel{byMode, byOrder}
	if len(s.Noises) > 1 {
		byMotion := chart.NewBars("Brownian motion", share, apply(numbered("W", len(s.Noises)), numeral.Lower), &chart.Series{Label: "with interactions", Y: s.Noises, Style: 1})
		byMotion.Plot.Title.Text = "by motion"
		chart.ShareY(byMode, byMotion)
		panels = append(panels, byMotion)
	}
	f := newFigure(title+", by noise mode and by order", panels...).Title("%s", title)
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
