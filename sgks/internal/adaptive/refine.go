package adaptive

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/truncation"
)

// refine computes ever larger expansions, until one passes the check or the budget is spent.
func (s *search) refine(ctx context.Context) (*Result, error) {
	planner, err := s.prepare(ctx)
	if err != nil {
		return nil, err
	}
	r, target, err := s.passes(ctx, planner)
	if err == nil && r.horizon() < s.eq.T {
		r.Needs = s.needs(ctx, planner, target)
	}
	return r, err
}

// needs returns the limits under which the first pass could aim at the target up to T, or zero if none can.
func (s *search) needs(ctx context.Context, planner *truncation.Planner, target float64) Limits {
	last := s.engine.Schedule.Frames()
	if !slices.Contains(planner.Frames(), last) {
		return Limits{}
	}
	plan, reached, err := planner.Choose(ctx, target, last)
	if err != nil || !reached {
		return Limits{}
	}
	tensor, _ := s.engine.Tensor(ctx, plan.Inner) // one that is too large leaves a lower bound
	work, numbers := s.engine.Cost(plan, tensor)
	return Limits{time.Duration(min(work/firstPassShare/resolution.Pace, 1e9) * float64(time.Second)), int64(8 * numbers / planMemory)}
}

// passes returns the best result, and the target at which one that meets the tolerance would have to aim.
func (s *search) passes(ctx context.Context, planner *truncation.Planner) (*Result, float64, error) {
	reference, err := s.reference(ctx)
	if err != nil {
		return nil, 0, err
	}
	// More terms cannot undo the error of a resolution that falls short.
	goal := s.aim
	if s.predictable() {
		goal = max(goal, min(slices.Max(s.choice.Errors), s.survey.Scale))
	}
	p, err := s.propose(ctx, planner, firstAim*goal, firstPassShare*s.Budget())
	if err != nil {
		return nil, 0, err
	}
	last, err := s.pass(ctx, 1, p, reference)
	for errors.Is(err, pde.ErrUnstable) && p.plan.Until > 1 {
		p.plan.Until, p.whole = p.plan.Until/2, false
		last, err = s.pass(ctx, 1, p, reference)
	}
	if err != nil {
		return nil, 0, err
	}
	bounded, cancel := context.WithDeadline(ctx, s.deadline)
	defer cancel()
	defer s.Clock.Past(s.deadline)
	if !p.whole {
		return s.extend(bounded, planner, p, last, reference), firstAim * goal, ctx.Err()
	}
	best, left, shortened := last, passesShare*s.Budget(), s.study.Fixed.Steps > 0
	for pass := 2; pass <= mostPasses && upperBound(last.Errors) > goal; pass++ {
		left -= p.work
		if bound := upperBound(last.Errors); !shortened && last.Errors.Largest() > farMiss*p.target {
			shortened, p.work, s.engine.Schedule = true, 2*p.work, s.engine.Schedule.Refine(2)
		} else {
			next, err := s.propose(bounded, planner, p.target*cut(goal, last), left-planner.Work)
			if err != nil || !next.whole || next.work < leastGrowth*p.work || bound > farMiss*useless*s.survey.Scale {
				break
			}
			p = next
		}
		if last, err = s.pass(bounded, pass, p, reference); err != nil {
			break
		}
		gained := last.Errors.Largest() < leastGain*best.Errors.Largest()
		if last.horizon() > best.horizon() || last.horizon() == best.horizon() && last.Errors.Largest() < best.Errors.Largest() {
			best = last
		}
		if !gained && shortened {
			break
		}
	}
	return best, min(firstAim*goal, p.target*cut(goal, best)), ctx.Err()
}

// cut returns the factor by which the target falls after a result that has missed the goal.
func cut(goal float64, r *Result) float64 {
	return max(mostCut, min(leastCut, nextAim*goal/upperBound(r.Errors)))
}

// predictable reports whether perturbations stay small up to T.
func (s *search) predictable() bool { return s.choice.Predictable == s.eq.T }

func (r *Result) horizon() float64 { return r.Errors.Horizon(r.Tolerance) }

// extend returns the result of a plan that could not reach T, or one that holds for longer. Where the plan
// held for less than a third of its own time, it tries a tighter one up to an earlier time.
func (s *search) extend(ctx context.Context, planner *truncation.Planner, p proposal, r *Result, reference *sampling.Solver) *Result {
	if r.horizon() >= r.Times[p.plan.Until/3] {
		return r
	}
	next, err := s.early(ctx, planner, retryAim*s.aim, retryShare*s.Budget())
	if err != nil || next.target >= p.target {
		return r
	}
	if other, err := s.pass(ctx, 2, next, reference); err == nil && other.horizon() > r.horizon() {
		return other
	}
	return r
}

// pass carries out a proposal and checks the result.
func (s *search) pass(ctx context.Context, number int, p proposal, reference *sampling.Solver) (*Result, error) {
	const left = 0.4 // of the progress, after each pass, for those that may follow
	whole, stage := s.Options, "solving"
	defer func() { s.Options = whole }()
	s.Options = whole.Part(1-math.Pow(left, float64(number-1)), 1-math.Pow(left, float64(number)))
	if number > 1 {
		stage = fmt.Sprintf("solving with more terms, pass %d", number)
	}
	r, err := s.solve(ctx, stage, p.plan, p.tensor)
	if err != nil {
		return nil, err
	}
	r.origin = s.origin(p)
	r.Errors, err = s.check(ctx, r, reference)
	return r, err
}
