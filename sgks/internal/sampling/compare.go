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
	"example.com/sgksnb/sgks/noise"
)

// Values returns some solutions [path][point] at the points x at time t.
type Values func(x []float64, t float64) []float64

// Surrogate is an approximation of the solution on any path.
type Surrogate struct {
	X, Times []float64
	On       func(ctx context.Context, paths [][]noise.Path) (Values, error)
}

// Surrogate returns the solver as one, to compare it with a finer.
func (s *Solver) Surrogate() Surrogate {
	return Surrogate{s.X, s.Times, func(ctx context.Context, paths [][]noise.Path) (Values, error) {
		m, err := s.Solve(ctx, paths, nil)
		return func(x []float64, t float64) []float64 { return m.Values(nil, x, t) }, err
	}}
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
	return Summarise(e.Absolute, func(values []float64) float64 { return stat.Mean(values, nil) })
}

// Largest returns the largest of Mean.
func (e *Errors) Largest() float64 { return slices.Max(e.Mean()) }

// Horizon returns the time up to which Mean is within the tolerance.
func (e *Errors) Horizon(tolerance float64) float64 {
	return resolution.Horizon(e.Times, e.Mean(), tolerance)
}

// compareBlock is small enough that the usual few dozen paths give several jobs.
const compareBlock = 16

// Compare returns the errors of the surrogate against the solver.
func (s *Solver) Compare(ctx context.Context, u Surrogate, on Paths, workers int, progress func(float64)) (*Errors, error) {
	x, times := u.X, u.Times
	e := &Errors{x, times, make([][]float64, on.Count), make([][]float64, on.Count), make([][]float64, len(times))}
	for k := range e.Profile {
		e.Profile[k] = make([]float64, len(x))
	}
	block := min(s.Block, compareBlock)
	err := pool.Ordered(ctx, workers, (on.Count+block-1)/block, 1, func(_, job int) (func(), error) {
		first := job * block
		paths := make([][]noise.Path, min(block, on.Count-first))
		for p := range paths {
			paths[p], e.Absolute[first+p], e.Relative[first+p] = on.At(first+p), make([]float64, len(times)), make([]float64, len(times))
		}
		members, err := s.Solve(ctx, paths, nil)
		if err != nil {
			return nil, err
		}
		approximate, err := u.On(ctx, paths)
		if err != nil {
			return nil, err
		}
		sums := make([]float64, len(times)*len(x))
		for k := 1; k < len(times) && ctx.Err() == nil; k++ {
			got, want, sum := approximate(x, times[k]), members.Values(nil, x, times[k]), sums[k*len(x):][:len(x)]
			for p := range paths {
				a, b := got[p*len(x):][:len(x)], want[p*len(x):][:len(x)]
				e.Absolute[first+p][k], e.Relative[first+p][k] = pde.Difference(x, a, b)
				for i := range sum {
					sum[i] += math.Abs(a[i] - b[i])
				}
			}
		}
		return func() {
			for k, profile := range e.Profile {
				floats.AddScaled(profile, 1/float64(on.Count), sums[k*len(x):][:len(x)])
			}
			progress(float64(first+len(paths)) / float64(on.Count))
		}, ctx.Err()
	})
	return e, err
}
