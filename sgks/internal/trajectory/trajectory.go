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
func (tr *Trajectory) InterpolationError(t float64) float64 {
	norm := tr.Norm()
	return Misfit(tr.Times, func(k int) []float64 { return tr.Frames[k] }, t, func(rows []float64) (size float64) {
		for row := range slices.Chunk(rows, tr.Width()) {
			size = math.Hypot(size, norm(row))
		}
		return size
	})
}

// Misfit estimates the size of the error at t of the cubic through some frames, as its difference from the quintic.
//
// Frames that are too far apart to follow the solution mislead both alike. Their sign is that the cubic through
// the neighbours of a frame misses it by a good part of the change from frame to frame. That miss is then the error.
func Misfit(times []float64, frame func(k int) []float64, t float64, size func([]float64) float64) float64 {
	// The frames have lost the solution where that part is 1/lost, and it strays from one within 1/lost of an interval.
	const lost = 8
	next, _ := slices.BinarySearch(times, t)
	next = max(1, min(next, len(times)-1))
	first := max(0, min(next-3, len(times)-6))
	near, frames := times[first:min(first+6, len(times))], [][]float64(nil)
	for k := range near {
		frames = append(frames, frame(first+k))
	}
	at := func(times []float64, frames [][]float64, t float64, nodes int) []float64 {
		values := make([]float64, len(frames[0]))
		from, weights := Lagrange(times, t, nodes)
		for k, weight := range weights {
			floats.AddScaled(values, weight, frames[from+k])
		}
		return values
	}
	distance := func(a, b []float64) float64 { return size(floats.SubTo(make([]float64, len(a)), a, b)) }

	misfit, next := distance(at(near, frames, t, 4), at(near, frames, t, 6)), next-first
	change, away := distance(frames[next-1], frames[next]), min(t-near[next-1], near[next]-t)/(near[next]-near[next-1])
	for k := max(next-1, 2); k <= min(next, len(near)-3); k++ {
		miss := distance(frames[k], at(slices.Concat(near[:k], near[k+1:]), slices.Concat(frames[:k], frames[k+1:]), near[k], 4))
		if miss > 0 {
			misfit = max(misfit, miss*min(1, lost*miss/change)*min(1, lost*away))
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
