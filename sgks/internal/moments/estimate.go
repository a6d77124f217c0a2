package moments

import (
	"math"
	"slices"
)

const (
	// perControl is how many samples a control needs for the fit to gain more than it costs.
	perControl = 32
	// leastPivot is the share of its variance under which a control only repeats the earlier ones.
	leastPivot = 1e-9
)

// Estimates are moments and their standard errors, each as [frame][point].
type Estimates struct{ Mean, Variance, MeanError, VarianceError [][]float64 }

// Estimate pools groups that are independent of each other, and of which none is empty.
// At frame f each control has the variance known[f].
//
// With no controls the samples must be independent too: the results are then their mean and unbiased
// variance, and the error of the mean is √(variance/count). With controls, the part of a value that
// is linear in them is given its known moments. The other errors are the jackknife's, leaving out
// one group at a time; they are zero if there is only one.
func Estimate(groups []*Sums, known []float64) Estimates {
	shape, count := groups[0].Shape, 0
	for _, g := range groups {
		count += g.Count
	}
	table := func() [][]float64 {
		rows := make([][]float64, shape.Frames)
		for f := range rows {
			rows[f] = make([]float64, shape.Points)
		}
		return rows
	}
	e, one := Estimates{table(), table(), table(), table()}, Shape{1, shape.Controls, shape.Points}
	after, before, rest := make([]*Sums, len(groups)+1), New(one), New(one) // after[g] pools the groups from g on
	for g := range after {
		after[g] = New(one)
	}
	fit := newFit(one, count)
	mean, variance := make([]float64, shape.Points), make([]float64, shape.Points)
	for f := range shape.Frames {
		for g, group := range slices.Backward(groups) {
			after[g].set(after[g+1])
			after[g].Add(group.frame(f))
		}
		fit.moments(e.Mean[f], e.Variance[f], after[0], known[f])
		before.Count = 0
		for g, group := range groups {
			if len(groups) == 1 {
				break
			}
			rest.set(before)
			rest.Add(after[g+1])
			before.Add(group.frame(f))
			fit.moments(mean, variance, rest, known[f])
			weight := float64(rest.Count) / float64(group.Count*len(groups))
			addSquares(e.MeanError[f], weight, mean, e.Mean[f])
			addSquares(e.VarianceError[f], weight, variance, e.Variance[f])
		}
		for i := range shape.Points {
			if shape.Controls == 0 {
				e.MeanError[f][i] = e.Variance[f][i] / float64(count)
			} else if fit.controls > 0 {
				e.Variance[f][i] += e.MeanError[f][i] // deviations from the estimated mean fall short by this
			}
			e.MeanError[f][i], e.VarianceError[f][i] = math.Sqrt(e.MeanError[f][i]), math.Sqrt(e.VarianceError[f][i])
		}
	}
	return e
}

func addSquares(sum []float64, weight float64, a, b []float64) {
	for i := range sum {
		sum[i] += weight * (a[i] - b[i]) * (a[i] - b[i])
	}
}

// fit is the least-squares fit of the values to the controls.
type fit struct {
	controls int // in use
	work     *Sums
}

func newFit(s Shape, count int) fit { return fit{min(s.Controls, count/perControl), New(s)} }

// moments estimates the mean and the variance from the sums of one frame.
//
// It takes the controls out one at a time, from the values and from the other controls, as
// Gauss-Jordan elimination does. The rows of products end as the slopes of the fit.
func (f fit) moments(mean, variance []float64, t *Sums, known float64) {
	f.work.set(t)
	k, centre, residual := t.Controls, t.row(0, means), f.work.row(0, squares)
	for j := range f.controls {
		slope := f.work.row(0, products+j)
		pivot := slope[j]
		if !(pivot > leastPivot*known) {
			clear(slope)
			continue
		}
		for i, product := range slope {
			slope[i] = product / pivot
			residual[i] -= product * slope[i]
		}
		for other := range f.controls {
			if row := f.work.row(0, products+other); other != j {
				factor := row[j]
				for i := range row {
					row[i] -= factor * slope[i]
				}
			}
		}
	}
	divisor := float64(t.Count)
	if f.controls == 0 {
		divisor = max(1, divisor-1)
	}
	for i := range mean {
		mean[i], variance[i] = centre[k+i], max(0, residual[k+i])/divisor
	}
	for j := range f.controls {
		for i, slope := range f.work.row(0, products+j)[k:] {
			mean[i] -= slope * centre[j]
			variance[i] += slope * slope * known
		}
	}
}
