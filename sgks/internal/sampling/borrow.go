package sampling

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
)

// Borrowed is a resolution that was chosen for a similar equation, or for another method. It is no coarser than that of the Choice.
type Borrowed struct {
	Options   resolution.Options
	Points    int
	Schedule  timestep.Schedule
	Choice    *resolution.Choice // nil if no study vouches for it
	Tolerance float64
	// Strict refuses, with ErrTooLarge, a member that needs more.
	Strict bool
}

// Finer returns the resolution with which to measure the error of this one, whatever the user has set.
func (b Borrowed) Finer(eq *pde.Equation) Borrowed {
	if more := resolution.MorePoints(b.Points); spectral.CheckMemory(eq, more, b.Options.Memory) == nil {
		b.Points = more
	}
	b.Options.Points, b.Options.Step, b.Schedule = 0, 0, b.Schedule.Refine(2)
	return b
}

// Solver returns a solver that makes no study of its own. So it refines for every member that needs it, even without noise.
func (b Borrowed) Solver(ctx context.Context, eq *pde.Equation) (*Solver, error) {
	study, err := resolution.NewStudy(eq, b.Options, true, StudyShare)
	if err != nil {
		return nil, err
	}
	base, err := study.Solver(ctx, b.Points, b.Schedule, b.Tolerance)
	if err != nil {
		return nil, err
	}
	s, err := describe(study, base, b.Choice, b.Tolerance)
	if err != nil {
		return nil, err
	}
	l, lacks := s.climb(study, base), study.Lacks(resolution.Level{Points: b.Points, Steps: base.Steps}, s.Times[1])
	bound := memberError * b.Tolerance
	l.strict, l.uncovered = b.Strict, l.vouched() && (study.Fixed.Points == 0 && lacks.InX > bound || study.Fixed.Steps == 0 && lacks.InT > bound)
	return s, nil
}
