package kernelhelpers

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
)

const (
	// visibleShare is the part of a panel's vertical range that a line covers. Errors that reach no further from it are left out.
	visibleShare = 0.01
	// An expansion past its horizon has failed once its mean or its deviation errs by failedTolerances tolerances,
	// and by failedShare of the solution's size. Until then only its realizations fall short, and its moments serve.
	failedTolerances, failedShare = 10, 0.01

	errorBandLabel = "± 2 standard errors"
)

// moments is the mean and the standard deviation along one line in x or t, with their standard errors.
type moments struct {
	mean, deviation           []float64
	meanError, deviationError []float64 // nil if they are unknown
}

// withErrors is a result that knows the errors of its moments.
type withErrors interface {
	MeanError() *sgks.Field
	VarianceError() *sgks.Field
}

// momentsAlong takes the moments of a result on the line that pick reads from a field.
func momentsAlong(r Random, pick func(*sgks.Field) []float64) moments {
	m := moments{mean: pick(r.Mean()), deviation: apply(pick(r.Variance()), math.Sqrt)}
	if e, ok := r.(withErrors); ok {
		mean, deviation := pick(e.MeanError()), floats(pick(e.VarianceError()))
		for i, s := range m.deviation {
			deviation[i] = math.Sqrt(s*s+deviation[i]) - s
		}
		if finite(slices.Max(mean) + slices.Max(deviation)) {
			m.meanError, m.deviationError = mean, deviation
		}
	}
	return m
}

// momentsAt takes the moments at time t, at the points of the mean.
func momentsAt(r Random, t float64) moments {
	x := r.Mean().X()
	return momentsAlong(r, func(f *sgks.Field) []float64 { return f.Sample(x, t) })
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// withoutErrors hides the errors of a solution that cannot find them, as it would try again at every call.
type withoutErrors struct{ Random }

// estimateErrors has a solution measure its errors if it has not yet, under a bar and until an interrupt.
// It returns the result to take moments from, and its remarks, with a warning if the errors cannot be had.
func estimateErrors(r Random) (Random, remarks) {
	notes := resultRemarks(r)
	sol, ok := r.(*sgks.Solution)
	if !ok {
		return r, notes
	}
	failure := run("Estimating the error", func(ctx context.Context, _ func(sgks.Progress)) (failure, _ error) {
		_, failure = sol.EstimateError(ctx)
		return failure, nil
	})
	if failure == nil {
		return r, notes
	}
	notes.warn(fmt.Errorf("the error of this solution is unknown: %w", bare{failure}))
	return withoutErrors{r}, notes
}

// errorBand returns a band of two standard errors to each side of y, without a line.
func errorBand(x, y, errors []float64) Series {
	return Series{data: chart.Series{X: x, Low: offset(y, -2, errors), High: offset(y, 2, errors)}}
}

// offset returns y + factor·d.
func offset(y []float64, factor float64, d []float64) []float64 {
	sum := floats(y)
	for i := range sum {
		sum[i] += factor * d[i]
	}
	return sum
}

// visible reports whether a band of two standard errors would show in a panel that holds the values.
func visible(errors, values []float64) bool {
	return len(errors) > 0 && 2*slices.Max(errors) > visibleShare*(slices.Max(values)-slices.Min(values)) &&
		slices.Max(values) > slices.Min(values)
}

// lastSound returns the time after which an expansion has failed, so that none of its statistics may be drawn.
// It is T for an expansion that has not, and for any other result.
func lastSound(r Random) float64 {
	sol, ok := r.(*sgks.Solution)
	if !ok || formOf(sol) != expanded && formOf(sol) != polynomial || sol.Warning() == nil {
		return r.Problem().T
	}
	if !finite(sol.ErrorEstimate()) {
		return sol.Horizon()
	}
	times := sol.Times()
	for k, t := range times {
		if k == 0 || t <= sol.Horizon() {
			continue
		}
		m := momentsAt(sol, t)
		size := stat.Mean(offset(apply(m.mean, math.Abs), 1, m.deviation), nil)
		bound := max(failedTolerances*sol.Settings().Tolerance, failedShare*size)
		if m.meanError == nil || max(stat.Mean(m.meanError, nil), stat.Mean(m.deviationError, nil)) > bound {
			return times[k-1]
		}
	}
	return r.Problem().T
}

// failedAfter says why statistics are missing after the time.
func failedAfter(t float64) string {
	return "The expansion has failed after " + equals("t", t) + ". Leave Method and Truncation to Solve, which then samples paths."
}

// whileSound returns a figure with a panel for each time. Where an expansion has failed, the panel says so.
func whileSound(r Random, about string, times []float64, draw func(t float64) *chart.Panel) *Figure {
	last := lastSound(r)
	f := panelsFor("t", times, func(t float64) *chart.Panel {
		if t > last {
			return chart.NewMessage(failedAfter(last))
		}
		return draw(t)
	})
	if f.about = about + f.about; slices.Max(times) > last {
		f.about += ". " + failedAfter(last)
	}
	return f
}
