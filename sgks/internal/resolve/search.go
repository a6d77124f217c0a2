package resolve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

// forgiven is the growth of small differences up to which a run must meet its goal in any case.
// In a chaotic problem the goal grows with the differences from there on.
const forgiven = 30

// Request says what a resolution must achieve.
type Request struct {
	Paths     [][]noise.Path
	Tolerance float64
	Share     float64 // of the tolerance, for each of the errors in x and in t
	Frames    int
	// MoreFrames lets the solver have more frames, if cubics cannot interpolate between so few.
	MoreFrames bool
	Fixed      Level // what the user has set; 0 where the search is free
	Least      Level // where to start at the earliest
	// Pursue is the growth of small differences up to which the goal is kept.
	Pursue float64
}

// Choice is the outcome of a search.
type Choice struct {
	Level
	Solver *march.Paths
	// Errors estimates the error at each of Times. It is +Inf where nothing is known.
	Times, Errors []float64
	// Chaotic is set if small differences grow so much that the goal was let go.
	Chaotic bool
	// Sensitive is set if they grow much at all.
	Sensitive bool
	// Met is set if the level meets the goal, as far as chaos allows.
	Met bool
}

type search struct {
	*Bench
	Request
	survey   *Survey
	trials   map[Level]*trial
	fraction float64 // of [0, T] that the last trial covered
}

// Search refines the modes and the steps until more of either changes little, or the work runs out.
func (b *Bench) Search(ctx context.Context, survey *Survey, r Request) (*Choice, error) {
	s := &search{b, r, survey, map[Level]*trial{}, 1}
	choice, err := s.refine(ctx)
	if err != nil || !r.MoreFrames {
		return choice, err
	}
	return choice, s.addFrames(ctx, choice)
}

// addFrames gives the choice enough frames for a picture, as far as 32 MB go.
func (s *search) addFrames(ctx context.Context, c *Choice) error {
	kink, frames, steps := s.survey.Scale, s.Frames, c.Steps
	if t := s.trials[c.Level]; t != nil && len(t.rows) > 4 {
		kink = t.kink
	}
	for ; kink > max(s.Tolerance, 2e-4*s.survey.Scale)/2 && 2*frames*c.Points <= min(4<<20, int(s.Memory/32)); kink /= 8 {
		if frames *= 2; frames > steps && s.Fixed.Steps == 0 {
			steps = frames
		}
	}
	if frames == s.Frames {
		return nil
	}
	var err error
	c.Steps = steps
	c.Solver, err = s.Solver(ctx, c.Points, march.NewSchedule(s.full.T, steps, frames), s.Tolerance)
	return err
}

func (s *search) refine(ctx context.Context) (*Choice, error) {
	b, r, survey := s.Bench, s.Request, s.survey
	at := Level{cmp.Or(r.Fixed.Points, pointsFrom(max(32, r.Least.Points, survey.content.LeastPoints(r.Tolerance)))), r.Fixed.Steps}
	for at.Points > survey.level.Points && r.Fixed.Points == 0 && !b.affords(Level{2 * at.Points, survey.level.Steps}, 10*len(r.Paths), 1) {
		at.Points = max(survey.level.Points, pointsFrom(at.Points/2))
	}
	if at.Steps == 0 {
		for at.Steps = r.Frames; at.Steps < max(r.Least.Steps, survey.level.Steps/2); {
			at.Steps = MoreSteps(at.Steps, r.Frames)
		}
	}
	var best *Choice
	var retries march.Retries
	whole := b.Work / 2
	for stalled, least := 0, math.Inf(1); ; {
		choice, inX, inT, err := s.assess(ctx, at)
		if choice != nil && (best == nil || err == nil) {
			best = choice
		}
		switch {
		case r.Fixed.Steps == 0 && retries.Worth(err, true):
			at.Steps = MoreSteps(at.Steps, r.Frames)
			continue
		case best != nil && (errors.Is(err, pde.ErrTooLarge) || errors.Is(err, pde.ErrUnstable)):
			return best, nil
		case err != nil:
			return nil, err
		}
		if r.Fixed.Points > 0 {
			inX = 0
		}
		if r.Fixed.Steps > 0 {
			inT = 0
		}
		// Once round-off dominates, refining no longer helps.
		worst := max(inX, inT)
		if worst > 0.7*least && worst < 1e-9*survey.Scale {
			stalled++
		}
		least = min(least, worst)
		switch goal := r.Share * r.Tolerance; {
		case worst <= goal || stalled > 2:
			return best, nil
		case inT > goal && inT > inX/4:
			at.Steps = MoreSteps(at.Steps, r.Frames)
		default:
			at.Points = MorePoints(at.Points)
		}
		// Trials that chaos cuts short are cheap, but the run itself must go all the way.
		if s.fraction < 1 && b.Cost(at, 1) > whole || !b.Deadline.IsZero() && time.Now().After(b.Deadline) {
			return best, nil
		}
	}
}

// assess compares the level with more modes and with more steps. It returns the largest difference
// from each, less what chaos excuses. If the level itself runs, there is a choice even with an error.
func (s *search) assess(ctx context.Context, at Level) (c *Choice, inX, inT float64, err error) {
	t, err := s.try(ctx, at)
	if err != nil {
		return nil, 0, 0, err
	}
	c = &Choice{Level: at, Solver: t.solver, Times: t.solver.Clock.Times(), Errors: slices.Repeat([]float64{math.Inf(1)}, t.solver.Clock.Frames()+1)}
	c.Errors[0], c.Chaotic = 0, slices.Max(t.growth) > s.Pursue
	c.Sensitive = slices.Max(t.growth) > forgiven
	steps := MoreSteps(at.Steps, s.Frames)
	if s.Fixed.Steps > 0 {
		steps = 2 * at.Steps
	}
	var gaps [2][]float64
	for i, l := range []Level{{at.Points, steps}, {MorePoints(at.Points), at.Steps}} {
		finer, err := s.try(ctx, l)
		if err != nil {
			return c, 0, 0, err
		}
		gaps[i] = distances(t, finer)
	}
	for frame := range min(len(gaps[0]), len(gaps[1])) {
		// A difference understates the error where convergence is slow, as on a rough path.
		c.Errors[frame] = 1.5 * (gaps[0][frame] + gaps[1][frame])
		excuse := 1.0
		if c.Chaotic {
			excuse = max(1, t.growth[frame]/forgiven)
		}
		inT, inX = max(inT, gaps[0][frame]/excuse), max(inX, gaps[1][frame]/excuse)
	}
	c.Met = 1.5*(inX+inT) <= s.Tolerance
	return c, inX, inT, nil
}
