// Package timestep advances a spectral system from 0 to T, for paths or for the terms of an expansion.
//
// Within a step each Brownian motion is replaced by the parabola that has its two ends and its mean,
//
//	W(t + θh) ≈ W(t) + θ·ΔW + 6θ(1 − θ)·H,
//
// where H is the space-time Lévy area (Foster, Lyons and Oberhauser, SIAM J. Numer. Anal. 58, 2020). So is boundary data.
// Package etd integrates the ordinary differential equations that result. Under many noises on a
// periodic domain each Fourier mode feels only its own two motions, and a step costs little more than with one.
package timestep

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// Integrator is a system with a schedule. It is safe for concurrent use.
type Integrator struct {
	*spectral.System
	Schedule
	method *etd.Method
	field  *fieldResponse // if the system has Harmonics
}

// NewIntegrator prepares the system for the schedule.
func NewIntegrator(ctx context.Context, s *spectral.System, schedule Schedule) (*Integrator, error) {
	channels := s.Channels
	if s.Harmonics != nil {
		channels = []etd.Channel{unitChannel(s)}
	}
	method, err := etd.NewMethod(ctx, &s.Linear, channels, schedule.Step())
	in := &Integrator{System: s, Schedule: schedule, method: method}
	if err == nil && s.Harmonics != nil {
		in.field = newFieldResponse(s, method, schedule.Step())
	}
	return in, err
}

// Batch is some rows that advance together. Solutions ≤ Driven ≤ the number of rows.
type Batch struct {
	// State holds the rows at t = 0.
	State []float64
	// The first Solutions rows take the deterministic boundary data, and the first Driven the noise.
	Solutions, Driven int
	// random holds the system's Random data on the path of each solution.
	random [][]*dataParabolas
}

// Model is what drives and couples the rows of a batch, and receives them.
type Model interface {
	// Drive is called before each step, counted from 1. It sets w and z to the value and the integral,
	// at the end of the step, of each Brownian motion of each driven row, at its place. It may change the state.
	Drive(step int, state, w, z []float64)
	// Rate sets dst to the nonlinear term of the rows u. A linear equation never calls it.
	Rate(dst, u []float64)
	// Save receives each frame, which it must neither change nor keep. If it returns false the run ends.
	Save(frame int, state []float64) bool
}

// places returns how many places each row has for its Brownian motions.
func (in *Integrator) places() int {
	if in.field != nil {
		return in.Width()
	}
	return in.Equation.Noises()
}

// place returns that of the i-th of the system's Motions in a row: i itself, unless the system has Harmonics.
func (in *Integrator) place(i int) int {
	if in.field != nil {
		return in.Harmonics[i].Column + in.Harmonics[i].Slot
	}
	return i
}

// overflowSteps is the number of steps between two looks for a blow-up, which cost a pass over the state.
const overflowSteps = 8

// Run advances the batch to the end of the schedule. Its time loop allocates nothing.
func (in *Integrator) Run(ctx context.Context, b Batch, m Model) error {
	width, noises, channels := in.Width(), len(in.Motions()), len(in.Channels)
	scratch := vec.NewScratch()
	defer scratch.Release()
	stepper := etd.NewStepper(len(b.State)/width, width, scratch)
	copy(stepper.State, b.State)
	rate := m.Rate
	if in.Equation.Linear {
		rate = nil
	}
	inputs := make([]float64, b.Driven*channels*3)
	rows := func() []float64 { return scratch.Zeros(b.Driven * in.places()) }
	before, now := brownians{rows(), rows()}, brownians{rows(), rows()}
	var d drive = &channelDrive{in.method, b.Driven, noises, channels * 3, inputs}
	if in.field != nil {
		d = &fieldDrive{*in.field, in.method, b.Driven, width, rows()}
	}
	if !m.Save(0, stepper.State) {
		return nil
	}
	h, frame, done := in.Step(), 1, ctx.Done()
	for step := 1; step <= in.Steps; step++ {
		before, now = now, before
		m.Drive(step, stepper.State, now.w, now.z)
		for k, value := range in.Values {
			g, lift := parabolaOf(value, in.Time(step-1), in.Time(step)), in.Channels[noises+k].Lift
			for r := range b.Solutions {
				own := inputs[(r*channels+noises+k)*3:][:3]
				if jump := g[0] - own[2]; step > 1 && jump != 0 { // the data jump between two steps
					floats.AddScaled(stepper.State[r*width:][:width], jump, lift)
				}
				copy(own, g[:])
			}
		}
		for r, signals := range b.random {
			for k, signal := range signals {
				if err := signal.nodes(inputs[((r+1)*channels-len(signals)+k)*3:], step-1); err != nil {
					return err
				}
			}
		}
		d.step(stepper, before, now, h, rate)

		select {
		case <-done:
			return context.Cause(ctx)
		default:
		}
		saved := step == in.saves[frame]
		if (saved || step%overflowSteps == 0) && vec.MaxAbs(stepper.State) > Overflow {
			return &BlowUp{Time: in.Time(step), Step: h, Linear: in.Equation.Linear}
		}
		if saved {
			if !m.Save(frame, stepper.State) {
				return nil
			}
			frame++
		}
	}
	return nil
}

// parabolaOf returns the parabola that has the two ends and the mean of boundary data over a step, at its start, middle
// and end. So a pulse that is shorter than the step still has its whole effect.
func parabolaOf(s spectral.Signal, from, to float64) [3]float64 {
	start, end := s.Data.Limit(from, 1)-s.Offset, s.Data.Limit(to, -1)-s.Offset
	mean := s.Data.Mean(from, to) - s.Offset
	return [3]float64{start, mean + (mean-(start+end)/2)/2, end}
}

// levyArea returns the mean height above its chord of a path that goes from w0 to w1 in a time h,
// and has the given integral over that time.
func levyArea(w0, w1, integral, h float64) float64 { return integral/h - (w0+w1)/2 }
