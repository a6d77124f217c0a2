package chaos

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// Tensor squares an expansion and projects the result on the same set. Row r holds the entries
// e from Start[r] up to Start[r+1], and
//
//	(u²)_r = Σ Value[e]·u[A[e]]·u[B[e]].
//
// Each pair of terms appears once, with A ≤ B, and Value is E[T_A T_B T_r], doubled where A < B.
// So the product of two expansions is (uv)_r = Σ Value[e]·(u[A[e]]·v[B[e]] + u[B[e]]·v[A[e]])/2.
// No entry is left out for being small.
type Tensor struct {
	Start, A, B []int32
	Value       []float64
}

// rowFinder calls emit with E[T_a T_b T_r] for every a ≤ b at which that is not zero.
type rowFinder func(r int, emit func(a, b int32, mean float64))

// NewTensor returns the product tensor of a set. It counts before it allocates, and returns
// ErrTooLarge if the entries, or the work space to find them, would exceed maxEntries.
func NewTensor(ctx context.Context, s Set, maxEntries int) (*Tensor, error) {
	if s.IsZero() {
		return nil, errors.New("chaos: the zero Set has no tensor: choose a set, such as TotalOrder(4, 2)")
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	maxEntries = min(maxEntries, math.MaxInt32)
	tooLarge := fmt.Errorf("%w: the product tensor of the set (%v) needs more than %d entries: lower the order or the number of variables", ErrTooLarge, s, maxEntries)
	// Every term but the constant has an entry in its own row and in row 0.
	if s.Size() > maxTerms || 2*s.Size()-1 > float64(maxEntries) {
		return nil, tooLarge
	}
	terms := s.listing().terms
	var find rowFinder
	switch n, splits := float64(len(terms)), countSplits(terms); {
	case n <= 1000 && splits > n*n*n:
		find = searchRows(terms)
	case splits > 2*float64(maxEntries)+1e4 || splits > math.MaxInt32:
		return nil, tooLarge
	default:
		table, err := newSplitTable(ctx, terms)
		if err != nil {
			return nil, err
		}
		find = table.row
	}

	t, total := &Tensor{Start: make([]int32, len(terms)+1)}, 0
	count := func(int32, int32, float64) { total++ }
	for r := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if find(r, count); total > maxEntries {
			return nil, tooLarge
		}
		t.Start[r+1] = int32(total)
	}
	if err := t.fill(ctx, find); err != nil {
		return nil, err
	}
	return t, nil
}

// fill makes the entries, once Start is known.
func (t *Tensor) fill(ctx context.Context, find rowFinder) error {
	rows := len(t.Start) - 1
	total := t.Start[rows]
	t.A, t.B, t.Value = make([]int32, 0, total), make([]int32, 0, total), make([]float64, 0, total)
	overflow := false
	add := func(a, b int32, mean float64) {
		if a != b {
			mean *= 2
		}
		overflow = overflow || math.IsInf(mean, 0)
		t.A, t.B, t.Value = append(t.A, a), append(t.B, b), append(t.Value, mean)
	}
	for r := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if find(r, add); overflow {
			return fmt.Errorf("%w: a product of three terms overflows: lower the order", ErrTooLarge)
		}
	}
	return nil
}

// searchRows tries every pair. It serves sets of a few terms with very many factors each.
func searchRows(terms []term) rowFinder {
	return func(r int, emit func(a, b int32, mean float64)) {
		for a := range terms {
			for b := a; b < len(terms); b++ {
				if mean := tripleOf([3]term{terms[a], terms[b], terms[r]}); mean != 0 {
					emit(int32(a), int32(b), mean)
				}
			}
		}
	}
}

// tripleOf returns the mean of the product of three Wick polynomials.
func tripleOf(terms [3]term) float64 {
	product := 1.0
	for len(terms[0])+len(terms[1])+len(terms[2]) > 0 {
		v := int32(math.MaxInt32)
		for _, t := range terms {
			if len(t) > 0 {
				v = min(v, t[0].variable)
			}
		}
		var orders [3]int
		for k, t := range terms {
			if len(t) > 0 && t[0].variable == v {
				orders[k], terms[k] = int(t[0].order), t[1:]
			}
		}
		mean := Triple(orders[0], orders[1], orders[2])
		if mean == 0 {
			return 0
		}
		product *= mean
	}
	return product
}
