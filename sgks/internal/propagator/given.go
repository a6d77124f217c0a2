package propagator

import (
	"context"
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
)

// Given returns the plan and its tensor for terms that the user chose, with their nodes or nil.
func (e *Engine) Given(ctx context.Context, terms chaos.Set, nodes []int, floor float64) (Plan, *chaos.Tensor, error) {
	what, cure := fmt.Sprintf("%.4g terms", terms.Size()), "use a smaller Truncation or fewer Frames"
	if err := pde.CheckMemory(terms.Size()*float64((e.Schedule.Frames()+1+modeArrays)*e.System.Width()+terms.Variables()), e.Memory, what, cure); err != nil {
		return Plan{}, nil, err
	}
	orders := highestOrders(terms, max(terms.Variables(), len(nodes)))
	p := Plan{Nodes: slices.Clone(nodes), Floor: floor, Terms: terms}
	if nodes == nil && !e.System.Equation.Linear {
		p.Nodes = stiffNodes(orders, terms.Size())
	}
	total := 1.0
	for v, count := range p.Nodes {
		if count < 0 || count > 0 && count <= orders[v] {
			return p, nil, fmt.Errorf("%w: Nodes[%d] is %d, and the Truncation has order %d in that variable: use at least %d nodes, or 0",
				pde.ErrInvalid, v, count, orders[v], orders[v]+1)
		}
		total *= float64(max(count, 1))
	}
	if err := pde.CheckMemory(total*float64(len(p.Nodes)+e.System.Width()), e.Memory, fmt.Sprintf("%.4g nodes", total), "use fewer Nodes"); err != nil {
		return p, nil, err
	}
	inner := make([]chaos.Index, terms.Len())
	for k := range inner {
		_, inner[k] = split(terms.At(k), p.Nodes)
	}
	p.Inner = chaos.NewSet(inner...)
	_, numbers := e.Cost(p, nil)
	if err := pde.CheckMemory(numbers, e.Memory, what, cure); err != nil {
		return p, nil, err
	}
	tensor, err := e.Tensor(ctx, p.Inner)
	return p, tensor, err
}

// stiffNodes gives nodes to the variables of high order: by the 3/2 rule, so that products do not alias.
func stiffNodes(orders []int, terms float64) []int {
	var nodes []int
	total := 1.0
	for v, order := range orders {
		if count := order + 1 + order/2; order > stiffOrder && total*float64(count) <= nodesPerTerm*terms+spareNodes && v < mostOuter {
			nodes = append(append(nodes, make([]int, v-len(nodes))...), count)
			total *= float64(count)
		}
	}
	return nodes
}

// split returns the orders of an index in the variables with nodes, and in the others.
func split(index chaos.Index, nodes []int) (outer, inner chaos.Index) {
	outer = make(chaos.Index, len(nodes))
	for v, count := range nodes {
		if count > 0 && v < len(index) {
			outer[v], index[v] = index[v], 0
		}
	}
	return outer, index
}

// locate returns the plan's terms in their order, and the outer indices to which they refer.
func locate(p Plan) (terms []term, outer []chaos.Index) {
	places := map[string]int{}
	for k := range p.Terms.Len() {
		a, b := split(p.Terms.At(k), p.Nodes)
		place, ok := places[a.String()]
		if !ok {
			place, places[a.String()], outer = len(outer), len(outer), append(outer, a)
		}
		inner, _ := p.Inner.Find(b)
		terms = append(terms, term{outer: place, inner: inner})
	}
	return terms, outer
}
