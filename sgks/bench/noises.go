package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks"
)

// The problem of peers/jax_noises.py.
const (
	noisyLength, noisyDuration, noisySigma = 100, 100, 0.05
	noisyWaves, noisyPaths                 = 32, 256
)

// noisyProblem has a cosine and a sine of each of the longest waves, or the first cosine alone.
func noisyProblem(T float64, noises int) sgks.Problem {
	const k1 = 2 * math.Pi / noisyLength
	profiles := make([]func(float64) float64, noises)
	for j := range profiles {
		k, wave := k1*float64(1+j/2), []func(float64) float64{math.Cos, math.Sin}[j%2]
		profiles[j] = func(x float64) float64 { return noisySigma * wave(k*x) }
	}
	return sgks.Problem{Kappa: 1, Nu: 1, B: noisyLength, T: T, Forcing: sgks.Profiles(profiles...),
		Initial: func(x float64) float64 { return math.Cos(k1*x) * (1 + math.Sin(k1*x)) }}
}

// noisyEnsemble returns the mean over x of the variance at the end.
func noisyEnsemble(ctx context.Context) (float64, error) {
	s := sgks.Settings{Points: 128, TimeStep: 1.0 / 6, Frames: 6}
	m, err := sgks.Ensemble(ctx, noisyProblem(noisyDuration, 2*noisyWaves), s, sgks.Sampling{Paths: noisyPaths, Seed: 1})
	if err != nil {
		return 0, err
	}
	return stat.Mean(m.Variance().Profile(noisyDuration)[1:], nil), nil
}

func (b *bench) noises() *table {
	t := newTable("Many noises", "Work", "Size", "Time", "Over the first row", "Variance at the end")
	ours, ok := b.job(t, "noises")
	if variance, err := noisyEnsemble(b.ctx); ok && t.ok("the variance", err) {
		t.add("`Ensemble`: 64 noises, 256 paths, 600 steps", "192 points, 128 modes", duration(ours.Seconds), "1", fmt.Sprintf("%.2f", variance))
	}
	// The peer runs with our modes, and with as many points as we have modes, which is coarser.
	for _, points := range []string{"192", "128"} {
		if all, err := b.peer(nil, "jax_noises.py", points); t.ok("jax_noises.py", err) {
			r := all[0]
			t.add(r.Case, r.Sizes, duration(r.Seconds), digits(r.Seconds/ours.Seconds), fmt.Sprintf("%.2f", r.Variance))
		}
	}
	for _, noises := range []int{1, 2 * noisyWaves} {
		p := noisyProblem(10, noises)
		r, err := clock(b.ctx, func(ctx context.Context) error {
			_, err := sgks.SolvePath(ctx, p, sgks.Settings{Tolerance: 1e-3}, p.Sample(1)...)
			return err
		})
		if t.ok("one path", err) {
			t.add("`SolvePath` to T = 10, `Tolerance` 1e-3", fmt.Sprintf("%d of the noises", noises), duration(r.Seconds), "", "")
		}
	}
	return t
}
