package family

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// typicalScore is that of each input in the first study. At its median an amplitude is often 0, which has no scale.
	typicalScore = 0.5
	// fewestSteps is where the first study starts. That is earlier than for one equation, since every draw pays for a spare step.
	fewestSteps = 24
	// Tried is the score, of probability 1/1000, out to which each input is tried.
	Tried = 3.09
	// farWeight is the probability that such a trial stands for: about that between it and the stratified ones.
	farWeight = 0.01
	// There are mostTrials stratified trials, or down to fewestTrials if they would take more than trialShare of the budget.
	mostTrials, fewestTrials, trialShare = 16, 4, 0.25
	// finerCost is the work of a trial at both resolutions, in solves at the coarser.
	finerCost = 4
	// trialPilots is the number of paths of each trial. They drift in opposite directions.
	trialPilots = 2
	// The data of a trial is looked at in samplesPerMode points for each mode, so that a short wave seldom aliases to one that is resolved.
	samplesPerMode, mostSamples = 32, 4096
	// richardson turns the difference from a finer solve into an error, as in package resolution.
	richardson = 1.5
	// The error of the resolution may be biasShare of the tolerance on average, and trialError tolerances in any trial.
	biasShare, trialError = 0.6, 2
	// There are at most mostStudies studies, and each has the time limit over studyTime.
	mostStudies, studyTime = 6, 2
	trialSeed              = 0x747269616c << 24
)

// trial is an equation solved on the pilot paths at the family's resolution, and at a finer one.
type trial struct {
	collocation.Check
	finer  []float64 // the table of that
	errors []float64 // at each time
	speed  float64
	noisy  bool
	blind  bool // the data have waves that are too short for both
}

// Resolve finds the resolution. With differences, the draws are solved by the paper's scheme as the options set it,
// and the resolution serves to measure that. The options must have Frames.
func (e Equations) Resolve(ctx context.Context, o resolution.Options, differences bool) (*Family, error) {
	f := &Family{Equations: e, options: o, differences: differences, Predictable: true}
	for i := range 2 * len(e.Laws) {
		f.far = append(f.far, make([]float64, len(e.Laws)))
		f.far[i][i/2] = Tried * float64(2*(i%2)-1)
	}
	scores, horizon, chaotic := slices.Repeat([]float64{typicalScore}, len(e.Laws)), math.Inf(1), 0.0
	for studies := 1; ; studies++ {
		before := f.level.Level
		s, err := f.study(ctx, scores)
		if err != nil {
			return nil, err
		}
		if c := s.Choice; c.Chaotic && c.Predictable < horizon {
			horizon, chaotic = c.Predictable, max(chaotic, c.Bias)
		} else if s.Choice.Level == before {
			f.Choice.Stop, f.Choice.RoundOff = c.Stop, c.RoundOff
			return f, f.conclude(ctx, horizon, chaotic)
		}
		if s.Choice.Level != before {
			if err := f.try(ctx, s); err != nil {
				return nil, err
			}
		}
		worst := f.worst(horizon)
		if worst == nil || studies == mostStudies {
			return f, f.conclude(ctx, horizon, chaotic)
		}
		scores = worst.Scores
	}
}

// raise makes the resolution of a Predictable family at least as fine as the level, as far as the user has left it open.
// The scores that have needed it become a trial, so that their speed is known to be safe.
func (f *Family) raise(ctx context.Context, l resolution.Level, scores []float64) error {
	f.level.Level, f.far = l, append(slices.Clip(f.far), scores)
	s, err := f.study(ctx, slices.Repeat([]float64{typicalScore}, len(f.Laws)))
	if err == nil {
		err = f.try(ctx, s)
	}
	if err != nil {
		return err
	}
	return f.conclude(ctx, math.Inf(1), 0)
}

// study returns the solver for one equation, at a resolution no coarser than the family's.
func (f *Family) study(ctx context.Context, scores []float64) (*sampling.Solver, error) {
	eq, err := f.At(scores)
	if err != nil {
		return nil, err
	}
	o := f.options
	if o.TimeLimit = o.Duration() / studyTime; f.Solver != nil {
		o.Tolerance = f.Tolerance
	}
	if f.differences {
		o.Points, o.Step = 0, 0
	}
	o.Least = resolution.Level{Points: f.level.Points, Steps: max(f.level.Steps, fewestSteps)}
	s, err := sampling.Spectral(ctx, eq, o, sampling.Purpose{Statistical: true, MostGrowth: resolution.ForSamples})
	if err == nil && math.IsInf(s.Choice.Bias, 1) { // no finer run vouches for it
		err = s.Choice.Stop
	}
	return s, f.Blame(scores, err)
}

