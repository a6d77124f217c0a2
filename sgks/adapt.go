package sgks

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/internal/expand"
)

const (
	// firstAim is the share of the tolerance that the first plan aims at.
	firstAim = 0.6
	// hopeless is the error, relative to the solution, past which a plan gives up the later times.
	hopeless   = 0.02
	mostPasses = 5
)

// adapt computes ever larger expansions, until one passes the check or the budget is spent.
func (e *expander) adapt(ctx context.Context) (*Solution, error) {
	planner, err := e.prepare(ctx)
	if err != nil {
		return nil, err
	}
	reference, err := e.reference(ctx)
	if err != nil {
		return nil, err
	}
	// More terms cannot undo the error of a resolution that falls short.
	goal := e.aim
	if !e.choice.Sensitive {
		goal = max(goal, min(slices.Max(e.choice.Errors), e.scale))
	}
	// The first pass must end in good time on any machine. The others are cut off at the deadline.
	p, err := e.propose(ctx, planner, firstAim*goal, e.budget()/12)
	if err != nil {
		return nil, err
	}
	sol, worst, err := e.pass(ctx, 1, p, reference)
	for errors.Is(err, ErrUnstable) && p.plan.Until > 1 {
		p.plan.Until, p.whole = p.plan.Until/2, false
		sol, worst, err = e.pass(ctx, 1, p, reference)
	}
	if err != nil {
		return nil, err
	}
	bounded, cancel := context.WithDeadline(ctx, e.deadline)
	defer cancel()
	if !p.whole {
		return e.extend(bounded, planner, p, sol, reference), ctx.Err()
	}
	best, left, shortened := sol, 0.85*e.budget(), e.settings.TimeStep > 0
	for pass := 2; pass <= mostPasses && worst > goal; pass++ {
		left -= p.work
		if !shortened && sol.ErrorEstimate() > 5*p.target {
			// So large a miss comes from steps at the edge of stability, more often than from the terms.
			shortened, p.work, e.engine.Schedule = true, 2*p.work, e.engine.Schedule.Refine(2)
		} else {
			next, err := e.propose(bounded, planner, p.target*max(0.1, min(0.75, 0.8*goal/worst)), left-planner.Work)
			if err != nil || !next.whole || next.work < 1.2*p.work || worst > 5*hopeless*e.scale {
				break
			}
			p = next
		}
		if sol, worst, err = e.pass(bounded, pass, p, reference); err != nil {
			break
		}
		gained := sol.ErrorEstimate() < 0.9*best.ErrorEstimate()
		if sol.horizon > best.horizon || sol.horizon == best.horizon && sol.ErrorEstimate() < best.ErrorEstimate() {
			best = sol
		}
		if !gained && shortened {
			break
		}
	}
	return best, ctx.Err()
}

// extend returns the solution of a plan that could not reach T, or one that holds for longer.
// Where the plan fell short of its own time, it tries a tighter one up to an earlier time.
func (e *expander) extend(ctx context.Context, planner *expand.Planner, p proposal, sol *Solution, reference *pathSolver) *Solution {
	if sol.horizon >= sol.history.times[p.plan.Until/3] {
		return sol
	}
	next, err := e.early(ctx, planner, 0.25*e.aim, e.budget()/8)
	if err != nil || next.target >= p.target {
		return sol
	}
	if other, _, err := e.pass(ctx, 2, next, reference); err == nil && other.horizon > sol.horizon {
		return other
	}
	return sol
}

// pass carries out a proposal and checks the result. It returns the ceiling of the error too.
func (e *expander) pass(ctx context.Context, number int, p proposal, reference *pathSolver) (*Solution, float64, error) {
	e.engine.Progress = e.progress.stage("solving")
	if number > 1 {
		e.engine.Progress = e.progress.stage(fmt.Sprintf("solving with more terms, pass %d", number))
	}
	sol, err := e.run(ctx, p.plan, p.tensor)
	if err != nil {
		return nil, 0, err
	}
	ceilings, err := e.verify(ctx, sol, reference)
	if err != nil {
		return nil, 0, err
	}
	return sol, slices.Max(ceilings), nil
}
