package chaos

import (
	"cmp"
	"context"
	"slices"
)

// splitTable finds the entries of a tensor without a search over triples.
//
// E[T_a T_b T_r] is not zero exactly when a = s + p, b = t + p and r = s + t for some multi-indices
// s, t and p, which are then unique. Its value is √(C(a, s)·C(b, t)·C(r, s)). So a row takes each split
// r = s + t, and the p that complete both s and t to terms. None of s, t and p need be a term itself.
type splitTable struct {
	parts       [][]part       // by term; parts j and len−1−j add up to the term
	completions [][]completion // by the node of a part, sorted by rest
}

// part is a multi-index s ≤ a, with √C(a, s).
type part struct {
	node   int32
	weight float64
}

// completion says that a part plus rest is a term, and gives the part's weight in it.
type completion struct {
	rest, term int32
	weight     float64
}

// countSplits returns the number of ways to write a term as a sum of two multi-indices, over all terms.
func countSplits(terms []term) (total float64) {
	for _, t := range terms {
		ways := 1.0
		for _, f := range t {
			ways *= float64(f.order + 1)
		}
		total += ways
	}
	return total
}

func newSplitTable(ctx context.Context, terms []term) (*splitTable, error) {
	nodes := make(trie, len(terms))
	table := &splitTable{parts: make([][]part, len(terms))}
	for a, t := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		parts := append(make([]part, 0, int(countSplits(terms[a:a+1]))), part{0, 1})
		for _, f := range t {
			without := parts
			for n := int32(1); n <= f.order; n++ {
				weight := rootBinomial(int(f.order), int(n))
				for _, p := range without {
					parts = append(parts, part{nodes.step(p.node, factor{f.variable, n}), p.weight * weight})
				}
			}
		}
		table.parts[a] = parts
	}
	table.completions = make([][]completion, len(nodes)+1)
	for a, parts := range table.parts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j, p := range parts {
			table.completions[p.node] = append(table.completions[p.node], completion{parts[len(parts)-1-j].node, int32(a), p.weight})
		}
	}
	for _, list := range table.completions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slices.SortFunc(list, func(a, b completion) int { return cmp.Compare(a.rest, b.rest) })
	}
	return table, nil
}

// row is a rowFinder.
func (table *splitTable) row(r int, emit func(a, b int32, mean float64)) {
	parts := table.parts[r]
	for j, s := range parts[:(len(parts)+1)/2] {
		short, long := table.completions[s.node], table.completions[parts[len(parts)-1-j].node]
		if len(short) > len(long) {
			short, long = long, short
		}
		for _, a := range short {
			if len(long) > 0 && long[0].rest < a.rest {
				k, _ := slices.BinarySearchFunc(long, a.rest, func(c completion, rest int32) int { return cmp.Compare(c.rest, rest) })
				long = long[k:]
			}
			if len(long) > 0 && long[0].rest == a.rest {
				b := long[0]
				long = long[1:]
				emit(min(a.term, b.term), max(a.term, b.term), s.weight*a.weight*b.weight)
			}
		}
	}
}
