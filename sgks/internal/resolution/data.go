package resolution

import (
	"math"

	"example.com/sgksnb/sgks/internal/chebyshev"
	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// A piece of resolved data holds about two periods, so that steps follow one that is followedSteps of them wide.
	followedSteps = 8
	// A step hides its data if halving it shows less than this part of what its parabola misses.
	// At a jump it shows about half.
	revealedShare = 0.25
)

// Covering returns the first level, from at on, that lacks less of the equation's data than a bound: in modes from the
// time first on, and in steps. It goes no further than what is fixed, and than the limits allow a search on so many paths.
func (s *Study) Covering(at Level, frames int, bound, first float64, paths int) Level {
	runs := searchRuns * paths
	for s.Fixed.Steps == 0 && s.hiddenInTime(at.Steps) > bound && s.allows(Level{at.Points, 2 * at.Steps}, runs, 1) {
		at.Steps = s.moreSteps(at.Steps, frames)
	}
	for s.Fixed.Points == 0 && (at.Points < s.content.GrownPoints() || s.content.Lost(at.Points, first) > bound) {
		wider := Level{2 * MorePoints(at.Points), at.Steps}
		if !s.allows(wider, runs, 1) || checkFrames(frames, paths*wider.Points, s.Memory) != nil {
			break
		}
		at.Points = MorePoints(at.Points)
	}
	return at
}

// Lacks returns the error that a level has, from the time first on, because it cannot represent the equation's data.
// That in time is only the part which a run with half the step would not show.
func (s *Study) Lacks(at Level, first float64) Gaps {
	return Gaps{s.content.Lost(at.Points, first), s.hiddenInTime(at.Steps)}
}

// eachSignal calls visit with the boundary data as functions of time. Exact says whether a step takes their exact mean.
func (s *Study) eachSignal(visit func(c pde.Condition, g *chebyshev.Function, exact bool)) {
	for _, c := range s.Equation.Conditions {
		if !c.Value.IsZero() {
			visit(c, c.Value.Copy(0, s.Equation.T), true)
		}
		for k := 0; c.Random != nil && k < len(c.Random.Along); k++ {
			visit(c, c.Random.Along[k], false)
		}
	}
}

// influence returns about how much the mean of |u| over x changes if the data of a condition do so by 1, for a time t.
// The change reaches to the depth d, where the derivatives in the condition are of the order 1/d and 1/d².
func (s *Study) influence(c pde.Condition, t float64) float64 {
	d := s.Equation.Depth(t)
	reached := d / s.Equation.Length()
	return reached / (math.Abs(c.U)*max(1, reached) + math.Abs(c.Ux)/d + math.Abs(c.Uxx)/(d*d))
}

// dataSize returns the size of the solution that the data alone vouch for, whatever a run sees of them.
func (s *Study) dataSize() float64 {
	eq := s.Equation
	_, size, _ := eq.Initial.Copy(eq.A, eq.B).Rule(eq.A, eq.B).Spread()
	s.eachSignal(func(c pde.Condition, g *chebyshev.Function, _ bool) {
		_, _, variance := g.Rule(0, eq.T).Spread()
		size = max(size, math.Sqrt(variance)*s.influence(c, eq.T/surveyFrames))
	})
	return size
}

// hiddenInTime returns the largest effect on u of boundary data that so many steps hide. Richardson's estimate
// rests on a run with half the step, which also misses a short pulse, or a wave whose period divides the step.
func (s *Study) hiddenInTime(steps int) (hidden float64) {
	T := s.Equation.T
	h := T / float64(steps)
	s.eachSignal(func(c pde.Condition, g *chebyshev.Function, exact bool) {
		worst, next := g.Error, 0
		for a, b := range g.Narrow(followedSteps * h) {
			for next = max(next, int(a/h)); next < steps && float64(next)*h < b; next++ {
				if missed, revealed := halve(g, float64(next)*h, min(T, float64(next+1)*h), exact); revealed < revealedShare*missed {
					worst = max(worst, missed)
				}
			}
		}
		hidden += worst * s.influence(c, h)
	})
	return hidden
}

// halve returns the root mean square distances of the parabola of a step from g, and from those of its two halves.
func halve(g *chebyshev.Function, a, b float64, exact bool) (missed, revealed float64) {
	parabola := func(a, b float64) func(t float64) float64 {
		from, to, mean := g.Limit(a, 1), g.Limit(b, -1), g.Mean(a, b)
		if node := (b - a) / (2 * math.Sqrt(3)); !exact {
			mean = (g.At((a+b)/2-node) + g.At((a+b)/2+node)) / 2
		}
		return func(t float64) float64 {
			theta := (t - a) / (b - a)
			return from + theta*(to-from) + 6*theta*(1-theta)*(mean-(from+to)/2)
		}
	}
	middle := (a + b) / 2
	whole, left, right, r := parabola(a, b), parabola(a, middle), parabola(middle, b), g.Rule(a, middle, b)
	for i, t := range r.X {
		half := left
		if t > middle {
			half = right
		}
		miss, change := r.Values[i]-whole(t), half(t)-whole(t)
		missed, revealed = missed+r.Weights[i]*miss*miss, revealed+r.Weights[i]*change*change
	}
	return math.Sqrt(missed), math.Sqrt(revealed)
}
