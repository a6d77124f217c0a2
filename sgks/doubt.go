package sgks

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/timestep"
)

const (
	// roundOff is the largest standard deviation that counts as none in any case, over the size of the solution.
	roundOff = 1e-12
	// A deviation under suspect tolerances is looked into. It counts as none unless it is distinct times its own error.
	suspect, distinct = 10, 3
	// twinDraws tell that error to a tenth or two.
	twinDraws = 32
	// partedTwins is the distance, in tolerances, from which chaos or a truncation has parted the twins, and they tell nothing.
	partedTwins = 3
)

// twins is a solution on a few draws, beside solves of those draws with more modes and shorter steps.
//
// An error that all draws share leaves a law's deviation and shape alone, and may be far larger than they are.
// What matters to them is how the error varies from draw to draw.
type twins struct {
	own, finer sampling.Values
	weights    []float64
}

// newTwins returns nil if the solution asks for no accuracy, or the finer solves fail.
func (s *Solution) newTwins() *twins {
	t, chosen, ctx := s.task, s.settings, context.Background()
	if chosen.Tolerance == 0 || chosen.Scheme != Spectral {
		return nil
	}
	design := s.design()
	draws := design.Draws(0, twinDraws)
	finer := sampling.Borrowed{Options: t.options.Silent(), Points: chosen.Points, Tolerance: chosen.Tolerance,
		Schedule: timestep.NewSchedule(t.eq.T, int(pde.Steps(t.eq.T, chosen.TimeStep)), len(s.times)-1)}.Finer(t.eq)
	w := &twins{weights: design.Weights(twinDraws)}
	var err error
	if t.inputs != nil {
		w.finer, _, err = t.inputs.equations().Solve(ctx, draws, finer.Solver)
	} else if solver, failure := finer.Solver(ctx, t.eq); failure == nil {
		w.finer, _, err = solver.Model().Solve(ctx, draws)
	}
	if w.finer == nil || err != nil {
		return nil
	}
	if w.own, err = s.on(ctx, draws); err != nil {
		return nil
	}
	return w
}

// doubt returns the variance over the draws of the error of each number that f makes of the values at the points x.
// It returns nil if that is not known.
func (s *Solution) doubt(x []float64, t float64, f func(u []float64) []float64) []float64 {
	w := s.twins()
	if w == nil {
		return nil
	}
	distance, own, finer := 0.0, w.own(s.x, t), w.finer(s.x, t)
	for i := range twinDraws {
		distance += w.weights[i] * pde.MeanDistance(s.x, own[i*len(s.x):], finer[i*len(s.x):]) / floats.Sum(w.weights)
	}
	if !(distance <= partedTwins*s.settings.Tolerance) {
		return nil
	}
	var errors [][]float64 // [number][draw]
	own, finer = w.own(x, t), w.finer(x, t)
	for i := range twinDraws {
		numbers := append([]float64(nil), f(own[i*len(x):][:len(x)])...)
		for k, truth := range f(finer[i*len(x):][:len(x)]) {
			if i == 0 {
				errors = append(errors, nil)
			}
			errors[k] = append(errors[k], numbers[k]-truth)
		}
	}
	variances := make([]float64, len(errors))
	for k := range variances {
		variances[k] = stat.PopVariance(errors[k], w.weights)
	}
	return variances
}

// itself is the f of doubt for u.
func itself(u []float64) []float64 { return u }

// spurious returns, at each of the points x, the largest variance of u that may be only round-off or discretisation.
func (s *Solution) spurious(m instant, x, variance []float64) []float64 {
	least := max(roundOff*roundOff*(floats.Dot(m.mean, m.mean)+floats.Sum(m.variance))/float64(len(s.x)), 1e-300)
	floors, suspected := make([]float64, len(x)), false
	for _, v := range variance {
		suspected = suspected || v > least && math.Sqrt(v) < suspect*s.settings.Tolerance
	}
	if suspected {
		copy(floors, s.doubt(x, m.t, itself))
	}
	for i, doubt := range floors {
		floors[i] = max(least, min(distinct*distinct*doubt, math.Pow(suspect*s.settings.Tolerance, 2)))
	}
	return floors
}
