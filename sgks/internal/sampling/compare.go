package sampling

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Values returns some solutions [path][point] at the points x at time t.
type Values func(x []float64, t float64) []float64

// Join returns the solutions of all the fields, one field after the other.
func Join(fields []Values) Values {
	return func(x []float64, t float64) (values []float64) {
		values = make([]float64, 0, len(fields)*len(x))
		for _, f := range fields {
			values = append(values, f(x, t)...)
		}
		return values
	}
}

// Surrogate is an approximation of the solution on any path.
type Surrogate struct {
	X, Times []float64
	On       func(ctx context.Context, paths [][]noise.Path) (Values, error)
	Mean     Values
}

// A check looks at the first earlyTimes of the saved times, where an expansion may end, and checkedTimes in all after those.
const earlyTimes, checkedTimes = 8, 30

// Thinned returns the surrogate with only as many of its times as a check needs.
func (u Surrogate) Thinned() Surrogate {
	times, frames := u.Times, len(u.Times)-1
	u.Times = nil
	for k, t := range times {
		if k == 0 || k <= earlyTimes && frames > checkedTimes || k*checkedTimes/frames != (k-1)*checkedTimes/frames {
			u.Times = append(u.Times, t)
		}
	}
	return u
}

// Errors holds the errors of a surrogate on each of some paths.
type Errors struct {
	X, Times           []float64
	Absolute, Relative [][]float64 // [path][time], as pde.Difference gives them
	Profile            [][]float64 // [time][point]: the mean over the paths of the size of the error
	// MeanError and VarianceError [time][point] are what the paths tell of the errors of those moments:
	// the average of û − u, and of (û − m)² − (u − m)², each with its standard error added in quadrature.
	MeanError, VarianceError [][]float64
	// Bias, unless nil, is the least error at each time.
	Bias []float64
}

// Summarise returns, for each time, a statistic of table[path][time]. It may reorder its argument.
func Summarise(table [][]float64, statistic func(values []float64) float64) []float64 {
	result, values := make([]float64, len(table[0])), make([]float64, len(table))
	for k := range result {
		for p, row := range table {
			values[p] = row[k]
		}
		result[k] = statistic(values)
	}
	return result
}

// Mean returns the mean absolute error at each time.
func (e *Errors) Mean() []float64 {
	means := Summarise(e.Absolute, func(values []float64) float64 { return stat.Mean(values, nil) })
	for k, bias := range e.Bias {
		means[k] = max(means[k], bias)
	}
	return means
}

// Largest returns the largest of Mean.
func (e *Errors) Largest() float64 { return slices.Max(e.Mean()) }

// Horizon returns the time up to which Mean is within the tolerance.
func (e *Errors) Horizon(tolerance float64) float64 {
	return resolution.Horizon(e.Times, e.Mean(), tolerance)
}

// Include sets the Bias at each time, and raises the error of the mean to cover it.
func (e *Errors) Include(bias func(t float64) float64) {
	e.Bias = make([]float64, len(e.Times))
	for k, t := range e.Times {
		e.Bias[k] = bias(t)
		for i, measured := range e.MeanError[k] {
			e.MeanError[k][i] = max(measured, e.Bias[k])
		}
	}
}

// compareBlock is small enough that the usual few dozen paths give several jobs.
const compareBlock = 16

// Compare returns the errors of the surrogate against the solver.
func (s *Solver) Compare(ctx context.Context, u Surrogate, on Paths, workers int, progress func(float64)) (*Errors, error) {
	return u.Against(ctx, on.Count, min(s.Block, compareBlock), workers, progress, func(first, count int) (approximate, accurate Values, err error) {
		paths := make([][]noise.Path, count)
		for p := range paths {
			paths[p] = on.At(first + p)
		}
		members, err := s.Solve(ctx, paths, nil)
		if err != nil {
			return nil, nil, err
		}
		approximate, err = u.On(ctx, paths)
		return approximate, func(x []float64, t float64) []float64 { return members.Values(nil, x, t) }, err
	})
}

// Against returns the errors of the surrogate on so many outcomes. Both solves a block of them, in place of u.On.
func (u Surrogate) Against(ctx context.Context, outcomes, block, workers int, progress func(float64), both func(first, count int) (approximate, accurate Values, err error)) (*Errors, error) {
	x, times := u.X, u.Times
	e := &Errors{X: x, Times: times, Absolute: make([][]float64, outcomes), Relative: make([][]float64, outcomes)}
	// Each point sums |d|, d, d², q and q², for d = û − u and q = d·(û + u − 2m).
	const kinds = 5
	totals, means := make([]float64, len(times)*len(x)*kinds), make([][]float64, len(times))
	for k, t := range times {
		means[k] = u.Mean(x, t)
	}
	err := pool.Ordered(ctx, workers, (outcomes+block-1)/block, 1, func(_, job int) (func(), error) {
		first, count := job*block, min(block, outcomes-job*block)
		for p := first; p < first+count; p++ {
			e.Absolute[p], e.Relative[p] = make([]float64, len(times)), make([]float64, len(times))
		}
		approximate, accurate, err := both(first, count)
		if err != nil {
			return nil, err
		}
		scratch := vec.NewScratch()
		sums := scratch.Zeros(len(totals))
		for k := 1; k < len(times) && ctx.Err() == nil; k++ {
			got, want := approximate(x, times[k]), accurate(x, times[k])
			for p := range count {
				e.Absolute[first+p][k], e.Relative[first+p][k] = pde.Difference(x, got[p*len(x):], want[p*len(x):])
			}
			for i, mean := range means[k] {
				var size, sumD, squaresD, sumQ, squaresQ float64
				for at := i; at < len(got); at += len(x) {
					d := got[at] - want[at]
					q := d * (got[at] + want[at] - 2*mean)
					size, sumD, squaresD, sumQ, squaresQ = size+math.Abs(d), sumD+d, squaresD+d*d, sumQ+q, squaresQ+q*q
				}
				*(*[kinds]float64)(sums[(k*len(x)+i)*kinds:]) = [kinds]float64{size, sumD, squaresD, sumQ, squaresQ}
			}
		}
		return func() {
			floats.AddScaled(totals, 1/float64(outcomes), sums)
			scratch.Release()
			progress(float64(first+count) / float64(outcomes))
		}, ctx.Err()
	})
	uncertain := func(mean, square float64) float64 {
		return math.Sqrt(mean*mean + max(0, square-mean*mean)/float64(outcomes))
	}
	for frame := range slices.Chunk(totals, len(x)*kinds) {
		size, mean, variance := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
		for i := range x {
			sum := frame[i*kinds:]
			size[i], mean[i], variance[i] = sum[0], uncertain(sum[1], sum[2]), uncertain(sum[3], sum[4])
		}
		e.Profile, e.MeanError, e.VarianceError = append(e.Profile, size), append(e.MeanError, mean), append(e.VarianceError, variance)
	}
	return e, err
}
