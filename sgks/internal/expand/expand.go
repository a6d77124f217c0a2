package expand

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// Plan says how to compute an expansion.
type Plan struct {
	Nodes []int     // for each variable, its number of nodes or 0
	Floor float64   // the least weight of a node
	Inner chaos.Set // the terms in the variables without nodes
	// Terms lists the terms wanted. If it is zero, they are all that the nodes resolve,
	// less the smallest, whose root sum of squares is at most Prune.
	Terms chaos.Set
	Prune float64
	// Until, if not 0, is the last frame at which the inner terms other than the constant are computed.
	// Where an expansion has long ceased to hold, their Galerkin system may grow without bound.
	Until int
}

// Expansion is the outcome of a plan.
type Expansion struct {
	Terms  chaos.Set
	Frames [][]float64 // the saved row of each term
	// Trusted bounds each variable that has nodes.
	Trusted []float64
}

// term is a row of the transform and an inner term.
type term struct {
	outer, inner int
	size         float64
}

// Cost returns the work of a plan, in the unit of spectral.Cost, and the numbers that it must hold.
// Without the tensor of its inner terms, it leaves out their product.
func (e *Engine) Cost(p Plan, tensor *chaos.Tensor) (work, numbers float64) {
	entries := 0.0
	if tensor != nil {
		entries = float64(len(tensor.Value))
	}
	g, terms := newGrid(p.Nodes, p.Floor), p.Inner.Size()
	width, nodes, frames := float64(e.System.Width()), float64(e.System.Nodes), float64(e.Schedule.Frames()+1)
	kept := p.Terms.Size()
	if p.Terms.IsZero() {
		kept = float64(len(g.indices())) * terms / 2
	}
	row, share := spectral.Cost(e.System.Equation, e.System.Points), float64(cmp.Or(p.Until, e.Schedule.Frames()))/(frames-1)
	work = e.runs(g.points)*float64(e.Schedule.Steps)*(share*(terms*row+30*entries*nodes)+math.Ceil(1-share)*row) +
		3*kept*frames*width*float64(len(g.points))
	running := float64(min(len(g.points), 16)) * terms * (6*width + 3*nodes)
	return work, (float64(len(g.points))*terms+kept)*frames*width + running + 5*entries + kept*float64(p.Inner.Variables()+len(p.Nodes))
}

// Tensor returns the product tensor of the inner terms, or nil if there is only the constant.
func (e *Engine) Tensor(ctx context.Context, inner chaos.Set) (*chaos.Tensor, error) {
	switch {
	case inner.Len() == 1:
		return nil, nil
	case e.System.Equation.Linear:
		return &chaos.Tensor{Start: make([]int32, inner.Len()+1)}, nil
	}
	tensor, err := chaos.NewTensor(ctx, inner, int(e.Memory/40))
	if errors.Is(err, chaos.ErrTooLarge) {
		return nil, fmt.Errorf("%w: the product of %d terms would pass the memory limit: use a smaller Truncation, or raise Settings.MemoryLimit", pde.ErrTooLarge, inner.Len())
	}
	return tensor, err
}

