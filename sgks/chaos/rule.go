package chaos

import (
	"math"
	"slices"
)

// rule describes the indices whose costs, summed over the variables, stay within a budget.
type rule struct {
	budget   float64
	cost     func(variable, order int) float64 // increasing in the order, which is positive
	cheapest []float64                         // the lowest cost among the variables from v on
}

func newRule(variables int, budget float64, cost func(variable, order int) float64) rule {
	// The margin keeps indices that meet the budget exactly, such as 3 × 0.1 ≤ 0.3.
	r := rule{min(budget*(1+1e-12), math.MaxFloat64), cost, make([]float64, variables+1)}
	r.cheapest[variables] = math.Inf(1)
	for v := variables - 1; v >= 0; v-- {
		r.cheapest[v] = min(r.cheapest[v+1], cost(v, 1))
	}
	return r
}

func (r rule) set(name string) Set { return newSet(name, len(r.cheapest)-1, r.size, r.terms) }

// visit calls yield for t and for every term that extends it by variables from first on, at a
// further cost of at most left. It stops, and returns false, when yield does.
func (r *rule) visit(t term, first int, left float64, yield func(term) bool) bool {
	if !yield(t) {
		return false
	}
	for v := first; r.cheapest[v] <= left; v++ {
		for n := 1; ; n++ {
			cost := r.cost(v, n)
			if cost > left {
				break
			}
			if !r.visit(append(t, factor{int32(v), int32(n)}), v+1, left-cost, yield) {
				return false
			}
		}
	}
	return true
}

func (r rule) terms() []term {
	var all []term
	r.visit(make(term, 0, 64), 0, r.budget, func(t term) bool {
		all = append(all, slices.Clone(t))
		return true
	})
	slices.SortFunc(all, graded)
	return all
}

// exactSize is the size up to which terms are counted exactly.
const exactSize = 1e8

func (r rule) size() float64 {
	const few = 1e5
	if n := r.count(few); n <= few {
		return n
	}
	if n := r.lowerBound(); n > exactSize {
		return n
	}
	return r.count(exactSize)
}

// count returns the number of terms, or limit + 1 if there are more.
func (r rule) count(limit float64) (n float64) {
	r.visit(make(term, 0, 64), 0, r.budget, func(term) bool {
		n++
		return n <= limit
	})
	return n
}

// lowerBound counts the terms that fit when each cost is rounded up to a whole share of the budget.
// It stops once the count is far out of reach.
func (r rule) lowerBound() float64 {
	const shares, highest = 1024, 1 << 16
	ways := [shares + 1]float64{1} // ways[s] terms cost s shares
	total := 1.0
	for v := 0; v < min(len(r.cheapest)-1, 1<<15) && total < 1e30; v++ {
		var orders [shares + 1]float64
		for n := 1; n <= highest>>min(v/8, 8) && r.cost(v, n) <= r.budget; n++ {
			orders[int(math.Ceil(r.cost(v, n)/r.budget*shares))]++
		}
		before := ways
		for cost, count := range orders {
			for s := 0; count > 0 && s+cost <= shares; s++ {
				ways[s+cost] += count * before[s]
				total += count * before[s]
			}
		}
	}
	return total
}
