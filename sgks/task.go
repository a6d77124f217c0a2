package sgks

import (
	"cmp"
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// task is a checked problem with checked settings, in the user's form and in that of the methods.
type task struct {
	problem  Problem
	settings Settings
	eq       *pde.Equation
	options  resolution.Options
	scheme
	inputs *uncertainty // nil unless some are uncertain; the problem is then that of their medians
}

func newTask(ctx context.Context, p Problem, s Settings) (*task, error) {
	eq, err := p.equation()
	if err != nil {
		return nil, err
	}
	return (&task{problem: p, eq: eq}).with(ctx, s)
}

// newSolveTask is newTask for a Solution, whose tolerance binds its statistics too.
func newSolveTask(ctx context.Context, p Problem, s Settings) (*task, error) {
	t, err := newTask(ctx, p, s)
	if err == nil {
		t.options.Statistics = true
	}
	return t, err
}

// with returns the task of the same problem with other settings.
func (t *task) with(ctx context.Context, s Settings) (*task, error) {
	if err := cmp.Or(s.check(), ctx.Err()); err != nil {
		return nil, err
	}
	return &task{t.problem, s.clone(), t.eq, s.options(t.eq.Length()), schemes[s.Scheme], nil}, nil
}

// silent returns the task without its progress, for work that is done after the solve has returned.
func (t *task) silent() *task {
	silent := *t
	silent.settings.Progress, silent.options = nil, t.options.Silent()
	return &silent
}

// across returns how the task's tables are interpolated in x.
func (t *task) across() trajectory.Across {
	if t.settings.Scheme == FiniteDifference {
		return trajectory.Cubics
	}
	return trajectory.Smoothly(t.eq.Ends)
}

// design returns the plain sequence of the task's draws.
func (t *task) design() sampling.Design {
	return sampling.Design{Inputs: t.inputs.count(), Motions: t.eq.Noises(), T: t.eq.T}
}

// finish reports that the call is done.
func (t *task) finish() { t.options.Progress("", 1) }

// accurate returns the options of a reference solve, within the user's limits.
func (t *task) accurate(tolerance float64) resolution.Options {
	o := t.options
	o.Tolerance, o.Points, o.Step, o.Frames, o.Statistics = tolerance, 0, 0, 0, false
	return o
}

// chosen returns the settings with the resolution filled in.
func (t *task) chosen(r sampling.Resolution) Settings {
	s := t.settings
	s.Tolerance, s.Points, s.Spacing, s.TimeStep, s.Frames, s.Progress = r.Tolerance, r.Points, t.eq.Length()/float64(r.Points), r.Step, r.Frames, nil
	return s
}
