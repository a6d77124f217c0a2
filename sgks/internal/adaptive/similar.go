package adaptive

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/resolution"
)

// origin is what has made a result.
type origin struct {
	search
	proposal
}

// origin keeps nothing that is made for the equation, so that a result does not hold it in memory.
func (s *search) origin(p proposal) *origin {
	o, choice := &origin{*s, p}, *s.choice
	o.study, o.engine, o.choice, choice.Solver, o.known = nil, propagator.Engine{Schedule: s.engine.Schedule}, &choice, nil, nil
	return o
}

// Similar returns the expansion of a nearby equation by the plan and at the resolution of r, which spares it a study and
// the probes. It returns nil unless that is measured to meet the tolerance of r. It is safe for concurrent use.
func (r *Result) Similar(ctx context.Context, eq *pde.Equation, workers int) (*Result, error) {
	if r.origin == nil || !r.origin.whole || eq.Linear || upperBound(r.Errors) > r.Tolerance {
		return nil, nil
	}
	similar, err := r.origin.repeat(ctx, r, eq, workers)
	if err != nil || similar == nil || upperBound(similar.Errors) > r.Tolerance {
		return nil, unless(err, pde.ErrTooLarge, pde.ErrUnstable)
	}
	return similar, nil
}

// repeat works on a copy of the origin. It returns nil if the stable steps would make the plan far more work.
func (o origin) repeat(ctx context.Context, r *Result, eq *pde.Equation, workers int) (_ *Result, err error) {
	s, p := &o.search, o.proposal
	s.eq, s.Workers, s.repeated, p.plan.Terms = eq, workers, true, r.Terms
	if s.study, err = resolution.NewStudy(eq, s.Options, false, studyShare); err != nil {
		return nil, err
	}
	system, err := s.study.System(ctx, r.Points)
	if err != nil {
		return nil, err
	}
	if err := s.makeEngine(ctx, system, s.engine.Schedule); err != nil {
		return nil, err
	}
	if work, _ := s.engine.Cost(p.plan, p.tensor); work > similarWork*p.work {
		return nil, nil
	}
	reference, err := s.reference(ctx)
	if err != nil {
		return nil, err
	}
	return s.pass(ctx, 1, p, reference)
}
