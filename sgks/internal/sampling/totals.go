package sampling

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
)

// mostPairs pairs of draws give total indices to a few hundredths of each, and fewestPairs to about a quarter.
const mostPairs, fewestPairs = 1024, 32

// Totals returns [source][time][point] the part of the variance that involves each source: the inputs,
// and then the Brownian motions. With u′ the solution in which that source alone is drawn anew,
// it is E(u − u′)²/2 (Jansen, Comput. Phys. Commun. 117, 1999). With all drawn anew that is the variance,
// and so most of the sampling error cancels when each part is scaled to the variance[time][point] that is known.
func (m *Model) Totals(ctx context.Context, variance [][]float64, work float64, o resolution.Options) ([][][]float64, error) {
	sources, size := m.Inputs+m.Motions, len(m.Times)*len(m.X)
	pairWork := float64(sources+2) * m.Work
	if fewestPairs*pairWork > work {
		return nil, fmt.Errorf("%w: the Sobol indices of %d sources need %d more path solves: use fewer noises, or solve with a Settings.TimeLimit of %.0f s",
			pde.ErrTooLarge, sources, fewestPairs*(sources+2), 1.1*fewestPairs*pairWork/resolution.Pace+1)
	}
	if err := pde.CheckMemory(2*float64(sources+m.Block)*float64(size), o.Memory, "the Sobol indices", "lower Settings.Frames"); err != nil {
		return nil, err
	}
	pairs := 1 << (bits.Len(uint(min(mostPairs, work/pairWork))) - 1)
	blocks, sums := (pairs+m.Block-1)/m.Block, make([]float64, (sources+1)*size)
	workers := int(max(1, min(int64(pool.Count(o.Workers)), o.Memory/8/int64((sources+m.Block)*size)-1)))
	err := pool.Ordered(ctx, workers, blocks, 1, func(_, block int) (func(), error) {
		lo, hi := pairs*block/blocks, pairs*(block+1)/blocks
		own, other, mixed := make([]Draw, hi-lo), make([]Draw, hi-lo), make([]Draw, hi-lo)
		for i := range own {
			pair := m.pair(lo + i)
			own[i], other[i] = pair[0], pair[1]
		}
		u, _, err := m.Solve(ctx, own)
		if err != nil {
			return nil, err
		}
		base, squares := make([][]float64, len(m.Times)), make([]float64, len(sums))
		for k, t := range m.Times {
			base[k] = u(m.X, t)
		}
		for source := range sources + 1 {
			for i, d := range own {
				switch mixed[i] = (Draw{Inputs: slices.Clone(d.Inputs), Paths: slices.Clone(d.Paths)}); {
				case source == sources:
					mixed[i] = other[i]
				case source < m.Inputs:
					mixed[i].Inputs[source] = other[i].Inputs[source]
				default:
					mixed[i].Paths[source-m.Inputs] = other[i].Paths[source-m.Inputs]
				}
			}
			if u, _, err = m.Solve(ctx, mixed); err != nil {
				return nil, err
			}
			for k, t := range m.Times {
				sum := squares[source*size+k*len(m.X):][:len(m.X)]
				for i, value := range u(m.X, t) {
					sum[i%len(sum)] += own[i/len(sum)].Weight * other[i/len(sum)].Weight * (value - base[k][i]) * (value - base[k][i])
				}
			}
		}
		return func() { floats.Add(sums, squares) }, ctx.Err()
	})
	var totals [][][]float64
	for table := range slices.Chunk(sums[:sources*size], size) {
		for i, whole := range sums[sources*size:] {
			if whole > 0 {
				table[i] *= variance[i/len(m.X)][i%len(m.X)] / whole
			}
		}
		totals = append(totals, slices.Collect(slices.Chunk(table, len(m.X))))
	}
	return totals, err
}
