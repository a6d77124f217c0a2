package sampling

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
)

const (
	// firstRound is the number of draws from which errors are first estimated. A sample has at least twice as
	// many, unless draws are so costly that it must start from fewer, down to fewestDraws.
	firstRound, fewestDraws = 256, 4 * Scramblings
	// coverage is the number of standard errors in a stated error. The expected error is 0.8 of one,
	// but four scramblings tell a standard error only roughly.
	coverage = 1.5
	// bestRate is the highest order in N^−rate of scrambled nets (Owen, 1997). An estimate that falls faster is luck.
	bestRate = 1.5
	// A forecast takes the order that the sample has shown, held between that of Monte Carlo and hopefulRate.
	plainRate, hopefulRate = 0.5, 0.75
	// A sample that cannot reach its tolerance within giveUp times its work stops at hopelessShare of that work.
	giveUp, hopelessShare = 2, 0.15
	// A control variate is sought if the sample looks like needing controlFrom times its first round. It may cost
	// controlShare of that need, and is kept if it leaves less than controlGain of the error.
	controlFrom, controlShare, controlGain = 6, 0.25, 0.7
	// roundShare is the most of the remaining progress that a round takes, since any may be followed by another.
	roundShare = 0.8
	// overtime is the factor by which a slow or busy machine may exceed the time limit before the clock ends a sample.
	overtime = 3
)

// Goal says when a sample is large enough.
type Goal struct {
	// Tolerance is for the mean and the standard deviation, in the mean over x at every time.
	Tolerance float64
	// Budget is the most work that may be spent. With UseAll it is spent even if the tolerance is out of reach.
	Budget float64
	UseAll bool
	// Control, unless nil, returns a control variate that takes no more than some work to make, or nil.
	Control func(ctx context.Context, work float64) (*Control, error)
}

// Control is a control variate: an approximation û with known moments. A moment M of u is then
// estimated as M_N(u) − M_N(û) + M(û), whose error is that of sampling u − û.
type Control struct {
	Surrogate
	Variance Values
}

// Sample is the statistics of the first Count draws of a model.
type Sample struct {
	Design   Design
	Count    int
	X, Times []float64
	// Estimates has standard errors that include the bias of the model.
	moments.Estimates
	// Errors holds, at each time, the stated error of the mean or the deviation, whichever is larger.
	Errors []float64
	// Needed is a forecast of the work that the tolerance takes. It is +Inf if the bias alone exceeds it.
	Needed float64
	// Scant is set if the draws are too few to meet the events in the inputs.
	Scant bool
	// Members is the solutions on the first draws.
	Members *empirical.Members
}

// sampler is the state of one call of Sample.
type sampler struct {
	*running
	Goal
	control       *running          // nil if there is none
	known         moments.Estimates // its exact moments
	jumps         *jump             // nil without inputs, and until the draws can show them
	workers, keep int
	options       resolution.Options
	// The progress has come to done, and is expected to end at so many draws.
	done, expected float64
}

// Sample solves more and more draws, in rounds, until they meet the goal or its work is spent.
func (m *Model) Sample(ctx context.Context, g Goal, o resolution.Options) (*Sample, error) {
	s, err := newSampler(m, g, o)
	if err != nil {
		return nil, err
	}
	count := max(firstRound, m.Cycle())
	for count > max(fewestDraws, m.Cycle()) && 2*float64(count)*m.Work > g.Budget {
		count /= 2
	}
	start := time.Now()
	s.expected = min(controlFrom*float64(count), g.Budget/m.Work)
	first, err := s.extend(ctx, count, nil)
	if err == nil {
		first, err = s.tryControl(ctx, first)
	}
	now := first
	for count *= 2; err == nil; {
		if now, err = s.extend(ctx, count, now); err != nil {
			break
		}
		count = nextCount(count)
		needed, growth, budget := s.forecast(first, now), float64(count)/float64(s.count), g.Budget
		if !g.UseAll && needed > giveUp*g.Budget {
			budget *= hopelessShare
		}
		// The next round must end within the overtime.
		deadline := start.Add(time.Duration(overtime / growth * float64(o.Duration())))
		scant := s.count < m.Least && s.spent/float64(s.count)*float64(m.Least) <= EventBudget(o)
		if !scant && (needed <= s.spent || growth*s.spent > budget || o.Clock.Past(deadline)) {
			return s.result(now, needed), nil
		}
		s.expected = float64(s.count) * min(needed, budget) / s.spent
	}
	return nil, err
}

// leastEventTime is what the search for events in the inputs may take however short the time limit: enough for a small problem.
const leastEventTime = 3 * time.Second

// EventBudget returns the most work for the Least draws of a model.
func EventBudget(o resolution.Options) float64 {
	return max(o.Budget(), resolution.Pace*leastEventTime.Seconds())
}

// nextCount returns the next of 2^k and 1.5·2^k. Each scrambling is then one or two whole nets.
func nextCount(count int) int { return count + 1<<(bits.Len(uint(count))-2) }

