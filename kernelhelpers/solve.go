package kernelhelpers

import (
	"context"
	"errors"
	"math"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// Solve is [sgks.Solve] for a cell. It shows a progress bar if it takes long, and stops on an interrupt.
// A failure ends the cell with one message. A result that falls short gives a warning, in the cell
// and with every figure and table of that result.
//
// A slow solve is kept in the user's cache folder, and serves later cells that have the same problem and settings.
// The environment variable SGKSNB_STORE names another folder, or is "off".
func Solve(p sgks.Problem, s sgks.Settings) *sgks.Solution {
	sol := run("Solving", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Solution, error) {
		if racing.Load() > 0 {
			return sgks.Solve(ctx, p, reporting(s, report))
		}
		return solveOnce(ctx, p, reporting(s, report))
	})
	status.solved(traitsOf("Solve", p, s), sol.Warning())
	return sol
}

// SolvePath is [sgks.SolvePath] for a cell, in the manner of [Solve].
func SolvePath(p sgks.Problem, s sgks.Settings, paths ...noise.Path) *sgks.Field {
	s.Method = sgks.Automatic // so that the settings of an expansion do not make the field pass for one
	u := run("Solving on the path", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Field, error) {
		return sgks.SolvePath(ctx, p, reporting(s, report), paths...)
	})
	status.solved(traitsOf("SolvePath", p, s), u.Warning())
	return u
}

// errNoExpansion is the warning of a measurement that a reader might take for that of an expansion.
var errNoExpansion = errors.New("this solution is no expansion, so that the errors measured are those of one path solve against a finer one: set Method to Chaos to measure an expansion")

// Measure is [sgks.Solution.Measure] for a cell, in the manner of [Solve]. It warns if the solution comes from path solves.
func Measure(sol *sgks.Solution, m sgks.Measurement) *sgks.ErrorSample {
	need("Measure", "solution", sol)
	sample := run("Measuring", func(ctx context.Context, report func(sgks.Progress)) (*sgks.ErrorSample, error) {
		m.Reference = reporting(m.Reference, report)
		return sol.Measure(ctx, m)
	})
	noteMeasurement(sample, sol)
	if w := sample.Warning(); w != nil && !errors.Is(w, sol.Warning()) { // that of the path solves, and not of sol
		status.solved(traitsOf("Measure", sol.Problem(), m.Reference), w)
	}
	if sol.Paths() > 0 {
		showWarnings(errNoExpansion)
	}
	return sample
}

// Realize is [sgks.Solution.RealizeContext] for a cell, in the manner of [Solve].
func Realize(sol *sgks.Solution, paths ...noise.Path) *sgks.Field {
	need("Realize", "solution", sol)
	return run("Solving on the path", func(ctx context.Context, _ func(sgks.Progress)) (*sgks.Field, error) {
		return sol.RealizeContext(ctx, paths...)
	})
}

// Ensemble is [sgks.Ensemble] for a cell, in the manner of [Solve].
func Ensemble(p sgks.Problem, s sgks.Settings, m sgks.Sampling) *sgks.Moments {
	moments := run("Solving on many paths", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Moments, error) {
		return sgks.Ensemble(ctx, p, reporting(s, report), m)
	})
	status.solved(traitsOf("Ensemble", p, s), moments.Warning())
	return moments
}

// PaperMethod returns [sgks.PaperSettings], made finer where an edit of the problem needs it. The spacing is at most
// √(ν/2κ), which puts about 12 points on the wave that grows fastest, and the time step is one that is stable.
// On the paper's own problems they are its 0.2 and 0.005.
func PaperMethod(p sgks.Problem) sgks.Settings {
	s := sgks.PaperSettings()
	if p.Kappa > 0 && p.Nu > 0 {
		s.Spacing = min(s.Spacing, math.Sqrt(p.Nu/(2*p.Kappa)))
	}
	s.TimeStep = 0
	return s
}
