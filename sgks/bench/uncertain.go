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
	points      int // with step, a coarse resolution that meets the targets, as the peers are given
	step        float64
	edit        func(p *sgks.Problem, values []float64) // the last value multiplies the initial data
}

func uniform(name string, low, high float64) sgks.Input {
	return sgks.Input{Name: name, Law: distuv.Uniform{Min: low, Max: high}}
}

var studies = []study{
	{"quiet", "κ, η, ν and the initial size", []sgks.Input{uniform("κ", 0.05, 0.15), uniform("η", 0, 0.1), uniform("ν", 0.01, 0.03), uniform("size", 1, 3)},
		48, 0.125,
		func(p *sgks.Problem, v []float64) { p.Kappa, p.Eta, p.Nu, p.Forcing = v[0], v[1], v[2], sgks.Forcing{} }},
	{"noisy", "ν, the initial size and noise", []sgks.Input{uniform("ν", 0.01, 0.03), uniform("size", 0.5, 1.5)},
		24, 0.25,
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

// studySide returns the side that solves each study at the loosest tolerance that meets the targets.
func (b *bench) studySide(t *table, name string, told bool, reference map[string]statistics) side {
	tolerances := []float64{0.025, 0.02, 0.016, 0.0125, 0.01, 0.008, 0.0063, 0.005, 0.004, 0.002, 0.001}
	return func() (rows []result) {
		announce(name)
		for _, s := range studies {
			r, err := cheapest(b.ctx, len(tolerances), 1, func(ctx context.Context, rung int, _ uint64) (result, error) {
				settings := sgks.Settings{Tolerance: tolerances[rung]}
				if told {
					settings.Points, settings.TimeStep = s.points, s.step
				}
				return s.solve(ctx, settings, reference[s.name])
			})
			if r.Case = name; !t.ok(s.title, err) {
				return nil
			}
			rows = append(rows, r)
		}
		return rows
	}
}

func (b *bench) uncertain() *table {
	t := newTable("Uncertain inputs at equal accuracy", "Uncertain", "Method", "Size", "Time", "Lead over chaospy", "Errors: mean, variance, indices")
	reference, err := readStatistics(b.peerFile("uncertain.json"))
	if !t.ok("the reference", err) {
		return t
	}
	sides := inTurns(b.studySide(t, "`SolveUncertain`", false, reference), b.studySide(t, "`SolveUncertain`, told its resolution", true, reference),
		b.peerSide(t, "numpy_uncertain.py"), b.peerSide(t, "chaospy_uncertain.py"))
	for i, s := range studies {
		for k, rows := range sides {
			if i >= len(rows) {
				continue
			}
			r, lead := rows[i], ""
			if last := len(sides) - 1; k < last && i < len(sides[last]) {
				lead = digits(sides[last][i].Seconds / r.Seconds)
			}
			t.add(s.title, r.Case, r.Sizes, duration(r.Seconds), lead,
				judged(r.Mean, meanTarget)+", "+judged(r.Variance, varianceTarget)+", "+judged(r.Indices, indexTarget))
		}
	}
	return t
}
