package resolution

import (
	"math"

	"example.com/sgksnb/sgks/internal/chebyshev"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Aliased returns the error at t of interpolating between the saved times that no comparison of the frames need show,
// since they may all meet an oscillation in the same phase. The boundary data and the waves of the initial value tell it.
// Carried says that the frames move with the mean of u.
func Aliased(eq *pde.Equation, points int, times []float64, t float64, carried bool) (aliased float64) {
	first, weights := trajectory.Cubic(times, t)
	if len(weights) == 1 {
		return 0
	}
	s, interval := Study{Equation: eq}, eq.T/float64(len(times)-1)
	s.eachSignal(func(c pde.Condition, g *chebyshev.Function, _ bool) {
		miss := g.At(t)
		for k, weight := range weights {
			miss -= weight * g.At(times[first+k])
		}
		aliased += math.Abs(miss) * s.influence(c, interval)
	})
	if eq.Ends != pde.Periodic {
		return aliased
	}
	speed := 0.0
	if !eq.Linear && !carried {
		speed = eq.Initial.Copy(eq.A, eq.B).Mean(eq.A, eq.B)
	}
	return aliased + spectral.NewContent(eq).Turning(points, speed, interval, t)
}
