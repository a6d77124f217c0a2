package resolution

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

// Request says what a resolution must achieve.
type Request struct {
	Paths     [][]noise.Path
	Tolerance float64
	Share     float64 // of the tolerance, for each of the errors in x and in t
	Frames    int
	// PictureFrames, unless 0, is the least that the solver gets after the search. It gets more if cubics cannot interpolate between so few.
	PictureFrames int
	// MostGrowth is the growth of a perturbation up to which the goal is kept. Past it the problem
	// counts as chaotic, and the goal grows with the perturbation.
	MostGrowth float64
	// Useful, unless nil, returns the least error that is of use at a level, where that is above the tolerance.
	Useful func(Level) float64
}

// Choice is the outcome of a search.
type Choice struct {
	Outcome
	Solver *timestep.Paths
	// Errors estimates the error of a path at each of Times. It is +Inf where nothing is known.
	Times, Errors []float64
	// SpaceErrors is the part of Errors that comes from the modes, with no margin.
	SpaceErrors []float64
	// Bias is the largest of Errors, less what chaos excuses. It bounds the error of statistics.
	Bias float64
	// StepError is the part of Bias that comes from the time step.
	StepError float64
	// Demand is the most that the paths of the request asked of the level.
	Demand timestep.Demand
	// Predictable is the time up to which a perturbation grows little. It is T unless there is
	// a positive Lyapunov exponent, or a long transient growth.
	Predictable float64
	// Chaotic is set if a perturbation grows past MostGrowth.
	Chaotic bool

	survey *Survey
}

// ErrorAt returns the error at the first of Times that is not before t.
func (c *Choice) ErrorAt(t float64) float64 { return c.Errors[c.frameFrom(t)] }

// SpaceErrorAt is ErrorAt for the SpaceErrors.
func (c *Choice) SpaceErrorAt(t float64) float64 { return c.SpaceErrors[c.frameFrom(t)] }

func (c *Choice) frameFrom(t float64) int {
	k, _ := slices.BinarySearch(c.Times, t*(1-1e-12))
	return min(k, len(c.Errors)-1)
}

type search struct {
	*Study
	Request
	trials   map[Level]*trial
	choices  map[Level]*Choice
	lastRun  float64   // the most work that the run itself may take
	fraction float64   // of [0, T] that the last trial covered
	harmless []float64 // the growth of an earlier trial, if it may serve the later ones
}

// Search is Refine for the solutions on some paths.
func (st *Study) Search(ctx context.Context, r Request) (*Choice, error) {
	survey, err := st.Survey(ctx)
	if err != nil {
		return nil, err
	}
	s := &search{Study: st, Request: r, trials: map[Level]*trial{}, choices: map[Level]*Choice{}, lastRun: lastRunShare * st.work, fraction: 1}
	outcome, err := s.Refine(ctx, s.start(), Goal{s.goal, roundOff * survey.Scale, r.Frames}, s.assess)
	if err != nil {
		return nil, err
	}
	choice := s.choices[outcome.Level]
	if choice.Outcome = outcome; r.PictureFrames == 0 {
		return choice, nil
	}
	return choice, s.addFrames(ctx, choice)
}

// goal returns the error that each of x and t may leave at a level.
func (s *search) goal(at Level) float64 {
	if s.Useful == nil {
		return s.Share * s.Request.Tolerance
	}
	return s.Share * max(s.Request.Tolerance, s.Useful(at))
}

// first returns the first time at which the tolerance must hold.
func (s *search) first() float64 {
	return s.Equation.T / float64(max(s.Request.Frames, s.PictureFrames))
}

// addFrames gives the choice enough frames for a picture.
func (s *search) addFrames(ctx context.Context, c *Choice) error {
	gap, frames, steps := s.survey.Scale, s.Request.Frames, c.Steps
	if t := s.trials[c.Level]; t != nil && len(t.rows) > 4 {
		gap = t.between
	}
	tolerance := s.Request.Tolerance
	for ; frames < s.PictureFrames || gap > max(tolerance, visible*s.survey.Scale)/2 && 2*frames*c.Points <= min(mostSaved, int(s.Memory/8/heldTrials)); gap /= frameGain {
		if frames *= 2; frames > steps && s.Fixed.Steps == 0 {
			steps = frames
		}
	}
	if frames == s.Request.Frames {
		return nil
	}
	c.Steps = steps
	if t := s.trials[c.Level]; t != nil {
		c.Solver = t.solver.Saving(frames)
		return nil
	}
	var err error
	c.Solver, err = s.Solver(ctx, c.Points, timestep.NewSchedule(s.Equation.T, steps, frames), tolerance)
	return err
}

