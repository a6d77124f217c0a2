package sgks

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/family"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Input is an uncertain number. Any law of gonum's distuv that has a Quantile will do.
// Inputs are independent of each other and of the Brownian motions.
type Input struct {
	Name string
	Law  distuv.Quantiler
}

// SolveUncertain solves the problem that build makes from the inputs' values. Its domain, T and number of Brownian
// motions must not depend on them. Build is called many times, by one goroutine at a time, and must give the
// same problem for the same values.
//
// With the Method Chaos the solution is a polynomial chaos in the inputs, times a Wiener chaos in any noise. Its first
// variables are the inputs, each with the polynomials that are orthonormal under its law, and the time modes of the
// Brownian motions follow. With Sampled the inputs and the paths are drawn together. Automatic takes the expansion
// if solves away from its nodes show that a small one meets the tolerance, and else samples.
//
// Either way it solves every outcome if those are few, and else about 1,500 draws, which meet an event of probability 0.3%.
// It finds one of 0.1% that shows in the problem's own data, and counts each atom of a discrete law with its probability.
// A law that has a CDF has its tails checked by it.
//
// Values that make the problem invalid give an error that names them. They are sought out to a probability of
// 1/10,000 in each input, and at every draw. If the tolerance is out of reach, the solution comes with ErrAccuracy.
func SolveUncertain(ctx context.Context, inputs []Input, build func(values []float64) Problem, s Settings) (sol *Solution, err error) {
	defer refusal(&err)
	t, err := newUncertainTask(ctx, inputs, build, s)
	if err != nil {
		return nil, err
	}
	if t.inputs == nil {
		return Solve(ctx, t.problem, s)
	}
	return t.solve(ctx)
}

// Inputs returns the uncertain inputs, which only SolveUncertain gives. Problem is then that of their medians.
func (s *Solution) Inputs() []Input { return s.task.inputs.list() }

// RealizeAt returns the solution for these values of the uncertain inputs, on the paths. An expansion is evaluated there
// if each value lies within the middle 99.8% of its law. Otherwise, and for a sample, it is solved to the Tolerance,
// and may come with the ErrAccuracy of SolvePath.
func (s *Solution) RealizeAt(ctx context.Context, values []float64, paths ...noise.Path) (f *Field, err error) {
	defer refusal(&err)
	u := s.task.inputs
	if len(values) != u.count() {
		return nil, fmt.Errorf("%w: %d values were given, and the number of uncertain inputs is %d: pass one for each, in their order", ErrInvalid, len(values), u.count())
	}
	if u == nil {
		return s.RealizeContext(ctx, paths...)
	}
	t := s.task.silent()
	if t.problem, t.eq, err = u.problemAt(values); err != nil {
		return nil, err
	}
	t.inputs, paths = nil, slices.Clone(paths)
	if err := checkPaths(t.eq, paths); err != nil {
		return nil, err
	}
	if p, ok := s.representation.(*polynomial); ok {
		if scores, ok := u.scoresOf(values); ok && p.Trusts(paths) {
			realization, err := p.On(ctx, []sampling.Draw{{Inputs: scores, Paths: paths}})
			if err != nil {
				return nil, err
			}
			f = s.field(realization)
			f.problem, f.inputs = &t.problem, nil
			return f, nil
		}
	}
	t.options.Tolerance = s.settings.Tolerance
	f, solver, err := t.solvePath(ctx, t.paths, t.options, paths)
	if err != nil {
		return nil, err
	}
	missed := t.pathsMissed(solver).err
	f.warning = func() error { return missed }
	return f, missed
}

// resolve returns the family of the task's equations, with its resolution.
func (t *task) resolve(ctx context.Context, u *uncertainty, o resolution.Options) (*family.Family, error) {
	o.Frames = cmp.Or(o.Frames, ensembleFrames(t.problem))
	return u.equations().Resolve(ctx, o, t.settings.Scheme == FiniteDifference)
}

// uncertain is the methods of a task with uncertain inputs.
type uncertain struct {
	*task
	family *family.Family
}

func (u uncertain) noisy() bool { return u.family.Noisy }

