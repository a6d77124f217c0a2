package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks"
)

// The problem of peers/jax_noises.py.
const (
	noisyLength, noisyDuration, noisySigma = 100, 100, 0.05
	noisyCount, noisyPaths                 = 64, 256
)

// wallSigma is the size of each wave of noise between walls.
const wallSigma = 0.1

// waves returns a cosine and a sine of each of the longest waves on a length, so many in all.
func waves(length, size float64, count int) sgks.Forcing {
	profiles := make([]func(float64) float64, count)
	for j := range profiles {
		k, wave := 2*math.Pi/length*float64(1+j/2), []func(float64) float64{math.Cos, math.Sin}[j%2]
		profiles[j] = func(x float64) float64 { return size * wave(k*x) }
	}
	return sgks.Profiles(profiles...)
}

func noisyProblem(T float64) sgks.Problem {
	const k1 = 2 * math.Pi / noisyLength
	return sgks.Problem{Kappa: 1, Nu: 1, B: noisyLength, T: T, Forcing: waves(noisyLength, noisySigma, noisyCount),
		Initial: func(x float64) float64 { return math.Cos(k1*x) * (1 + math.Sin(k1*x)) }}
}

// noisySizes holds the job that keeps so many modes, and the points on which the 2/3 rule does.
var noisySizes = []struct {
	job           string
	modes, points int
}{{"noises", 128, 192}, {"noises-coarse", 86, 128}}

// noisyEnsemble returns the mean over x of the variance at the end.
func noisyEnsemble(ctx context.Context, modes int) (float64, error) {
	s := sgks.Settings{Points: modes, TimeStep: 1.0 / 6, Frames: 6}
	m, err := sgks.Ensemble(ctx, noisyProblem(noisyDuration), s, sgks.Sampling{Paths: noisyPaths, Seed: 1})
	if err != nil {
		return 0, err
	}
	return stat.Mean(m.Variance().Profile(noisyDuration)[1:], nil), nil
}

func (b *bench) noises() *table {
	t := newTable("Many noises", "Work", "Time", "Beside", "Time", "Ratio")
	for _, size := range noisySizes {
		variance, err := noisyEnsemble(b.ctx, size.modes)
		if !t.ok("the variance", err) {
			continue
		}
		if both := slices.Concat(inTurns(b.jobSide(t, size.job), b.peerSide(t, "jax_noises.py", fmt.Sprint(size.points)))...); len(both) == 2 {
			ours, r := both[0], both[1]
			t.add(fmt.Sprintf("`Ensemble`, %d modes on %d points: variance %.2f", size.modes, size.points, variance), duration(ours.Seconds),
				fmt.Sprintf("%s: variance %.2f", r.Case, r.Variance), duration(r.Seconds), digits(r.Seconds/ours.Seconds))
		}
	}
	b.onePath(t, "length 100, T = 10", noisyProblem(10), noisySigma)
	b.onePath(t, "test problem 4", sgks.TestProblem(4), wallSigma)
	return t
}

// onePath times a path of the problem under one wave of noise, and under many.
func (b *bench) onePath(t *table, name string, p sgks.Problem, sigma float64) {
	var seconds []float64
	for _, count := range []int{1, noisyCount} {
		p.Forcing = waves(p.B-p.A, sigma, count)
		r, err := clock(b.ctx, func(ctx context.Context) error {
			_, err := sgks.SolvePath(ctx, p, sgks.Settings{Tolerance: 1e-3}, p.Sample(1)...)
			return err
		})
		if seconds = append(seconds, r.Seconds); !t.ok("one path", err) {
			return
		}
	}
	t.add("`SolvePath` at 1e-3, one noise: "+name, duration(seconds[0]), fmt.Sprintf("%d noises", noisyCount), duration(seconds[1]), digits(seconds[1]/seconds[0]))
}
