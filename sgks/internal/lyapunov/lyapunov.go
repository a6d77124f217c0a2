// Package lyapunov finds the largest Lyapunov exponents of a solution, by the method of Benettin, Galgani,
// Giorgilli and Strelcyn (Meccanica 15, 1980): exponent i is the mean rate at which tangent i is stretched,
// once the parts along the earlier tangents are taken out.
//
// In chaos no two resolutions follow the same solution for long. So the resolution is chosen by the exponents
// themselves: it is refined until they change by less than the tolerance, or than the scatter of that change in time.
package lyapunov

import (
	"cmp"
	"context"
	"errors"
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
	// fastest linear growth or 1/T if that is larger.
	smoothShare, roughShare = 1e-3, 1e-2
	// chance is how many standard errors of a change are put down to chaos.
	chance = 2.5
	// modesEach is the least number of modes for each exponent, besides spareModes that the mean or the ends take.
	modesEach, spareModes = 2, 6
)

// Settled is the part of T that is left out at the start.
const Settled = float64(settling) / spans

// Result is the exponents at one resolution.
type Result struct {
	resolution.Level
	// Exponents fall. Errors holds their standard errors as estimates of the limits for long times,
	// with the change from another resolution added where that is more than chance.
	Exponents, Errors []float64
	// Missed is the largest such change that exceeds the tolerance, or 0. It is +Inf if there is no other run.
	Missed float64

	rates [][]float64 // [exponent][batch]
}

type search struct {
	*resolution.Study
	paths []noise.Path
	count int
	work  float64 // that is left
}

// Find returns the count largest exponents on the paths.
func Find(ctx context.Context, eq *pde.Equation, o resolution.Options, count int, paths []noise.Path) (*Result, error) {
	study, err := resolution.NewStudy(eq, o, true, 1)
	if err != nil {
		return nil, err
	}
	s := &search{study, paths, count, o.Budget()}
	at, err := s.start(ctx)
	if err != nil {
		return nil, err
	}
	best, err := s.stable(ctx, at)
	if err != nil {
		return nil, err
	}
	// What the user has left open is refined. What the user has set is then only checked.
	for _, check := range []bool{false, true} {
		for _, d := range []direction{{s.Fixed.Points > 0, morePoints}, {s.Fixed.Steps > 0, moreSteps}} {
			for again := d.fixed == check; again; again = !check && best.Missed > 0 {
				finer, err := s.stable(ctx, d.refine(best.Level))
				if errors.Is(err, pde.ErrTooLarge) {
					best.Missed = cmp.Or(best.Missed, math.Inf(1))
					return best, nil
				} else if err != nil {
					return nil, err
				}
				other := finer
				if !check {
					best, other = finer, best
				}
				s.compare(best, other)
			}
		}
	}
	return best, nil
}

// direction is one way to refine a level.
type direction struct {
	fixed  bool
	refine func(resolution.Level) resolution.Level
}

func morePoints(l resolution.Level) resolution.Level {
	return resolution.Level{Points: resolution.MorePoints(l.Points), Steps: l.Steps}
}

func moreSteps(l resolution.Level) resolution.Level {
	return resolution.Level{Points: l.Points, Steps: 2 * l.Steps}
}

// start returns the coarsest level to try.
func (s *search) start(ctx context.Context) (resolution.Level, error) {
	least := modesEach*s.count + spareModes
	if 0 < s.Fixed.Points && s.Fixed.Points < least {
		return s.Fixed, fmt.Errorf("%w: %d modes in x are too few for %d exponents: set Points to %d or more, or leave it 0", pde.ErrInvalid, s.Fixed.Points, s.count, least)
	}
	survey, err := s.Survey(ctx)
	if err != nil {
		return s.Fixed, err
	}
	at := moreSteps(survey.Level()) // which may be barely stable
	for at.Points < least {
		at.Points = resolution.MorePoints(at.Points)
	}
	return resolution.Level{Points: cmp.Or(s.Fixed.Points, at.Points), Steps: cmp.Or(s.Fixed.Steps, at.Steps)}, nil
}

// stable runs the level, with more steps if it blows up and they are not set by hand.
func (s *search) stable(ctx context.Context, l resolution.Level) (r *Result, err error) {
	most := math.MaxInt
	if s.Fixed.Steps > 0 {
		most = 0
	}
	err = timestep.Retry(most, func(halvings int) (err error) {
		r, err = s.run(ctx, resolution.Level{Points: l.Points, Steps: l.Steps << halvings})
		return err
	})
	return r, err
}

func (s *search) run(ctx context.Context, l resolution.Level) (*Result, error) {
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
	stretches, err := solver.Stretches(ctx, s.paths, s.count, s.Stage(fmt.Sprintf("following tangents with %d modes and %d steps", l.Points, l.Steps)))
	if err != nil {
		return nil, err
	}
	r, times := &Result{Level: l, rates: make([][]float64, s.count)}, solver.Times()
	for i := range r.rates {
		for k := solver.Frames() * settling / spans; k < solver.Frames(); k++ {
			r.rates[i] = append(r.rates[i], (stretches[k+1][i]-stretches[k][i])/(times[k+1]-times[k]))
		}
	}
	slices.SortStableFunc(r.rates, func(a, b []float64) int { return cmp.Compare(floats.Sum(b), floats.Sum(a)) })
	for _, rates := range r.rates {
		mean, scatter := batchMean(rates)
		r.Exponents, r.Errors = append(r.Exponents, mean), append(r.Errors, scatter)
	}
	return r, nil
}

// batchMean returns the mean of the batches and its standard error.
func batchMean(batches []float64) (mean, scatter float64) {
	mean, deviation := stat.MeanStdDev(batches, nil)
	return mean, stat.StdErr(deviation, float64(len(batches)))
}

// compare adds to the errors of r what its change from another resolution shows.
func (s *search) compare(r, other *Result) {
	eq, share := s.Equation, smoothShare
	if eq.Rough {
		share = roughShare
	}
	for i, exponent := range r.Exponents {
		change, scatter := exponent-other.Exponents[i], 0.0
		if len(r.rates[i]) == len(other.rates[i]) {
			_, scatter = batchMean(floats.SubTo(make([]float64, len(r.rates[i])), r.rates[i], other.rates[i]))
		}
		excess := max(0, math.Abs(change)-chance*scatter)
		if r.Errors[i] = math.Hypot(r.Errors[i], excess); excess > cmp.Or(s.Tolerance, share*max(math.Abs(exponent), eq.Growth(), 1/eq.T)) {
			r.Missed = max(r.Missed, math.Abs(change))
		}
	}
}
