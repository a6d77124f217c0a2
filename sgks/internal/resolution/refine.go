package resolution

import (
	"context"
	"errors"
	"math"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/timestep"
)

// Gaps is how much what is measured at a level changes with more modes, and with more steps.
type Gaps struct{ InX, InT float64 }

// Measure runs a level and its finer neighbours. If only the level itself runs, it returns infinite Gaps with the error.
type Measure func(ctx context.Context, at Level) (*Gaps, error)

// Goal says when a refinement has settled.
type Goal struct {
	// Gap returns the largest that will do at a level.
	Gap func(Level) float64
	// RoundOff is the gap under which one that ceases to fall is put down to round-off.
	RoundOff float64
	// Frames divides every number of steps.
	Frames int
}

// Outcome is the best level that a refinement has found.
type Outcome struct {
	Level
	// RoundOff is set if finer levels have ceased to gain.
	RoundOff bool
	// Stop is the ErrTooLarge or ErrUnstable of a finer level that has ended the refinement, or nil.
	Stop error
}

// Refine raises the modes and the steps, as far as the user has left them open, until what measure returns
// settles or the work runs out. A level that is far worse than an earlier one, as round-off can make it, is not returned.
func (s *Study) Refine(ctx context.Context, at Level, goal Goal, measure Measure) (best Outcome, err error) {
	bestError, least, stalls := math.NaN(), math.Inf(1), 0
	for {
		var gaps *Gaps
		at, err = s.stable(at, goal.Frames, s.Fixed, func(l Level) (err error) {
			if gaps, err = measure(ctx, l); gaps != nil && !(gaps.InX+gaps.InT > worseLevel*bestError) {
				best.Level, bestError = l, gaps.InX+gaps.InT
			}
			return err
		})
		if best.Points > 0 && (errors.Is(err, pde.ErrTooLarge) || errors.Is(err, pde.ErrUnstable)) {
			best.Stop = err
			return best, nil
		} else if err != nil {
			return best, err
		}
		inX, inT := gaps.InX, gaps.InT
		if s.Fixed.Points > 0 {
			inX = 0
		}
		if s.Fixed.Steps > 0 {
			inT = 0
		}
		worst, enough := max(inX, inT), goal.Gap(at)
		if worst > stallRatio*least && worst < goal.RoundOff {
			stalls++
		}
		slow := inX > farGap*enough && inX > least/farGap
		switch least = min(least, worst); {
		case worst <= enough:
			return Outcome{Level: at}, nil
		case stalls == mostStalls || s.Clock.Past(s.deadline):
			best.RoundOff = stalls == mostStalls
			return best, nil
		case inT > enough && inT > inX/stepsFirst:
			at.Steps = s.moreSteps(at.Steps, goal.Frames)
		case slow && at.Points >= manyPoints:
			at.Points *= 2
		default:
			at.Points = MorePoints(at.Points)
		}
	}
}

// stable is the rule of stability. It runs the level, and after each blow-up one with more steps, until timestep.Retry
// finds that the solution itself blows up. Runs that go on blowing up may be aliased, and get more modes too.
// It leaves alone what is fixed, and returns the last level that it has run.
func (s *Study) stable(at Level, frames int, fixed Level, run func(Level) error) (Level, error) {
	most, first := math.MaxInt, at
	if fixed.Steps > 0 {
		most = 0
	}
	err := timestep.Retry(most, func(failures int) error {
		if failures > 0 {
			at.Steps = s.moreSteps(at.Steps, frames)
		}
		switch damped := s.content.DampedPoints(); {
		case failures == 0 || failures%aliasedRuns != 0 || fixed.Points > 0:
		case at.Points < damped:
			at = Level{pointsFrom(damped), first.Steps}
		case at.Points < aliasedPoints && s.survey == nil: // which otherwise has found enough
			at.Points = MorePoints(at.Points)
		}
		return run(at)
	})
	return at, err
}

// Finer returns the two levels with which one is compared.
//
// A nonlinear equation gets twice the modes. Those hold all that the product of the level's own modes throws away,
// while a fifth more may end before the next harmonic of a spectrum with gaps.
func (s *Study) Finer(at Level, frames int) (inX, inT Level) {
	inX, inT = Level{MorePoints(at.Points), at.Steps}, Level{at.Points, 2 * at.Steps}
	if !s.Equation.Linear {
		inX.Points = 2 * at.Points
	}
	if s.Fixed.Steps == 0 {
		inT.Steps = s.moreSteps(at.Steps, frames)
	}
	return inX, inT
}

// MorePoints returns the next number of modes to try, which is a fifth to a half more.
func MorePoints(points int) int {
	for _, n := range []int{16, 24, 32, 40, 48, 64, 80} {
		if 6*points <= 5*n {
			return n
		}
	}
	for n := 32; ; n *= 2 {
		for _, next := range []int{3 * n, 4 * n} {
			if 6*points <= 5*next {
				return next
			}
		}
	}
}

// pointsFrom returns the first number of modes worth trying that is at least n.
func pointsFrom(n int) int {
	points := 16
	for points < n {
		points = MorePoints(points)
	}
	return points
}

// MoreSteps returns the next number of steps to try, which is at least twice as many.
// It makes for the divisors and multiples of 600, where a sampled path is quickest.
func MoreSteps(steps, frames int) int {
	if steps == 120 && 300%frames == 0 {
		return 300
	}
	return 2 * steps
}

// moreSteps is MoreSteps for a study. With many Brownian motions, which are most of the work of a
// step, it takes any chance to reach 600.
func (s *Study) moreSteps(steps, frames int) int {
	if steps == 240 && 600%frames == 0 && s.stepped.Noises() > pde.ManyNoises {
		return 600
	}
	return MoreSteps(steps, frames)
}
