// Package fd is the paper's scheme: central differences on an even grid, and an Adams
// predictor-corrector in time. It solves the propagator (44), or the equation on given paths.
package fd

import (
	"cmp"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
)

// Options holds the numerics of a run.
type Options struct {
	Points   int     // grid intervals
	Step     float64 // the longest time step; 0 means the paper's, or less where stability needs it
	Frames   int     // intervals between saved times; 0 means 120 for Chaos and 600 for Paths
	Workers  int     // goroutines; 0 means all cores
	Memory   int64   // bytes that the run may allocate
	Progress func(fraction float64)
}

// paperSpacing is the paper's Δx.
const paperSpacing = 0.2

// NewOptions returns the user's options, with the paper's spacing if the points are left open.
func NewOptions(eq *pde.Equation, o resolution.Options) Options {
	return Options{Points: cmp.Or(o.Points, pde.Intervals(eq.Length(), paperSpacing)), Step: o.Step, Frames: o.FramesOr(0),
		Workers: o.Workers, Memory: o.Memory, Progress: o.Stage("solving")}
}

// reporter returns a function that passes progress on to o.Progress, once for each hundredth.
func (o Options) reporter() func(fraction float64) {
	last := -1
	return func(fraction float64) {
		if percent := int(100 * fraction); o.Progress != nil && percent > last {
			last = percent
			o.Progress(fraction)
		}
	}
}
