package sgks

import (
	"fmt"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/sampling"
)

func expansionMissed(r *adaptive.Result, until, largest float64, advice string) error {
	late := ""
	if r.Cut > 0 {
		late = fmt.Sprintf(" (most of its terms are dropped after t = %.4g)", r.Cut)
	}
	return fmt.Errorf("%w: the expansion holds to %.3g only up to t = %.4g, and its error reaches %.2g%s: %s, or use Ensemble for the mean and variance",
		ErrAccuracy, r.Tolerance, until, largest, late, advice)
}

// pathsMissed returns the ErrAccuracy of path solves that hold only up to some time, or nil.
func pathsMissed(s *sampling.Solver) error {
	if s.Horizon() == s.Equation.T {
		return nil
	}
	cause := fmt.Sprintf("%d modes in x and a time step of %.3g are not enough: loosen Tolerance, leave Points and TimeStep at 0, or raise TimeLimit", s.Points, s.Step)
	if s.Choice.Predictable < s.Equation.T {
		cause = "small differences grow quickly here, as in chaos, so that the later part is at best a typical solution and not the one of this path: shorten T, or use Ensemble for statistics"
	}
	return fmt.Errorf("%w: the solution holds to %.3g only up to t = %.4g; %s", ErrAccuracy, s.Tolerance, s.Horizon(), cause)
}

// statisticsMissed is pathsMissed for a solver whose paths are only averaged.
func statisticsMissed(s *sampling.Solver) error {
	if s.Sound() {
		return nil
	}
	return pathsMissed(s)
}
