package fd

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// terms are the members of a set that something can force. The others stay zero, and get no row.
type terms struct {
	position []int   // in the set, for each row; row 0 is the constant
	rowOf    []int32 // for each term of the set, or −1
	forced   []forcedRow
	tensor   *chaos.Tensor // of the whole set; nil for a linear equation
}

// forcedRow is the first-order term of a variable, which the noise drives directly.
type forcedRow struct {
	row, noise, mode int
	// extent is the largest value of the variable that the product can see, in standard deviations.
	extent float64
}

// power is a term in one variable. Other terms have the order 0.
type power struct{ variable, order int }

func newTerms(ctx context.Context, g *grid, set chaos.Set, memory float64) (*terms, error) {
	powers, err := listPowers(ctx, set)
	if err != nil {
		return nil, err
	}
	noises, live := len(g.sigma), make([]bool, len(powers))
	live[0] = true
	for k, p := range powers {
		if p.order == 1 && noises > 0 {
			live[k] = vec.MaxAbs(g.sigma[p.variable%noises]) > 0
		}
	}
	t := &terms{rowOf: make([]int32, len(powers))}
	if !g.eq.Linear {
		t.tensor, err = chaos.NewTensor(ctx, set, int(min(memory/bytesPerEntry, math.MaxInt32)))
		if errors.Is(err, chaos.ErrTooLarge) {
			return nil, fmt.Errorf("%w: the product tensor of the truncation (%v) does not fit in the %.3g MiB that are left, or its entries overflow: lower the order or the number of variables, or raise Settings.MemoryLimit",
				pde.ErrTooLarge, set, memory/(1<<20))
		} else if err != nil {
			return nil, err
		}
		for markForced(t.tensor, live) && ctx.Err() == nil {
		}
	}
	highest := make(map[int]int)
	for k, p := range powers {
		if t.rowOf[k] = -1; live[k] {
			t.rowOf[k], t.position = int32(len(t.position)), append(t.position, k)
			if p.order > 0 {
				highest[p.variable] = max(highest[p.variable], p.order)
			}
		}
	}
	for k, p := range powers {
		if live[k] && p.order == 1 {
			t.forced = append(t.forced, forcedRow{int(t.rowOf[k]), p.variable % noises, p.variable / noises, largestRoot(highest[p.variable] + 1)})
		}
	}
	return t, ctx.Err()
}

func listPowers(ctx context.Context, set chaos.Set) ([]power, error) {
	powers := make([]power, set.Len())
	for k := range powers {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		index := set.At(k)
		total := index.Order()
		for v, order := range index {
			if order > 0 && order == total {
				powers[k] = power{v, order}
			}
		}
	}
	return powers, nil
}

// markForced marks the terms that a product of two live terms forces, and reports whether any was new.
func markForced(t *chaos.Tensor, live []bool) (changed bool) {
	for r := range live {
		for e := t.Start[r]; !live[r] && e < t.Start[r+1]; e++ {
			if live[t.A[e]] && live[t.B[e]] {
				live[r], changed = true, true
			}
		}
	}
	return changed
}

// largestRoot returns the largest zero of the Hermite polynomial He_n.
func largestRoot(n int) float64 {
	nodes := make([]float64, n)
	quad.Hermite{}.FixedLocations(nodes, make([]float64, n), math.Inf(-1), math.Inf(1))
	return math.Sqrt2 * vec.MaxAbs(nodes)
}
