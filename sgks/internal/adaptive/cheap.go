package adaptive

import (
	"context"
	"errors"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/truncation"
	"example.com/sgksnb/sgks/noise"
)

// Cheap makes expansions only where they cost less than sampling would. It decides before it solves:
// from the growth of a perturbation, and then from the work of a plan.
type Cheap struct {
	*search                     // nil if the limits allow no study
	planner *truncation.Planner // nil if no expansion is worth planning
	missed  *Result
}

// NewCheap probes the noise, at the resolution that a study of the equation's paths has found, or if that is nil at one
// of its own. A tight tolerance is first weighed at the default resolution, or at the one known.
func NewCheap(ctx context.Context, eq *pde.Equation, o resolution.Options, basis noise.Basis, known *resolution.Choice) (*Cheap, error) {
	s, err := newSearch(ctx, eq, o, basis, known)
	c := &Cheap{search: s}
	if err != nil {
		return c, unless(err, pde.ErrTooLarge)
	}
	aim := s.Tolerance
	if usual := s.survey.Tolerance(1); aim < usual/tight && !s.knows(aim) {
		aim = usual
	}
	return c, c.plan(ctx, aim)
}

// unless returns the error unless it is of one of these kinds, which concern only an expansion.
func unless(err error, kinds ...error) error {
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			return nil
		}
	}
	return err
}

// plan chooses the resolution for an error of aim, and makes its planner unless perturbations grow.
func (c *Cheap) plan(ctx context.Context, aim float64) error {
	c.planner = nil
	if err := c.resolve(ctx, aim); err != nil || !c.predictable() {
		return unless(err, pde.ErrTooLarge)
	}
	planner, err := c.search.planner(ctx, c.engine.Schedule.Frames())
	if err == nil {
		c.planner = planner
	}
	return unless(err, pde.ErrTooLarge, pde.ErrUnstable)
}

// within returns the plan for the target, and whether there is one that takes no more than the work.
func (c *Cheap) within(ctx context.Context, target, work float64) (proposal, bool) {
	if c.planner == nil {
		return proposal{}, false
	}
	p, ok, _ := c.try(ctx, c.planner, target, c.engine.Schedule.Frames(), min(firstPassShare*c.Budget(), work))
	return p, ok
}

// paths returns the work of so many path solves.
func (c *Cheap) paths(count float64) float64 {
	return count * sampling.PathWork(c.eq, resolution.Level{Points: c.choice.Points, Steps: max(c.choice.Steps, leastPathSteps)})
}

// Expand returns an expansion that meets the tolerance, or nil.
func (c *Cheap) Expand(ctx context.Context) (*Result, error) {
	if c.planner == nil {
		return nil, nil
	}
	// Under the default, the rival is a sample with a control variate, whose size grows as 1/tolerance².
	tighter := c.survey.Tolerance(1) / c.Tolerance
	worth := max(worthPaths, controlledPaths*tighter*tighter)
	p, ok := c.within(ctx, firstAim*c.Tolerance, c.paths(worth))
	if ok && c.aim > c.Tolerance {
		if err := c.plan(ctx, c.Tolerance); err != nil {
			return nil, err
		}
		p, ok = c.within(ctx, firstAim*c.Tolerance, c.paths(worth))
	}
	for pass := 1; ok && pass <= cheapPasses; pass++ {
		reference, err := c.reference(ctx)
		if err != nil {
			return nil, unless(err, pde.ErrTooLarge)
		}
		r, err := c.pass(ctx, pass, p, reference)
		if err != nil {
			return nil, unless(err, pde.ErrTooLarge, pde.ErrUnstable)
		}
		if upperBound(r.Errors) <= c.Tolerance {
			return r, nil
		}
		work := p.work
		p, ok = c.within(ctx, p.target*cut(c.Tolerance, r), c.paths(worth))
		c.missed, ok = r, ok && p.work >= leastGrowth*work
	}
	return nil, ctx.Err()
}

// Control returns as a control variate the expansion that has missed the tolerance, or else the best that
// the work buys, or nil.
func (c *Cheap) Control(ctx context.Context, work float64) (*sampling.Control, error) {
	if c.search == nil {
		return nil, ctx.Err()
	}
	r := c.missed
	for target := c.Tolerance; r == nil && c.planner != nil && target < useless*c.survey.Scale; target *= controlLoosening {
		if p, ok := c.within(ctx, target, min(work, c.paths(worthPaths))); ok {
			var err error
			if r, err = c.solve(ctx, "solving for a control variate", p.plan, p.tensor); err != nil {
				return nil, unless(err, pde.ErrTooLarge, pde.ErrUnstable)
			}
		}
	}
	if r == nil {
		return nil, ctx.Err()
	}
	return &sampling.Control{Surrogate: r.Surrogate(), Variance: r.Variance}, nil
}
