package adaptive

import (
	"context"
	"errors"
	"math"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/truncation"
	"example.com/sgksnb/sgks/noise"
)

// Cheap returns an expansion only if it costs less than sampling would, and otherwise nil. It decides before
// it solves: from the growth of a perturbation, and then from the work of the plan. The expansion may
// still miss the tolerance, and is then good for a control variate.
func Cheap(ctx context.Context, eq *pde.Equation, o resolution.Options, basis noise.Basis) (*Result, error) {
	s, err := newSearch(ctx, eq, o, basis)
	if err != nil {
		return nil, unless(pde.ErrTooLarge, err)
	}
	r, err := s.cheap(ctx)
	return r, unless(pde.ErrTooLarge, err)
}

// unless returns the error unless it is of this kind, which concerns only an expansion.
func unless(kind, err error) error {
	if errors.Is(err, kind) {
		return nil
	}
	return err
}

func (s *search) cheap(ctx context.Context) (*Result, error) {
	// A tight tolerance is first weighed at the default resolution.
	aim, usual := s.Tolerance, s.survey.Tolerance(1)
	if aim < usual/tight {
		aim = usual
	}
	planner, err := s.cheapPlanner(ctx, aim)
	if planner == nil {
		return nil, err
	}
	// Under the default, the rival is a sample with a control variate, whose size grows as 1/tolerance².
	paths := max(worthPaths, controlledPaths*math.Pow(usual/s.Tolerance, 2))
	try := func(target float64) (proposal, bool, error) {
		return s.try(ctx, planner, target, s.engine.Schedule.Frames(), min(firstPassShare*s.Budget(), paths*sampling.PathWork(s.eq, s.choice.Level)))
	}
	p, ok, err := try(firstAim * s.Tolerance)
	if ok && aim > s.Tolerance {
		if planner, err = s.cheapPlanner(ctx, s.Tolerance); planner == nil {
			return nil, err
		}
		p, ok, err = try(firstAim * s.Tolerance)
	}
	for target := firstAim * usual; err == nil && !ok && s.Tolerance < usual && target < loosestControl*usual; target *= loosening {
		if p, ok, err = try(target); ok {
			r, err := s.solve(ctx, "solving for a control variate", p.plan, p.tensor)
			return r, unless(pde.ErrUnstable, err)
		}
	}
	if err != nil || !ok {
		return nil, unless(pde.ErrUnstable, err)
	}
	reference, err := s.reference(ctx)
	if err != nil {
		return nil, err
	}
	r, err := s.pass(ctx, 1, p, reference)
	if err == nil && !r.Holds() {
		if next, ok, _ := try(p.target * cut(s.Tolerance, r)); ok && next.work >= leastGrowth*p.work {
			r, err = s.pass(ctx, 2, next, reference)
		}
	}
	if err != nil {
		return nil, unless(pde.ErrUnstable, err)
	}
	return r, nil
}

// cheapPlanner chooses the resolution for an error of aim, and returns its planner, or nil if perturbations grow.
func (s *search) cheapPlanner(ctx context.Context, aim float64) (*truncation.Planner, error) {
	if err := s.resolve(ctx, aim); err != nil || !s.predictable() {
		return nil, err
	}
	planner, err := s.planner(ctx, s.engine.Schedule.Frames())
	if err != nil {
		return nil, unless(pde.ErrUnstable, err)
	}
	return planner, nil
}

// Holds reports whether the expansion has been checked, and clears its tolerance with confidence.
func (r *Result) Holds() bool { return r.Errors != nil && upperBound(r.Errors) <= r.Tolerance }

// Control returns the expansion as a control variate.
func (r *Result) Control() *sampling.Control {
	return &sampling.Control{Surrogate: r.Surrogate(), Variance: r.Variance}
}
