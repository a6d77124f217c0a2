package sgks

import (
	"context"
	"errors"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expand"
)

// proposal is a plan with what it takes and what it promises.
type proposal struct {
	plan   expand.Plan
	tensor *chaos.Tensor
	work   float64
	target float64 // the error predicted
	whole  bool    // whether that is up to T
}

// prepare chooses the resolution and returns its planner. A tolerance far below the default is first
// weighed at the default resolution: a finer one than the terms can match would only take their budget.
func (e *expander) prepare(ctx context.Context) (*expand.Planner, error) {
	aim := e.tolerance
	if usual := e.survey.Tolerance(1); aim < usual/4 {
		planner, err := e.probe(ctx, usual)
		if err != nil {
			return nil, err
		}
		p, err := e.propose(ctx, planner, firstAim*aim, e.budget())
		if err != nil {
			return nil, err
		}
		if aim = max(aim, min(p.target, usual)); !p.whole {
			aim = max(e.tolerance, usual/10)
		}
	}
	return e.probe(ctx, aim)
}

// probe chooses the resolution for an error of aim, and returns its planner. Where small differences
// grow, the planner looks only about twice as far in time as an expansion can reach.
func (e *expander) probe(ctx context.Context, aim float64) (*expand.Planner, error) {
	if err := e.resolve(ctx, aim); err != nil {
		return nil, err
	}
	e.engine.Progress = e.progress.stage("probing the noise")
	frames := e.engine.Schedule.Frames()
	last := frames
	if e.choice.Sensitive {
		last = max(1, frames/16)
	}
	for {
		planner, err := e.engine.NewPlanner(ctx, expand.Floor(e.tolerance/e.scale), last)
		if err != nil || last == frames {
			return planner, err
		}
		if _, ok, err := e.try(ctx, planner, hopeless*e.scale, last, e.budget()/12); err != nil || !ok {
			return planner, err
		}
		last = min(2*last, frames)
	}
}

// propose returns a plan within the work allowed: for the target if it can, else for a looser one,
// and where that is hopeless for the target up to an earlier time.
func (e *expander) propose(ctx context.Context, planner *expand.Planner, target, allowed float64) (proposal, error) {
	frames, last := planner.Frames()[1:], e.engine.Schedule.Frames()
	for looser := target; slices.Contains(frames, last) && (looser == target || looser < hopeless*e.scale); looser *= 1.25 {
		if p, ok, err := e.try(ctx, planner, looser, last, allowed); ok || err != nil {
			return p, err
		}
	}
	// An expansion that cannot reach T is of little use, and so it gets a small part of the budget.
	return e.early(ctx, planner, target, min(allowed, e.budget()/20))
}

// early returns the plan that holds the target, or else a looser one, for as long as the work allowed can.
func (e *expander) early(ctx context.Context, planner *expand.Planner, target, allowed float64) (proposal, error) {
	frames := planner.Frames()[1:]
	for looser := target; looser == target || looser < hopeless*e.scale; looser *= 4 {
		for _, frame := range slices.Backward(frames) {
			if p, ok, err := e.try(ctx, planner, looser, frame, allowed); ok || err != nil {
				return p, err
			}
		}
	}
	// The least that is still an expansion.
	plan, tensor, err := e.engine.Given(ctx, chaos.TotalOrder(4*e.eq.Noises(), 1), nil, 0)
	plan.Until = frames[0]
	return proposal{plan: plan, tensor: tensor, target: e.scale}, err
}

// try returns the plan for the target up to the frame, and whether there is one within the limits.
func (e *expander) try(ctx context.Context, planner *expand.Planner, target float64, frame int, allowed float64) (proposal, bool, error) {
	plan, reached, err := planner.Choose(ctx, target, frame)
	if err != nil || !reached {
		return proposal{}, false, err
	}
	p := proposal{plan: plan, target: target, whole: frame == e.engine.Schedule.Frames()}
	fits := func() bool {
		var numbers float64
		p.work, numbers = e.engine.Cost(plan, p.tensor)
		return p.work <= allowed && 8*numbers <= 0.7*float64(e.settings.memory())
	}
	if !fits() {
		return p, false, nil
	}
	if p.tensor, err = e.engine.Tensor(ctx, plan.Inner); errors.Is(err, ErrTooLarge) {
		return p, false, nil
	}
	ok := err == nil && fits()
	return p, ok, err
}
