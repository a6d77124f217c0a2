package truncation

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/propagator"
)

// Frames returns the frames of the schedule for which Choose can plan, from 0. Callers must not change them.
func (p *Planner) Frames() []int { return p.frames }

// Choose returns the smallest plan that should hold the error under target up to one of the Frames,
// and false if there is none.
func (p *Planner) Choose(ctx context.Context, target float64, frame int) (propagator.Plan, bool, error) {
	if err := ctx.Err(); err != nil {
		return propagator.Plan{}, false, err
	}
	until := min(2*frame, p.probe.Schedule.Frames()) // the error grows gradually past the frame
	frame = slices.Index(p.frames, frame)
	slopes := p.slopes[frame]
	ranked := make([]int, len(slopes))
	for v := range ranked {
		ranked[v] = v
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(slopes[b], slopes[a]) })
	plan, reached := propagator.Plan{Floor: p.floor, Prune: pruneShare * target, Inner: chaos.NewSet(), Until: until}, true
	if slopes[ranked[0]] == 0 {
		return plan, true, nil
	}
	for outer, product := 0, 1; ; outer++ {
		v, small := ranked[0], nodeShare*target/math.Sqrt(float64(outer+1))
		sizes, err := p.along(ctx, v, frame, small)
		if err != nil {
			return plan, false, err
		}
		// Aliasing at the nodes doubles the square of what the orders left out hold.
		count := len(sizes)
		for count > 2 && math.Sqrt2*floats.Norm(sizes[count-1:], 2) <= small {
			count--
		}
		if count <= leadingOrder+1 || outer > 0 && count <= innerOrder+1 {
			inner, ok := p.innerTerms(frame, ranked, sizes, innerShare*target)
			plan.Inner = inner
			return plan, reached && ok, nil
		}
		if product *= count; product > mostNodes {
			return plan, false, nil
		}
		plan.Nodes = append(plan.Nodes, make([]int, max(0, v+1-len(plan.Nodes)))...)
		plan.Nodes[v], ranked, reached = count, ranked[1:], reached && count < len(sizes)
	}
}

// candidate is a term, as the ranks of its variables in increasing order, with repeats.
type candidate struct {
	ranks  []int
	size   float64
	paired bool // the size is that which pairs adds
}

// candidates is a heap with the largest on top.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].size > c[j].size }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }
func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}

// innerTerms returns the largest terms in the ranked variables, until those left out add up to less
// than small, and whether they do. Leading holds the sizes along the first variable.
// The other sizes follow from the ridge formula, or for a second-order term from pairs.
func (p *Planner) innerTerms(frame int, ranked []int, leading []float64, small float64) (chaos.Set, bool) {
	slopes := p.slopes[frame]
	top, squares := slopes[ranked[0]], 0.0
	if top == 0 {
		return chaos.NewSet(), true
	}
	for _, v := range ranked {
		squares += slopes[v] / top * slopes[v] / top
	}
	// pure[n] is r_n. The squares of all terms of order n add up to pure[n]²·squares^n.
	pure, missing := make([]float64, innerOrder+1), 0.0
	for n := 1; n < len(pure); n++ {
		pure[n] = slices.Max(leading[n:]) * math.Pow(orderDiscount, float64(n-1))
		if n == 1 {
			pure[n] = max(pure[n], top)
		}
		missing += pure[n] * pure[n] * squares * math.Pow(min(squares, mostSpread), float64(n-1))
	}
	queue := &candidates{}
	offer := func(ranks []int) {
		if len(ranks) >= len(pure) || ranks[len(ranks)-1] >= len(ranked) {
			return
		}
		size, repeats := pure[len(ranks)], 0
		for i, rank := range ranks {
			if repeats++; i > 0 && rank != ranks[i-1] {
				repeats = 1
			}
			size *= slopes[ranked[rank]] / top * math.Sqrt(float64(i+1)/float64(repeats))
		}
		heap.Push(queue, candidate{ranks, size, false})
	}
	offer([]int{0})
	for a := 0; p.pairs != nil && a < len(ranked); a++ {
		for b := a; b < len(ranked) && ranked[a] < p.pairs.variables(); b++ {
			if size := pairWeight * p.pairs.size(frame, ranked[a], ranked[b]); size > 0 {
				missing += size * size
				heap.Push(queue, candidate{[]int{a, b}, size, true})
			}
		}
	}
	var indices []chaos.Index
	for queue.Len() > 0 && len(indices) < mostInnerTerms && (missing > small*small || len(indices) < leastInnerTerms) {
		c := heap.Pop(queue).(candidate)
		missing -= c.size * c.size
		var index chaos.Index
		for _, rank := range c.ranks {
			v := ranked[rank]
			index = append(index, make(chaos.Index, max(0, v+1-len(index)))...)
			index[v]++
		}
		indices = append(indices, index)
		if c.paired {
			continue
		}
		last := len(c.ranks) - 1
		offer(append(slices.Clone(c.ranks), c.ranks[last]))
		offer(append(slices.Clone(c.ranks[:last]), c.ranks[last]+1))
	}
	slices.SortStableFunc(indices, func(a, b chaos.Index) int { return a.Order() - b.Order() })
	return chaos.NewSet(indices...), missing <= small*small
}
