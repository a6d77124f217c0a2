package density

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rotation is an orthogonal map, as a product of Householder reflections ξ − (w·ξ)w. It leaves the normal law as it is.
type rotation [][]float64

// rotation turns the first coordinates of a point, which Sobol points resolve best, along the directions
// that matter most among the variables after the leading one: their first-order part, their product
// with the leading variable, and the few that weigh most in terms of higher order.
func (p *plan) rotation() rotation {
	lead, others := p.variables[0], p.variables[1:]
	slopes, products := make([]float64, len(others)), make([]float64, len(others))
	places, ranked := make(map[int]int, len(others)), make([]int, len(others))
	for j, v := range others {
		slopes[j], places[v.number], ranked[j] = v.slope, j, j
	}
	s := p.terms.splits[lead.number]()
	for _, k := range p.active {
		if p.terms.orders[k] == 2 && s.order[k] == 1 {
			products[places[s.rests[s.rest[k]][0].variable]] = p.scaled[k]
		}
	}
	curved := func(j int) float64 { return others[j].share - others[j].slope*others[j].slope }
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(curved(b), curved(a)) })

	f := rotation{}.with(slopes)
	for rank, j := range ranked[:min(alignedAxes, len(ranked))] {
		axis := make([]float64, len(others))
		axis[j] = 1
		if f = f.with(axis); rank == 0 {
			f = f.with(products)
		}
	}
	return f
}

// with returns the rotation whose next coordinate runs along what is new in the direction, which it overwrites.
func (f rotation) with(direction []float64) rotation {
	whole := floats.Norm(direction, 2)
	for _, w := range f {
		reflect(direction, w)
	}
	clear(direction[:len(f)])
	fresh := floats.Norm(direction, 2)
	if fresh <= dependent*whole {
		return f
	}
	direction[len(f)] += math.Copysign(fresh, direction[len(f)])
	floats.Scale(math.Sqrt2/floats.Norm(direction, 2), direction)
	return append(f, direction)
}

// apply maps coordinates in the rotation to the variables.
func (f rotation) apply(xi []float64) {
	for _, w := range slices.Backward(f) {
		reflect(xi, w)
	}
}

func reflect(xi, w []float64) { floats.AddScaled(xi, -floats.Dot(w, xi), w) }
