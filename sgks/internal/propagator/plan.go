package propagator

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
	g, terms := NewGrid(p.Nodes, p.Floor), p.Inner.Size()
	width, nodes, frames := float64(e.System.Width()), float64(e.System.Nodes), float64(e.Schedule.Frames()+1)
	outer, kept := 1.0, p.Terms.Size()
	for _, count := range p.Nodes {
		outer *= float64(max(count, 1))
	}
	if p.Terms.IsZero() {
		kept = outer * terms / 2
	}
	row, share := spectral.Cost(e.System.Equation, e.System.Points), float64(cmp.Or(p.Until, e.Schedule.Frames()))/(frames-1)
	// Each Brownian motion costs a little in every driven row.
	row += 20 * float64(len(e.System.Channels)) * width
	work = e.Runs(g.Points, p.Inner, cmp.Or(p.Until, e.Schedule.Frames()))*float64(e.Schedule.Steps)*(share*(terms*row+30*entries*nodes)+math.Ceil(1-share)*row) +
		3*kept*frames*width*float64(len(g.Points))
	running := float64(min(len(g.Points), 16)) * terms * (6*width + 3*nodes)
	return work, (float64(len(g.Points))*terms+kept)*frames*width + running + outer*float64(len(g.Points)) + 5*entries + kept*float64(p.Inner.Variables()+len(p.Nodes))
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
	g := NewGrid(p.Nodes, p.Floor)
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
	nodal, err := e.at(ctx, g.Points, galerkin{p.Inner, tensor, extra}, cmp.Or(p.Until, frames))
	if err != nil {
		return nil, err
	}
	if len(nodal) <= frames {
		late, err := e.at(ctx, g.Points, galerkin{inner: chaos.NewSet()}, frames)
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
