// Package fd is the paper's scheme, a method of lines. On an even grid of spacing h, its equation (58) is
//
//	du_k/dt = −u_k·δ₀u_k/h − κ·δ²u_k/h² − η·δ₀δ²u_k/h³ − ν·δ⁴u_k/h⁴ + noise,
//
// where δ₀u_k = (u_{k+1} − u_{k−1})/2 and δ²u_k = u_{k+1} − 2u_k + u_{k−1}. An Adams-Bashforth-Moulton
// predictor-corrector advances it, either as the propagator (44) or on given paths. The method is
// explicit, and its step is held within the limit of von Neumann's analysis with u frozen (Hairer and
// Wanner, Solving Ordinary Differential Equations II, section V.1).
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
	Frames   int     // intervals between saved times; 0 means chaosFrames or pathFrames
	Workers  int     // goroutines; 0 means all cores
	Memory   int64   // bytes that the run may allocate
	Progress func(fraction float64)
}

// NewOptions returns the user's options, with the paper's spacing if the points are left open.
func NewOptions(eq *pde.Equation, o resolution.Options) Options {
	return Options{Points: cmp.Or(o.Points, pde.Intervals(eq.Length(), paperSpacing)), Step: o.Step, Frames: o.FramesOr(0),
		Workers: o.Workers, Memory: o.Memory, Progress: o.Stage("solving")}
}

func (o Options) report(fraction float64) {
	if o.Progress != nil {
		o.Progress(fraction)
	}
}