// start returns the coarsest level that may do.
func (s *search) start() Level {
	r, seen := s.Request, s.survey.level
	at := Level{cmp.Or(s.Fixed.Points, pointsFrom(max(fewestPoints, s.Least.Points))), s.Fixed.Steps}
	if s.survey.aliased && s.Fixed.Points == 0 {
		at.Points = max(at.Points, seen.Points)
	}
	if at.Steps == 0 {
		least := cmp.Or(s.Least.Steps, surveyFrames/2)
		if s.survey.unstable { // it has blown up at half its steps
			least = max(least, seen.Steps/2)
		}
		for at.Steps = r.Frames; at.Steps < least; {
			at.Steps = s.moreSteps(at.Steps, r.Frames)
		}
	}
	return s.Covering(at, r.Frames, max(r.Tolerance, finestStart*s.survey.Scale), s.first(), len(r.Paths))
}

// assess is the Measure of a search. Its gaps are the largest distances from the finer runs, less what chaos excuses.
func (s *search) assess(ctx context.Context, at Level) (*Gaps, error) {
	// Trials that chaos cuts short are cheap, but the run itself must go all the way.
	if s.fraction < 1 && len(s.choices) > 0 && s.Cost(at, 1) > s.lastRun {
		return nil, tooLarge(at)
	}
	wider, slower := s.Finer(at, s.Request.Frames)
	t, err := s.tryBefore(ctx, at, wider)
	if err != nil {
		return nil, err
	}
	times, unknown := t.solver.Times(), math.Inf(1)
	c := &Choice{survey: s.survey, Solver: t.solver, Times: times, Errors: slices.Repeat([]float64{unknown}, len(times)), SpaceErrors: make([]float64, len(times)), Bias: unknown,
		Demand: t.demand, Predictable: Horizon(times[:len(t.growth)], t.growth, benignGrowth), Chaotic: slices.Max(t.growth) > s.MostGrowth}
	c.Errors[0], s.choices[at] = 0, c
	finer, err := s.try(ctx, slower, wider)
	if err != nil {
		return &Gaps{unknown, unknown}, err
	}
	inT, inX, lacks, gaps := distances(t, finer[0]), distances(t, finer[1]), s.Lacks(Level{wider.Points, at.Steps}, s.first()), &Gaps{}
	// What is set by hand, with no tolerance, asks for no accuracy. Only a warning tells what it lacks.
	if s.Options.Tolerance == 0 && s.Fixed.Points > 0 {
		lacks.InX = 0
	}
	if s.Options.Tolerance == 0 && s.Fixed.Steps > 0 {
		lacks.InT = 0
	}
	benign := float64(benignGrowth)
	if s.Equation.Rough && s.MostGrowth <= ForStatistics {
		benign = roughGrowth
	}
	for frame := 1; frame < min(len(inX), len(inT)); frame++ {
		c.SpaceErrors[frame] = max(inX[frame], lacks.InX)
		c.Errors[frame] = richardson * (c.SpaceErrors[frame] + max(inT[frame], lacks.InT))
		excuse := 1.0
		if c.Chaotic {
			excuse = max(1, t.growth[frame]/benign)
		}
		gaps.InX, gaps.InT = max(gaps.InX, lacks.InX, inX[frame]/excuse), max(gaps.InT, lacks.InT, inT[frame]/excuse)
	}
	c.Bias, c.StepError = richardson*(gaps.InX+gaps.InT), richardson*gaps.InT
	return gaps, nil
}

// tryBefore returns the trial of a level, and meanwhile makes the system of a later one. Between walls
// its eigenvectors take about as long as the trial.
func (s *search) tryBefore(ctx context.Context, l, later Level) (t *trial, err error) {
	jobs, system := 1, (*spectral.System)(nil)
	if s.systems[later.Points] == nil && s.allows(later, searchRuns, s.fraction) {
		jobs++
	}
	stopped := pool.Run(ctx, s.Workers, jobs, func(_, job int) error {
		if job == 1 {
			system, _ = s.newSystem(ctx, later.Points) // its own trial meets any error again
		} else if trials, failure := s.try(ctx, l); failure != nil {
			err = failure
		} else {
			t = trials[0]
		}
		return nil
	})
	if system != nil {
		s.keep(later.Points, system)
	}
	return t, cmp.Or(stopped, err)
}

// Horizon returns the last time up to which all values after the first are within the bound.
func Horizon(times, values []float64, bound float64) float64 {
	for k := 1; k < len(times); k++ {
		if !(values[k] <= bound) {
			return times[k-1]
		}
	}
	return times[len(times)-1]
}
