package sgks_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("takes several seconds")
	}
}

// referencePath returns the path on which paths.csv was computed.
func referencePath(t *testing.T) noise.Path {
	var xi []float64
	for _, row := range readTable(t, "xi.csv") {
		xi = append(xi, row["xi"])
	}
	return noise.FromCosine(3, xi)
}

func TestAccuracyOfSolvePath(t *testing.T) {
	for n := 1; n <= 4; n++ {
		for _, tolerance := range []float64{0, 1e-7} {
			u := fdSolvePath(t, sgks.TestProblem(n), sgks.Settings{Tolerance: tolerance}, referencePath(t))
			largest, mean := tableGap(t, u, n, "paths.csv", "u")
			s := u.Settings()
			t.Logf("problem %d, tolerance %g: %d modes, %.0f steps, mean error %.1e, largest %.1e", n, s.Tolerance, s.Points, 3/s.TimeStep, mean, largest)
			if !(mean <= s.Tolerance) || s.Tolerance > 1e-5 || tolerance > 0 && !(largest <= 1e-5) {
				t.Errorf("problem %d misses its tolerance", n)
			}
		}
	}
}

// checkExpansion measures a solution on 100 paths against its tolerance and its own estimate.
func checkExpansion(t *testing.T, sol *sgks.Solution) {
	t.Helper()
	sample, err := sol.Measure(t.Context(), sgks.Measurement{})
	if err != nil {
		t.Fatal(err)
	}
	s, mean := sol.Settings(), sample.Mean().Absolute
	measured, estimate, third := slices.Max(mean), sol.ErrorEstimate(), s.Frames/3
	t.Logf("tolerance %g: %d terms, nodes %v, %d modes in x; error %.1e, %.1e, %.1e at the thirds of T, largest %.1e, estimate %.1e",
		s.Tolerance, sol.Terms().Len(), s.Nodes, s.Points, mean[third], mean[2*third], mean[3*third], measured, estimate)
	if s.Tolerance > 0 && !(measured <= s.Tolerance) {
		t.Errorf("the error %.2e exceeds the tolerance", measured)
	}
	if !(estimate <= 3*measured && measured <= 3*estimate) {
		t.Errorf("the estimate %.2e is not within a factor 3 of %.2e", estimate, measured)
	}
}

func TestAccuracyOfSolve(t *testing.T) {
	skipIfShort(t)
	for n := 1; n <= 4; n++ {
		t.Run(fmt.Sprint("problem ", n), func(t *testing.T) {
			sol := fdSolve(t, sgks.TestProblem(n), sgks.Settings{})
			if tolerance := sol.Settings().Tolerance; tolerance != 1e-3 || sol.Settings().Method != sgks.Chaos {
				t.Errorf("the default tolerance is %g, and the method %v", tolerance, sol.Settings().Method)
			}
			checkExpansion(t, sol)
			mean, _ := tableGap(t, sol.Mean(), n, "moments.csv", "mean")
			variance, _ := tableGap(t, sol.Variance(), n, "moments.csv", "variance")
			t.Logf("largest error of the mean %.1e, of the variance %.1e", mean, variance)
			if !(mean <= 1e-3 && variance <= 2e-3) {
				t.Error("the moments miss their bounds of 1e-3 and 2e-3")
			}
			checkExpansion(t, fdSolve(t, sgks.TestProblem(n), sgks.Settings{Method: sgks.Chaos, Tolerance: 5e-4}))
		})
	}
}

// Measure and ErrorEstimate share their code. This test does the same sum by hand.
func TestMeasureIsRealizeAgainstSolvePath(t *testing.T) {
	p := sgks.TestProblem(3)
	sol := fdSolve(t, p, sgks.Settings{})
	sample := succeed(sol.Measure(t.Context(), sgks.Measurement{Paths: 3, Seed: 40}))
	for i, measured := range sample.Absolute {
		paths := p.Sample(40 + uint64(i))
		e := succeed(sgks.Compare(fdRealize(t, sol, paths...), fdSolvePath(t, p, sgks.Settings{}, paths...)))
		for k := range measured {
			checkReal(t, fmt.Sprintf("the error of path %d at t = %g", i, e.Times[k]), measured[k], e.Absolute[k], 3e-5)
		}
	}
}

func TestErrorEstimateOfMethodsSetByHand(t *testing.T) {
	for name, s := range map[string]sgks.Settings{
		"paper":       sgks.PaperSettings(),
		"total order": {Truncation: chaos.TotalOrder(4, 3)},
		"nodes":       {Truncation: chaos.Limits(21, 20, 1, 1, 1)},
		"Haar":        {Truncation: chaos.TotalOrder(8, 2), Basis: noise.Haar},
		"coarse":      {Truncation: chaos.Limits(21, 20, 1, 1, 1), Points: 12},
	} {
		t.Run(name, func(t *testing.T) { checkExpansion(t, fdSolve(t, sgks.TestProblem(4), s)) })
	}
}

// BenchmarkTightest asks for more than can be had within the default time limit, and reports what is.
func BenchmarkTightest(b *testing.B) {
	for n := 1; n <= 4; n++ {
		b.Run(fmt.Sprint("problem ", n), func(b *testing.B) {
			var sol *sgks.Solution
			for b.Loop() {
				var err error
				if sol, err = sgks.Solve(b.Context(), sgks.TestProblem(n), sgks.Settings{Method: sgks.Chaos, Tolerance: 1e-5}); sol == nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(slices.Max(succeed(sol.Measure(b.Context(), sgks.Measurement{})).Mean().Absolute), "error")
			b.ReportMetric(float64(sol.Terms().Len()), "terms")
		})
	}
}
