package sampling

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

const (
	// StudyShare is the part of the budget that the convergence study may take.
	StudyShare = 0.5
	// ErrorShare is the part of the tolerance for each of the errors in x and in t.
	ErrorShare = 0.2
	// PathTighter is the default tolerance of statistics over that of one path, which is cheap and
	// often serves as a reference.
	PathTighter = 100
	// FramesOfOne and framesOfMany are the default numbers of frames: one path is drawn as a space-time picture, and many are averaged.
	FramesOfOne, framesOfMany = 600, 60
	// roughness over the number of steps is about the error that a Brownian path of size 1 leaves in a run.
	roughness = 1e-2
	// fieldRoughness is that of many Brownian motions together, whose short waves the nonlinear term feels far more.
	fieldRoughness = 0.5
	// leastSamplingError over the number of paths is about the least error of a sample, relative to the response to the noise.
	leastSamplingError = 1.0
	// blockNumbers bounds the frames of a block of paths, at 32 MB.
	blockNumbers = 4e6
)

// Spectral is the Scheme that chooses the resolution by a convergence study, as far as the user has left it open.
func Spectral(ctx context.Context, eq *pde.Equation, o resolution.Options, p Purpose) (*Solver, error) {
	share := StudyShare
	if p.One && !p.Statistical {
		share = 1 // since the path itself costs no more than one of the study's runs
	}
	study, err := resolution.NewStudy(eq, o, true, share)
	if err != nil {
		return nil, err
	}
	r, tighter := resolution.Request{Paths: resolution.Pilots(eq, false), Share: ErrorShare, Frames: o.FramesOr(framesOfMany),
		MostGrowth: resolution.ForStatistics}, 1.0
	if p.One {
		r.Paths, r.MostGrowth = [][]noise.Path{p.Path}, resolution.ForOnePath
	}
	if p.One && !p.Statistical {
		r.Frames, tighter = o.FramesOr(FramesOfOne), PathTighter
	}
	if p.One && o.Frames == 0 {
		r.PictureFrames = r.Frames
	}
	r.MostGrowth = cmp.Or(p.MostGrowth, r.MostGrowth)
	if l := study.Fixed; l.Points > 0 && l.Steps > 0 && o.Tolerance == 0 && !p.Statistical {
		size := roughness * vec.MaxAbs(eq.Strengths())
		if eq.Noises() > pde.ManyNoises {
			size = fieldRoughness * floats.Norm(eq.Strengths(), 2)
		}
		attainable := size * math.Sqrt(eq.T) / float64(l.Steps)
		paths, err := study.Solver(ctx, l.Points, timestep.NewSchedule(eq.T, l.Steps, r.Frames), attainable)
		if err != nil {
			return nil, err
		}
		s, err := NewSolver(ctx, study, paths, nil, attainable, p.One)
		if err == nil {
			s.Tolerance = 0
		}
		return s, err
	}
	survey, err := study.Survey(ctx)
	if err != nil {
		return nil, err
	}
	r.Tolerance = cmp.Or(o.Tolerance, survey.Tolerance(tighter))
	// A trial has a step for each frame at least. With many noises that is most of its work, and often more than the tolerance needs.
	if r.PictureFrames == FramesOfOne && study.Fixed.Steps == 0 && eq.Noises() > pde.ManyNoises {
		r.Frames /= 2
	}
	if p.Budget > 0 {
		r.Useful = func(l resolution.Level) float64 {
			return leastSamplingError * survey.Spread * PathWork(eq, l) / p.Budget
		}
	}
	choice, err := study.Search(ctx, r)
	if err != nil {
		return nil, err
	}
	return NewSolver(ctx, study, choice.Solver, choice, r.Tolerance, p.One)
}

// NewSolver wraps a solver of the study, which it then owns. The choice, which may be nil, is of that
// resolution or a coarser one. Unless the solver is for one path, it refines for the members that need it.
func NewSolver(ctx context.Context, study *resolution.Study, base *timestep.Paths, choice *resolution.Choice, tolerance float64, one bool) (*Solver, error) {
	eq, times := study.Equation, base.Times()
	s, err := describe(study, base, choice, tolerance)
	if err != nil {
		return nil, err
	}
	plain := func(ctx context.Context, paths [][]noise.Path, progress func(float64)) (*Members, error) {
		m, _, err := run(ctx, base, paths, timestep.Unlimited, progress)
		return m, err
	}
	switch {
	case base.Alike() && eq.Noises() > 0: // one run without noise serves every path
		s.work = valuesWork(eq, base.Points, len(times))
		quiet, err := plain(ctx, [][]noise.Path{nil}, study.Stage("solving"))
		s.Solve = func(_ context.Context, paths [][]noise.Path, _ func(float64)) (*Members, error) {
			return &Members{Trajectory: quiet.Trajectory, Step: quiet.Step, paths: paths}, nil
		}
		return s, err
	case one || base.Alike():
		s.Solve = plain
		return s, nil
	}
	s.climb(study, base)
	if choice != nil {
		return s, nil
	}
	// A step set by hand that even a typical path outruns is a mistake, and not for the ladder to hide.
	_, err = plain(ctx, resolution.Pilots(eq, false)[:1], nil)
	return s, err
}

// describe returns a solver that lacks only its Solve.
func describe(study *resolution.Study, base *timestep.Paths, choice *resolution.Choice, tolerance float64) (*Solver, error) {
	eq, times := study.Equation, base.Times()
	size := float64(len(times) * base.Width())
	if err := pde.CheckMemory(2*size, study.Memory, fmt.Sprintf("%d frames", len(times)), "use fewer Frames"); err != nil {
		return nil, err
	}
	s := &Solver{Equation: eq, Resolution: Resolution{base.Points, len(times) - 1, base.Step(), tolerance}, Choice: choice,
		Grid: base.Grid(), X: crowdEnds(eq, base.Grid()), Times: times, Block: max(1, min(base.Block(), int(blockNumbers/size)))}
	s.work = PathWork(base.Equation, resolution.Level{Points: base.Points, Steps: base.Steps}) + valuesWork(eq, base.Points, len(times))
	return s, nil
}
