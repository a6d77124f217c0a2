package kernelhelpers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/sgksnb/sgks"
)

// leadRatio is how many times as long the slower method must take to lose. Times vary by less on a quiet machine.
const leadRatio = 1.5

// finish is how one method has done on one problem.
type finish struct {
	seconds float64
	size    int // terms or paths
	met     bool
}

// The outcomes of a race between chaos and sampling, and their names.
const (
	chaosWins = iota
	aboutLevel
	samplingWins
	chaosMisses
	bothMiss
)

var outcomeNames = [...]string{chaosWins: "chaos wins", aboutLevel: "about level", samplingWins: "sampling wins",
	chaosMisses: "only sampling arrives", bothMiss: "neither arrives"}

// outcomeStyles give a winner the colour that methodStyles do.
var outcomeStyles = [...]int{chaosWins: 2, aboutLevel: 6, samplingWins: 5, chaosMisses: 4, bothMiss: 3}

// judge names the outcome. To win, a method must meet the tolerance, and the other miss it or take leadRatio times as long.
func judge(chaos, sampling finish) int {
	switch {
	case !chaos.met && !sampling.met:
		return bothMiss
	case !chaos.met:
		return chaosMisses
	case !sampling.met || sampling.seconds > leadRatio*chaos.seconds:
		return chaosWins
	case chaos.seconds > leadRatio*sampling.seconds:
		return samplingWins
	}
	return aboutLevel
}

// RaceMap races the Methods Chaos and Sampled to the tolerance of the settings, for each strength σ of the noise
// and each final time T. The figure marks the outcomes over σ and T, and the table has the times.
//
// A method wins if the other takes over 1.5 times as long, or misses the tolerance within the TimeLimit, which should be short.
// Chaos has the harder task, as its realizations must meet the tolerance too. No solve is reused.
func RaceMap(p sgks.Problem, s sgks.Settings, sigmas, times []float64) (*Figure, *Table) {
	n := len(sigmas) * len(times)
	if all := slices.Concat(sigmas, times); n == 0 || n > mostValues || !(slices.Min(all) > 0) {
		failf("RaceMap: got %d values of σ and %d of T: give positive values that make from 1 to %d pairs", len(sigmas), len(times), mostValues)
	}
	if !s.Truncation.IsZero() {
		failf("RaceMap: a Truncation leaves nothing to sample: leave it to the solver")
	}
	table := NewTable("σ", "T", "Chaos: seconds", "Terms", "Sampling: seconds", "Paths", "Outcome").Digits(2)
	var (
		x, y  [len(outcomeNames)][]float64
		raced remarks
	)
	for i, pair := range run("Racing", func(ctx context.Context, report func(sgks.Progress)) (pairs [][2]finish, err error) {
		pairs = make([][2]finish, n)
		for i := range pairs {
			q := p
			q.T = times[i%len(times)]
			if err := setSigma(&q, &s, sigmas[i/len(times)]); err != nil {
				return nil, err
			}
			for k, m := range []sgks.Method{sgks.Chaos, sgks.Sampled} {
				report(sgks.Progress{Stage: "Racing", Fraction: float64(2*i+k) / float64(2*n)})
				if pairs[i][k], err = timed(ctx, q, s, m); err != nil {
					return nil, fmt.Errorf("%s, %s: %w", equals("σ", sigmas[i/len(times)]), equals("T", q.T), bare{err})
				}
			}
		}
		return pairs, nil
	}) {
		sigma, T, k := sigmas[i/len(times)], times[i%len(times)], judge(pair[0], pair[1])
		q := p
		q.T = T
		_ = setSigma(&q, &s, sigma) // as it has done before
		raced.state(factsOf(q)...)
		x[k], y[k] = append(x[k], sigma), append(y[k], T)
		table.rows = append(table.rows, slices.Concat([]cell{{kind: realCell, number: sigma, digits: 6}, {kind: realCell, number: T, digits: 6}},
			pair[0].cells(), pair[1].cells(), []cell{{text: outcomeNames[k]}}))
	}
	var series []Series
	for k, name := range outcomeNames {
		if x[k] != nil {
			series = append(series, Points(name, x[k], y[k]).Style(outcomeStyles[k]))
		}
	}
	return Plot("σ", "T", series...).LogX().LogY().from(raced).Caption("Which method reaches the tolerance first."),
		table.from(raced).Caption("The race at each point. A blank stands for a miss of the tolerance.")
}

func (f finish) cells() []cell {
	if !f.met {
		return make([]cell, 2)
	}
	return []cell{number(f.seconds), cellOf(f.size)}
}

// timed solves by one method. A solve that falls short, is unstable or is too large has missed.
func timed(ctx context.Context, p sgks.Problem, s sgks.Settings, m sgks.Method) (finish, error) {
	s.Method = m
	start := time.Now()
	sol, err := sgks.Solve(ctx, p, s)
	switch {
	case errors.Is(err, sgks.ErrAccuracy), errors.Is(err, sgks.ErrUnstable), errors.Is(err, sgks.ErrTooLarge):
		return finish{}, nil
	case err != nil:
		return finish{}, err
	}
	return finish{time.Since(start).Seconds(), max(sol.Paths(), sol.Settings().Truncation.Len()), true}, nil
}
