package kernelhelpers

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func isNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestAveragesAndDistancesOfFormulas(t *testing.T) {
	mean := driftingSolution().Mean()
	exact := Formula(mean, func(x, t float64) float64 { return math.Exp(-t) * math.Sin(x) })
	zero := Formula(mean, func(_, _ float64) float64 { return 0 })
	isNear(t, "the distance from the exact mean", Distance(mean, exact, 1), 0, 1e-6)
	isNear(t, "the distance from zero", Distance(zero, mean, 1), 2/math.Pi/math.E, 1e-3)
	isNear(t, "the average of the variance", Average(driftingSolution().Variance(), 1), 0.25, 1e-6)
	isNear(t, "the average of t cos²x", Average(Formula(mean, func(x, t float64) float64 { return t * math.Cos(x) * math.Cos(x) }), 1), 0.5, 1e-12)
	isNear(t, "the average of x on [0, 2]", Average(fieldOf(func(x, _ float64) float64 { return x }), 3), 1, 1e-12)
}

// On one path, two strengths of the noise give solutions that differ by Δσ·W.
func TestFinalDistanceAndError(t *testing.T) {
	m, stronger := sgks.Measurement{Paths: 5, Seed: 11}, drifting()
	stronger.Forcing = sgks.Uniform(2)
	p := sgks.TestProblem(3)
	p.T = 1
	rough := Solve(p, sgks.Settings{Basis: noise.Drift, Truncation: chaos.TotalOrder(1, 1)})
	var gap, miss float64
	for i := range uint64(m.Paths) {
		gap += 1.5 * math.Abs(noise.Sample(m.Seed+i, 1.5).At(1.5)) / 5
		paths := p.Sample(m.Seed + i)
		miss += Distance(Realize(rough, paths...), SolvePath(p, sgks.Settings{Tolerance: 1e-5}, paths...), 1) / 5
	}
	isNear(t, "FinalDistance", FinalDistance(driftingSolution(), Solve(stronger, sgks.Settings{}), m), gap, 1e-6)
	isNear(t, "FinalError", FinalError(rough, m), miss, miss/20)
}

func TestPaperMethodFollowsAnEdit(t *testing.T) {
	for n := 1; n <= 4; n++ {
		p := sgks.TestProblem(n)
		if got, want := Solve(p, PaperMethod(p)).Settings(), paperSolution().Settings(); got.Points != want.Points || got.TimeStep != 0.005 {
			t.Errorf("problem %d has %d points and a step of %g", n, got.Points, got.TimeStep)
		}
	}
	for _, c := range [][2]float64{{0.1, 0.2}, {0.3, 0.005}, {0, 0.02}, {-0.1, 0.02}} {
		p := sgks.TestProblem(1)
		p.Kappa, p.Nu, p.T = c[0], c[1], 0.3
		s, path := PaperMethod(p), noise.Sample(1, p.T).Truncate(noise.Cosine, 40)
		if wavelength := 2 * math.Pi * math.Sqrt(2*p.Nu/p.Kappa); wavelength < 12*s.Spacing {
			t.Errorf("κ, ν = %g: the fastest wave has %g points", c, wavelength/s.Spacing)
		}
		isNear(t, "the error of the grid", Distance(SolvePath(p, s, path), SolvePath(p, sgks.Settings{}, path), p.T), 0, 1e-3)
	}
}

func TestBadComparisonsAreRefused(t *testing.T) {
	sol := driftingSolution()
	for words, f := range map[string]func(){
		"Average: t = 2 is outside":        func() { Average(sol.Mean(), 2) },
		"Distance: the second field":       func() { Distance(sol.Mean(), nil, 1) },
		"Formula: the field is nil":        func() { Formula(nil, math.Max) },
		"panicked":                         func() { Formula(sol.Mean(), nil) },
		"u is NaN at x = 0, t = 0":         func() { Formula(sol.Mean(), func(_, _ float64) float64 { return math.NaN() }) },
		"FinalDistance: it compares":       func() { FinalDistance(sol, sol, sgks.Measurement{Truncated: true}) },
		"FinalDistance: the two solutions": func() { FinalDistance(sol, paperSolution(), sgks.Measurement{}) },
	} {
		refuses(t, words, f)
	}
}
