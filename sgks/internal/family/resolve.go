package family

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// typicalScore is that of an input while another varies. At its median an amplitude is often 0.
	typicalScore = 0.5
	// fewestSteps is where a study starts. That is earlier than for one equation, since every draw pays for a spare step.
	fewestSteps = 24
	// Tried is the score out to which each input is tried, and farWeight the probability beyond.
	Tried, farWeight = 3.09, 1e-3
	// There are likelyTrials stratified trials, and up to oddTrials odd ones and two more for each input.
	likelyTrials, oddTrials = 8, 6
	// A trial of probability w adds √w of its error to that of the deviation. So one under commonWeight gets a looser tolerance.
	commonWeight = 0.02
	// trialPilots is the number of paths of each trial. They drift in opposite directions.
	trialPilots = 2
	// The study of the first trial may take firstShare of the budget, and that of another trialShare, or as much again as the first has.
	// The others together are expected to take no more than the first may, but there are fewestTrials in any case.
	firstShare, trialShare, fewestTrials = 0.25, 0.1, 4
	trialSeed                            = 0x747269616c << 24
)

// trial is an outcome with the study of its equation.
type trial struct {
	outcome
	likely bool
	*resolution.Study
	survey *resolution.Survey
	choice *resolution.Choice
}

// stratified sets the scores of point i of a sequence whose first 2^m points fall in as many equally likely ranges of each input.
func stratified(scores []float64, i int) { qmc.Normals(scores, trialSeed, uint32(i)) }

// Resolve finds the resolution: the most modes and the most steps that any trial needs. With differences, the draws are
// solved by the paper's scheme as the options set it, and the resolution serves to measure that. The options must have Frames.
func (e Equations) Resolve(ctx context.Context, o resolution.Options, differences bool) (f *Family, err error) {
	f = &Family{Equations: e, options: o, differences: differences}
	o.Progress("reading the problem across the inputs", 0)
	if f.screen, err = e.screen(ctx); err != nil {
		return nil, err
	}
	if differences {
		o.Points, o.Step = 0, 0
	}
	trials, err := f.survey(ctx, o)
	if err != nil {
		return nil, err
	}
	var surveys []*resolution.Survey
	var weights []float64
	for _, t := range trials {
		f.trials, surveys, weights = append(f.trials, t.outcome), append(surveys, t.survey), append(weights, t.weight)
		f.Noisy = f.Noisy || vec.MaxAbs(t.Equation.Strengths()) > 0
	}
	f.pilots = resolution.Pilots(trials[0].Equation, false)
	f.pilots = f.pilots[:min(len(f.pilots), trialPilots)]
	f.level = sampling.Borrowed{Options: o, Tolerance: cmp.Or(o.Tolerance, resolution.Pool(surveys, weights).Tolerance(1))}

	if trials, err = f.searchAll(ctx, trials, o); err != nil {
		return nil, err
	}
	var least resolution.Level
	for _, t := range trials {
		least = resolution.Level{Points: max(least.Points, t.choice.Points), Steps: max(least.Steps, t.choice.Steps)}
	}
	f.level.Choice = f.combine(trials, least)
	if err := f.adopt(ctx, trials[0].Equation, least); err != nil || !differences {
		return f, err
	}
	return f, f.measureDifferences(ctx)
}

// survey returns the trials, each with its survey. An odd outcome that gives no valid problem is left to the draws that meet it.
func (f *Family) survey(ctx context.Context, o resolution.Options) ([]*trial, error) {
	var trials []*trial
	var known [][]float64
	for i := range likelyTrials {
		scores := make([]float64, len(f.Laws))
		stratified(scores, i)
		if k := slices.IndexFunc(trials, func(t *trial) bool { return slices.Equal(f.Laws.Values(t.scores), f.Laws.Values(scores)) }); k >= 0 {
			trials[k].weight += 1.0 / likelyTrials
			continue
		}
		trials, known = append(trials, &trial{outcome: outcome{scores, 1.0 / likelyTrials}, likely: true}), append(known, f.Data(scores))
	}
	for _, odd := range f.screen.oddest(known, oddTrials+2*len(f.Laws)) {
		trials = append(trials, &trial{outcome: outcome{odd.scores, min(odd.weight, 1.0/likelyTrials)}})
	}
	workers := o.Workers
	o = o.Silent()
	o.Workers = 1
	err := pool.Run(ctx, workers, len(trials), func(_, i int) error {
		t := trials[i]
		eq, err := f.At(t.scores)
		if err != nil {
			if !t.likely && errors.Is(err, pde.ErrInvalid) {
				return nil
			}
			return err
		}
		if t.Study, err = resolution.NewStudy(eq, o, true, firstShare); err == nil {
			t.survey, err = t.Survey(ctx)
			t.Forget()
		}
		return f.Blame(t.scores, err)
	})
	return slices.DeleteFunc(trials, func(t *trial) bool { return t.survey == nil }), err
}

