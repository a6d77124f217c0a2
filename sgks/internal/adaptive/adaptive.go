// Package adaptive finds a Wiener chaos expansion û that meets a tolerance path by path:
//
//	max_t E mean_x |û − u| ≤ tolerance.
//
// It follows the loop of adaptive finite elements (Dörfler, SIAM J. Numer. Anal. 33, 1996). Package
// truncation predicts the terms for a target error, package propagator solves for them, and path solves
// at a finer resolution measure the error. If that is too large, the target falls and the loop goes on.
package adaptive

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expansion"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Request says which expansion is wanted.
type Request struct {
	Basis noise.Basis
	// Terms, unless it is zero, fixes the truncation. Nodes may then fix its quadrature.
	Terms chaos.Set
	Nodes []int
}

// Result is an expansion with the numerics that made it.
type Result struct {
	*expansion.Expansion
	sampling.Resolution
	Nodes []int
	// Errors holds the errors on the stratified paths. It is nil if the terms were fixed.
	Errors *sampling.Errors
	// Cut, if not 0, is the time after which most terms are given up.
	Cut float64
	// Unresolved is the resolution, if that and not the truncation is the cause of any miss.
	Unresolved *resolution.Choice
	// Needs is set if the search has missed the tolerance, and knows of more terms that should meet it.
	Needs Limits

	kernelError float64 // the tolerance of the view
	origin      *origin // nil unless a search has chosen the terms
}

// Limits is a time limit and a memory limit.
type Limits struct {
	Time   time.Duration
	Memory int64
}

// Surrogate returns the expansion in the form that package sampling compares with path solves.
func (r *Result) Surrogate() sampling.Surrogate {
	return sampling.Surrogate{X: r.Grid(), Times: r.Times, On: func(_ context.Context, paths [][]noise.Path) (sampling.Values, error) {
		realizations, err := r.Realize(paths)
		return realizations.Values, err
	}, Mean: func(x []float64, t float64) []float64 { return r.Coefficient(0, x, t) }}
}

// search is the state of one call.
type search struct {
	resolution.Options
	eq       *pde.Equation
	basis    noise.Basis
	study    *resolution.Study
	survey   *resolution.Survey
	deadline time.Time
	known    *resolution.Choice // of an earlier study, or nil
	repeated bool               // the plan is that of a similar equation

	// Resolve sets the rest.
	aim    float64 // the error that the resolution is for
	choice *resolution.Choice
	engine propagator.Engine
}

// Expand returns the expansion in the terms requested, or else the best that the budget allows.
func Expand(ctx context.Context, eq *pde.Equation, o resolution.Options, r Request) (*Result, error) {
	s, err := newSearch(ctx, eq, o, r.Basis, nil)
	if err != nil {
		return nil, err
	}
	if r.Terms.IsZero() && eq.Noises() > 0 && !eq.Linear {
		return s.refine(ctx)
	}
	if err := s.resolve(ctx, s.Tolerance); err != nil {
		return nil, err
	}
	if !r.Terms.IsZero() {
		result, err := s.given(ctx, r.Terms, r.Nodes, o.Tolerance)
		if err == nil {
			result.Tolerance = o.Tolerance
		}
		return result, err
	}
	// The first order, with its tail, is exact.
	terms := chaos.NewSet()
	if eq.Noises() > 0 {
		terms = chaos.TotalOrder(min(linearModes*eq.Noises(), linearTerms), 1)
	}
	result, err := s.given(ctx, terms, nil, o.Tolerance)
	if err != nil {
		return nil, err
	}
	result.Unresolved = s.choice
	reference, err := s.reference(ctx)
	if err != nil {
		return nil, err
	}
	result.Errors, err = s.check(ctx, result, reference)
	return result, err
}

func newSearch(ctx context.Context, eq *pde.Equation, o resolution.Options, basis noise.Basis, known *resolution.Choice) (s *search, err error) {
	s = &search{Options: o, eq: eq, basis: basis, deadline: o.Deadline(1), known: known}
	share := studyShare
	if eq.Noises() == 0 {
		share = sampling.StudyShare // since the study's runs are then nearly all the work
	}
	if s.study, err = resolution.NewStudy(eq, o.Part(0, Studied), false, share); err != nil {
		return nil, err
	}
	if known != nil {
		s.study.Resume(known)
	}
	if s.survey, err = s.study.Survey(ctx); err != nil {
		return nil, err
	}
	s.Tolerance = cmp.Or(o.Tolerance, s.survey.Tolerance(1))
	return s, nil
}

