package sgks

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
)

// shortfall is the time up to which a result meets its tolerance, with the ErrAccuracy if that is before T.
// The message names what stopped the solve, and only cures that help against that.
type shortfall struct {
	until float64
	err   error
}

// or returns the shortfall if it has an error, and else the other.
func (s shortfall) or(other func() shortfall) shortfall {
	if s.err != nil {
		return s
	}
	return other()
}

// expansionMissed returns the shortfall of an expansion that has been checked.
func (t *task) expansionMissed(r *adaptive.Result) shortfall {
	until := r.Errors.Horizon(r.Tolerance)
	if until == t.eq.T {
		return shortfall{until: until}
	}
	var cause string
	switch {
	case !r.Tail:
		cause = "finite differences refine nothing: use the zero Settings with that Tolerance"
	case r.Unresolved != nil:
		cause = t.resolutionCause(r.Unresolved, r.Errors.Largest())
	case !t.settings.Truncation.IsZero():
		cause = "the terms are too few: enlarge the Truncation or leave it to the solver"
	case r.Needs.Memory > t.options.Memory:
		cause = fmt.Sprintf("the terms that it needs do not fit in memory: raise MemoryLimit to %d<<20, or leave Method at Automatic", r.Needs.Memory>>20+1)
	case r.Needs.Time > t.options.Duration():
		_, limit := roughly(r.Needs.Time.Seconds())
		cause = fmt.Sprintf("the terms that it needs take too long: raise TimeLimit to %s", limit)
		if t.options.TimeLimit == 0 {
			cause += ", or leave Method at Automatic"
		}
	default:
		cause = "u depends on the noise too strongly for any expansion within reach: shorten T, or leave Method at Automatic, which samples paths"
	}
	late := ""
	if r.Cut > 0 {
		late = fmt.Sprintf(" (most of its terms are dropped after t = %.4g)", r.Cut)
	}
	subject := "expansion"
	if r.Terms.Len() == 1 {
		subject = "solution"
	}
	return shortfall{until, fmt.Errorf("%w: the %s holds to %.3g only up to t = %.4g, and its error reaches %.2g%s; %s",
		ErrAccuracy, subject, r.Tolerance, until, r.Errors.Largest(), late, cause)}
}

// sampleMissed returns the shortfall of a sample.
func (t *task) sampleMissed(s *sampling.Sample, solver *sampling.Solver) shortfall {
	tolerance := solver.Tolerance
	until, largest := resolution.Horizon(s.Times, s.Errors, tolerance), slices.Max(s.Errors)
	if until == t.eq.T {
		return t.scant(s.Scant)
	}
	var cause string
	switch {
	case !math.IsInf(s.Needed, 1):
		wait, _ := roughly(s.Needed / resolution.Pace)
		_, limit := roughly(forecastMargin * max(s.Needed/resolution.Pace, t.options.TimeLimit.Seconds()))
		cause = fmt.Sprintf("the tolerance would take about %s of one core: set TimeLimit to %s, or Tolerance to %g", wait, limit, roundUp(largest))
	case solver.Choice == nil:
		cause = "finite differences refine nothing: use a finer Spacing, or the Spectral scheme"
	default:
		cause = t.levelCause(solver.Choice, 0)
	}
	return shortfall{until, fmt.Errorf("%w: the mean and the deviation of %d paths hold to %.3g only up to t = %.4g, and %s; %s",
		ErrAccuracy, s.Count, tolerance, until, reaches(largest), cause)}
}

// scant returns the shortfall of a result that meets its tolerance, but may have had too few draws to meet the rare events in its inputs.
func (t *task) scant(scant bool) shortfall {
	if !scant {
		return shortfall{until: t.eq.T}
	}
	_, limit := roughly(forecastMargin * forecastMargin * sampling.EventBudget(t.options) / resolution.Pace)
	return shortfall{t.eq.T, fmt.Errorf("%w: the time allows too few draws of the inputs to rule out a rare event, such as a threshold: raise TimeLimit to %s", ErrAccuracy, limit)}
}

