// Package lyapunov finds the largest Lyapunov exponents of a solution, by the method of Benettin, Galgani,
// Giorgilli and Strelcyn (Meccanica 15, 1980): exponent i is the mean rate at which tangent i is stretched,
// once the parts along the earlier tangents are taken out.
//
// In chaos no two resolutions follow the same solution for long. So one that follows it for as long as any can is refined
// further by the exponents themselves: until they change by less than the tolerance, or than the scatter of that change in time.
package lyapunov

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

const (
	// A run is cut into so many spans. The first sixth lets the solution and the tangents settle, and
	// the rest are the batches whose scatter tells the error.
	spans, settling = 24, 4
	// smoothShare and roughShare are the default tolerance over the size of an exponent, or over the
	// fastest linear growth or 1/T if that is larger. Each of x and t may take gapShare of the tolerance.
	smoothShare, roughShare, gapShare = 1e-3, 1e-2, 0.5
	// pathShare is the error from each of x and t, relative to its size, with which the solution itself is followed.
	// A study states followedError times that.
	pathShare, followedError = 0.01, 3
	// chance is how many standard errors of a change are put down to chaos.
	chance = 2.5
	// Two chaotic runs are in different regimes if their first exponents differ by regimeShare of the larger.
	// One passes from a regime to another if the correlation of successive batches exceeds drifting: by chance 1 in 500 does.
	regimeShare, drifting = 0.5, 0.6
	// mostCorrelation bounds that correlation in a standard error, at which the 20 batches count as one.
	mostCorrelation = 0.9
	// modesEach is the least number of modes for each exponent, besides spareModes that the mean or the ends take.
	modesEach, spareModes = 2, 6
	// runsLeft is the part of the work that is thought to remain after each run, for the progress.
	runsLeft = 0.6
)

// Settled is the part of T that is left out at the start.
const Settled = float64(settling) / spans

// Result is the exponents at one resolution.
type Result struct {
	resolution.Level
	// Exponents fall. Errors holds their standard errors as estimates of the limits for long times,
	// with the change from other resolutions added where that is more than chance.
	Exponents, Errors []float64
	// Missed is the largest such change that exceeds the tolerance, or 0. It is +Inf if there is no other run,
	// or if the resolution cannot represent the problem's data.
	Missed float64
	// Transient says that the chaos dies out, in this run or in another, so that the rates have no one mean.
	Transient bool
}

// rates is [exponent][batch] the rates of stretching in one run.
type rates [][]float64

type search struct {
	*resolution.Study
	paths   []noise.Path
	count   int
	chaotic bool    // and followed well, so that the resolution is not why two runs part
	work    float64 // that is left
	runs    map[resolution.Level]rates
	results map[resolution.Level]*Result
	options resolution.Options
}

// Find returns the count largest exponents on the paths.
func Find(ctx context.Context, eq *pde.Equation, o resolution.Options, count int, paths []noise.Path) (*Result, error) {
	least := modesEach*count + spareModes
	if 0 < o.Points && o.Points < least {
		return nil, fmt.Errorf("%w: %d modes in x are too few for %d exponents: set Points to %d or more, or leave it 0", pde.ErrInvalid, o.Points, count, least)
	}
	o.Least.Points = least
	study, err := resolution.NewStudy(eq, o.Part(0, 0.1), true, 1)
	if err != nil {
		return nil, err
	}
	survey, err := study.Survey(ctx)
	if err != nil {
		return nil, err
	}
	study.Least.Steps = survey.Level().Steps
	tolerance := pathShare * survey.Scale
	followed, err := study.Search(ctx, resolution.Request{Paths: [][]noise.Path{paths}, Tolerance: tolerance, Share: 1, Frames: 5 * spans, MostGrowth: resolution.ForSamples})
	if err != nil {
		return nil, err
	}
	s := &search{study, paths, count, followed.Chaotic && followed.Bias <= followedError*tolerance, o.Budget(), map[resolution.Level]rates{}, map[resolution.Level]*Result{}, o.Part(0.1, 1)}
	best, err := s.Refine(ctx, followed.Level, resolution.Goal{Gap: func(resolution.Level) float64 { return gapShare }, Frames: spans}, s.measure)
	if err != nil {
		return nil, err
	}
	r := s.results[best.Level]
	if lacks := s.Lacks(r.Level, eq.T/spans); max(lacks.InX, lacks.InT) > tolerance {
		r.Missed = math.Inf(1)
	}
	return r, nil
}

