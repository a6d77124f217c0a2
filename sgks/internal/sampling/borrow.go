package sampling

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// Borrowed is a resolution that was chosen for a similar equation. It is no coarser than that of the Choice.
type Borrowed struct {
	Options   resolution.Options
	Points    int
	Schedule  timestep.Schedule
	Choice    *resolution.Choice
	Tolerance float64
}

// Solver returns a solver that makes no study of its own. So it refines for every member that needs it, even without noise.
func (b Borrowed) Solver(ctx context.Context, eq *pde.Equation) (*Solver, error) {
	study, err := resolution.NewStudy(eq, b.Options, true, studyShare)
	if err != nil {
		return nil, err
	}
	base, err := study.Solver(ctx, b.Points, b.Schedule, b.Tolerance)
	if err != nil {
		return nil, err
	}
	s, err := describe(study, base, b.Choice, b.Tolerance)
	if err == nil {
		s.climb(study, base)
	}
	return s, err
}

// Abreast returns for each equation, all of which can run abreast, the bits that its Solver would give, in half the time or less.
// It returns nil for one that needs more than this resolution, and for all if anything fails: their Solvers then tell why.
func (b Borrowed) Abreast(ctx context.Context, equations []*pde.Equation) []*Members {
	members, systems, ladders := make([]*Members, len(equations)), make([]*spectral.System, len(equations)), make([]ladder, len(equations))
	for i, eq := range equations {
		study, err := resolution.NewStudy(eq, b.Options, true, studyShare)
		if err == nil {
			systems[i], err = study.System(ctx, b.Points)
		}
		if err != nil {
			return members
		}
		ladders[i] = ladder{choice: b.Choice, tolerance: b.Tolerance, study: study}
	}
	frames, demands, err := timestep.RunAbreast(ctx, systems, b.Schedule)
	if err != nil {
		return members
	}
	level, times := resolution.Level{Points: systems[0].Points, Steps: b.Schedule.Steps}, b.Schedule.Times()
	for i, d := range demands {
		// The stable speed costs as much as the run, and is needless where the pilots have been as fast.
		l := &ladders[i]
		if d.Exceeds(l.limit(level, 0, 0)) && d.Exceeds(l.limit(level, 0, timestep.StableSpeed(equations[i], level.Points, b.Schedule.Step()))) {
			continue
		}
		members[i] = &Members{Trajectory: &trajectory.Trajectory{View: trajectory.GalileanView(systems[i], nil), Times: times, Frames: frames[i]},
			Step: b.Schedule.Step(), Speed: d.Speed, Finest: level, paths: [][]noise.Path{nil}}
	}
	return members
}
