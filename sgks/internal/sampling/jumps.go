package sampling

import (
	"context"
	"math"
	"slices"
)

// gapBins is the number of parts into which the values at a point are sorted. A narrower gap is no wider than the
// scramblings can tell.
const gapBins = 16

// jump holds [time][point] how far one stray draw moves the sum of u, and that of its square.
type jump struct{ sum, squares [][]float64 }

// findJumps looks for a threshold in the inputs, within each stratum: a gap between the values of the members and of the odd draws.
func (s *sampler) findJumps(ctx context.Context) (*jump, error) {
	odd, _, err := s.Solve(ctx, s.Odd)
	if err != nil {
		return nil, err
	}
	rows, n := make([][]int, max(1, len(s.Boxes))), len(s.X)
	for i := range s.members.Len() {
		box, _ := s.locate(i / Scramblings)
		rows[box] = append(rows[box], i)
	}
	for i, d := range s.Odd {
		box := s.find(d.Inputs)
		rows[box] = append(rows[box], s.members.Len()+i)
	}
	j := new(jump)
	for _, t := range s.Times {
		values, sum, squares := append(s.members.Values(s.X, t), odd(s.X, t)...), make([]float64, n), make([]float64, n)
		for box, own := range rows {
			for i, gap := range widestGaps(values, own, n) {
				sum[i], squares[i] = max(sum[i], s.weight(box)*gap), max(squares[i], s.weight(box)*gap*gap)
			}
		}
		j.sum, j.squares = append(j.sum, sum), append(j.squares, squares)
	}
	return j, ctx.Err()
}

// widestGaps returns, at each of n points, the widest gap between the values of some rows.
func widestGaps(values []float64, rows []int, n int) []float64 {
	type span struct{ low, high float64 }
	empty := span{math.Inf(1), math.Inf(-1)}
	widen := func(s *span, v float64) { s.low, s.high = min(s.low, v), max(s.high, v) }
	whole, bins, gaps := slices.Repeat([]span{empty}, n), slices.Repeat([]span{empty}, n*gapBins), make([]float64, n)
	for _, r := range rows {
		for i, v := range values[r*n:][:n] {
			widen(&whole[i], v)
		}
	}
	for _, r := range rows {
		for i, v := range values[r*n:][:n] {
			if share := (v - whole[i].low) / (whole[i].high - whole[i].low); share >= 0 {
				widen(&bins[i*gapBins+min(gapBins-1, int(share*gapBins))], v)
			}
		}
	}
	for i := range gaps {
		last := whole[i].low
		for _, bin := range bins[i*gapBins:][:gapBins] {
			if bin != empty {
				gaps[i], last = max(gaps[i], bin.low-last), bin.high
			}
		}
	}
	return gaps
}
