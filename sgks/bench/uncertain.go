package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/internal/pde"
)

// indexTarget is the largest error allowed in a Sobol index.
const indexTarget = 1e-3

// accurate reports whether the errors meet the targets.
func (r result) accurate() bool {
	return r.Mean <= meanTarget && r.Variance <= varianceTarget && r.Indices <= indexTarget
}

// study is the periodic problem with uncertain inputs, as in peers/uncertain.py.
type study struct {
	name, title string
	inputs      []sgks.Input
	told        sgks.Settings                           // a coarse resolution that meets the targets, as the peer is given
	edit        func(p *sgks.Problem, values []float64) // the last value multiplies the initial data
}

func uniform(name string, low, high float64) sgks.Input {
	return sgks.Input{Name: name, Law: distuv.Uniform{Min: low, Max: high}}
}

var studies = []study{
	{"quiet", "κ, η, ν and the initial size", []sgks.Input{uniform("κ", 0.05, 0.15), uniform("η", 0, 0.1), uniform("ν", 0.01, 0.03), uniform("size", 1, 3)},
		sgks.Settings{Points: 48, TimeStep: 0.125},
		func(p *sgks.Problem, v []float64) { p.Kappa, p.Eta, p.Nu, p.Forcing = v[0], v[1], v[2], sgks.Forcing{} }},
	{"noisy", "ν, the initial size and noise", []sgks.Input{uniform("ν", 0.01, 0.03), uniform("size", 0.5, 1.5)},
		sgks.Settings{Points: 24, TimeStep: 0.25},
		func(p *sgks.Problem, v []float64) { p.Nu = v[0] }},
}

// statistics are those at the end: the moments at 100 points, and the total indices of the inputs and any noise.
type statistics struct{ Mean, Variance, Indices []float64 }

func readStatistics(file string) (all map[string]statistics, err error) {
	data, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	return all, err
}

func (s study) problem(values []float64) sgks.Problem {
	p := periodicProblem()
	initial, size := p.Initial, values[len(values)-1]
	p.Initial = func(x float64) float64 { return size * initial(x) }
	s.edit(&p, values)
	return p
}

// solve returns the largest errors with these settings.
func (s study) solve(ctx context.Context, settings sgks.Settings, want statistics) (r result, err error) {
	settings.Frames = 6
	sol, err := sgks.SolveUncertain(ctx, s.inputs, s.problem, settings)
	if err != nil {
		return r, err
	}
	p := sol.Problem()
	indices, err := sol.OverallSensitivity(p.T)
	if err != nil {
		return r, err
	}
	x := pde.Evenly(p.A, p.B, len(want.Mean))[:len(want.Mean)]
	largest := func(got, want []float64) float64 { return floats.Distance(got[:len(want)], want, math.Inf(1)) }
	return result{Sizes: fmt.Sprintf("`Tolerance` %g: %s, %d points, %.0f steps", settings.Tolerance, madeFrom(sol), sol.Settings().Points, p.T/sol.Settings().TimeStep),
		Mean: largest(sol.Mean().Sample(x, p.T), want.Mean), Variance: largest(sol.Variance().Sample(x, p.T), want.Variance),
		Indices: largest(slices.Concat(indices.Inputs, indices.Noises), want.Indices)}, nil
}

func (b *bench) uncertain() *table {
	t := newTable("Uncertain inputs at equal accuracy", "Uncertain", "Method", "Size", "Time", "Lead over chaospy", "Errors: mean, variance, indices")
	reference, err := readStatistics(b.peerFile("uncertain.json"))
	if !t.ok("the reference", err) {
		return t
	}
	theirs, err := b.peer(nil, "chaospy_uncertain.py")
	t.ok("chaospy_uncertain.py", err)
	plain, err := b.peer(nil, "numpy_uncertain.py")
	t.ok("numpy_uncertain.py", err)
	tolerances := []float64{0.025, 0.02, 0.016, 0.0125, 0.01, 0.008, 0.0063, 0.005, 0.004, 0.002, 0.001}
	for i, s := range studies {
		add := func(r result) {
			ratio := ""
			if i < len(theirs) && r.Case != theirs[i].Case {
				ratio = digits(theirs[i].Seconds / r.Seconds)
			}
			t.add(s.title, r.Case, r.Sizes, duration(r.Seconds), ratio,
				judged(r.Mean, meanTarget)+", "+judged(r.Variance, varianceTarget)+", "+judged(r.Indices, indexTarget))
		}
		announce(s.title)
		for k, settings := range []sgks.Settings{{}, s.told} {
			try := func(ctx context.Context, rung int, _ uint64) (result, error) {
				settings.Tolerance = tolerances[rung]
				return s.solve(ctx, settings, reference[s.name])
			}
			if r, err := cheapest(b.ctx, len(tolerances), 1, try); t.ok(s.title, err) {
				r.Case = []string{"`SolveUncertain`", "`SolveUncertain`, told its resolution"}[k]
				add(r)
			}
		}
		for _, peer := range [][]result{theirs, plain} {
			if i < len(peer) {
				add(peer[i])
			}
		}
	}
	return t
}
