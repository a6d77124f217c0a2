package chaos

import (
	"fmt"
	"strings"
)

// Index is a multi-index α: the order in each variable. Trailing zeros may be left out.
// It names the Wick polynomial T_α(ξ) = Π H_{α_v}(ξ_v).
type Index []int

// Order returns |α|, the sum of the orders.
func (a Index) Order() int {
	sum := 0
	for _, n := range a {
		sum += n
	}
	return sum
}

// String writes the Wick polynomial, such as "H2(ξ0)·ξ3" for {2, 0, 0, 1}. The constant is "1".
func (a Index) String() string {
	var parts []string
	for v, n := range a {
		if n == 1 {
			parts = append(parts, fmt.Sprintf("ξ%d", v))
		} else if n != 0 {
			parts = append(parts, fmt.Sprintf("H%d(ξ%d)", n, v))
		}
	}
	if parts == nil {
		return "1"
	}
	return strings.Join(parts, "·")
}

// Wick returns T_α(xi). It panics if an order is negative, or if xi lacks a variable that α uses.
func (a Index) Wick(xi []float64) float64 {
	product := 1.0
	for v, n := range a {
		if n == 0 {
			continue
		}
		if v >= len(xi) {
			panic(fmt.Errorf("chaos: %v needs variable %d, but only %d values were given", a, v, len(xi)))
		}
		product *= Hermite(n, xi[v])
	}
	return product
}

// factor is one Hermite polynomial of positive order in a Wick polynomial.
type factor struct{ variable, order int32 }

// term is a multi-index as its factors, by increasing variable.
type term []factor

// term returns the sparse form of a, or false if an order is out of range.
func (a Index) term() (term, bool) {
	var t term
	for v, n := range a {
		if n < 0 || n > maxOrder {
			return nil, false
		}
		if n > 0 {
			t = append(t, factor{int32(v), int32(n)})
		}
	}
	return t, true
}

func (t term) order() int {
	sum := 0
	for _, f := range t {
		sum += int(f.order)
	}
	return sum
}

// graded compares by total order, and then puts higher orders of earlier variables first.
func graded(a, b term) int {
	if d := a.order() - b.order(); d != 0 {
		return d
	}
	for k := range min(len(a), len(b)) {
		if a[k].variable != b[k].variable {
			return int(a[k].variable - b[k].variable)
		}
		if a[k].order != b[k].order {
			return int(b[k].order - a[k].order)
		}
	}
	return 0
}

// trie numbers multi-indices. The constant is node 0, and each edge appends a factor.
type trie map[edge]int32

type edge struct {
	from int32
	factor
}

// step follows an edge, and makes it if it is new.
func (t trie) step(from int32, f factor) int32 {
	to, ok := t[edge{from, f}]
	if !ok {
		to = int32(len(t) + 1)
		t[edge{from, f}] = to
	}
	return to
}

// add returns the node of a term, and makes it if it is new.
func (t trie) add(a term) (node int32) {
	for _, f := range a {
		node = t.step(node, f)
	}
	return node
}
