package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// A reference has referenceFactor times the paths of the solution, within these bounds.
	referenceFactor, fewestReferencePaths, mostReferencePaths = 8, 4096, 16384
	// referenceTighter is the tolerance of the solution over that of the reference's path solves.
	referenceTighter = 2
)

// drawEdit returns edit i: a test problem with parameters from the range of the sliders. Every fourth has T = 10.
func drawEdit(seed uint64, i int) sgks.Problem {
	random := rand.New(rand.NewPCG(seed, uint64(i)))
	p := sgks.TestProblem(1 + random.IntN(4))
	p.Kappa, p.Eta, p.Nu, p.Forcing = 0.3*random.Float64(), 0.15*random.Float64(), 0.008+0.052*random.Float64(), sgks.Uniform(3*random.Float64())
	if i%4 == 3 {
		p.T = 10
	}
	return p
}

// editResult is how the default Solve fared on one edit.
type editResult struct {
	cost              float64 // in default solves of test problem 4
	tolerance, stated float64
	// measured is the largest distance from the reference, less the part that the reference's own error explains.
	measured float64
	sampled  bool
}

func (b *bench) edits() *table {
	t := newTable(fmt.Sprintf("%d random edits, seed %d", b.editCount, b.editSeed), "Figure", "Measured")
	var results []editResult
	for i := range b.editCount {
		p := drawEdit(b.editSeed, i)
		r, err := tryEdit(b.ctx, p)
		if !t.ok(fmt.Sprint("edit ", i), err) {
			continue
		}
		fmt.Fprintf(os.Stderr, "edit %d: κ = %.3f, η = %.3f, ν = %.4f, %v, T = %g: %+.2v\n", i, p.Kappa, p.Eta, p.Nu, p.Forcing, p.T, r)
		results = append(results, r)
	}
	if results == nil {
		return t
	}
	count := func(name string, holds func(editResult) bool) {
		t.add(name, fmt.Sprint(len(slices.DeleteFunc(slices.Clone(results), func(r editResult) bool { return !holds(r) }))))
	}
	count("within the tolerance, as stated and as measured", func(r editResult) bool { return max(r.stated, r.measured) <= r.tolerance })
	count("with `ErrAccuracy`", func(r editResult) bool { return r.stated > r.tolerance })
	count("off by more than twice the stated error", func(r editResult) bool { return r.measured > 2*r.stated })
	count("solved by sampling", func(r editResult) bool { return r.sampled })
	var costs, ratios []float64
	for _, r := range results {
		costs, ratios = append(costs, r.cost), append(ratios, r.measured/r.stated)
	}
	t.add("measured over stated error: median, largest", digits(median(ratios))+", "+digits(slices.Max(ratios)))
	t.add("cost in default solves of test problem 4: median, largest", digits(median(costs))+", "+digits(slices.Max(costs)))
	return t
}

// timedSolve returns a solution with its time in default solves of test problem 4, timed just before.
func timedSolve(ctx context.Context, p sgks.Problem, s sgks.Settings) (*sgks.Solution, float64, error) {
	unit := math.Inf(1)
	for range 2 {
		start := time.Now()
		if _, err := sgks.Solve(ctx, sgks.TestProblem(4), sgks.Settings{}); err != nil {
			return nil, 0, err
		}
		unit = min(unit, time.Since(start).Seconds())
	}
	start := time.Now()
	sol, err := sgks.Solve(ctx, p, s)
	if errors.Is(err, sgks.ErrAccuracy) {
		err = nil
	}
	return sol, time.Since(start).Seconds() / unit, err
}

// tryEdit compares the mean and the deviation with a larger, finer ensemble on other paths, at the multiples of T/6.
func tryEdit(ctx context.Context, p sgks.Problem) (r editResult, err error) {
	sol, cost, err := timedSolve(ctx, p, sgks.Settings{})
	if err != nil {
		return r, err
	}
	r = editResult{cost: cost, tolerance: sol.Settings().Tolerance, stated: sol.ErrorEstimate(), sampled: sol.Paths() > 0}
	paths := fewestReferencePaths
	for paths < min(referenceFactor*sol.Paths(), mostReferencePaths) {
		paths *= 2
	}
	reference, err := sgks.Ensemble(ctx, p, sgks.Settings{Tolerance: r.tolerance / referenceTighter, Frames: 6}, sgks.Sampling{Paths: paths, Seed: 1, Quasi: true})
	if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
		return r, err
	}
	x := pde.Evenly(p.A, p.B, 300) // most lie between the points of either grid
	deviations := func(variances []float64) []float64 {
		for i, v := range variances {
			variances[i] = math.Sqrt(v)
		}
		return variances
	}
	for _, at := range pde.Evenly(0, p.T, 6)[1:] {
		deviation, deviationError := deviations(reference.Variance().Sample(x, at)), reference.VarianceError().Sample(x, at)
		for i := range x {
			deviationError[i] /= 2 * deviation[i]
		}
		for _, c := range [][3][]float64{
			{sol.Mean().Sample(x, at), reference.Mean().Sample(x, at), reference.MeanError().Sample(x, at)},
			{deviations(sol.Variance().Sample(x, at)), deviation, deviationError},
		} {
			// Independent errors add in quadrature, and a normal one is √(2/π) standard errors on average.
			distance, own := pde.MeanDistance(x, c[0], c[1]), math.Sqrt(2/math.Pi)*pde.MeanDistance(x, c[2], nil)
			r.measured = max(r.measured, math.Sqrt(max(0, distance*distance-own*own)))
		}
	}
	return r, nil
}

// tight measures the cost of a tolerance that no expansion within the limits reaches.
func (b *bench) tight() *table {
	t := newTable("A tight tolerance", "Work", "Made from", "Stated error", "Cost in default solves")
	if sol, cost, err := timedSolve(b.ctx, sgks.TestProblem(4), sgks.Settings{Tolerance: 1e-4}); t.ok("Solve", err) {
		t.add("test problem 4 with `Tolerance` 1e-4", madeFrom(sol), scientific(sol.ErrorEstimate()), digits(cost))
	}
	return t
}

func madeFrom(sol *sgks.Solution) string {
	if sol.Paths() > 0 {
		return fmt.Sprintf("%d paths", sol.Paths())
	}
	return fmt.Sprintf("%d terms", sol.Terms().Len())
}
