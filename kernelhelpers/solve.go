package kernelhelpers

import (
	"context"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// Solve is [sgks.Solve] for a cell. It shows a progress bar if it takes long, and stops on an interrupt.
// A failure ends the cell with one message. A missed tolerance becomes a warning, which stands above
// every figure and table of the solution.
func Solve(p sgks.Problem, s sgks.Settings) *sgks.Solution {
	return run("Solving", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Solution, error) {
		return sgks.Solve(ctx, p, reporting(s, report))
	})
}

// SolvePath is [sgks.SolvePath] for a cell, in the manner of [Solve].
func SolvePath(p sgks.Problem, s sgks.Settings, paths ...noise.Path) *sgks.Field {
	return run("Solving on the path", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Field, error) {
		return sgks.SolvePath(ctx, p, reporting(s, report), paths...)
	})
}

// Measure is [sgks.Solution.Measure] for a cell, in the manner of [Solve].
func Measure(sol *sgks.Solution, m sgks.Measurement) *sgks.ErrorSample {
	need("Measure", "solution", sol)
	return run("Measuring", func(ctx context.Context, report func(sgks.Progress)) (*sgks.ErrorSample, error) {
		m.Reference = reporting(m.Reference, report)
		return sol.Measure(ctx, m)
	})
}

// Realize is [sgks.Solution.Realize] for a cell, in the manner of [Solve].
func Realize(sol *sgks.Solution, paths ...noise.Path) *sgks.Field {
	need("Realize", "solution", sol)
	return Must(sol.Realize(paths...))
}

// Ensemble is [sgks.Ensemble] for a cell, in the manner of [Solve].
func Ensemble(p sgks.Problem, s sgks.Settings, m sgks.Sampling) *sgks.Moments {
	return run("Solving on many paths", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Moments, error) {
		return sgks.Ensemble(ctx, p, reporting(s, report), m)
	})
}