// Run carries out the plan. The tensor is that of its inner terms.
func (e *Engine) Run(ctx context.Context, p Plan, tensor *chaos.Tensor) (*Expansion, error) {
	g := newGrid(p.Nodes, p.Floor)
	kept := slices.Sorted(maps.Keys(FirstOrder(p.Inner)))
	for v, count := range p.Nodes {
		if count > 1 {
			kept = append(kept, v)
		}
	}
	extra, err := e.tailFlux(ctx, kept)
	if err != nil {
		return nil, err
	}
	frames := e.Schedule.Frames()
	nodal, err := e.at(ctx, g.points, propagator{p.Inner, tensor, extra}, cmp.Or(p.Until, frames))
	if err != nil {
		return nil, err
	}
	if len(nodal) <= frames {
		late, err := e.at(ctx, g.points, propagator{inner: chaos.NewSet()}, frames)
		if err != nil {
			return nil, err
		}
		width := e.System.Width()
		for _, constants := range late[len(nodal):] {
			rows := make([]float64, len(nodal[0]))
			for q := range g.points {
				copy(rows[q*p.Inner.Len()*width:], constants[q*width:][:width])
			}
			nodal = append(nodal, rows)
		}
	}
	result := &Expansion{Terms: p.Terms, Frames: nodal, Trusted: g.trusted}
	var outer []chaos.Index
	var terms []term
	if p.Terms.IsZero() {
		outer = g.indices()
		if terms, err = e.prune(ctx, p, g, outer, nodal); err != nil {
			return nil, err
		}
		result.Terms = join(terms, outer, p.Inner)
	} else {
		terms, outer = locate(p)
	}

	// Each inner term needs the rows of the transform that its terms use.
	width, n, stride := e.System.Width(), len(g.points), p.Inner.Len()*e.System.Width()
	transform, matrices, places := g.transform(outer), make([][]float64, p.Inner.Len()), make([][]int, p.Inner.Len())
	for k, t := range terms {
		matrices[t.inner], places[t.inner] = append(matrices[t.inner], transform[t.outer*n:][:n]...), append(places[t.inner], k)
	}
	return result, pool.Run(ctx, e.Workers, len(nodal), func(_, frame int) error {
		rows, part := make([]float64, len(terms)*width), make([]float64, len(outer)*width)
		for a, place := range places {
			vec.Mul(len(place), width, n, matrices[a], n, nodal[frame][a*width:], stride, part, width)
			for i, k := range place {
				copy(rows[k*width:], part[i*width:][:width])
			}
		}
		result.Frames[frame] = rows
		return nil
	})
}

// prune returns the terms worth keeping. It keeps every inner term, so that the set names its own plan.
func (e *Engine) prune(ctx context.Context, p Plan, g *grid, outer []chaos.Index, nodal [][]float64) ([]term, error) {
	width, n, stride := e.System.Width(), len(g.points), p.Inner.Len()*e.System.Width()
	transform, terms, measure := g.transform(outer), make([]term, p.Inner.Len()*len(outer)), e.newRuler()
	err := pool.Run(ctx, e.Workers, p.Inner.Len(), func(_, a int) error {
		rows, sizes := make([]float64, len(outer)*width), make([]float64, len(outer))
		for third := 1; third <= 3; third++ {
			vec.Mul(len(outer), width, n, transform, n, nodal[third*cmp.Or(p.Until, len(nodal)-1)/3][a*width:], stride, rows, width)
			measure.raise(sizes, rows)
		}
		for k, size := range sizes {
			if order := outer[k].Order(); order == 0 || order == 1 && a == 0 {
				size = math.Inf(1)
			}
			terms[a*len(outer)+k] = term{k, a, size}
		}
		return nil
	})
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.size, b.size) })
	for dropped := 0.0; err == nil; terms = terms[1:] {
		if dropped += terms[0].size * terms[0].size; dropped > p.Prune*p.Prune {
			break
		}
	}
	return terms, err
}

// join sorts the terms by total order, earlier variables first, and returns them as a set.
func join(terms []term, outer []chaos.Index, inner chaos.Set) chaos.Set {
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
	return chaos.NewSet(indices...)
}

// ruler measures rows by the mean of their size over x.
type ruler struct {
	x      []float64
	sample pde.Sampler
}

func (e *Engine) newRuler() ruler {
	x := e.System.Grid()
	if e.System.Width() <= 64 {
		x = pde.Thin(x, 100)
	}
	return ruler{x, e.System.Sampler(x)}
}

// raise lifts each of sizes to that of its row, if that is larger.
func (r ruler) raise(sizes, rows []float64) {
	values := make([]float64, len(sizes)*len(r.x))
	r.sample(values, rows, len(sizes))
	for k := range sizes {
		sizes[k] = max(sizes[k], pde.MeanDistance(r.x, values[k*len(r.x):], nil))
	}
}
