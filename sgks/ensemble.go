package sgks

import (
	"context"
	"fmt"
	"sync"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// Sampling says which paths an Ensemble solves: those numbered First to First + Paths − 1.
// A path depends only on Seed, Quasi and its number, so ranges can run as separate jobs and be merged.
type Sampling struct {
	Paths, First int
	Seed         uint64
	// Quasi asks for randomised quasi-Monte Carlo in place of plain Monte Carlo. The paths are still
	// full Brownian paths, but their leading coordinates in the basis noise.Drift are scrambled Sobol
	// points, and the known laws of W(t) and of its integral correct the moments. Short of the chaotic regime
	// this is far more accurate at the same cost, and most so if Paths is a power of two.
	// Those are the first 16 coordinates of each motion and 64 in all, and the laws of up to four motions.
	Quasi bool
}

// Sample returns the Brownian paths of the member with this number, one for each of the problem's
// noises. Given to SolvePath with the ensemble's settings, they reproduce that member.
func (m Sampling) Sample(p Problem, number int) []noise.Path {
	return sampling.Range(m).Path(number, p.Noises(), p.T)
}

func (m Sampling) check() error {
	switch {
	case m.Paths < 1:
		return fmt.Errorf("%w: Sampling.Paths is %d: give the number of paths to solve, such as 1024", ErrInvalid, m.Paths)
	case m.First < 0:
		return fmt.Errorf("%w: Sampling.First is %d: paths are numbered from 0", ErrInvalid, m.First)
	case int64(m.Paths-1) > sampling.LastPath-int64(m.First):
		return fmt.Errorf("%w: %d paths from number %d on go past the last, which is number %d: lower Sampling.Paths or Sampling.First",
			ErrInvalid, m.Paths, m.First, sampling.LastPath)
	}
	return nil
}

// ensembleFrames returns the default of Settings.Frames. Moments are smoother in time than paths are,
// and need more frames only if waves have time to grow again and again.
func ensembleFrames(p Problem) int {
	foldings := p.T * (&pde.Equation{Kappa: p.Kappa, Nu: p.Nu}).Growth()
	switch {
	case foldings > 20:
		return 120
	case foldings > 5:
		return 60
	}
	return 30
}

// Ensemble solves the problem on many Brownian paths, and returns the mean and the variance with
// their standard errors. Unlike Solve it takes the paths that you name, so that ranges can be saved and merged.
//
// The settings govern each path solve, and the number of paths governs the sampling error.
// Memory does not grow with the number of paths, and the result does not depend on Workers.
// It saves 30 to 120 frames by default, more where waves have time to grow.
// With ErrAccuracy the moments are returned too.
func Ensemble(ctx context.Context, p Problem, s Settings, m Sampling) (_ *Moments, err error) {
	defer refusal(&err)
	if err := m.check(); err != nil {
		return nil, err
	}
	if s.Frames == 0 {
		s.Frames = ensembleFrames(p)
	}
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	solver, err := t.paths(ctx, t.eq, t.options.Part(0, 0), sampling.Purpose{})
	if err != nil {
		return nil, err
	}
	result := &Moments{problem: p, task: t, settings: t.chosen(solver.Resolution)}
	if result.groups, err = solver.Model().Ensemble(ctx, sampling.Range(m), t.options); err != nil {
		return nil, err
	}
	result.header = describeEnsemble(p, m, result.settings, solver, t.statisticsMissed(solver))
	resolution := solver.Resolution
	result.coarse = sync.OnceValue(func() string { return warningText(t.checkTypicalPath(resolution).err) })
	if err := result.estimate(); err != nil {
		return nil, err
	}
	return result, result.warning
}
