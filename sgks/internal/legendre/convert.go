package legendre

import (
	"math"
	"sync"
)

// seriesFrom is the argument from which the asymptotic series of Λ is good to round-off.
const seriesFrom = 18

// lambda returns Λ(z) = Γ(z + ½)/Γ(z + 1) for z ≥ 0. A difference of logarithms would lose digits.
func lambda(z float64) float64 {
	if z < seriesFrom {
		return math.Gamma(z+0.5) / math.Gamma(z+1)
	}
	w := 1 / ((z + 0.25) * (z + 0.25))
	return (1 + w*(-1.0/64+w*(21.0/8192+w*(-671.0/524288+w*(180323.0/134217728-w*20898423.0/8589934592))))) / math.Sqrt(z+0.25)
}

// chebyshevIn returns the coefficient of T_j in P_k, for an even k − j ≥ 0. It is to be halved for j = 0.
func chebyshevIn(j, k float64) float64 { return 2 / math.Pi * lambda((k-j)/2) * lambda((k+j)/2) }

// legendreIn returns the coefficient of P_j in T_k, for an even k − j ≥ 0.
func legendreIn(j, k float64) float64 {
	switch k {
	case 0:
		return 1
	case j:
		return math.SqrtPi / (2 * lambda(j))
	}
	return -k * (j + 0.5) / ((k + j + 1) * (k - j)) * lambda((k-j-2)/2) * lambda((k+j-1)/2)
}

// conversion is a triangular matrix that keeps the even and the odd degrees apart.
type conversion struct {
	halves [2]*triangle
	// A lower triangle is an upper one whose indices run backwards, from first in steps of −1.
	first, step int
}

// newConversion returns the function that makes, on its first call, y_j = Σ_{k ≥ j} entry(j, k)·x_k
// on n numbers, or its transpose.
func newConversion(n int, entry func(j, k float64) float64, transpose bool) func() *conversion {
	return sync.OnceValue(func() *conversion {
		c := &conversion{step: 1}
		if size, _ := padded((n + 1) / 2); transpose {
			c.first, c.step = size-1, -1
		}
		for parity := range c.halves {
			degree := func(i float64) float64 { return 2*(float64(c.first)+float64(c.step)*i) + float64(parity) }
			c.halves[parity] = newTriangle((n+1)/2, func(j, k float64) float64 {
				return entry(min(degree(j), degree(k)), max(degree(j), degree(k)))
			})
		}
		return c
	})
}

// conversionWork returns the room that apply needs for n numbers.
func conversionWork(n int) []float64 {
	size, _ := padded((n + 1) / 2)
	return make([]float64, 4*size)
}

// apply converts the row in place.
func (c *conversion) apply(row, work []float64) {
	for parity, t := range c.halves {
		x, y := work[:t.size], work[t.size:2*t.size]
		clear(x)
		for i, k := c.first, parity; k < len(row); i, k = i+c.step, k+2 {
			x[i] = row[k]
		}
		t.apply(y, x, work[2*t.size:])
		for i, k := c.first, parity; k < len(row); i, k = i+c.step, k+2 {
			row[k] = y[i]
		}
	}
}
