package march

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// ceiling is the size of a coefficient that counts as a blow-up. Its square can still be summed.
const ceiling = 1e100

// BlowUp is the error of a run whose numbers grew without bound.
type BlowUp struct {
	Time, Step float64
	Stubborn   bool // shorter steps have been tried
	Linear     bool // then the solution itself is too large, and no step would help
}

func (b *BlowUp) Error() string {
	if b.Linear {
		return fmt.Sprintf("%v: the solution grows past %g by t = %.4g: shorten T, or lower Kappa", pde.ErrUnstable, ceiling, b.Time)
	}
	if b.Stubborn {
		return fmt.Sprintf("%v: the solution blew up by t = %.4g, with shorter steps too: shorten T, weaken the noise, check that the boundary conditions "+
			"do not feed it, or lower the orders of any Truncation", pde.ErrUnstable, b.Time)
	}
	return fmt.Sprintf("%v: the solution blew up by t = %.4g with a time step of %.3g: use a shorter TimeStep or more Points, or leave both 0",
		pde.ErrUnstable, b.Time, b.Step)
}

// Unwrap returns ErrUnstable.
func (b *BlowUp) Unwrap() error { return pde.ErrUnstable }

// Retries tells a step that is too long from a solution that itself blows up.
type Retries struct {
	time    float64
	repeats int
}

// Worth reports whether err is a blow-up that a shorter step may cure. It is not after the blow-up
// has come at the same time with several steps, nor if there is no more patience.
func (r *Retries) Worth(err error, patience bool) bool {
	b, ok := errors.AsType[*BlowUp](err)
	if !ok || b.Linear {
		return false
	}
	if r.repeats++; math.Abs(b.Time-r.time) > 0.1*r.time || b.Time < 50*b.Step {
		r.repeats = 0
	}
	r.time, b.Stubborn = b.Time, r.repeats >= 5 || !patience
	return !b.Stubborn
}

// Clock is a system with a schedule. It is safe for concurrent use.
type Clock struct {
	*spectral.System
	Schedule
	method *etd.Method
}

// NewClock prepares the system for the schedule.
func NewClock(ctx context.Context, s *spectral.System, schedule Schedule) (*Clock, error) {
	method, err := etd.NewMethod(ctx, &s.Linear, s.Channels, schedule.Step())
	return &Clock{s, schedule, method}, err
}

// Batch is some rows that advance together.
type Batch struct {
	Rows int
	// The first Whole rows have the initial value and the boundary data. The others start from zero.
	Whole int
	// Signal sets w and z to the value and the integral of each Brownian motion of each of the first
	// Driven rows, after so many steps. Driven is at least Whole.
	Driven int
	Signal func(step int, w, z []float64)
	// Extra, if not nil, sets a row to what the nonlinear term of the whole rows gains at time t.
	// It is held at its value in the middle of each step.
	Extra func(row []float64, t float64)
	// Rough, if not nil, holds the flux of σ² for each Brownian motion. The stages see only part of the
	// mean square of a Brownian path in a step. The rest is on average half the square of the path's
	// height above its chord, which for a smooth path is of fourth order. Extra must be nil.
	Rough []float64
	// Nudge, if not nil, is added to the initial value of the last row.
	Nudge []float64
	// Save receives each frame, which it must neither change nor keep. If it returns false the run ends.
	Save func(frame int, rows []float64) bool

	rate func(dst, u []float64) // for rows that are not independent
}

// Run advances the batch to the end of the schedule. Its time loop allocates nothing.
func (c *Clock) Run(ctx context.Context, b Batch) error {
	width, noises, channels := c.Width(), c.Equation.Noises(), len(c.Channels)
	stepper := etd.NewStepper(b.Rows, width)
	for r := range b.Whole {
		copy(stepper.State[r*width:], c.Initial)
	}
	for i, nudge := range b.Nudge {
		stepper.State[(b.Rows-1)*width+i] += nudge
	}
	if b.rate == nil && !c.Equation.Linear {
		transform, nodes := c.NewTransform(), make([]float64, b.Rows*c.Nodes)
		b.rate = func(dst, u []float64) {
			transform.Squares(nodes, u, b.Rows)
			transform.Flux(dst, nodes, b.Rows)
		}
	}
	extra, unseen, rate := make([]float64, b.Whole*width), make([]float64, b.Driven*noises), b.rate
	if b.Extra != nil || b.Rough != nil {
		rate = func(dst, u []float64) {
			b.rate(dst, u)
			floats.Add(dst[:len(extra)], extra)
		}
	}
	inputs := make([]float64, b.Driven*channels*3)
	w, z, before := make([]float64, b.Driven*noises), make([]float64, b.Driven*noises), make([]float64, b.Driven*noises)
	if !b.Save(0, stepper.State) {
		return nil
	}
	h, frame, done := c.Step(), 1, ctx.Done()
	for step := 1; step <= c.Steps; step++ {
		b.Signal(step, w, z)
		for r := range b.Driven {
			for j := range noises {
				i, g := r*noises+j, inputs[(r*channels+j)*3:][:3]
				g[0], g[2] = g[2], w[i]
				// The parabola has the path's ends and its mean.
				chord := (g[0] + g[2]) / 2
				height := (z[i]-before[i])/h - chord
				g[1], unseen[i], before[i] = chord+1.5*height, height*height/2, z[i]
			}
		}
		for k, value := range c.Values {
			from, to := c.Time(step-1), c.Time(step)
			g := [3]float64{value(from), value((from + to) / 2), value(to)}
			if !pde.Finite(g[0] + g[1] + g[2]) {
				return fmt.Errorf("%w: a boundary Value is not finite between t = %g and %g: make it finite up to T", pde.ErrInvalid, from, to)
			}
			for r := range b.Whole {
				copy(inputs[(r*channels+noises+k)*3:], g[:])
			}
		}
		if b.Rough != nil {
			vec.Mul(b.Whole, width, noises, unseen, noises, b.Rough, width, extra, width)
		}
		for r := 0; b.Extra != nil && r < b.Whole; r++ {
			b.Extra(extra[r*width:][:width], c.Time(step)-h/2)
		}
		stepper.Step(c.method, inputs, b.Driven, rate)

		select {
		case <-done:
			return context.Cause(ctx)
		default:
		}
		saved := step == c.saves[frame]
		if (saved || step%8 == 0) && vec.MaxAbs(stepper.State) > ceiling {
			return &BlowUp{Time: c.Time(step), Step: h, Linear: c.Equation.Linear}
		}
		if saved {
			if !b.Save(frame, stepper.State) {
				return nil
			}
			frame++
		}
	}
	return nil
}
