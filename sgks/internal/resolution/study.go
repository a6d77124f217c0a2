// Package resolution chooses the number of modes, steps and frames that a tolerance needs, by a
// convergence study on a few pilot paths. As in Richardson's estimate, the error of a run with N modes
// and step h is taken from two finer ones:
//
//	error ≈ 1.5·(‖u(N, h) − u(N′, h)‖ + ‖u(N, h) − u(N, h/2)‖),
//
// where N′ = 2N, or a fifth to a half more than N for a linear equation.
// To that is added what the finer runs too would lack of the problem's data, as its resolved functions tell.
// See Roache, Verification and Validation in Computational Science and Engineering (1998), chapter 5.
package resolution

import (
	"context"
	"fmt"
	"maps"
	"math"
	"time"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Level is a resolution.
type Level struct{ Points, Steps int }

// Study makes the runs of one equation, and keeps account of their work. It is for one goroutine.
type Study struct {
	Equation *pde.Equation
	Options
	// Fixed is what the user has set of the level, and 0 where the study is free.
	Fixed Level

	work     float64   // what may still be spent, in the unit of spectral.Cost
	allowed  float64   // what might be spent at the start
	deadline time.Time // ends a search that has a result, on a machine too slow for the work
	stepped  *pde.Equation
	forPaths bool
	systems  map[int]*spectral.System
	content  *spectral.Content
	survey   *Survey
}

// NewStudy returns a study that may spend a share of the budget.
//
// If it is for paths alone, its systems may alias a little, and the noise of a Galilean equation is left out of
// the runs and put back exactly. The far nodes of an expansion are barely resolved, and need products
// that do not alias.
func NewStudy(eq *pde.Equation, o Options, forPaths bool, share float64) (*Study, error) {
	if err := eq.CheckAffine(); err != nil && !forPaths {
		return nil, err
	}
	fixed, err := o.fixed(eq)
	s := &Study{Equation: eq, Options: o, Fixed: fixed, stepped: eq, forPaths: forPaths,
		deadline: o.Deadline(max(share, leastTimeShare)), systems: map[int]*spectral.System{}, content: spectral.NewContent(eq)}
	if s.Allow(share * o.Budget()); forPaths {
		s.dropShift()
	}
	return s, err
}

// Free returns a study for reference paths, in which nothing is fixed. It has the systems made so far.
func (s *Study) Free() *Study {
	free := *s
	free.Fixed, free.systems = Level{}, maps.Clone(s.systems)
	free.dropShift()
	return &free
}

// Resume makes the study go on from the choice of another, of the same equation.
func (s *Study) Resume(c *Choice) { s.survey, s.Least = c.survey, c.Level }

// Spent returns the work so far.
func (s *Study) Spent() float64 { return s.allowed - s.work }

// Allow sets the work that the study may spend in all.
func (s *Study) Allow(work float64) {
	work = max(work, leastWork)
	s.work, s.allowed = work-s.Spent(), work
}

// Forget frees the systems that have been made.
func (s *Study) Forget() { clear(s.systems) }

// dropShift leaves the noise of a Galilean equation out of the runs.
func (s *Study) dropShift() {
	if s.stepped.Galilean && s.stepped.Noises() > 0 {
		quiet := *s.Equation
		quiet.Sigma, quiet.Waves = nil, nil
		s.stepped, s.systems = &quiet, map[int]*spectral.System{}
	}
}

// System returns the system with so many modes.
func (s *Study) System(ctx context.Context, points int) (*spectral.System, error) {
	if system := s.systems[points]; system != nil {
		return system, nil
	}
	system, err := s.newSystem(ctx, points)
	if err == nil {
		s.keep(points, system)
	}
	return system, err
}

// newSystem makes that system, and changes nothing of the study.
func (s *Study) newSystem(ctx context.Context, points int) (*spectral.System, error) {
	return spectral.New(ctx, s.stepped, points, s.forPaths, s.Memory)
}

// keep stores a system in place of far smaller ones, and counts its work.
func (s *Study) keep(points int, system *spectral.System) {
	maps.DeleteFunc(s.systems, func(other int, _ *spectral.System) bool { return other < points/2 })
	s.work -= spectral.SetupCost(s.Equation, points)
	s.systems[points] = system
}

// Solver returns the path solver with so many modes on the schedule, for a result good to the tolerance.
func (s *Study) Solver(ctx context.Context, points int, schedule timestep.Schedule, tolerance float64) (*timestep.Paths, error) {
	system, err := s.System(ctx, points)
	if err != nil {
		return nil, err
	}
	return s.solverOf(ctx, system, schedule, tolerance)
}

// solverOf is Solver for a system of the study. It is safe for concurrent use.
func (s *Study) solverOf(ctx context.Context, system *spectral.System, schedule timestep.Schedule, tolerance float64) (*timestep.Paths, error) {
	integrator, err := timestep.NewIntegrator(ctx, system, schedule)
	if err != nil {
		return nil, err
	}
	if s.stepped != s.Equation {
		return &timestep.Paths{Integrator: integrator, View: trajectory.GalileanView(system, s.Equation.Strengths())}, nil
	}
	// The errors of independent motions add in squares.
	return timestep.NewPaths(ctx, integrator, tolerance/max(convolutionShare, convolutionsShare*math.Sqrt(float64(len(system.Motions())))))
}

// Cost returns the work of a run of so many rows.
func (s *Study) Cost(l Level, rows int) float64 {
	return spectral.SetupCost(s.Equation, l.Points) + float64(l.Steps)*(float64(rows)+1)*StepCost(s.stepped, l.Points)
}

// StepCost returns the work of one step of one path. That of a few Brownian motions does not count.
func StepCost(eq *pde.Equation, points int) float64 {
	cost, motions := spectral.Cost(eq, points), eq.Noises()
	switch {
	case motions <= pde.ManyNoises:
		return cost
	case eq.Waves != nil && eq.Ends == pde.Periodic:
		return cost + motionCost*float64(min(motions, points))
	}
	return cost + float64(motions)*(motionCost+channelCost*float64(points))
}

// allows reports whether there is work and memory for a fraction of a trial run.
func (s *Study) allows(l Level, rows int, fraction float64) bool {
	return fraction*s.Cost(l, rows) <= s.work && l.Steps <= mostSteps && spectral.CheckMemory(s.Equation, l.Points, s.Memory) == nil
}

// tooLarge returns the error of a run that the limits do not allow.
func tooLarge(l Level) error {
	return fmt.Errorf("%w: the problem needs at least %d modes in x and %d time steps, which is too much for the time and memory allowed: "+
		"shorten T or the interval, raise Nu, or raise Settings.TimeLimit and Settings.MemoryLimit", pde.ErrTooLarge, l.Points, l.Steps)
}
