package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"example.com/sgksnb/sgks"
)

// The largest errors allowed, as in peers/periodic.py.
const meanTarget, varianceTarget = 1e-3, 2e-3

// periodicProblem is that of peers/periodic.py.
func periodicProblem() sgks.Problem {
	const k = 2 * math.Pi / 20
	return sgks.Problem{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: 20, T: 3,
		Initial: func(x float64) float64 { return 0.3*math.Sin(k*x) + 0.15*math.Cos(2*k*x) },
		Forcing: sgks.Profiles(func(x float64) float64 { return 0.5 + 0.25*math.Cos(k*x) }),
	}
}

func (b *bench) peers() *table {
	t := newTable("Peers at equal accuracy", "Method", "Size", "Time", "Error of the mean", "Error of the variance")
	add := func(r result) {
		seconds := duration(r.Seconds)
		if r.First > 0 {
			seconds += ", or " + duration(r.First) + " with compiling"
		}
		t.add(r.Case, r.Sizes, seconds, judged(r.Mean, meanTarget), judged(r.Variance, varianceTarget))
	}
	if reference, err := readReference(b.peerFile("periodic.csv")); t.ok("our methods", err) {
		for _, m := range methods() {
			announce(m.name)
			if r, err := cheapest(b.ctx, m.rungs, m.seeds, m.errors(reference)); t.ok(m.name, err) {
				add(r)
			}
		}
	}
	for _, script := range []string{"jax_peer.py", "chaospy_peer.py", "pypde_peer.py"} {
		if all, err := b.peer(nil, script); t.ok(script, err) {
			add(all[0])
		}
	}
	return t
}

// moments is a Solution or the Moments of an Ensemble.
type moments interface {
	Mean() *sgks.Field
	Variance() *sgks.Field
}

// method is one of ours, with rungs that rise in cost.
type method struct {
	name         string
	rungs, seeds int
	solve        func(ctx context.Context, rung int, seed uint64) (m moments, sizes string, err error)
}

func methods() []method {
	p, tolerances := periodicProblem(), []float64{5e-2, 2e-2, 1e-2, 5e-3, 2e-3, 1e-3, 5e-4, 2e-4}
	solve := func(ctx context.Context, s sgks.Settings) (moments, string, error) {
		solution, err := sgks.Solve(ctx, p, s)
		if err != nil {
			return nil, "", err
		}
		s = solution.Settings()
		return solution, fmt.Sprintf("`Tolerance` %g: %s, %d points, %.0f steps", s.Tolerance, madeFrom(solution), s.Points, p.T/s.TimeStep), nil
	}
	return []method{
		{"`Solve`, default", 1, 1, func(ctx context.Context, _ int, _ uint64) (moments, string, error) {
			return solve(ctx, sgks.Settings{})
		}},
		{"`Solve`", len(tolerances), 1, func(ctx context.Context, rung int, _ uint64) (moments, string, error) {
			return solve(ctx, sgks.Settings{Tolerance: tolerances[rung]})
		}},
		{"`Solve`, told the peers' resolution", len(tolerances), 1, func(ctx context.Context, rung int, _ uint64) (moments, string, error) {
			return solve(ctx, sgks.Settings{Tolerance: tolerances[rung], Points: 24, TimeStep: p.T / 12, Frames: 6})
		}},
		{"`Ensemble`, `Quasi`", 9, 5, func(ctx context.Context, rung int, seed uint64) (moments, string, error) {
			// Like the peers, it gets a resolution that is just enough, and saves few frames.
			s := sgks.Settings{Points: 24, TimeStep: p.T / 30, Frames: 6}
			m, err := sgks.Ensemble(ctx, p, s, sgks.Sampling{Paths: 128 << rung, Seed: seed, Quasi: true})
			if err != nil {
				return nil, "", err
			}
			return m, fmt.Sprintf("%d paths, %d points, %.0f steps", m.Paths(), m.Settings().Points, p.T/m.Settings().TimeStep), nil
		}},
	}
}

// errors returns the largest errors of one solve.
func (m method) errors(reference [][4]float64) attempt {
	return func(ctx context.Context, rung int, seed uint64) (result, error) {
		got, sizes, err := m.solve(ctx, rung, seed)
		if err != nil {
			return result{}, err
		}
		mean, variance := largestErrors(got, reference)
		return result{Case: m.name, Sizes: sizes, Mean: mean, Variance: variance}, nil
	}
}

// attempt solves at one of some rungs that rise in cost, and returns the errors.
type attempt func(ctx context.Context, rung int, seed uint64) (result, error)

// cheapest times the first rung whose median errors of the moments over the seeds meet the targets, or else the last.
func cheapest(ctx context.Context, rungs, seeds int, try attempt) (r result, err error) {
	for rung := 0; ; rung++ {
		mean, variance := make([]float64, seeds), make([]float64, seeds)
		for i := range mean {
			if r, err = try(ctx, rung, uint64(i+1)); err != nil {
				return r, err
			}
			mean[i], variance[i] = r.Mean, r.Variance
		}
		r.Mean, r.Variance = median(mean), median(variance)
		if rung == rungs-1 || r.accurate() {
			timing, err := clock(ctx, func(ctx context.Context) error { _, err := try(ctx, rung, 1); return err })
			r.Seconds = timing.Seconds
			return r, err
		}
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

func largestErrors(got moments, reference [][4]float64) (mean, variance float64) {
	means, variances := got.Mean(), got.Variance()
	for _, row := range reference {
		t, x := row[0], row[1]
		mean, variance = max(mean, math.Abs(means.At(x, t)-row[2])), max(variance, math.Abs(variances.At(x, t)-row[3]))
	}
	return mean, variance
}

// readReference returns rows of t, x, mean and variance.
func readReference(path string) ([][4]float64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil || len(lines) < 2 || len(lines[0]) < 4 {
		return nil, errors.Join(fmt.Errorf("%s is damaged: run periodic.py to write it again", path), err)
	}
	rows := make([][4]float64, len(lines)-1)
	for r := range rows {
		for c := range rows[r] {
			if rows[r][c], err = strconv.ParseFloat(lines[r+1][c], 64); err != nil {
				return nil, err
			}
		}
	}
	return rows, nil
}
