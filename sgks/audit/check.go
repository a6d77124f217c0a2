package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks"
)

const (
	// missFactor is how many times its stated error a result may be off.
	missFactor = 3
	// points is at how many x a result is checked. Each is drawn within its own cell, so that no period hides among them.
	points = 200
	// retries is on how many new seeds a sampled result that misses is run again.
	retries = 4
)

type verdict string

const (
	right     verdict = "right"
	wrong     verdict = "SILENTLY WRONG"
	warned    verdict = "warned"
	refused   verdict = "refused"
	chaotic   verdict = "warned of chaos"
	unchecked verdict = "no reference"
)

// finding is what came of a trial.
type finding struct {
	door    door
	verdict verdict
	ratio   float64 // of the error to the stated one, with that of the reference
	detail  string
}

// check runs the trial. A miss that rests on a sample counts if it recurs on a new seed.
func (c trial) check(ctx context.Context) finding {
	f := c.once(ctx)
	if sampled := c.strength > 0 && c.door != solvePath && (c.door == ensemble || c.exact == nil); f.verdict != wrong || !sampled {
		return f
	}
	var again finding
	for range retries {
		c.seed++
		if again = c.once(ctx); again.verdict == wrong {
			return f
		}
	}
	return again
}

func (c trial) once(ctx context.Context) (f finding) {
	f.door = c.door
	defer func() {
		if p := recover(); p != nil {
			f.verdict, f.detail = wrong, fmt.Sprintf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	measure := c.fieldErrors
	if c.door == lyapunov {
		measure = c.exponentErrors
	}
	misses, err := measure(ctx)
	switch {
	case err == nil:
		f.verdict = right
		for _, m := range misses {
			if ratio := m.err / (m.stated + m.reference); !(ratio < f.ratio) {
				f.ratio, f.detail = ratio, fmt.Sprintf("off by %.2g, with a stated error of %.2g and a reference good to %.2g", m.err, m.stated, m.reference)
			}
		}
		if !(f.ratio <= missFactor) {
			f.verdict = wrong
		}
		return f
	case errors.Is(err, errNoReference):
		f.verdict = unchecked
	case !errors.Is(err, sgks.ErrAccuracy):
		f.verdict = refused
	case c.chaotic:
		f.verdict = chaotic
	default:
		f.verdict = warned
	}
	f.detail = err.Error()
	return f
}

var errNoReference = errors.New("the reference failed")

// miss is an error, with the one that was stated and that of the reference.
type miss struct{ err, stated, reference float64 }

// fieldErrors returns the miss at each time that the result has saved, in the model's units.
func (c trial) fieldErrors(ctx context.Context) (misses []miss, err error) {
	p, random := c.problem(c.model), rand.New(rand.NewPCG(c.seed, 0))
	result, err := c.result(ctx, p)
	if err != nil {
		return nil, err
	}
	x, disguised := make([]float64, points), make([]float64, points)
	for i := range x {
		x[i] = c.length * (float64(i) + random.Float64()) / points
		disguised[i] = c.origin + c.sign*c.metre*(x[i]+c.length*float64(random.IntN(c.periods)))
	}
	reference, err := c.reference(ctx, x)
	if err != nil {
		return nil, fmt.Errorf("%w: %v", errNoReference, err)
	}
	for k := c.spans - 1; k < checkedTimes; k += c.spans {
		got := result(disguised, p.T*float64((k+1)/c.spans)/checkedTimes)
		floats.Scale(1/c.speed(), got.mean)
		floats.Scale(1/math.Abs(c.speed()), got.deviation)
		misses = append(misses, miss{got.distance(reference[k]), got.err / math.Abs(c.speed()), reference[k].err})
	}
	return misses, nil
}

// result goes through the door, and returns the moments with the error that they state. That is a path's Tolerance,
// a solution's ErrorEstimate, and an ensemble's standard error with the Tolerance of its paths.
func (c trial) result(ctx context.Context, p sgks.Problem) (func(x []float64, t float64) moments, error) {
	var s *sgks.Solution
	var err error
	switch c.door {
	case solvePath:
		u, err := sgks.SolvePath(ctx, p, c.settings, p.Sample(c.seed)...)
		return func(x []float64, t float64) moments {
			return moments{u.Sample(x, t), make([]float64, len(x)), u.Settings().Tolerance}
		}, err
	case ensemble:
		e, err := sgks.Ensemble(ctx, p, c.settings, sgks.Sampling{Paths: 128, Seed: c.seed, Quasi: c.seed%2 == 0})
		return func(x []float64, t float64) moments {
			m := ensembleAt(e, x, t)
			m.err += e.Settings().Tolerance
			return m
		}, err
	case uncertain:
		s, err = sgks.SolveUncertain(ctx, c.inputs.list, func(values []float64) sgks.Problem {
			return c.problem(c.inputs.model(c.model, c.inputs.factor(values)))
		}, c.settings)
	default:
		s, err = sgks.Solve(ctx, p, c.settings)
	}
	return func(x []float64, t float64) moments {
		return moments{s.Mean().Sample(x, t), each(s.Variance().Sample(x, t), math.Sqrt), s.ErrorEstimate()}
	}, err
}

// exponentErrors compares Lyapunov exponents with the rates of the longest waves, each of which counts twice.
func (c trial) exponentErrors(ctx context.Context) (misses []miss, err error) {
	const count, tolerance = 4, 1e-3 // the default, relative to an exponent
	p := c.problem(c.model)
	s, err := sgks.LyapunovSpectrum(ctx, p, c.settings, count, p.Sample(c.seed)...)
	for i := 0; i < count && err == nil; i++ {
		want := real(c.rate(float64(1+i/2) / float64(c.periods)))
		misses = append(misses, miss{err: math.Abs(s.Value[i]*c.second - want), stated: s.Error[i]*c.second + tolerance*max(-want, 1/c.T)})
	}
	return misses, err
}
