package kernelhelpers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// ranked returns the sizes of the terms at time t, and the terms from the largest to the smallest. The remarks are those of timesOf.
func ranked(helper string, sol *sgks.Solution, t float64) (sizes []float64, order []int, between remarks) {
	need(helper, "solution", sol)
	t, between = timeOf(helper, t, sol.Mean())
	sizes = Must(runCall("Finding the terms", func() ([]float64, error) { return sol.Sizes(t), nil }))
	for k := range sizes {
		order = append(order, k)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	return sizes, order, between
}

// termRemarks are those of a figure of the terms. If any was fitted to a sample and is less accurate
// than the solution, they hold the warning of the first.
func termRemarks(sol *sgks.Solution, terms []int) remarks {
	r := expansionRemarks(sol)
	if formOf(sol) == sampled {
		r.replace(method("terms fitted to a sample of paths", sol.Settings()))
	}
	for i := 0; sol.Paths() > 0 && i < len(terms); i++ {
		if w := sol.Coefficient(terms[i]).Warning(); w != nil && !errors.Is(w, sol.Warning()) {
			r.warnings = r.warnings.plus(warning{termName(sol, terms[i]), bare{w}.Error()})
			break
		}
	}
	return r
}

// CoefficientSizes draws the root mean square over x of each coefficient at time t, from the largest to the
// smallest, with a marker for each order. Terms that are zero are counted in a note.
func CoefficientSizes(sol *sgks.Solution, t float64) *Figure {
	const highest = 5 // this order and those above share a marker
	sizes, order, between := ranked("CoefficientSizes", sol, t)
	var rank, size [highest + 1][]float64
	terms := sol.Terms()
	for i, k := range order {
		n := min(terms.At(k).Order(), highest)
		rank[n], size[n] = append(rank[n], float64(i+1)), append(size[n], sizes[k])
	}
	var series []Series
	for n := range rank {
		label := fmt.Sprintf("order %d", n)
		if n == 0 {
			label = "mean"
		} else if n == highest {
			label = fmt.Sprintf("order ≥ %d", n)
		}
		if len(size[n]) > 0 && (n == 0 || size[n][0] > 0) {
			series = append(series, Points(label, rank[n], size[n]).Style(n))
		} else if len(size[n]) > 0 {
			series = append(series, Points("", rank[n], size[n]))
		}
	}
	f := Plot("rank of the term", "size (rms over x)", series...).Title("%s", equals("t", t)).LogY()
	if len(sizes) > 100 {
		f.LogX()
	}
	return f.from(termRemarks(sol, order)).from(between)
}

// SizesByOrder draws the root mean square over x of each coefficient at time t against the order of its term.
// The terms in ξ₀ alone, or in the first uncertain input, have a marker of their own.
func SizesByOrder(sol *sgks.Solution, t float64) *Figure {
	sizes, order, between := ranked("SizesByOrder", sol, t)
	var orders, heights [2][]float64
	terms := sol.Terms()
	for k, size := range sizes {
		term, group := terms.At(k), 0
		if k == 0 || term[0] == term.Order() {
			group = 1
		}
		orders[group], heights[group] = append(orders[group], float64(term.Order())), append(heights[group], size)
	}
	var series []Series
	for group, label := range []string{"other terms", "terms in " + variableName(sol, 0) + " alone"} {
		if orders[group] != nil {
			series = append(series, Points(label, orders[group], heights[group]).Style(group))
		}
	}
	return Plot("order of the term", "size (rms over x)", series...).Title("%s", equals("t", t)).LogY().from(termRemarks(sol, order)).from(between)
}

// Coefficients draws coefficients against x at time t. The terms are positions in sol.Terms().
// With none it draws the five largest.
func Coefficients(sol *sgks.Solution, t float64, terms ...int) *Figure {
	sizes, order, between := ranked("Coefficients", sol, t)
	if len(terms) == 0 {
		terms = order[:min(5, len(order))]
	}
	return across("t", []float64{t}, "x", "coefficient", func(t float64) []Series {
		return apply(terms, func(k int) Series {
			if k < 0 || k >= len(sizes) {
				failf("Coefficients: there is no term %d: choose from 0 to %d", k, len(sizes)-1)
			}
			c := sol.Coefficient(k)
			return Line(termName(sol, k), c.X(), c.Profile(t))
		})
	}).from(termRemarks(sol, terms)).from(between)
}

func termName(sol *sgks.Solution, k int) string {
	if k == 0 {
		return "mean"
	}
	return termText(sol.Inputs(), sol.Terms().At(k), numeral.Lower)
}

// wickName writes a Wick polynomial with subscripts, as H₂(ξ₀)·ξ₁.
func wickName(a chaos.Index) string {
	if a.Order() == 0 {
		return "1"
	}
	return numeral.Lower(a.String())
}

// LargestTerms lists the n largest terms at time t, with the root mean square over x of their coefficients.
func LargestTerms(sol *sgks.Solution, t float64, n int) *Table {
	sizes, order, between := ranked("LargestTerms", sol, t)
	if n < 1 {
		failf("LargestTerms: n is %d: ask for at least one term", n)
	}
	table := NewTable("Term", "Wick polynomial", "Order", "Size (rms over x)")
	order = order[:min(n, len(order))]
	for _, k := range order {
		table.Row(k, termName(sol, k), sol.Terms().At(k).Order(), sizes[k])
	}
	return table.from(termRemarks(sol, order)).from(between).Caption("The %d largest of %s at %s.", len(table.rows), count(len(sizes), "term"), equals("t", t))
}
