package fd

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

// A system is a set of ordinary differential equations dy/dt = f(t, y).
type system interface {
	// setTime sets the t of the calls that follow.
	setTime(t float64) error
	// rate imposes the boundary conditions on y, and sets dst to f(t, y).
	rate(ctx context.Context, dst, y []float64) error
	// speed returns how fast the last y given to rate carries waves along.
	speed() float64
	// save records y as a frame.
	save(frame int, y []float64)
}

// schedule is a timestep.Schedule with frames of its own.
type schedule struct {
	timestep.Schedule
	frames int
}

// frameStep returns the step after which a frame is saved: the nearest, as stored Moments have it.
func (c schedule) frameStep(frame int) int {
	return int(math.Round(float64(frame) * float64(c.Steps) / float64(c.frames)))
}

// adams takes one Euler step. After that it predicts by Adams-Bashforth 2, evaluates, corrects once
// by Adams-Moulton 3, and evaluates again.
type adams struct{ y, guess, old, now, next []float64 }

func newAdams(size int) *adams {
	array := func() []float64 { return make([]float64, size) }
	return &adams{array(), array(), array(), array(), array()}
}

// run advances a.y from 0 to T.
func (a *adams) run(ctx context.Context, s system, c schedule, w monitor, progress func(float64)) error {
	every := min(max(checkValues/len(a.y), 1), checkSteps)
	for n, frame := 0, 0; n <= c.Steps; n++ {
		if err := s.setTime(c.Time(n)); err != nil {
			return err
		}
		if err := a.advance(ctx, s, n, c.Step()); err != nil {
			return err
		}
		if n%every == 0 || n == c.Steps {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := w.check(n, vec.MaxAbs(a.y), s.speed()); err != nil {
				return err
			}
			progress(float64(n) / float64(c.Steps))
		}
		if n == c.frameStep(frame) {
			s.save(frame, a.y)
			frame++
		}
	}
	return nil
}

// advance brings y and its rate to step n.
func (a *adams) advance(ctx context.Context, s system, n int, dt float64) error {
	if n == 1 {
		vec.Sum(a.y, []float64{1, dt}, a.y, a.now)
	} else if n > 1 {
		vec.Sum(a.guess, []float64{1, 1.5 * dt, -0.5 * dt}, a.y, a.now, a.old)
		if err := s.rate(ctx, a.next, a.guess); err != nil {
			return err
		}
		vec.Sum(a.y, []float64{1, 5 * dt / 12, 8 * dt / 12, -dt / 12}, a.y, a.next, a.now, a.old)
	}
	a.old, a.now = a.now, a.old
	return s.rate(ctx, a.now, a.y)
}

// amplification returns the factor by which a step multiplies the solution of y' = λy in the long
// run, for z = λΔt. It is at most 1 from z = −2.4 to 0, and from −1.2i to 1.2i.
func amplification(z complex128) float64 {
	half, product := (1+z*(13.0/12+z*5/8))/2, z*(1.0/12+z*5/24)
	root := cmplx.Sqrt(half*half - product)
	return max(cmplx.Abs(half+root), cmplx.Abs(half-root))
}