func newSampler(m *Model, g Goal, o resolution.Options) (*sampler, error) {
	// There are sums for each scrambling, as many for a control and for the estimates, and a batch for each worker.
	const fixed = 3 * Scramblings
	controls := Range{Quasi: true}.Controls(m.Motions)
	size := m.shape(controls).Size()
	if err := pde.CheckMemory((fixed+1)*float64(size)*4/3, o.Memory, "the moments of the paths", "lower Settings.Frames or Settings.Points"); err != nil {
		return nil, err
	}
	s := &sampler{running: newRunning(m, m.Draw, Scramblings, controls), Goal: g, options: o, keep: m.keepable(len(m.X)*len(m.Times), o.Memory),
		workers: int(max(1, min(int64(pool.Count(o.Workers)), o.Memory*3/4/8/int64(size)-fixed)))}
	s.members = &empirical.Members{X: m.X, Across: m.Across, Times: m.Times, Bias: m.Bias}
	return s, nil
}

// extend solves the draws up to count, and returns their estimate.
func (s *sampler) extend(ctx context.Context, count int, earlier *estimate) (*estimate, error) {
	s.members.Grow(s.Weights(min(count, s.keep)))
	from, before := s.count, s.done
	if count > from {
		s.done += (1 - s.done) * min(roundShare, float64(count-from)/max(1, s.expected-float64(from)))
	}
	err := s.add(ctx, from, count-from, s.workers, s.options.Part(before, s.done).Stage(fmt.Sprintf("solving paths %d to %d", from+1, count)))
	if c := s.control; err == nil && c != nil {
		err = c.add(ctx, c.count, count-c.count, s.workers, func(float64) {})
	}
	if err == nil && s.Inputs > 0 && s.jumps == nil && count >= s.Least {
		s.jumps, err = s.findJumps(ctx)
	}
	if err != nil {
		return nil, err
	}
	e := s.estimate(earlier)
	if slices.ContainsFunc(e.sampling, func(e float64) bool { return !pde.Finite(e) }) {
		return nil, fmt.Errorf("%w: the solution is so large that its moments overflow: measure u in larger units", pde.ErrInvalid)
	}
	return e, nil
}

// tryControl returns the estimate with a control variate, if the sample is far from its goal and one helps,
// and else the plain estimate.
func (s *sampler) tryControl(ctx context.Context, plain *estimate) (*estimate, error) {
	needed := s.spent * math.Pow(s.excess(plain), 1/hopefulRate)
	if s.Control == nil || needed < controlFrom*s.spent {
		return plain, nil
	}
	c, err := s.Control(ctx, controlShare*needed)
	if c == nil {
		return plain, err
	}
	model, on := *s.Model, OnDraws(c.On)
	model.Solve = func(ctx context.Context, draws []Draw) (Values, float64, error) {
		u, err := on(ctx, draws)
		return u, 0, err
	}
	s.control = newRunning(&model, model.Draw, Scramblings, s.sums[0].Controls)
	for _, t := range s.Times {
		s.known.Mean, s.known.Variance = append(s.known.Mean, c.Mean(s.X, t)), append(s.known.Variance, c.Variance(s.X, t))
	}
	controlled, err := s.extend(ctx, s.count, nil)
	if err != nil || s.excess(controlled) > controlGain*s.excess(plain) {
		s.control = nil
		return plain, ctx.Err()
	}
	return controlled, nil
}

// forecast returns the work in all that the tolerance needs. It is the work spent if that has sufficed.
func (s *sampler) forecast(first, now *estimate) float64 {
	excess, least := s.excess(now), s.spent*max(1, float64(s.Least)/float64(s.count))
	if excess <= 1 {
		return least
	}
	rate := math.Log(slices.Max(first.sampling)/slices.Max(now.sampling)) / math.Log(float64(now.count)/float64(first.count))
	return max(least, s.spent*math.Pow(excess, 1/max(plainRate, min(hopefulRate, rate))))
}

// excess returns the factor by which the error of sampling must fall.
func (s *sampler) excess(e *estimate) (excess float64) {
	for k, standard := range e.sampling {
		// Where the bias is too large in itself, sampling need only match it.
		room := s.Bias[k]
		if room < s.Tolerance {
			room = math.Sqrt((s.Tolerance - room) * (s.Tolerance + room))
		}
		excess = max(excess, coverage*standard/room)
	}
	return excess
}

// result adds the bias to the errors of an estimate.
func (s *sampler) result(e *estimate, needed float64) *Sample {
	r := &Sample{Design: s.Design, Count: s.count, X: s.X, Times: s.Times, Estimates: e.Estimates, Needed: needed, Scant: s.count < s.Least, Members: s.members}
	for k, bias := range s.Bias {
		r.Errors = append(r.Errors, math.Hypot(coverage*e.sampling[k], bias))
		if bias >= s.Tolerance {
			r.Needed = math.Inf(1)
		}
		for i, variance := range r.Variance[k] {
			r.MeanError[k][i] = math.Hypot(r.MeanError[k][i], bias)
			if variance > 0 {
				r.VarianceError[k][i] = math.Hypot(r.VarianceError[k][i], 2*math.Sqrt(variance)*bias)
			}
		}
	}
	return r
}