// measure is the resolution.Measure of the exponents. Its gaps are in tolerances.
func (s *search) measure(ctx context.Context, at resolution.Level) (*resolution.Gaps, error) {
	own, err := s.run(ctx, at)
	if err != nil {
		return nil, err
	}
	r := &Result{Level: at}
	for _, batches := range own {
		mean, scatter, _ := batchMean(batches)
		r.Exponents, r.Errors = append(r.Exponents, mean), append(r.Errors, scatter)
	}
	_, _, correlation := batchMean(own[0])
	r.Transient, s.results[at] = s.chaotic && correlation > drifting && r.Errors[0] > s.tolerance(r.Exponents[0]), r
	var gaps [2]float64
	inX, inT := s.Finer(at, spans)
	for i, finer := range []resolution.Level{inX, inT} {
		other, err := s.run(ctx, finer)
		if err != nil {
			r.Missed = math.Inf(1)
			return &resolution.Gaps{InX: r.Missed, InT: r.Missed}, err
		}
		gaps[i] = s.compare(r, own, other)
	}
	return &resolution.Gaps{InX: gaps[0], InT: gaps[1]}, nil
}

// run returns the rates at a level, those of the largest exponent first.
func (s *search) run(ctx context.Context, l resolution.Level) (rates, error) {
	if known := s.runs[l]; known != nil {
		return known, nil
	}
	// Gram-Schmidt takes three passes over a row for each pair of tangents, at a fraction of the speed of a product.
	count, eq := float64(s.count), s.Equation
	work := s.Cost(l, 1) + float64(l.Steps)*count*(1.5*spectral.Cost(eq, l.Points)+10*count*float64(l.Points))
	if s.work -= work; s.work < 0 {
		return nil, fmt.Errorf("%w: %d exponents need at least %d modes in x and %d time steps, which is too much for the time allowed: ask for fewer, shorten T, or raise Settings.TimeLimit",
			pde.ErrTooLarge, s.count, l.Points, l.Steps)
	}
	if err := pde.CheckMemory(10*count*float64(l.Points), s.Memory, fmt.Sprintf("%d tangents", s.count), "ask for fewer exponents"); err != nil {
		return nil, err
	}
	// The convolutions of the noise serve only for values between the steps.
	solver, err := s.Solver(ctx, l.Points, timestep.NewSchedule(eq.T, l.Steps, spans), math.Inf(1))
	if err != nil {
		return nil, err
	}
	left := math.Pow(runsLeft, float64(len(s.runs)))
	stretches, err := solver.Stretches(ctx, s.paths, s.count, s.options.Part(1-left, 1-runsLeft*left).Stage(fmt.Sprintf("following tangents with %d modes and %d steps", l.Points, l.Steps)))
	if err != nil {
		return nil, err
	}
	r, times := make(rates, s.count), solver.Times()
	for i := range r {
		for k := solver.Frames() * settling / spans; k < solver.Frames(); k++ {
			r[i] = append(r[i], (stretches[k+1][i]-stretches[k][i])/(times[k+1]-times[k]))
		}
	}
	slices.SortStableFunc(r, func(a, b []float64) int { return cmp.Compare(floats.Sum(b), floats.Sum(a)) })
	s.runs[l] = r
	return r, nil
}

// batchMean returns the mean of the batches, its standard error, and the correlation ρ of each with the next.
// Where that is positive, it makes the squared error (1 + ρ)/(1 − ρ) times as large.
func batchMean(batches []float64) (mean, scatter, correlation float64) {
	mean, deviation := stat.MeanStdDev(batches, nil)
	for k := 1; k < len(batches) && deviation > 0; k++ {
		correlation += (batches[k] - mean) / deviation * (batches[k-1] - mean) / deviation / float64(len(batches)-1)
	}
	rho := max(0, min(correlation, mostCorrelation))
	return mean, stat.StdErr(deviation, float64(len(batches))) * math.Sqrt((1+rho)/(1-rho)), correlation
}

// tolerance returns that of an exponent.
func (s *search) tolerance(exponent float64) float64 {
	eq, share := s.Equation, smoothShare
	if eq.Rough {
		share = roughShare
	}
	return cmp.Or(s.Tolerance, share*max(math.Abs(exponent), eq.Growth(), 1/eq.T))
}

// compare adds to the errors of r what its change in another run shows. It returns the largest change that
// the resolution has made, in tolerances.
func (s *search) compare(r *Result, own, other rates) (gap float64) {
	first, rival := r.Exponents[0], stat.Mean(other[0], nil)
	parted := s.chaotic && math.Abs(first-rival) > regimeShare*max(math.Abs(first), math.Abs(rival))
	for i, exponent := range r.Exponents {
		change, scatter := exponent-stat.Mean(other[i], nil), 0.0
		if len(own[i]) == len(other[i]) {
			_, scatter, _ = batchMean(floats.SubTo(make([]float64, len(own[i])), own[i], other[i]))
		}
		excess := max(0, math.Abs(change)-chance*scatter)
		r.Errors[i], excess = math.Hypot(r.Errors[i], excess), excess/s.tolerance(exponent)
		switch {
		case parted && max(first, rival) > s.tolerance(first):
			r.Transient = r.Transient || excess > 1
		case excess > 1:
			r.Missed = max(r.Missed, math.Abs(change))
			fallthrough
		default:
			gap = max(gap, excess)
		}
	}
	return gap
}