func (u uncertain) expand(ctx context.Context, forced bool, o resolution.Options) (*Solution, error) {
	f := u.family
	if !forced && !f.Predictable {
		return nil, nil
	}
	o.Frames = cmp.Or(o.Frames, ensembleFrames(u.problem))
	e, err := f.Expand(ctx, forced, func(ctx context.Context, eq *pde.Equation, o resolution.Options) (*adaptive.Result, error) {
		r, _, err := u.wienerChaos(ctx, eq, forced, o, nil)
		return r, err
	}, o)
	switch {
	case forced && err != nil, ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), err)
	case err != nil || e == nil: // a node may lie further out than any draw, and what a draw meets the sample will report
		return nil, nil
	case !forced && f.Noisy && slices.Max(e.Errors) > family.Clear*f.Tolerance: // without noise, a sample would share that error of the resolution
		return nil, nil
	}
	sol := u.fromPolynomial(f.Resolution, f.Grid, e)
	if !u.asksForMethod() {
		sol.missed = u.polynomialMissed(f, e)
	}
	return sol, nil
}

// sampler takes the Wiener chaos at the inputs' medians as a control variate.
func (u uncertain) sampler(_ context.Context, o resolution.Options) (*sampler, error) {
	solver := *u.family.Solver
	if u.settings.Scheme == FiniteDifference {
		solver.Choice = nil
	}
	s := &sampler{Model: u.family.Model(), solver: &solver}
	if u.expandable(u) && u.family.Predictable && !u.eq.Linear && vec.MaxAbs(u.eq.Strengths()) > 0 {
		s.control = func(ctx context.Context, work float64) (*sampling.Control, error) {
			cheap, err := adaptive.NewCheap(ctx, u.eq, o, u.settings.Basis, nil)
			if err != nil {
				return nil, err
			}
			return cheap.Control(ctx, work)
		}
	}
	return s, nil
}

// asksForMethod reports whether the settings ask for a method and not for an accuracy.
func (t *task) asksForMethod() bool {
	return t.settings.Tolerance == 0 && (t.settings.Scheme == FiniteDifference || !t.settings.Truncation.IsZero())
}

// polynomialMissed returns the shortfall of an expansion in uncertain inputs.
func (t *task) polynomialMissed(f *family.Family, e *family.Expansion) shortfall {
	until := resolution.Horizon(e.Times, e.Errors, f.Tolerance)
	if until == t.eq.T {
		return t.scant(e.Scant)
	}
	var cause string
	switch {
	case t.settings.Scheme == FiniteDifference:
		cause = "finite differences refine nothing: use the zero Settings with that Tolerance"
	case !e.Smooth:
		cause = fmt.Sprintf("u depends on the inputs too sharply for %d terms in them: leave Method at Automatic, which then samples", len(e.Terms))
	case f.Noisy && f.Choice.Bias < f.Tolerance:
		cause = "no expansion in the noise within reach suits all values of the inputs: leave Method at Automatic with no Truncation, which then samples"
	default:
		cause = t.levelCause(f.Choice, 0)
	}
	return shortfall{until, fmt.Errorf("%w: the expansion holds to %.3g only up to t = %.4g, and %s; %s", ErrAccuracy, f.Tolerance, until, reaches(slices.Max(e.Errors)), cause)}
}

// referenceMargin is how many times as accurate the solves are with which Measure compares a solution of uncertain inputs.
const referenceMargin = 10

// measureUncertain is measure with the inputs drawn too: draw i has those of the seed + i.
func (s *Solution) measureUncertain(ctx context.Context, reference Settings, seed uint64, on sampling.Paths) (*sampling.Errors, *sampling.Solver, error) {
	if reference.Tolerance == 0 && reference.Scheme == Spectral {
		reference.Tolerance = cmp.Or(s.settings.Tolerance, s.ErrorEstimate()) / referenceMargin
	}
	reference.Workers, reference.Frames = cmp.Or(reference.Workers, s.settings.Workers), cmp.Or(reference.Frames, s.settings.Frames)
	t, err := s.task.with(ctx, reference)
	if err != nil {
		return nil, nil, err
	}
	f, err := t.resolve(ctx, s.task.inputs, t.options)
	if err != nil {
		return nil, nil, err
	}
	var realize func(context.Context, []sampling.Draw) (sampling.Values, error)
	switch r := s.representation.(type) {
	case *polynomial:
		realize = r.On
	case *sample:
		model, err := r.model(ctx)
		if err != nil {
			return nil, nil, err
		}
		realize = func(ctx context.Context, draws []sampling.Draw) (sampling.Values, error) {
			u, _, err := model.Solve(ctx, draws)
			return u, err
		}
	}
	e, err := f.Compare(ctx, sampling.Surrogate{X: s.x, Times: s.times, Mean: s.mean}, realize, seed, on)
	return e, f.Solver, err
}
