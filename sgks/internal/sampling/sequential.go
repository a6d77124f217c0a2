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
	// Control may be nil.
	Control *Control
}

// Control is a control variate: an approximation û with known moments. A moment M of u is then
// estimated as M_N(u) − M_N(û) + M(û), whose error is that of sampling u − û.
type Control struct {
	Surrogate
	Variance Values
}

// Sample is the statistics of the first Count draws of a model.
type Sample struct {
	Count    int
	X, Times []float64
	// Estimates has standard errors that include the bias of the model.
	moments.Estimates
	// Errors holds, at each time, the stated error of the mean or the deviation, whichever is larger.
	Errors []float64
	// Needed is a forecast of the work that the tolerance takes. It is +Inf if the bias alone exceeds it.
	Needed float64
	// Members is the solutions on the first draws.
	Members *empirical.Members
}

// sampler is the state of one call of Sample.
type sampler struct {
	*Model
	Goal
	workers  int
	sums     [2][Scramblings]*moments.Sums // of u, and of the control
	known    moments.Estimates             // the moments of the control
	members  *empirical.Members
	keep     int
	count    int
	spent    float64
	progress func(stage string, fraction float64)
}

// Sample solves more and more draws, in rounds, until they meet the goal or its work is spent.
func (m *Model) Sample(ctx context.Context, g Goal, o resolution.Options) (*Sample, error) {
	s, err := newSampler(m, g, o)
	if err != nil {
		return nil, err
	}
	count := firstRound
	for count > fewestDraws && 2*float64(count)*m.Work > g.Budget {
		count /= 2
	}
	var first, last *estimate
	for start := time.Now(); ; {
		if err := s.extend(ctx, count); err != nil {
			return nil, err
		}
		now := s.estimate(last)
		if slices.ContainsFunc(now.sampling, func(e float64) bool { return !pde.Finite(e) }) {
			return nil, fmt.Errorf("%w: the solution is so large that its moments overflow: measure u in larger units", pde.ErrInvalid)
		}
		if last = now; first == nil {
			first, count = now, 2*count
			continue
		}
		count = nextCount(count)
		needed, growth := s.forecast(first, now), float64(count)/float64(s.count)
		switch {
		case needed <= s.spent, growth*s.spent > g.Budget:
		case !g.UseAll && needed > giveUp*g.Budget && growth*s.spent > hopelessShare*g.Budget:
		case growth*time.Since(start).Seconds() > overtime*o.Duration().Seconds():
		default:
			continue
		}
		return s.result(now, needed), nil
	}
}

// nextCount returns the next of 2^k and 1.5·2^k. Each scrambling is then one or two whole nets.
func nextCount(count int) int { return count + 1<<(bits.Len(uint(count))-2) }

func newSampler(m *Model, g Goal, o resolution.Options) (*sampler, error) {
	shape := moments.Shape{Frames: len(m.Times), Controls: Range{Quasi: true}.Controls(m.Motions), Points: len(m.X)}
	s, kinds := &sampler{Model: m, Goal: g, progress: o.Progress, members: &empirical.Members{X: m.X, Times: m.Times, Bias: m.Bias}}, 1
	if c := g.Control; c != nil {
		kinds = 2
		for _, t := range m.Times {
			s.known.Mean, s.known.Variance = append(s.known.Mean, c.Mean(m.X, t)), append(s.known.Variance, c.Variance(m.X, t))
		}
	}
	// There are sums for each scrambling, as much again for the estimates, and a batch for each worker.
	size, fixed := kinds*shape.Size(), 2*Scramblings
	if err := pde.CheckMemory(float64(fixed+1)*float64(size)*4/3, o.Memory, "the moments of the paths", "lower Settings.Frames or Settings.Points"); err != nil {
		return nil, err
	}
	s.workers = int(max(1, min(int64(pool.Count(o.Workers)), o.Memory*3/4/8/int64(size)-int64(fixed))))
	s.keep = keepable(len(m.X)*len(m.Times), o.Memory)
	for kind := range kinds {
		for group := range Scramblings {
			s.sums[kind][group] = moments.New(shape)
		}
	}
	return s, nil
}

// extend solves the draws up to count. Each job is one block of one scrambling.
func (s *sampler) extend(ctx context.Context, count int) error {
	from, to := s.count/Scramblings, count/Scramblings
	blocks := (to - from + s.Block - 1) / s.Block
	s.members.Grow(min(count, s.keep))
	done := newCounter(float64(count-s.count), func(f float64) { s.progress(fmt.Sprintf("solving paths %d to %d", s.count+1, count), f) })
	batches, extra := make([][2]*moments.Batch, s.workers), [Scramblings]float64{}
	err := pool.Ordered(ctx, s.workers, blocks*Scramblings, Scramblings, func(worker, job int) (func(), error) {
		group, block := job%Scramblings, job/Scramblings
		lo, hi := from+(to-from)*block/blocks, from+(to-from)*(block+1)/blocks
		draws := make([]Draw, hi-lo)
		for i := range draws {
			draws[i] = s.Draw((lo+i)*Scramblings + group)
		}
		u, work, err := s.Solve(ctx, draws)
		if err != nil {
			return nil, err
		}
		fields := []Values{u}
		if s.Control != nil {
			control, err := s.Control.On(ctx, pathsOf(draws))
			if err != nil {
				return nil, err
			}
			fields = append(fields, control)
		}
		batch := batches[worker][:len(fields)]
		for kind := range batch {
			if batch[kind] == nil {
				batch[kind] = moments.NewBatch(s.sums[0][0].Shape)
			}
			batch[kind].Reset(len(draws))
		}
		k := batch[0].Controls
		controls := make([]float64, len(draws)*k)
		for frame, t := range s.Times {
			for i, d := range draws {
				setControls(controls[i*k:][:k], d.Paths, t)
			}
			for kind, field := range fields {
				values := field(s.X, t)
				if batch[kind].Set(frame, controls, values); kind == 0 {
					s.members.Set(frame, lo*Scramblings+group, Scramblings, values)
				}
			}
		}
		done.add(float64(len(draws)))
		return func() {
			for kind, b := range batch {
				s.sums[kind][group].Add(&b.Sums)
			}
			extra[group] += work
		}, ctx.Err()
	})
	s.spent += float64(count-s.count) * s.Work
	for _, work := range extra {
		s.spent += work
	}
	s.count = count
	return err
}

// forecast returns the work in all that the tolerance needs. It is the work spent if that has sufficed.
func (s *sampler) forecast(first, now *estimate) float64 {
	excess := 1.0
	for k, e := range now.sampling {
		// Where the bias is too large in itself, sampling need only match it.
		room := s.Bias[k]
		if room < s.Tolerance {
			room = math.Sqrt((s.Tolerance - room) * (s.Tolerance + room))
		}
		excess = max(excess, coverage*e/room)
	}
	if excess == 1 {
		return s.spent
	}
	rate := math.Log(slices.Max(first.sampling)/slices.Max(now.sampling)) / math.Log(float64(now.count)/float64(first.count))
	return s.spent * math.Pow(excess, 1/max(plainRate, min(hopefulRate, rate)))
}

// result adds the bias to the errors of an estimate.
func (s *sampler) result(e *estimate, needed float64) *Sample {
	r := &Sample{Count: s.count, X: s.X, Times: s.Times, Estimates: e.Estimates, Needed: needed, Members: s.members}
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
