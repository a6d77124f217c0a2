package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// Laws holds the law of each input.
type Laws []*Marginal

// Values returns the inputs at their scores.
func (l Laws) Values(scores []float64) []float64 {
	values := make([]float64, len(l))
	for i, m := range l {
		values[i] = m.Value(scores[i])
	}
	return values
}

// Remoteness returns the length of the scores of the unbounded inputs. Far out in those, a node has little weight.
func (l Laws) Remoteness(scores []float64) (length float64) {
	for i, m := range l {
		if m.byScore {
			length = math.Hypot(length, scores[i])
		}
	}
	return length
}

// node returns the scores of the Leja node that belongs to a term.
func (l Laws) node(term []int) []float64 {
	scores := make([]float64, len(l))
	for i, m := range l {
		scores[i] = m.upTo(term[i]).nodes[term[i]]
	}
	return scores
}

// Polynomials returns Ψ_α at the scores, for each term α. It reads only the first len(l) degrees of a term.
func (l Laws) Polynomials(terms [][]int, scores []float64) []float64 {
	products := slices.Repeat([]float64{1}, len(terms))
	for i, m := range l {
		highest := 0
		for _, term := range terms {
			highest = max(highest, term[i])
		}
		psi := make([]float64, highest+1)
		m.Polynomials(psi, scores[i])
		for k, term := range terms {
			products[k] *= psi[term[i]]
		}
	}
	return products
}

// nodeChunk is the number of nodes whose values stay in the cache.
const nodeChunk = 32

// Rule turns values at nodes into the coefficients of the polynomial that interpolates them.
type Rule struct {
	// Terms holds the degree in each input. Term 0 is the constant.
	Terms [][]int
	// Nodes holds the scores of as many nodes.
	Nodes [][]float64
	// Projector is [term][node]. Its first row holds the weights of the quadrature.
	Projector []float64
}

// Coefficients returns [term][·] the first count coefficients of the row of each node. What is the same at every node gets exact zeros.
func (r *Rule) Coefficients(rows [][]float64, count int) []float64 {
	c := changes(r.Projector[:count*len(rows)], rows)
	floats.Add(c[:len(rows[0])], rows[0])
	return c
}

// Interpolate returns [outcome][·] the interpolant of the row of each node, from the Weights of some outcomes.
func Interpolate(weights []float64, rows [][]float64) []float64 {
	values := changes(weights, rows)
	for at := 0; at < len(values); at += len(rows[0]) {
		floats.Add(values[at:][:len(rows[0])], rows[0])
	}
	return values
}

// changes returns Σ weights[i][node]·(rows[node] − rows[0]) for each i.
func changes(weights []float64, rows [][]float64) []float64 {
	n, width, count := len(rows), len(rows[0]), len(weights)/len(rows)
	scratch := vec.NewScratch()
	defer scratch.Release()
	sums, chunk := make([]float64, count*width), scratch.Zeros(min(n, nodeChunk)*width)
	for first := 0; first < n; first += nodeChunk {
		some := min(nodeChunk, n-first)
		for k := range some {
			vec.Sum(chunk[k*width:][:width], []float64{1, -1}, rows[first+k], rows[0])
		}
		vec.MulAdd(count, width, some, weights[first:], n, chunk, width, sums, width)
	}
	return sums
}

// Weights returns the weight of each node in the interpolant at the scores.
func (r *Rule) Weights(l Laws, scores []float64) []float64 {
	n := len(r.Terms)
	weights := make([]float64, n)
	vec.Mul(1, n, n, l.Polynomials(r.Terms, scores), n, r.Projector, n, weights, n)
	return weights
}
