package timestep

import (
	"errors"
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/pde"
)

// Overflow is the size of a coefficient that counts as a blow-up. Its square can still be summed.
const Overflow = 1e100

// BlowUp is the error of a run whose numbers grew without bound.
type BlowUp struct {
	Time, Step float64
	Retried    bool // shorter steps have been tried
	Linear     bool // then the solution itself is too large, and no step would help
}

// Error names the cause and the cure.
func (b *BlowUp) Error() string {
	if b.Linear {
		return fmt.Sprintf("%v: the solution grows past %g by t = %.4g: shorten T, or lower Kappa", pde.ErrUnstable, Overflow, b.Time)
	}
	if b.Retried {
		return fmt.Sprintf("%v: the solution blew up by t = %.4g, with shorter steps too: shorten T, weaken the noise, check that the boundary conditions "+
			"do not feed it, or lower the orders of any Truncation", pde.ErrUnstable, b.Time)
	}
	return fmt.Sprintf("%v: the solution blew up by t = %.4g with a time step of %.3g: use a shorter TimeStep or more Points, or leave both 0",
		pde.ErrUnstable, b.Time, b.Step)
}

// Unwrap returns ErrUnstable.
func (b *BlowUp) Unwrap() error { return pde.ErrUnstable }

// A blow-up belongs to the equation, and not to the step, if it comes at the same time whatever the step.
const (
	sameTime    = 0.1 // the relative difference up to which two times are the same
	settled     = 50  // steps; a blow-up that comes sooner says nothing of its time
	sameTimeRun = 5   // so many repeats settle it
)

// Retry calls run with halvings = 0, 1, 2, ... up to most, for as long as it returns a BlowUp that a
// shorter step may cure. Each call must at least halve the step. Retry returns the last error.
func Retry(most int, run func(halvings int) error) error {
	last, repeats := 0.0, 0
	for halvings := 0; ; halvings++ {
		err := run(halvings)
		b, ok := errors.AsType[*BlowUp](err)
		if !ok || b.Linear || most == 0 {
			return err
		}
		if repeats++; math.Abs(b.Time-last) > sameTime*last || b.Time < settled*b.Step {
			repeats = 0
		}
		if last, b.Retried = b.Time, repeats >= sameTimeRun || halvings == most; b.Retried {
			return err
		}
	}
}
