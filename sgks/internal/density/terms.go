package density

import (
	"encoding/binary"
	"sync"

	"example.com/sgksnb/sgks/chaos"
)

// factor is one Hermite polynomial of positive order in a Wick polynomial.
type factor struct{ variable, order int }

// Terms lists a set of Wick polynomials by their factors. It is safe for concurrent use.
type Terms struct {
	factors [][]factor
	orders  []int
	splits  []func() *split // by variable
}

// split writes each term as a Hermite polynomial in one variable times a rest in the others.
type split struct {
	order, rest []int      // by term
	rests       [][]factor // the distinct rests
}

// NewTerms lists the terms of a set.
func NewTerms(set chaos.Set) *Terms {
	t := &Terms{factors: make([][]factor, set.Len()), orders: make([]int, set.Len())}
	for k := range t.factors {
		for v, n := range set.At(k) {
			if n > 0 {
				t.factors[k], t.orders[k] = append(t.factors[k], factor{v, n}), t.orders[k]+n
			}
		}
	}
	for v := range set.Variables() {
		t.splits = append(t.splits, sync.OnceValue(func() *split { return t.splitAt(v) }))
	}
	return t
}

func (t *Terms) splitAt(variable int) *split {
	s := &split{order: make([]int, len(t.factors)), rest: make([]int, len(t.factors))}
	known := map[string]int{}
	var key []byte
	for k, factors := range t.factors {
		var rest []factor
		key = key[:0]
		for _, f := range factors {
			if f.variable == variable {
				s.order[k] = f.order
				continue
			}
			rest = append(rest, f)
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(f.variable)), uint64(f.order))
		}
		place, ok := known[string(key)]
		if !ok {
			place = len(s.rests)
			known[string(key)], s.rests = place, append(s.rests, rest)
		}
		s.rest[k] = place
	}
	return s
}

// Parts holds parts of a variance.
type Parts struct {
	Main   []float64 // by variable: from the terms in it alone
	Total  []float64 // by variable: from all terms that hold it
	Orders []float64 // by total order, of length 2 at least
	Groups []float64 // by variable, counted from the first that has a group, modulo their number: from all terms that hold one
}

// Parts sorts the variance of an expansion whose coefficients have these squares.
// The first variables, so many of them, belong to no group. Any others need at least one.
func (t *Terms) Parts(squares []float64, ungrouped, groups int) Parts {
	variables := max(len(t.splits), ungrouped)
	p := Parts{make([]float64, variables), make([]float64, variables), make([]float64, 2), make([]float64, groups)}
	counted := make([]int, groups) // the last term added to each group
	for k := 1; k < len(t.factors); k++ {
		for len(p.Orders) <= t.orders[k] {
			p.Orders = append(p.Orders, 0)
		}
		p.Orders[t.orders[k]] += squares[k]
		if len(t.factors[k]) == 1 {
			p.Main[t.factors[k][0].variable] += squares[k]
		}
		for _, f := range t.factors[k] {
			p.Total[f.variable] += squares[k]
			if f.variable < ungrouped {
				continue
			}
			if g := (f.variable - ungrouped) % groups; counted[g] != k {
				p.Groups[g], counted[g] = p.Groups[g]+squares[k], k
			}
		}
	}
	return p
}