// resolve chooses the resolution for an error of aim, and makes the engine.
func (s *search) resolve(ctx context.Context, aim float64) (err error) {
	scale := s.survey.Scale
	request := resolution.Request{Paths: resolution.Pilots(s.eq, s.eq.Galilean), Tolerance: aim, Share: errorShare, MostGrowth: resolution.ForStatistics,
		Frames: s.FramesOr(s.survey.Frames(max(aim, finestInterpolation*scale)/2, mostFrames))}
	if vec.MaxAbs(s.eq.Strengths()) == 0 {
		request.MostGrowth = resolution.ForOnePath
	}
	if s.choice, s.aim = s.known, aim; !s.knows(aim) {
		if s.choice, err = s.study.Search(ctx, request); err != nil {
			return err
		}
		return s.makeEngine(ctx, s.choice.Solver.System, s.choice.Solver.Schedule)
	}
	system, err := s.study.System(ctx, s.choice.Points)
	if err != nil {
		return err
	}
	return s.makeEngine(ctx, system, timestep.NewSchedule(s.eq.T, cmp.Or(s.study.Fixed.Steps, max(s.choice.Steps, request.Frames)), request.Frames))
}

// knows reports whether the earlier study has reached an error of aim, or found that no expansion can be cheap.
func (s *search) knows(aim float64) bool {
	return s.known != nil && (s.known.Bias <= knownShare*aim || s.known.Predictable < s.eq.T || s.known.Stop != nil)
}

func (s *search) makeEngine(ctx context.Context, system *spectral.System, schedule timestep.Schedule) error {
	view, err := trajectory.NewView(ctx, system, trajectory.Reach(s.eq), kernelError(s.eq, s.aim))
	s.engine = propagator.Engine{System: system, Schedule: schedule, View: view, Basis: s.basis,
		Strengths: s.eq.Strengths(), Workers: s.Workers, Memory: s.Memory}
	return err
}

// kernelError returns the error allowed in each stochastic convolution. Those of many motions add in quadrature.
func kernelError(eq *pde.Equation, aim float64) float64 {
	return aim / 2 / math.Sqrt(max(1, float64(eq.Noises())/pde.ManyNoises))
}

// stage returns a copy of the engine that reports a part of the progress under a name.
func (s *search) stage(name string, from, to float64) *propagator.Engine {
	engine := s.engine
	engine.Progress = s.Part(from, to).Stage(name)
	return &engine
}

// given returns the expansion in these terms. The tolerance, which may be 0, says which nodes are negligible.
func (s *search) given(ctx context.Context, terms chaos.Set, nodes []int, tolerance float64) (*Result, error) {
	plan, tensor, err := s.engine.Given(ctx, terms, nodes, propagator.Floor(tolerance/s.survey.Scale))
	if err != nil {
		return nil, err
	}
	work, _ := s.engine.Cost(plan, tensor)
	if err := s.CheckWork(work); err != nil {
		return nil, err
	}
	return s.solve(ctx, "solving", plan, tensor)
}

// solve carries out a plan.
func (s *search) solve(ctx context.Context, stage string, plan propagator.Plan, tensor *chaos.Tensor) (*Result, error) {
	e := s.stage(stage, probed, solved)
	run, err := e.Run(ctx, plan, tensor)
	if err != nil {
		return nil, err
	}
	times := e.Schedule.Times()
	r := &Result{Expansion: expansion.New(s.eq, &trajectory.Trajectory{View: e.View, Times: times, Frames: run.Frames}, run.Terms, s.basis, true, run.Trusted),
		Resolution: sampling.Resolution{Points: e.System.Points, Frames: len(times) - 1, Step: e.Schedule.Step(), Tolerance: s.Tolerance}, Nodes: slices.Clone(plan.Nodes), kernelError: kernelError(s.eq, s.aim)}
	if plan.Until > 0 && plan.Until < len(times)-1 {
		r.Cut = times[plan.Until]
	}
	// Where perturbations grow, terms run out long before the resolution does.
	if slices.Max(s.choice.Errors) > s.Tolerance && (s.predictable() || run.Terms.Len() == 1) {
		r.Unresolved = s.choice
	}
	return r, nil
}
