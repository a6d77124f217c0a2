package chaos

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// ErrTooLarge reports a set with too many terms to list, or a tensor with too many entries.
var ErrTooLarge = errors.New("chaos: too large")

const (
	maxTerms = 1 << 24 // the most terms that are ever listed
	maxOrder = 1 << 24 // the highest order in one variable
)

// Set is a finite set of multi-indices: the terms that a truncated expansion keeps. It is immutable,
// cheap to copy and safe for concurrent use. The zero Set has no terms, and means "not chosen".
//
// Term 0 is the constant. Except in a set from NewSet, the terms come by increasing total order,
// and within an order with the earlier variables first.
//
// Terms are listed on first use, so that Size can tell whether a set is affordable. Len, At, Find and
// Wick list them, and panic with ErrTooLarge past 2²⁴ terms. A set whose Err is not nil has no terms.
type Set struct{ lazy *lazySet }

type lazySet struct {
	name      string
	variables int
	err       error
	size      func() float64
	list      func() *listing
}

// listing holds the terms of a set.
type listing struct {
	terms   []term
	offsets []int // where each variable's polynomials start in a table of all that occur
	lookup  func() (trie, map[int32]int)
}

func newSet(name string, variables int, size func() float64, terms func() []term) Set {
	s := &lazySet{name: name, variables: variables, size: sync.OnceValue(size)}
	s.list = sync.OnceValue(func() *listing {
		if s.size() > maxTerms {
			panic(tooManyTerms(Set{s}))
		}
		return newListing(terms())
	})
	return Set{s}
}

func tooManyTerms(s Set) error {
	return fmt.Errorf("%w: the set (%v) has at least %.3g terms: lower the order or the number of variables", ErrTooLarge, s, s.Size())
}

func invalid(err error) Set { return Set{&lazySet{name: "invalid set", err: err}} }

func newListing(terms []term) *listing {
	l := &listing{terms: terms, offsets: []int{0}}
	for _, t := range terms {
		for _, f := range t {
			for int(f.variable)+1 >= len(l.offsets) {
				l.offsets = append(l.offsets, 0)
			}
			l.offsets[f.variable+1] = max(l.offsets[f.variable+1], int(f.order)+1)
		}
	}
	for v := 1; v < len(l.offsets); v++ {
		l.offsets[v] += l.offsets[v-1]
	}
	l.lookup = sync.OnceValues(func() (trie, map[int32]int) {
		nodes, positions := make(trie, len(terms)), make(map[int32]int, len(terms))
		for k, t := range terms {
			positions[nodes.add(t)] = k
		}
		return nodes, positions
	})
	return l
}

// NewSet returns the set of these indices, in the order given and without repeats.
// The constant comes first, whether it is given or not.
func NewSet(indices ...Index) Set {
	terms, variables := []term{nil}, 0
	nodes, seen := make(trie, len(indices)), map[int32]bool{0: true}
	for k, a := range indices {
		t, ok := a.term()
		if !ok {
			return invalid(fmt.Errorf("chaos: index %d is %v: every order must be from 0 to %d", k, []int(a), maxOrder))
		}
		if node := nodes.add(t); !seen[node] {
			seen[node] = true
			terms = append(terms, t)
			variables = max(variables, int(t[len(t)-1].variable)+1)
		}
	}
	name := fmt.Sprintf("%s in %s", plural(len(terms), "term"), plural(variables, "variable"))
	return newSet(name, variables, func() float64 { return float64(len(terms)) }, func() []term { return terms })
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// IsZero reports whether s is the zero Set.
func (s Set) IsZero() bool { return s.lazy == nil }

// Err says what was wrong with the arguments that made the set, or returns nil.
func (s Set) Err() error {
	if s.IsZero() {
		return nil
	}
	return s.lazy.err
}

// String describes the set.
func (s Set) String() string {
	if s.IsZero() {
		return "not chosen"
	}
	return s.lazy.name
}

// Variables returns the number of variables.
func (s Set) Variables() int {
	if s.IsZero() {
		return 0
	}
	return s.lazy.variables
}

// Size returns the number of terms without listing them. Above 10⁸ it may be only a lower bound.
func (s Set) Size() float64 {
	if s.IsZero() || s.Err() != nil {
		return 0
	}
	return s.lazy.size()
}

var noTerms = newListing(nil)

func (s Set) listing() *listing {
	if s.IsZero() || s.Err() != nil {
		return noTerms
	}
	return s.lazy.list()
}

// Len returns the number of terms.
func (s Set) Len() int { return len(s.listing().terms) }

// At returns a copy of term k, with an order for each of the set's variables.
// It panics unless 0 ≤ k < Len.
func (s Set) At(k int) Index {
	if k < 0 || k >= s.Len() {
		panic(fmt.Errorf("chaos: there is no term %d: the set has %d, counted from 0", k, s.Len()))
	}
	a := make(Index, s.Variables())
	for _, f := range s.listing().terms[k] {
		a[f.variable] = int(f.order)
	}
	return a
}

// Find returns the position of a in the set, and whether it is there.
func (s Set) Find(a Index) (int, bool) {
	t, ok := a.term()
	if !ok {
		return 0, false
	}
	nodes, positions := s.listing().lookup()
	var node int32
	for _, f := range t {
		if node, ok = nodes[edge{node, f}]; !ok {
			return 0, false
		}
	}
	k, ok := positions[node]
	return k, ok
}

// Wick sets dst[k] to the value of term k at xi.
// It panics unless dst has Len elements and xi has at least Variables.
func (s Set) Wick(dst, xi []float64) {
	l := s.listing()
	if len(dst) != len(l.terms) || len(xi) < s.Variables() {
		panic(fmt.Errorf("chaos: Wick needs room for %d terms and %d variables, but got %d and %d", len(l.terms), s.Variables(), len(dst), len(xi)))
	}
	var small [512]float64
	size := l.offsets[len(l.offsets)-1]
	table := slices.Grow(small[:0], size)[:size]
	for v := range len(l.offsets) - 1 {
		Hermites(table[l.offsets[v]:l.offsets[v+1]], xi[v])
	}
	for k, t := range l.terms {
		product := 1.0
		for _, f := range t {
			product *= table[l.offsets[f.variable]+int(f.order)]
		}
		dst[k] = product
	}
}