// try adopts the resolution of a solver, and makes the trials.
func (f *Family) try(ctx context.Context, s *sampling.Solver) error {
	// Until the trials show how the error of the step varies, only stability limits the speed.
	f.Solver, f.schedule, f.level = s, s.Choice.Solver.Schedule, *s.Choice
	f.level.StepError = 0
	f.pilots = resolution.Pilots(s.Equation, false)
	f.pilots = f.pilots[:min(len(f.pilots), trialPilots)]
	count := mostTrials
	for count > fewestTrials && float64(count)*finerCost*f.work(len(f.pilots)) > trialShare*f.options.Budget() {
		count /= 2
	}
	f.trials = nil
	for i := range count {
		f.trials = append(f.trials, &trial{Check: collocation.Check{Scores: f.stratified(i), Weight: 1 / float64(count)}})
	}
	for _, scores := range f.far {
		f.trials = append(f.trials, &trial{Check: collocation.Check{Scores: scores, Weight: farWeight}})
	}
	size := float64(len(f.trials)) * float64(len(f.Times)*len(f.pilots)*len(f.X))
	if err := pde.CheckMemory(3*size, f.options.Memory, "the trials of the resolution", "use fewer Frames"); err != nil {
		return err
	}
	err := f.inBlocks(ctx, len(f.trials), func(first, count int) error {
		f.options.Progress("trying the resolution across the inputs", float64(first)/float64(len(f.trials)))
		return f.run(ctx, f.trials[first:][:count])
	})
	f.Noisy = slices.ContainsFunc(f.trials, func(t *trial) bool { return t.noisy })
	return err
}

// stratified returns the scores of point i of a sequence whose first 2^m points fall in as many equally likely ranges of each input.
func (f *Family) stratified(i int) []float64 {
	scores := make([]float64, len(f.Laws))
	qmc.Normals(scores, trialSeed, uint32(i))
	return scores
}

// run fills in some trials.
func (f *Family) run(ctx context.Context, trials []*trial) error {
	var scores [][]float64
	for _, t := range trials {
		scores = append(scores, t.Scores)
	}
	draws, err := f.solveOnPilots(ctx, scores)
	if err != nil {
		return err
	}
	for i, d := range draws {
		trials[i].Value, trials[i].speed, d.coarser = f.tabulate(d), d.Speed, d.Finest
	}
	err = f.solve(ctx, draws)
	for i := 0; i < len(draws) && err == nil; i++ {
		err = f.judge(trials[i], draws[i])
	}
	return err
}

// judge completes a trial from its finer solve.
func (f *Family) judge(t *trial, finer *draw) error {
	eq := finer.eq
	t.finer, t.noisy = f.tabulate(finer), vec.MaxAbs(eq.Strengths()) > 0
	t.errors = f.distances(t.finer, t.Value)
	floats.Scale(richardson, t.errors)
	// Two solves also agree if neither sees a wave in the data.
	if t.noisy || pde.MeanDistance(f.X, finer.Values(nil, f.X, 0), t.Value) > f.Tolerance {
		content, err := spectral.NewContent(eq, f.Times[1], min(mostSamples, samplesPerMode<<bits.Len(uint(f.level.Points-1))))
		t.blind = err == nil && content.LeastPoints(f.Tolerance) > resolution.MorePoints(f.level.Points)
		return f.Blame(t.Scores, err)
	}
	return nil
}

// meanErrors returns the error of the resolution at each time, averaged over the inputs.
func (f *Family) meanErrors() []float64 {
	mean := make([]float64, len(f.Times))
	for _, t := range f.trials {
		floats.AddScaled(mean, t.Weight, t.errors)
	}
	return mean
}

// until returns how many of the times are not past the horizon.
func (f *Family) until(horizon float64) int {
	k, _ := slices.BinarySearch(f.Times, horizon*(1+1e-12))
	return max(1, k)
}

// worst returns the trial that most needs a study, or nil if the resolution will do up to the horizon.
func (f *Family) worst(horizon float64) *trial {
	if i := slices.IndexFunc(f.trials, func(t *trial) bool { return t.blind }); i >= 0 {
		return f.trials[i]
	}
	n := f.until(horizon)
	worst := slices.MaxFunc(f.trials, func(a, b *trial) int { return cmp.Compare(slices.Max(a.errors[:n]), slices.Max(b.errors[:n])) })
	if slices.Max(worst.errors[:n]) <= trialError*f.Tolerance && slices.Max(f.meanErrors()[:n]) <= biasShare*f.Tolerance {
		return nil
	}
	return worst
}

// conclude records what the trials have shown. Past the horizon single solutions may part, and the error of a statistic
// is taken to be that of the study which found this.
func (f *Family) conclude(ctx context.Context, horizon, chaotic float64) error {
	errors, n := f.meanErrors(), f.until(horizon)
	f.Predictable = slices.Max(errors) <= max(f.Tolerance, slices.Max(errors[:n]))
	for k := n; k < len(errors); k++ {
		errors[k] = min(errors[k], max(chaotic, slices.Max(errors[:n])))
	}
	for _, t := range f.trials {
		for k := 1; t.blind && k < len(errors); k++ {
			errors[k] = max(errors[k], t.Weight*slices.Max(f.norms(t.Value)))
		}
		f.level.Demand.Speed = max(f.level.Demand.Speed, t.speed)
		f.level.StepError = max(f.level.StepError, min(slices.Max(t.errors[:n]), trialError*f.Tolerance))
	}
	f.Choice.Times, f.Choice.Errors, f.Choice.Bias = f.Times, errors, slices.Max(errors)
	if !f.differences {
		return nil
	}
	s, err := sampling.Differences(ctx, f.Equation, f.options, sampling.Purpose{})
	if err == nil {
		f.Points, f.Step = s.Points, s.Step
	}
	return err
}
