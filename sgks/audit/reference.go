package main

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks"
)

// checkedTimes are the multiples of T/6, which every solve saves.
const checkedTimes = 6

// moments holds a mean and a standard deviation at some points and one time, and their mean error over x.
// A path is a mean with no deviation.
type moments struct {
	mean, deviation []float64
	err             float64
}

// history holds the moments at each of the checkedTimes.
type history [checkedTimes]moments

func (m model) time(k int) float64 { return m.T * float64(k+1) / checkedTimes }

// reference returns what the trial should give at the points x of its model.
func (c trial) reference(ctx context.Context, x []float64) (h history, err error) {
	if c.inputs == nil {
		return c.solution(ctx, c.model, x)
	}
	// The difference between two rules bounds the error of the better.
	nodes := 4
	if c.exact != nil {
		nodes = 9
	}
	rough, errRough := c.average(ctx, c.inputs.law.gauss(nodes), x)
	h, err = c.average(ctx, c.inputs.law.gauss(nodes+2), x)
	for k := 0; k < checkedTimes && errRough == nil && err == nil; k++ {
		h[k].err += h[k].distance(rough[k])
	}
	return h, errors.Join(errRough, err)
}

// average returns the moments over a law of the inputs' factor, by the law of total variance.
func (c trial) average(ctx context.Context, law rule, x []float64) (h history, err error) {
	members := make([]history, len(law.values))
	for i, factor := range law.values {
		if members[i], err = c.solution(ctx, c.inputs.model(c.model, factor), x); err != nil {
			return h, err
		}
	}
	for k := range h {
		h[k].mean, h[k].deviation = make([]float64, len(x)), make([]float64, len(x))
		for i, w := range law.weights {
			floats.AddScaled(h[k].mean, w, members[i][k].mean)
			h[k].err += w * members[i][k].err
		}
		for j, mean := range h[k].mean {
			for i, w := range law.weights {
				h[k].deviation[j] = math.Hypot(h[k].deviation[j], math.Sqrt(w)*math.Hypot(members[i][k].mean[j]-mean, members[i][k].deviation[j]))
			}
		}
	}
	return h, nil
}

// solution returns the moments of a model with no inputs, or its path. It takes a formula where there is one.
func (c trial) solution(ctx context.Context, m model, x []float64) (h history, err error) {
	switch noisy := m.strength != 0; {
	case noisy && c.door == solvePath || !noisy && m.exact == nil:
		return finePath(ctx, m, c.seed, x)
	case m.exact == nil:
		return fineEnsemble(ctx, m, c.seed, x)
	}
	const accuracy = 1e-9 // of the formulas, relative to the solution
	variance := make([]float64, len(x))
	for k := range h {
		if m.strength != 0 {
			m.addVariance(variance, x, m.time(k-1), m.time(k))
		}
		h[k] = moments{mean: m.exact(m, x, m.time(k)), deviation: each(variance, math.Sqrt)}
		h[k].err = accuracy * (1 + floats.Norm(h[k].mean, math.Inf(1)) + floats.Max(h[k].deviation))
	}
	return h, nil
}

// finer returns the settings with a resolution set by hand, which is finer by these factors.
func finer(s sgks.Settings, points, steps float64) sgks.Settings {
	return sgks.Settings{Points: int(points * float64(s.Points)), TimeStep: s.TimeStep / steps, Frames: checkedTimes, Workers: 1}
}

// finePath solves on a far finer resolution than the solver chooses. Its error is its distance from one in between.
func finePath(ctx context.Context, m model, seed uint64, x []float64) (h history, err error) {
	p := plain.problem(m)
	chosen, err := sgks.SolvePath(ctx, p, sgks.Settings{Workers: 1}, p.Sample(seed)...)
	if chosen == nil {
		return h, err
	}
	for _, factors := range [][2]float64{{1.5, 2}, {2, 4}} {
		u, err := sgks.SolvePath(ctx, p, finer(chosen.Settings(), factors[0], factors[1]), p.Sample(seed)...)
		if err != nil {
			return h, err
		}
		for k, rough := range h {
			if h[k] = (moments{mean: u.Sample(x, m.time(k)), deviation: make([]float64, len(x))}); rough.mean != nil {
				h[k].err = h[k].distance(rough)
			}
		}
	}
	return h, nil
}

// fineEnsemble takes the moments of quasi-random paths, on a finer resolution than the solver chooses.
func fineEnsemble(ctx context.Context, m model, seed uint64, x []float64) (h history, err error) {
	p := plain.problem(m)
	chosen, err := sgks.Ensemble(ctx, p, sgks.Settings{Workers: 1}, sgks.Sampling{Paths: 2})
	if chosen == nil {
		return h, err
	}
	e, err := sgks.Ensemble(ctx, p, finer(chosen.Settings(), 1.5, 2), sgks.Sampling{Paths: 256, Seed: ^seed, Quasi: true})
	for k := 0; k < checkedTimes && err == nil; k++ {
		h[k] = ensembleAt(e, x, m.time(k))
		h[k].err += chosen.Settings().Tolerance / 4 // what such a refinement leaves, at second order
	}
	return h, err
}

// ensembleAt returns the moments of an ensemble with their standard error, of the mean or of the deviation.
func ensembleAt(e *sgks.Moments, x []float64, t float64) moments {
	variance := e.Variance().Sample(x, t)
	m := moments{mean: e.Mean().Sample(x, t), deviation: each(variance, math.Sqrt)}
	floats.Add(variance, e.VarianceError().Sample(x, t))
	m.err = max(floats.Sum(e.MeanError().Sample(x, t)), floats.Distance(each(variance, math.Sqrt), m.deviation, 1)) / float64(len(x))
	return m
}

// distance returns the mean distance over x between the means or between the deviations, whichever is larger.
func (a moments) distance(b moments) float64 {
	return max(floats.Distance(a.mean, b.mean, 1), floats.Distance(a.deviation, b.deviation, 1)) / float64(len(a.mean))
}