// searchAll returns as many trials as the budget allows, with their choices. The others start from what the first has needed.
func (f *Family) searchAll(ctx context.Context, trials []*trial, o resolution.Options) ([]*trial, error) {
	first, progress := trials[0], o.Stage("trying the resolution across the inputs")
	progress(0)
	if err := f.search(ctx, first, resolution.Level{Steps: fewestSteps}); err != nil {
		return nil, f.Blame(first.scores, err)
	}
	// The odd ones are the likeliest to need more, and so the likely ones go first.
	for most := max(fewestTrials, 1+firstShare*o.Budget()/first.Spent()); float64(len(trials)) > most; {
		last := len(trials) - 1
		if i := slices.IndexFunc(trials[1:], func(t *trial) bool { return t.likely }); i >= 0 {
			last, first.weight = i+1, first.weight+trials[i+1].weight
		}
		trials = slices.Delete(trials, last, last+1)
	}
	return trials, pool.Run(ctx, o.Workers, len(trials)-1, func(_, i int) error {
		t := trials[i+1]
		progress(float64(i+1) / float64(len(trials)))
		t.Allow(max(trialShare*o.Budget(), 2*first.Spent()))
		return f.Blame(t.scores, f.search(ctx, t, first.choice.Level))
	})
}

// search gives a trial its choice, from a level on.
func (f *Family) search(ctx context.Context, t *trial, least resolution.Level) (err error) {
	defer t.Forget()
	t.Least = least
	t.choice, err = t.Search(ctx, resolution.Request{Paths: f.pilots, Tolerance: f.level.Tolerance * math.Sqrt(max(1, commonWeight/t.weight)),
		Share: sampling.ErrorShare, Frames: f.options.FramesOr(0), MostGrowth: resolution.ForSamples})
	if err != nil {
		return err
	}
	if t.choice.Solver = nil; math.IsInf(t.choice.Bias, 1) { // no finer run vouches for it
		return t.choice.Stop
	}
	return nil
}

// combine returns the choice of the family at a level. Its errors are the root mean square of the trials', each of which
// holds at that level or a coarser one. Where single solutions part, the error of a statistic is taken to be the Bias.
func (f *Family) combine(trials []*trial, at resolution.Level) *resolution.Choice {
	times := timestep.NewSchedule(trials[0].Equation.T, at.Steps, f.options.FramesOr(0)).Times()
	all := &resolution.Choice{Times: times, Errors: make([]float64, len(times)), SpaceErrors: make([]float64, len(times)), Predictable: times[len(times)-1]}
	parted := 0.0
	for _, t := range trials {
		c, root := t.choice, math.Sqrt(t.weight)
		for k, time := range times {
			all.Errors[k] = math.Hypot(all.Errors[k], root*min(c.ErrorAt(time), c.Bias))
			all.SpaceErrors[k] += t.weight * min(c.SpaceErrorAt(time), c.Bias)
		}
		parted = math.Hypot(parted, root*(slices.Max(c.Errors)-c.Bias))
		all.Demand = timestep.Demand{Speed: max(all.Demand.Speed, c.Demand.Speed), HighModes: max(all.Demand.HighModes, c.Demand.HighModes)}
		all.StepError = max(all.StepError, min(c.StepError, f.level.Tolerance))
		all.Stop, all.RoundOff = cmp.Or(all.Stop, c.Stop), all.RoundOff || c.RoundOff
	}
	all.Level, all.Bias, f.Predictable = at, slices.Max(all.Errors), parted <= f.level.Tolerance
	return all
}

// adopt makes a level that of the family's draws.
func (f *Family) adopt(ctx context.Context, typical *pde.Equation, at resolution.Level) (err error) {
	frames := len(f.level.Choice.Times) - 1
	f.level.Points, f.level.Schedule = at.Points, timestep.NewSchedule(typical.T, at.Steps, frames)
	if f.Solver, err = f.level.Solver(ctx, typical); err != nil {
		return err
	}
	return pde.CheckMemory(4*float64(len(f.trials)+checkChunk)*float64(f.tableSize()), f.options.Memory, "the trials of the resolution", "use fewer Frames")
}

// measureDifferences adds the errors of the paper's scheme, against the spectral one, to those of the family.
func (f *Family) measureDifferences(ctx context.Context) error {
	paper, err := f.tables(ctx, scoresOf(f.trials), f.solver(f.level), nil)
	if err != nil {
		return err
	}
	spectral, err := f.tables(ctx, scoresOf(f.trials), f.level.Solver, nil)
	if err != nil {
		return err
	}
	floats.Sub(paper, spectral)
	choice := *f.Choice
	choice.Errors = slices.Clone(choice.Errors)
	for i, t := range f.trials {
		floats.AddScaled(choice.Errors, t.weight, f.norms(paper[i*f.tableSize():][:f.tableSize()]))
	}
	choice.Bias, f.Choice = slices.Max(choice.Errors), &choice
	s, err := sampling.Differences(ctx, f.Equation, f.options, sampling.Purpose{})
	if err == nil {
		f.Points, f.Step = s.Points, s.Step
	}
	return err
}

func scoresOf(outcomes []outcome) (scores [][]float64) {
	for _, o := range outcomes {
		scores = append(scores, o.scores)
	}
	return scores
}
