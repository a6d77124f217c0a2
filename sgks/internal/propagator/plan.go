package propagator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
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

// Cost returns the work of a plan, in the unit of spectral.Cost, and the numbers that it must hold.
// Without the tensor of its inner terms, it leaves out their product.
func (e *Engine) Cost(p Plan, tensor *chaos.Tensor) (work, numbers float64) {
	entries := 0.0
	if tensor != nil {
		entries = float64(len(tensor.Value))
	}
	points, terms, last := NewGrid(p.Nodes, p.Floor).Points, p.Inner.Size(), cmp.Or(p.Until, e.Schedule.Frames())
	n, width, nodes, frames := float64(len(points)), float64(e.System.Width()), float64(e.System.Nodes), float64(e.Schedule.Frames()+1)
	outer, kept := 1.0, p.Terms.Size()
	for _, count := range p.Nodes {
		outer *= float64(max(count, 1))
	}
	if p.Terms.IsZero() {
		kept = outer * terms / 2 // pruning leaves about half
	}
	row, share := spectral.Cost(e.System.Equation, e.System.Points)+channelWork*float64(len(e.System.Channels))*width, float64(last)/(frames-1)
	step := share*(terms*row+entryWork*entries*nodes) + math.Ceil(1-share)*row
	work = e.Runs(points, p.Inner, last)*float64(e.Schedule.Steps)*step + transformWork*kept*frames*width*n
	saved, running := (n*terms+kept)*frames*width, min(n, concurrentRuns)*terms*(modeArrays*width+pointArrays*nodes)
	return work, saved + running + outer*n + entrySize*entries + kept*float64(p.Inner.Variables()+len(p.Nodes))
}

// Tensor returns the product tensor of the inner terms, or nil if there is only the constant.
func (e *Engine) Tensor(ctx context.Context, inner chaos.Set) (*chaos.Tensor, error) {
	switch {
	case inner.Len() == 1:
		return nil, nil
	case e.System.Equation.Linear:
		return &chaos.Tensor{Start: make([]int32, inner.Len()+1)}, nil
	}
	tensor, err := chaos.NewTensor(ctx, inner, int(e.Memory/(8*entrySize)))
	if errors.Is(err, chaos.ErrTooLarge) {
		return nil, fmt.Errorf("%w: the product of %d terms would pass the memory limit: use a smaller Truncation, or raise Settings.MemoryLimit", pde.ErrTooLarge, inner.Len())
	}
	return tensor, err
}

// Run carries out the plan. The tensor is that of its inner terms.
func (e *Engine) Run(ctx context.Context, p Plan, tensor *chaos.Tensor) (*Expansion, error) {
	g := NewGrid(p.Nodes, p.Floor)
	var kept []int
	for _, f := range FirstOrders(p.Inner) {
		kept = append(kept, f.Variable)
	}
	for v, count := range p.Nodes {
		if count > 1 {
			kept = append(kept, v)
		}
	}
	source, err := e.tailFlux(ctx, kept)
	if err != nil {
		return nil, err
	}
	frames := e.Schedule.Frames()
	nodal, err := e.solve(ctx, g.Points, galerkin{p.Inner, tensor, source}, cmp.Or(p.Until, frames))
	if err != nil {
		return nil, err
	}
	if len(nodal) <= frames {
		late, err := e.Collocate(ctx, g.Points, frames)
		if err != nil {
			return nil, err
		}
		width := e.System.Width()
		for _, constants := range late[len(nodal):] {
			rows := make([]float64, len(nodal[0]))
			for q := range g.Points {
				copy(rows[q*p.Inner.Len()*width:], constants[q*width:][:width])
			}
			nodal = append(nodal, rows)
		}
	}
	return e.transform(ctx, p, g, nodal)
}
