package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The slice is the first problems of one seed. Those with uncertain inputs take seconds each, and so only the first few run.
func TestASliceHasNoSilentMiss(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const problems, mostUncertain = 48, 2
	var trials []trial
	for number, costly := 0, 0; len(trials) < problems; number++ {
		c := draw(0, number)
		if c.door == uncertain {
			if costly++; costly > mostUncertain {
				continue
			}
		}
		trials = append(trials, c)
	}
	var report strings.Builder
	if !summarise(&report, run(t.Context(), &report, trials, false)) {
		t.Error(report.String())
	}
}

func TestAWrongResultIsCaught(t *testing.T) {
	c := trial{model: model{linear: true, kappa: -0.1, length: 2 * math.Pi, T: 1, amplitude: 1, initial: shape{wave(2*math.Pi, 1, 1, 0)}, exact: fourierSolution},
		disguise: disguise{origin: 3, sign: -1, metre: 10, second: 0.1, periods: 3, spans: 2}, door: solvePath}
	if f := c.check(t.Context()); f.verdict != right {
		t.Errorf("%s: %s", f.verdict, f.detail)
	}
	c.exact = func(m model, x []float64, t float64) []float64 { return fourierSolution(m, x, 1.01*t) }
	if f := c.check(t.Context()); f.verdict != wrong || summarise(new(strings.Builder), []finding{f}) {
		t.Errorf("%s: %s", f.verdict, f.detail)
	}
}

func TestGaussRulesKeepTheMoments(t *testing.T) {
	law := rule{[]float64{0, 1, 2, 4, 7, 8}, []float64{0.1, 0.3, 0.2, 0.2, 0.15, 0.05}}
	for _, nodes := range []int{3, 9} {
		g := law.gauss(nodes)
		for order := range 6 {
			got, want := stat.MomentAbout(float64(order), g.values, 0, g.weights), stat.MomentAbout(float64(order), law.values, 0, law.weights)
			if len(g.values) != min(nodes, len(law.values)) || math.Abs(got/want-1) > 1e-10 {
				t.Errorf("%d nodes give the moment %d as %g, want %g", len(g.values), order, got, want)
			}
		}
	}
}
