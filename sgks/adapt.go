package sgks

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expand"
)

const (
	// firstAim is the share of the tolerance that the first plan aims at.
	firstAim = 0.6
	// hopeless is the error, relative to the solution, past which a plan gives up the later times.
	hopeless   = 0.02
	mostPasses = 5
)

// proposal is a plan with what it takes and what it promises.
type proposal struct {
	plan   expand.Plan
	tensor *chaos.Tensor
	work   float64
	target float64 // the error predicted
	whole  bool    // whether that is up to T
}

// adapt computes ever larger expansions, until one passes the check or the budget is spent.
func (e *expander) adapt(ctx context.Context) (*Solution, error) {
	e.engine.Progress = e.progress.stage("probing the noise")
	planner, err := e.engine.NewPlanner(ctx, expand.Floor(e.tolerance/e.scale))
	if err != nil {
		return nil, err
	}
	reference, err := e.reference(ctx)
	if err != nil {
		return nil, err
	}
	// More terms cannot undo the error of a resolution that falls short.
	goal := e.tolerance
	if !e.choice.Chaotic {
		goal = max(goal, min(slices.Max(e.choice.Errors), e.scale))
	}
	var best *Solution
	shortened := e.settings.TimeStep > 0
	target, left, bounded := firstAim*goal, 0.8*e.budget(), ctx
	for pass := 1; pass <= mostPasses; pass++ {
		allowed := left - planner.Work
		if best == nil { // the first pass must end in good time on any machine
			allowed = e.budget() / 10
		}
		p, err := e.propose(bounded, planner, target, allowed)
		if err == nil && best != nil && p.target > 0.7*best.ErrorEstimate() && p.target > target {
			break
		}
		var sol *Solution
		var ceilings []float64
		if err == nil {
			e.engine.Progress = e.progress.stage(fmt.Sprintf("solving, pass %d", pass))
			sol, err = e.run(bounded, p.plan, p.tensor)
		}
		if err == nil {
			ceilings, err = e.verify(bounded, sol, reference)
		}
		if err != nil {
			if best == nil || ctx.Err() != nil {
				return nil, err
			}
			break
		}
		worst, gained := slices.Max(ceilings), best == nil || sol.ErrorEstimate() < 0.85*best.ErrorEstimate()
		if best == nil {
			var cancel context.CancelFunc
			bounded, cancel = context.WithDeadline(ctx, e.deadline)
			defer cancel()
		}
		if best == nil || sol.horizon > best.horizon || sol.horizon == best.horizon && sol.ErrorEstimate() < best.ErrorEstimate() {
			best = sol
		}
		if !shortened && p.whole && sol.ErrorEstimate() > 5*p.target {
			// So large a miss comes from steps at the edge of stability, more often than from the terms.
			shortened, left, e.engine.Schedule = true, left-p.work, e.engine.Schedule.Refine(2)
			continue
		}
		if worst <= goal || !p.whole || !gained || worst > 5*hopeless*e.scale {
			break
		}
		left -= p.work
		target = p.target * max(0.1, min(0.75, 0.8*goal/worst))
	}
	return best, nil
}

// propose returns a plan within the work allowed: for the target if it can, else for a looser one,
// and where that is hopeless for the target up to an earlier time.
func (e *expander) propose(ctx context.Context, planner *expand.Planner, target, allowed float64) (proposal, error) {
	try := func(target float64, frame int) (proposal, bool, error) {
		plan, reached, err := planner.Choose(ctx, target, frame)
		if err != nil || !reached {
			return proposal{}, false, err
		}
		p := proposal{plan: plan, target: target, whole: frame == planner.Frames()}
		for built := false; ; built = true {
			work, numbers := e.engine.Cost(plan, p.tensor)
			if p.work = work; work > allowed || 8*numbers > 0.7*float64(e.settings.memory()) || built {
				return p, built && work <= allowed && 8*numbers <= 0.7*float64(e.settings.memory()), nil
			}
			if p.tensor, err = e.engine.Tensor(ctx, plan.Inner); errors.Is(err, ErrTooLarge) {
				return p, false, nil
			} else if err != nil {
				return p, false, err
			}
		}
	}
	for looser := target; looser == target || looser < hopeless*e.scale; looser *= 1.3 {
		if p, ok, err := try(looser, planner.Frames()); ok || err != nil {
			return p, err
		}
	}
	for looser := target; looser == target || looser < hopeless*e.scale; looser *= 4 {
		for frame := planner.Frames() - 1; frame > 0; frame-- {
			if p, ok, err := try(looser, frame); ok || err != nil {
				return p, err
			}
		}
	}
	// The least that is still an expansion.
	plan, tensor, err := e.engine.Given(ctx, chaos.TotalOrder(4*e.eq.Noises(), 1), nil, 0)
	return proposal{plan: plan, tensor: tensor, target: e.scale}, err
}
