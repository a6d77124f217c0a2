package adaptive

import (
	"context"
	"errors"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/truncation"
)

// proposal is a plan with what it takes and what it promises.
type proposal struct {
	plan   propagator.Plan
	tensor *chaos.Tensor
	work   float64
	target float64 // the error predicted
	whole  bool    // whether that is up to T
}

// prepare chooses the resolution and returns its planner. A tight tolerance is first weighed at the
// default resolution: a finer one than the terms can match would only take their budget.
func (s *search) prepare(ctx context.Context) (*truncation.Planner, error) {
	aim := s.Tolerance
	if usual := s.survey.Tolerance(1); aim < usual/tight {
		planner, err := s.probe(ctx, usual)
		if err != nil {
			return nil, err
		}
		p, err := s.propose(ctx, planner, firstAim*aim, s.Budget())
		if err != nil {
			return nil, err
		}
		if aim = max(aim, min(p.target, usual)); !p.whole {
			aim = max(s.Tolerance, usual/unreachable)
		}
	}
	return s.probe(ctx, aim)
}

// probe chooses the resolution for an error of aim, and returns its planner. With a positive Lyapunov
// exponent, the planner looks only about twice as far in time as an expansion can reach.
func (s *search) probe(ctx context.Context, aim float64) (*truncation.Planner, error) {
	if err := s.resolve(ctx, aim); err != nil {
		return nil, err
	}
	frames := s.engine.Schedule.Frames()
	last := frames
	if !s.predictable() {
		last = max(1, frames/firstLook)
	}
	for {
		planner, err := s.planner(ctx, last)
		if err != nil || last == frames {
			return planner, err
		}
		if _, ok, err := s.try(ctx, planner, useless*s.survey.Scale, last, firstPassShare*s.Budget()); err != nil || !ok {
			return planner, err
		}
		last = min(2*last, frames)
	}
}

// planner probes the noise up to the last frame.
func (s *search) planner(ctx context.Context, last int) (*truncation.Planner, error) {
	return truncation.NewPlanner(ctx, s.stage("probing the noise", Studied, probed), propagator.Floor(s.Tolerance/s.survey.Scale), last)
}

// propose returns a plan within the work allowed: for the target if it can, else for a looser one,
// and where that is useless for the target up to an earlier time.
func (s *search) propose(ctx context.Context, planner *truncation.Planner, target, allowed float64) (proposal, error) {
	frames, last := planner.Frames()[1:], s.engine.Schedule.Frames()
	for looser := target; slices.Contains(frames, last) && (looser == target || looser < useless*s.survey.Scale); looser *= loosening {
		if p, ok, err := s.try(ctx, planner, looser, last, allowed); ok || err != nil {
			return p, err
		}
	}
	return s.early(ctx, planner, target, min(allowed, earlyShare*s.Budget()))
}

// early returns the plan that holds the target, or else a looser one, for as long as the work allowed can.
func (s *search) early(ctx context.Context, planner *truncation.Planner, target, allowed float64) (proposal, error) {
	frames := planner.Frames()[1:]
	for looser := target; looser == target || looser < useless*s.survey.Scale; looser *= earlyLoosening {
		for _, frame := range slices.Backward(frames) {
			if p, ok, err := s.try(ctx, planner, looser, frame, allowed); ok || err != nil {
				return p, err
			}
		}
	}
	// The least that is still an expansion.
	plan, tensor, err := s.engine.Given(ctx, chaos.TotalOrder(4*s.eq.Noises(), 1), nil, 0)
	plan.Until = frames[0]
	return proposal{plan: plan, tensor: tensor, target: s.survey.Scale}, err
}

// try returns the plan for the target up to the frame, and whether there is one within the limits.
func (s *search) try(ctx context.Context, planner *truncation.Planner, target float64, frame int, allowed float64) (proposal, bool, error) {
	plan, reached, err := planner.Choose(ctx, target, frame)
	if err != nil || !reached {
		return proposal{}, false, err
	}
	p := proposal{plan: plan, target: target, whole: frame == s.engine.Schedule.Frames()}
	fits := func() bool {
		var numbers float64
		p.work, numbers = s.engine.Cost(plan, p.tensor)
		return p.work <= allowed && 8*numbers <= planMemory*float64(s.Memory)
	}
	if !fits() {
		return p, false, nil
	}
	if p.tensor, err = s.engine.Tensor(ctx, plan.Inner); errors.Is(err, pde.ErrTooLarge) {
		return p, false, nil
	}
	ok := err == nil && fits()
	return p, ok, err
}
