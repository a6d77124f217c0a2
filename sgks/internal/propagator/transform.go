package propagator

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/vec"
)

// term is a row of the transform and an inner term.
type term struct {
	outer, inner int
	size         float64
}

// transform turns the rows at the nodes into those of the plan's terms.
func (e *Engine) transform(ctx context.Context, p Plan, g *Grid, nodal [][]float64) (*Expansion, error) {
	result := &Expansion{Terms: p.Terms, Trusted: g.trusted}
	var terms []term
	var matrix []float64
	var indices []chaos.Index
	if p.Terms.IsZero() {
		outer := g.Indices()
		matrix = g.Transform(outer)
		var err error
		if terms, err = e.prune(ctx, p, outer, matrix, nodal); err != nil {
			return nil, err
		}
		indices = join(terms, outer, p.Inner)
	} else {
		var outer []chaos.Index
		terms, outer = locate(p)
		matrix = g.Transform(outer)
	}

	// The terms that share an inner term make one product.
	width, n, stride := e.System.Width(), len(g.Points), p.Inner.Len()*e.System.Width()
	places := make([][]int, p.Inner.Len())
	for k, t := range terms {
		places[t.inner] = append(places[t.inner], k)
	}
	result.Frames = make([][]float64, len(nodal))
	return result, pool.Run(ctx, e.Workers, len(nodal)+1, func(_, job int) error {
		if job == 0 {
			if indices != nil {
				result.Terms = chaos.NewSet(indices...)
			}
			return nil
		}
		frame := make([]float64, len(terms)*width)
		scratch := vec.NewScratch()
		defer scratch.Release()
		part, rows := scratch.Zeros(chunk*n), scratch.Zeros(chunk*width)
		for inner := range places {
			for some := range slices.Chunk(places[inner], chunk) {
				for r, k := range some {
					copy(part[r*n:][:n], matrix[terms[k].outer*n:])
				}
				vec.Mul(len(some), width, n, part, n, nodal[job-1][inner*width:], stride, rows, width)
				for r, k := range some {
					copy(frame[k*width:][:width], rows[r*width:])
				}
			}
		}
		result.Frames[job-1] = frame
		return ctx.Err()
	})
}

// prune returns all terms but the smallest, whose root sum of squares is at most Prune.
// It keeps every inner term, so that the set names its own plan.
func (e *Engine) prune(ctx context.Context, p Plan, outer []chaos.Index, matrix []float64, nodal [][]float64) ([]term, error) {
	width, n, stride := e.System.Width(), len(matrix)/len(outer), p.Inner.Len()*e.System.Width()
	terms, chunks := make([]term, p.Inner.Len()*len(outer)), (len(outer)+chunk-1)/chunk
	err := pool.Run(ctx, e.Workers, p.Inner.Len()*chunks, func(_, i int) error {
		a, first := i/chunks, i%chunks*chunk
		count := min(chunk, len(outer)-first)
		rows, sizes := make([]float64, count*width), make([]float64, count)
		for k := 1; k <= pruneTimes; k++ {
			vec.Mul(count, width, n, matrix[first*n:], n, nodal[k*cmp.Or(p.Until, len(nodal)-1)/pruneTimes][a*width:], stride, rows, width)
			e.MaxNorms(sizes, rows)
		}
		for r, size := range sizes {
			if order := outer[first+r].Order(); order == 0 || order == 1 && a == 0 {
				size = math.Inf(1)
			}
			terms[a*len(outer)+first+r] = term{first + r, a, size}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.size, b.size) })
	for dropped := 0.0; ; terms = terms[1:] {
		if dropped += terms[0].size * terms[0].size; dropped > p.Prune*p.Prune {
			return terms, nil
		}
	}
}

// join sorts the terms by total order, earlier variables first, and returns their indices.
func join(terms []term, outer []chaos.Index, inner chaos.Set) []chaos.Index {
	type entry struct {
		term
		index chaos.Index
		order int
	}
	entries := make([]entry, len(terms))
	for k, t := range terms {
		index := inner.At(t.inner)
		index = append(index, make(chaos.Index, max(0, len(outer[0])-len(index)))...)
		for v, order := range outer[t.outer] {
			index[v] += order
		}
		entries[k] = entry{t, index, index.Order()}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.order != b.order {
			return a.order - b.order
		}
		return slices.Compare(b.index, a.index)
	})
	indices := make([]chaos.Index, len(terms))
	for k, e := range entries {
		terms[k], indices[k] = e.term, e.index
	}
	return indices
}

// MaxNorms sets each of sizes to the mean of |row| over x, if that is larger. It is safe for concurrent use.
func (e *Engine) MaxNorms(sizes, rows []float64) {
	x, width := e.System.Grid(), e.System.Width()
	if width <= normWidth {
		x = pde.Thin(x, normPoints)
	}
	scratch := vec.NewScratch()
	defer scratch.Release()
	values := scratch.Zeros(min(len(sizes), normRows) * len(x))
	for part := range slices.Chunk(sizes, normRows) {
		values, rows = e.View.Evaluate(values, rows[:len(part)*width], x), rows[len(part)*width:]
		for k := range part {
			part[k] = max(part[k], pde.MeanDistance(x, values[k*len(x):], nil))
		}
	}
}
