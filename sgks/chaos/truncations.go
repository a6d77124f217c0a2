package chaos

import (
	"fmt"
	"math"
	"slices"
)

// maxVariables bounds the variables of the sets that keep a number for each.
const maxVariables = 1 << 20

// TotalOrder returns every index in so many variables with |α| ≤ order.
func TotalOrder(variables, order int) Set {
	if variables < 0 || order < 0 {
		return invalid(fmt.Errorf("chaos: TotalOrder(%d, %d): neither the variables nor the order may be negative", variables, order))
	}
	size := func() float64 {
		return min(binomial(float64(variables)+float64(order), float64(min(variables, order))), math.MaxFloat64)
	}
	terms := func() []term {
		if order == 0 {
			return []term{nil}
		}
		return newRule(variables, float64(order), func(_, n int) float64 { return float64(n) }).terms()
	}
	return newSet(fmt.Sprintf("total order %d in %s", order, plural(variables, "variable")), variables, size, terms)
}

// Limits returns every index with |α| ≤ order and α_v ≤ limits[v], in len(limits) variables.
// An order as high as the sum of the limits gives their full tensor product.
func Limits(order int, limits ...int) Set {
	if order < 0 || slices.ContainsFunc(limits, func(n int) bool { return n < 0 }) {
		return invalid(fmt.Errorf("chaos: Limits(%d, %v): neither the order nor a limit may be negative", order, limits))
	}
	limits = slices.Clone(limits)
	name := fmt.Sprintf("total order %d with limits in %s", order, plural(len(limits), "variable"))
	return newRule(len(limits), float64(order), func(v, n int) float64 {
		if n > limits[v] {
			return math.Inf(1)
		}
		return float64(n)
	}).set(name)
}

// Weighted returns every index with Σ weights[v]·α_v ≤ order, in len(weights) variables.
// The heavier a variable, the lower its orders.
func Weighted(order float64, weights ...float64) Set {
	if !(order >= 0) || math.IsInf(order, 0) {
		return invalid(fmt.Errorf("chaos: Weighted: the order is %g: it must be finite and not negative", order))
	}
	for v, w := range weights {
		if !(w > 0) || math.IsInf(w, 0) {
			return invalid(fmt.Errorf("chaos: Weighted: weight %d is %g: it must be positive and finite", v, w))
		}
	}
	weights = slices.Clone(weights)
	name := fmt.Sprintf("weighted order %g in %s", order, plural(len(weights), "variable"))
	return newRule(len(weights), order, func(v, n int) float64 { return weights[v] * float64(n) }).set(name)
}

// Hyperbolic returns every index in so many variables with (Σ α_v^q)^(1/q) ≤ order, for 0 < q ≤ 1.
// At q = 1 that is TotalOrder. A lower q drops products of several variables first.
func Hyperbolic(variables, order int, q float64) Set {
	if variables < 0 || variables > maxVariables || order < 0 || !(q > 0 && q <= 1) {
		return invalid(fmt.Errorf("chaos: Hyperbolic(%d, %d, %g): use 0 to %d variables, an order that is not negative, and 0 < q ≤ 1", variables, order, q, maxVariables))
	}
	var powers [64]float64
	for n := range powers {
		powers[n] = math.Pow(float64(n), q)
	}
	name := fmt.Sprintf("hyperbolic order %d (q = %g) in %s", order, q, plural(variables, "variable"))
	return newRule(variables, math.Pow(float64(order), q), func(_, n int) float64 {
		switch {
		case n > order:
			return math.Inf(1)
		case n < len(powers):
			return powers[n]
		}
		return math.Pow(float64(n), q)
	}).set(name)
}

// Diagonal returns the constant and one term for each of last variables. Counting i from 1, the
// term is the i-th variable itself for i ≤ first, and H_i of it for first < i ≤ last.
func Diagonal(first, last int) Set {
	if first < 0 || last < first {
		return invalid(fmt.Errorf("chaos: Diagonal(%d, %d): the arguments must satisfy 0 ≤ first ≤ last", first, last))
	}
	name := fmt.Sprintf("diagonal, first order in %d of %s", first, plural(last, "variable"))
	return newSet(name, last, func() float64 { return float64(last) + 1 }, func() []term {
		terms := make([]term, last+1)
		for i := 1; i <= last; i++ {
			terms[i] = term{{int32(i - 1), 1}}
			if i > first {
				terms[i][0].order = int32(i)
			}
		}
		return terms
	})
}

// Paper returns the paper's truncation (85), which is Diagonal(40, 60). Additive noise never
// excites its last 20 terms, so that it acts as first order in 40 variables.
func Paper() Set { return Diagonal(40, 60) }