// reaches words the largest error.
func reaches(largest float64) string {
	if math.IsInf(largest, 1) {
		return "the later error is unknown"
	}
	return fmt.Sprintf("the error reaches %.2g", largest)
}

// forecastMargin allows for a forecast that is off, and for the last round of a sample, which adds up to half.
const forecastMargin = 2

// pathsMissed returns the shortfall of path solves.
func (t *task) pathsMissed(s *sampling.Solver) shortfall {
	until := s.Horizon()
	if until == t.eq.T {
		return shortfall{until: until}
	}
	first := ""
	if c := s.Choice; until == 0 && !math.IsInf(c.Errors[1], 1) {
		first = fmt.Sprintf(", and to %.3g up to the first time that was checked, %.4g", c.Errors[1], c.Times[1])
	}
	return shortfall{until, fmt.Errorf("%w: the solution holds to %.3g only up to t = %.4g%s; %s", ErrAccuracy, s.Tolerance, until, first, t.resolutionCause(s.Choice, 0))}
}

// statisticsMissed is pathsMissed for a solver whose paths are only averaged.
func (t *task) statisticsMissed(s *sampling.Solver) error {
	if s.Sound() {
		return nil
	}
	return t.pathsMissed(s).err
}

// resolutionCause says why single paths miss their tolerance.
func (t *task) resolutionCause(c *resolution.Choice, measured float64) string {
	if c.Predictable < t.eq.T {
		cause := "small differences grow quickly here, as in chaos, so that the later part is at best a typical solution and not the one of this path: shorten T"
		if t.eq.Noises() > 0 && !t.eq.Galilean { // otherwise all paths share the one solution that is lost
			cause += ", or take statistics from Solve or Ensemble"
		}
		return cause
	}
	return t.levelCause(c, measured)
}

// levelCause says why a convergence study has stopped short. A check may have measured a larger error than the study did.
func (t *task) levelCause(c *resolution.Choice, measured float64) string {
	if errors.Is(c.Stop, ErrUnstable) && !t.byHand() {
		return "finer runs blow up, and so the solution itself may: shorten T, or choose boundary conditions that feed in no energy"
	}
	var cures []string
	if t.byHand() {
		cures = append(cures, "leave Points and TimeStep at 0")
	} else if !c.RoundOff && measured < 2*slices.Max(c.Errors) {
		cures = append(cures, "raise TimeLimit and MemoryLimit")
	}
	if largest := max(measured, slices.Max(c.Errors)); !math.IsInf(largest, 1) {
		cures = append(cures, fmt.Sprintf("loosen Tolerance to %g", roundUp(2*largest)))
	}
	cause := fmt.Sprintf("%d modes in x and a time step of %.3g are not enough", c.Points, t.eq.T/float64(c.Steps))
	if c.RoundOff {
		cause = "round-off allows no more"
	}
	return cause + ": " + strings.Join(cures, ", or ")
}

// roundUp returns the next of 1, 2 and 5 times a power of ten.
func roundUp(x float64) float64 {
	exponent := int(math.Floor(math.Log10(x)))
	for _, leading := range []float64{1, 2, 5, 10} {
		rounded := leading * math.Pow10(exponent)
		if exponent < 0 { // dividing by an exact power gives the nearest float64
			rounded = leading / math.Pow10(-exponent)
		}
		if rounded >= x {
			return rounded
		}
	}
	return x
}

// roughly writes a time, rounded up, in words and in Go.
func roughly(seconds float64) (words, code string) {
	size, symbol, name := time.Second, "s", "Second"
	if seconds > 2*time.Hour.Seconds() {
		size, symbol, name = time.Hour, "h", "Hour"
	} else if seconds > 2*time.Minute.Seconds() {
		size, symbol, name = time.Minute, "min", "Minute"
	}
	count := math.Ceil(seconds / size.Seconds())
	return fmt.Sprintf("%.0f %s", count, symbol), fmt.Sprintf("%.0f*time.%s", count, name)
}
