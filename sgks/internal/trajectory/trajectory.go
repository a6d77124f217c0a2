// Package trajectory holds the saved states of a run, and gives the solution between them.
//
// A solution is split as u = v + Σ_j ∫₀ᵗ K_j(t − s) dW_j(s). The second part, the stochastic
// convolution, is as rough in time as the noise, and can be had from the path at any t. So only the
// smooth part v is saved, as rows of numbers, and cubics interpolate it in time. The saved rows of
// one time are a frame. The splitting is that of Da Prato and Debussche (J. Funct. Anal. 196, 2002).
package trajectory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Trajectory is what a run saves: the terms of an expansion, or some paths, at some times.
type Trajectory struct {
	*View
	Times  []float64   // from 0 to T, with the multiples of T/6 among them
	Frames [][]float64 // for each time, the rows one after the other
}

// Rows returns a copy of count saved rows, from row first on, at time t.
func (tr *Trajectory) Rows(t float64, first, count int) []float64 {
	return Interpolate(tr.Times, tr.Frames, t, first*tr.Width(), count*tr.Width())
}

// OnPaths returns the solutions [path][point] at time t of the paths whose trajectory this is.
// A single saved row serves them all. The arguments dst and x are those of Evaluate.
func (tr *Trajectory) OnPaths(dst []float64, paths [][]noise.Path, x []float64, t float64) []float64 {
	count := len(tr.Frames[0]) / tr.Width()
	rows := tr.Rows(t, 0, count)
	if count < len(paths) {
		rows = slices.Repeat(rows, len(paths))
	}
	tr.Complete(rows, t, paths)
	return tr.Solutions(dst, rows, x)
}

// InterpolationError returns that at time t: the root sum of squares, over the rows, of the mean size of their Misfit.
func (tr *Trajectory) InterpolationError(t float64) (sum float64) {
	norm := tr.Norm()
	for row := range slices.Chunk(Misfit(tr.Times, func(k int) []float64 { return tr.Frames[k] }, t), tr.Width()) {
		sum = math.Hypot(sum, norm(row))
	}
	return sum
}

// Misfit estimates the error at t of the cubic through some frames, as its difference from the quintic.
func Misfit(times []float64, frame func(k int) []float64, t float64) (misfit []float64) {
	for _, sign := range []float64{-1, 1} {
		first, weights := Lagrange(times, t, 5+int(sign))
		for k, weight := range weights {
			values := frame(first + k)
			if misfit == nil {
				misfit = make([]float64, len(values))
			}
			floats.AddScaled(misfit, sign*weight, values)
		}
	}
	return misfit
}

// Cubic is Lagrange on four nodes.
func Cubic(nodes []float64, at float64) (first int, weights []float64) { return Lagrange(nodes, at, 4) }

// Lagrange returns the weights that interpolate at a point from the nearest size nodes, which start at first.
// At a node, up to round-off, there is one weight.
func Lagrange(nodes []float64, at float64, size int) (first int, weights []float64) {
	n := len(nodes)
	slack := 1e-14 * (nodes[n-1] - nodes[0])
	next, _ := slices.BinarySearch(nodes, at-slack)
	if next = min(next, n-1); nodes[next] <= at+slack {
		return next, []float64{1}
	}
	first = max(0, min(next-size/2, n-size))
	near := nodes[first:min(first+size, n)]
	weights = slices.Repeat([]float64{1}, len(near))
	for i := range near {
		for j := range near {
			if i != j {
				weights[i] *= (at - near[j]) / (near[i] - near[j])
			}
		}
	}
	return first, weights
}

// Interpolate returns a copy of count numbers, from lo on, of the frames at time t.
func Interpolate(times []float64, frames [][]float64, t float64, lo, count int) []float64 {
	first, weights := Cubic(times, t)
	if len(weights) == 1 {
		return slices.Clone(frames[first][lo:][:count])
	}
	result, near := make([]float64, count), make([][]float64, len(weights))
	for k := range near {
		near[k] = frames[first+k][lo:]
	}
	vec.Sum(result, weights, near...)
	return result
}
