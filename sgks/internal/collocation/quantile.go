package collocation

import (
	"math"

	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// tail is the probability beyond which a quantile is checked. Iterations that find them fail far out:
	// gonum's Beta jumps to 1, and its NoncentralT gives NaN.
	tail = 0.01
	// tailSlack is the part of a tail's probability by which a quantile may miss it.
	tailSlack = 0.01
)

// Checked returns a quantile function whose tails agree with the law's distribution function. A quantile that is not
// finite, or that lies too far out, is found again by bisection. One that lies further in is taken to be meant so.
// If the two functions disagree even where the tails begin, the quantiles are left as they are.
func Checked(quantile, cdf func(float64) float64) func(p float64) float64 {
	// beyond returns the probability of a value at least as far out as x, on the side −1 or 1.
	beyond := func(x, side float64) float64 {
		if side < 0 {
			return cdf(x)
		}
		return 1 - cdf(math.Nextafter(x, math.Inf(-1)))
	}
	low, high := quantile(tail), quantile(1-tail)
	if !(low <= high && min(beyond(low, -1), beyond(high, 1)) >= (1-tailSlack)*tail) {
		return quantile
	}
	return func(p float64) float64 {
		q, side, inner, rest := quantile(p), -1.0, low, p
		if p > 0.5 {
			side, inner, rest = 1, high, 1-p
		}
		if pde.Finite(q) && (rest >= tail || side*(q-inner) >= 0 && beyond(q, side) >= (1-tailSlack)*rest) {
			return q
		}
		if rest >= tail {
			inner = low + high - inner
		}
		outer := inner + side*max(high-low, math.SmallestNonzeroFloat64)
		for pde.Finite(outer) && beyond(outer, side) >= rest {
			inner, outer = outer, outer+2*(outer-inner)
		}
		for range halvings {
			if middle := (inner + outer) / 2; beyond(middle, side) >= rest {
				inner = middle
			} else {
				outer = middle
			}
		}
		return inner
	}
}
