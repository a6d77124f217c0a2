package sgks_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func ExampleSolve() {
	ctx, p := context.Background(), sgks.TestProblem(4)
	sol, err := sgks.Solve(ctx, p, sgks.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("mean %.2f, variance %.1f\n", sol.Mean().At(10, 3), sol.Variance().At(10, 3))
	fmt.Println("within 1e-3:", sol.ErrorEstimate() <= 1e-3)
	// Output:
	// mean 0.11, variance 2.8
	// within 1e-3: true
}

func sameMoments(t *testing.T, what string, a, b *sgks.Solution) {
	t.Helper()
	T := a.Problem().T
	if !slices.Equal(a.Mean().Profile(T), b.Mean().Profile(T)) || !slices.Equal(a.Variance().Profile(T/2), b.Variance().Profile(T/2)) {
		t.Errorf("%s changes the result", what)
	}
}

func TestSolveIsTheSameForAnyWorkers(t *testing.T) {
	// The default spreads nodes over the workers, and a total order its terms.
	for _, s := range []sgks.Settings{{}, {Truncation: chaos.TotalOrder(5, 4)}} {
		s.Workers = 1
		alone := fdSolve(t, sgks.TestProblem(2), s)
		for _, s.Workers = range []int{2, 3, 7} {
			shared := fdSolve(t, sgks.TestProblem(2), s)
			if sameMoments(t, "Workers", alone, shared); alone.ErrorEstimate() != shared.ErrorEstimate() {
				t.Error("Workers changes the error estimate")
			}
		}
	}
}

func TestReportedSettingsRepeatTheSolve(t *testing.T) {
	p := sgks.TestProblem(1)
	sol := fdSolve(t, p, sgks.Settings{})
	again := fdSolve(t, p, sol.Settings())
	checkReal(t, "the change of the variance", meanGap(again.Variance(), sol.Variance().At), 0, 1e-10)
	u := fdSolvePath(t, p, sgks.Settings{}, noise.Sample(2, 3))
	checkReal(t, "the change of a path solve", meanGap(fdSolvePath(t, p, u.Settings(), noise.Sample(2, 3)), u.At), 0, 0)
}

func TestTheSolutionIsItsWickExpansion(t *testing.T) {
	sol := fdSolve(t, sgks.TestProblem(3), sgks.Settings{})
	terms, xi := sol.Terms(), make([]float64, sol.Terms().Variables())
	copy(xi, []float64{0.9, -1.2, 0.4})
	coefficients, sum, squares := sol.CoefficientsAt(4, 2), 0.0, 0.0
	for k, c := range coefficients {
		sum, squares = sum+c*terms.At(k).Wick(xi), squares+c*c
	}
	checkReal(t, "a realization", fdRealize(t, sol, noise.FromCoordinates(noise.Drift, 3, xi)).At(4, 2), sum, 1e-10)
	checkReal(t, "the variance", sol.Variance().At(4, 2), squares-coefficients[0]*coefficients[0]+noise.Drift.TruncationError(sol.Modes(), 3, 2), 1e-10)
	checkReal(t, "a coefficient", sol.Coefficient(2).At(4, 2), coefficients[2], 1e-12)
	if sizes := sol.Sizes(2); len(sizes) != terms.Len() || slices.Max(sizes) != sizes[1] {
		t.Errorf("the largest of %d sizes is not that of ξ0", len(sizes))
	}
}

func TestSavedTimesHoldTheSixths(t *testing.T) {
	p := sgks.TestProblem(1)
	p.T = 0.7
	for _, s := range []sgks.Settings{{}, {Frames: 7}, {TimeStep: 0.013}, {TimeStep: 0.013, Frames: 1000}} {
		for _, times := range [][]float64{fdSolve(t, p, s).Times(), fdSolvePath(t, p, s, noise.Sample(1, 1)).Times()} {
			for sixth := range 7 {
				checkReal(t, "a saved time", times[sixth*(len(times)-1)/6], p.T*float64(sixth)/6, 1e-15)
			}
		}
	}
}

func TestSpectralRefusals(t *testing.T) {
	type P = *sgks.Problem
	for _, c := range []struct {
		s    sgks.Settings
		edit func(p P)
		kind error
		says string
	}{
		{sgks.Settings{Points: 3}, nil, sgks.ErrInvalid, "too few"},
		{sgks.Settings{Tolerance: math.NaN()}, nil, sgks.ErrInvalid, "Tolerance"},
		{sgks.Settings{Nodes: []int{5}}, nil, sgks.ErrInvalid, "Truncation"},
		{sgks.Settings{Nodes: []int{2}, Truncation: chaos.TotalOrder(2, 3)}, nil, sgks.ErrInvalid, "at least 4 nodes"},
		{sgks.Settings{Points: 1e6}, nil, sgks.ErrTooLarge, "MemoryLimit"},
		{sgks.Settings{Spacing: 1e-300}, nil, sgks.ErrTooLarge, "MemoryLimit"},
		{sgks.Settings{TimeStep: 1e-12}, nil, sgks.ErrTooLarge, "TimeStep"},
		{sgks.Settings{Frames: 1e9}, nil, sgks.ErrTooLarge, "Frames"},
		{sgks.Settings{MemoryLimit: 1000}, nil, sgks.ErrTooLarge, "MemoryLimit"},
		{sgks.Settings{Truncation: chaos.TotalOrder(40, 12)}, nil, sgks.ErrTooLarge, "Truncation"},
		{sgks.Settings{Truncation: chaos.TotalOrder(3, 1), Nodes: []int{9999, 9999, 9999}}, nil, sgks.ErrTooLarge, "Nodes"},
		{sgks.Settings{}, func(p P) { p.T = 1e9 }, sgks.ErrTooLarge, "shorten T"},
		{sgks.Settings{}, func(p P) { p.Nu = 1e-9 }, sgks.ErrTooLarge, "raise Nu"},
		{sgks.Settings{}, func(p P) { p.Nu = 1e305 }, sgks.ErrInvalid, "rescale"},
		{sgks.Settings{}, func(p P) { p.Kappa, p.Linear = 10, true }, sgks.ErrUnstable, "grows past"},
		{sgks.Settings{}, func(p P) {
			end := [2]sgks.Condition{{U: 9, Ux: 1}, {Uxx: 1}} // a layer at A grows at the rate 500
			p.Boundary = sgks.Robin(end, end)
		}, sgks.ErrUnstable, "with shorter steps too"},
		{sgks.Settings{TimeStep: 0.5}, func(p P) { p.Forcing = sgks.Uniform(20) }, sgks.ErrUnstable, "blew up by t ="},
	} {
		p := sgks.TestProblem(4)
		if c.edit != nil {
			c.edit(&p)
		}
		sol, err := sgks.Solve(t.Context(), p, c.s)
		if fdFails(t, "Solve", err, c.kind, c.says); sol != nil {
			t.Error("a solution came with the error")
		}
	}
}

func TestAMissedToleranceIsReported(t *testing.T) {
	p := sgks.TestProblem(4)
	for name, s := range map[string]sgks.Settings{
		"few points": {Points: 12},
		"few terms":  {Truncation: chaos.TotalOrder(4, 1), Tolerance: 1e-3},
		"the paper":  {Scheme: sgks.FiniteDifference, Tolerance: 1e-3},
		"no time":    {Tolerance: 1e-6, TimeLimit: time.Second},
	} {
		sol, err := sgks.Solve(t.Context(), p, s)
		if fdFails(t, name, err, sgks.ErrAccuracy, "only up to t ="); !(sol.ErrorEstimate() > sol.Settings().Tolerance) {
			t.Errorf("%s: the estimate is %g", name, sol.ErrorEstimate())
		}
	}
	for _, s := range []sgks.Settings{{Points: 12}, {Scheme: sgks.FiniteDifference, Tolerance: 1e-6}, {Tolerance: 1e-18, TimeLimit: time.Second}} {
		if u, err := sgks.SolvePath(t.Context(), p, s, noise.Sample(1, 3)); u == nil || !errors.Is(err, sgks.ErrAccuracy) {
			t.Errorf("SolvePath with %+v: %v", s, err)
		}
	}
}

func TestCancellingStopsEveryStage(t *testing.T) {
	var stages []string
	p := sgks.TestProblem(1)
	fdSolve(t, p, sgks.Settings{Progress: func(now sgks.Progress) {
		if !(now.Fraction >= 0 && now.Fraction <= 1) {
			t.Errorf("progress %+v", now)
		}
		stages = append(stages, now.Stage)
	}})
	if stages = slices.Compact(stages); len(stages) < 4 {
		t.Fatalf("stages %q", stages)
	}
	for _, stage := range stages {
		ctx, cancel := context.WithCancel(t.Context())
		late := 0
		sol, err := sgks.Solve(ctx, p, sgks.Settings{Workers: 1, Progress: func(now sgks.Progress) {
			if ctx.Err() != nil {
				late++
			} else if now.Stage == stage {
				cancel()
			}
		}})
		if cancel(); sol != nil || !errors.Is(err, context.Canceled) || late > 1 {
			t.Errorf("cancelled while %s: %v, after %d more reports", stage, err, late)
		}
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	p, path := twoNoiseProblem("Robin"), noise.Sample(1, 1)
	p.Forcing = p.Forcing.Scale(0.5)
	allocated := func(step float64) float64 {
		s := sgks.Settings{Points: 24, TimeStep: step, Frames: 6}
		return float64(fdAllocated(func() { fdSolvePath(t, p, s, path, path) }))
	}
	// What little grows is the table of the linear response, with the logarithm of the steps.
	if few, many := allocated(1e-3), allocated(1e-5); many-few > 1e5 {
		t.Errorf("1,000 steps allocate %g bytes, and 100,000 allocate %g", few, many)
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		fdSolve(b, sgks.TestProblem(4), sgks.Settings{})
	}
}

func BenchmarkSolvePath(b *testing.B) {
	for b.Loop() {
		fdSolvePath(b, sgks.TestProblem(4), sgks.Settings{}, noise.Sample(1, 3))
	}
}
