package sampling

import (
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/spectral"
)

// The work of a Brownian motion, in the unit of spectral.Cost. These are fitted to profiles of samples
// with 1 to 1,001 motions, so that a budget of work is about its time.
const (
	// drawWork is for drawing its path, and readWork for reading that in one step.
	drawWork, readWork = 150e3, 700
	// convolutionWork is for its stochastic convolution at one time, and dataWork for that of data that is not affine in it.
	convolutionWork, dataWork = 12e3, 1e6
)

// PathWork returns the work of the steps of one path among many.
func PathWork(eq *pde.Equation, l resolution.Level) float64 {
	return float64(l.Steps) * (resolution.StepCost(eq, l.Points) + float64(min(eq.Noises(), pde.ManyNoises))*readWork)
}

// valuesWork returns the work of drawing a path, and of its values at so many times. Those cost about two steps each.
func valuesWork(eq *pde.Equation, points, times int) float64 {
	each := 2*spectral.Cost(eq, points) + activeMotions(eq, points)*convolutionWork
	if !eq.Affine() {
		each += dataWork
	}
	return activeMotions(eq, points)*drawWork + float64(times)*each
}

// activeMotions returns how many of the motions act on so many modes.
func activeMotions(eq *pde.Equation, points int) float64 {
	if eq.Ends == pde.Periodic && eq.Waves != nil {
		return float64(min(eq.Noises(), points))
	}
	return float64(eq.Noises())
}
