package sgks

import (
	"cmp"
	"context"
	"slices"
	"time"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expand"
	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/resolve"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// linearModes is the number of time modes that get a term where the tail is exact.
const linearModes = 16

// expander computes expansions of one problem at one resolution.
type expander struct {
	*task
	bench     *resolve.Bench
	choice    *resolve.Choice
	engine    *expand.Engine
	scale     float64 // of the solution
	tolerance float64
	aim       float64 // the tolerance that the resolution is for
	survey    *resolve.Survey
	deadline  time.Time
}

func (t *task) solveSpectral(ctx context.Context) (*Solution, error) {
	e, err := t.newExpander(ctx)
	if err != nil {
		return nil, err
	}
	terms, noises := t.settings.Truncation, t.eq.Noises()
	if terms.IsZero() && noises > 0 && !t.eq.Linear {
		return e.adapt(ctx)
	}
	if err := e.resolve(ctx, e.tolerance); err != nil {
		return nil, err
	}
	switch {
	case !terms.IsZero():
		sol, err := e.given(ctx, terms)
		if err != nil {
			return nil, err
		}
		sol.settings.Tolerance = t.settings.Tolerance
		return sol, sol.check(ctx, "enlarge the Truncation or leave it to the solver")
	case noises == 0:
		terms = chaos.NewSet()
	default:
		terms = chaos.TotalOrder(linearModes*noises, 1)
	}
	sol, err := e.given(ctx, terms)
	if err != nil {
		return nil, err
	}
	reference, err := e.reference(ctx)
	if err != nil {
		return nil, err
	}
	_, err = e.verify(ctx, sol, reference)
	return sol, err
}

func (t *task) newExpander(ctx context.Context) (*expander, error) {
	e := &expander{task: t, bench: t.newBench(false, 0.1), deadline: time.Now().Add(t.timeLimit())}
	_, err := t.fixed()
	if err != nil {
		return nil, err
	}
	if e.survey, err = e.bench.Survey(ctx); err != nil {
		return nil, err
	}
	e.scale, e.tolerance = e.survey.Scale, cmp.Or(t.settings.Tolerance, e.survey.Tolerance(1))
	return e, nil
}

// resolve chooses the resolution for an error of aim, and makes the engine.
func (e *expander) resolve(ctx context.Context, aim float64) error {
	fixed, err := e.fixed()
	if err != nil {
		return err
	}
	_, uniform := spectral.Uniform(e.eq)
	strengths, shifts := e.eq.Strengths(), uniform && !e.eq.Linear && e.eq.Noises() > 0
	request := resolve.Request{Paths: resolve.Pilots(e.eq, shifts), Tolerance: aim, Share: 0.15, Fixed: fixed, Pursue: 1e3,
		Frames: e.frames(e.survey.Frames(max(aim, 1e-5*e.scale)/2, 240))}
	if vec.MaxAbs(strengths) == 0 {
		request.Pursue = 1e7
	}
	if e.choice, err = e.bench.Search(ctx, e.survey, request); err != nil {
		return err
	}
	clock := e.choice.Solver.Clock
	view, err := march.NewView(ctx, clock.System, march.Reach(e.eq), aim/2)
	e.aim, e.engine = aim, &expand.Engine{System: clock.System, Schedule: clock.Schedule, View: view, Basis: e.settings.Basis, Scale: e.scale,
		Strengths: strengths, Shifts: shifts, Workers: e.settings.Workers, Memory: e.settings.memory(), Progress: e.progress.stage("solving")}
	return err
}

// given returns the expansion in these terms.
func (e *expander) given(ctx context.Context, terms chaos.Set) (*Solution, error) {
	plan, tensor, err := e.engine.Given(ctx, terms, e.settings.Nodes, expand.Floor(e.settings.Tolerance/e.scale))
	if err != nil {
		return nil, err
	}
	work, _ := e.engine.Cost(plan, tensor)
	if err := e.afford(work); err != nil {
		return nil, err
	}
	return e.run(ctx, plan, tensor)
}

func (e *expander) run(ctx context.Context, plan expand.Plan, tensor *chaos.Tensor) (*Solution, error) {
	result, err := e.engine.Run(ctx, plan, tensor)
	if err != nil {
		return nil, err
	}
	times := e.engine.Schedule.Times()
	s := e.chosen(e.engine.System.Points, e.engine.Schedule.Step(), times)
	s.Tolerance, s.Truncation, s.Nodes = e.tolerance, result.Terms, slices.Clone(plan.Nodes)
	sol := e.newSolution(&history{view: e.engine.View, times: times, frames: result.Frames}, s, result.Trusted)
	if plan.Until > 0 && plan.Until < len(times)-1 {
		sol.cut = times[plan.Until]
	}
	return sol, nil
}

// reference returns a path solver that is finer than the expansion in both x and t.
func (e *expander) reference(ctx context.Context) (*pathSolver, error) {
	points, schedule := e.choice.Points, e.engine.Schedule.Refine(2)
	if steps := resolve.MoreSteps(e.choice.Steps, schedule.Frames()); e.settings.TimeStep == 0 {
		schedule = march.NewSchedule(e.eq.T, steps, schedule.Frames())
	}
	if more := resolve.MorePoints(points); spectral.Afford(e.eq, more, e.settings.memory()) == nil {
		points = more
	}
	solver, err := e.bench.Shifting().Solver(ctx, points, schedule, e.aim/2)
	if err != nil {
		return nil, err
	}
	free := *e.task
	free.settings.TimeStep = 0
	return free.marchPaths(ctx, solver)
}

// verify checks the solution against the reference, and returns the ceiling of its error at each frame.
func (e *expander) verify(ctx context.Context, sol *Solution, reference *pathSolver) ([]float64, error) {
	count, path := e.checkSample()
	// Costly paths are fewer, and still spread over the strata. A linear problem's errors vary little.
	cost, stride := e.bench.Cost(resolve.Level{Points: reference.settings.Points, Steps: 2 * e.choice.Steps}, 1)/2, 1
	for count > 4 && float64(count)*cost > e.budget()/20 || count > 16 && e.eq.Linear {
		count, stride = count/2, 2*stride
	}
	sample, err := sol.compare(ctx, reference, checkTimes(sol.history.times), count, func(i int) []noise.Path { return path(i*stride + stride/2) },
		e.settings.Workers, e.progress.stage("measuring the error"))
	if err != nil {
		return nil, err
	}
	advice := "shorten T, loosen Tolerance or raise TimeLimit"
	if e.settings.Points > 0 || e.settings.Spacing > 0 || e.settings.TimeStep > 0 {
		advice = "leave Points and TimeStep at 0, " + advice
	}
	sol.judge(sample, advice)
	return sample.ceilings(), nil
}
