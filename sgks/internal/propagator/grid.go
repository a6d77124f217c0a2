package propagator

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"example.com/sgksnb/sgks/chaos"
)

// Grid is a product of Gauss-Hermite rules for the standard normal law, without its negligible nodes.
type Grid struct {
	counts  []int       // of the nodes in each variable; 0 for one that has none
	Points  [][]float64 // farthest first, since they take longest
	weights []float64
	// trusted bounds each variable: past it, dropped or missing nodes leave the interpolant free.
	trusted []float64
}

// NewGrid returns the nodes whose weight is at least floor. The others only shrink the stable step.
func NewGrid(counts []int, floor float64) *Grid {
	type node struct {
		point  []float64
		weight float64
	}
	g := &Grid{counts: counts, trusted: slices.Repeat([]float64{math.Inf(1)}, len(counts))}
	nodes := []node{{make([]float64, len(counts)), 1}}
	for v, count := range counts {
		if count == 0 {
			continue
		}
		z, w := make([]float64, count), make([]float64, count)
		quad.Hermite{}.FixedLocations(z, w, math.Inf(-1), math.Inf(1))
		var next []node
		farthest := 0.0
		for _, n := range nodes {
			for i := range z {
				if weight := n.weight * w[i] / math.SqrtPi; weight >= floor {
					point := slices.Clone(n.point)
					point[v] = math.Sqrt2 * z[i]
					next, farthest = append(next, node{point, weight}), max(farthest, point[v])
				}
			}
		}
		nodes, g.trusted[v] = next, max(farthest, leastTrusted)
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.weight, b.weight) })
	for _, n := range nodes {
		g.Points, g.weights = append(g.Points, n.point), append(g.weights, n.weight)
	}
	floats.Scale(1/floats.Sum(g.weights), g.weights)
	return g
}

// Transform returns the matrix that takes values at the nodes to the coefficients of the indices.
// It gives each dropped node the mean of the others, so that a constant has no other coefficient.
func (g *Grid) Transform(indices []chaos.Index) []float64 {
	n := len(g.Points)
	matrix := slices.Repeat([]float64{1}, len(indices)*n)
	for v, count := range g.counts {
		hermites := make([]float64, count)
		for q := 0; q < n && count > 0; q++ {
			chaos.Hermites(hermites, g.Points[q][v])
			for k, index := range indices {
				matrix[k*n+q] *= hermites[index[v]]
			}
		}
	}
	for k, index := range indices {
		row := matrix[k*n:][:n]
		if index.Order() > 0 {
			floats.AddConst(-floats.Dot(row, g.weights), row)
		}
		floats.Mul(row, g.weights)
	}
	return matrix
}

// Indices returns the orders that the grid resolves, without the far corner in several variables.
func (g *Grid) Indices() []chaos.Index {
	var all []chaos.Index
	index := make(chaos.Index, len(g.counts))
	var walk func(v int, room float64)
	walk = func(v int, room float64) {
		if v == len(index) {
			all = append(all, slices.Clone(index))
			return
		}
		for k := 0; k == 0 || k < g.counts[v] && float64(k)/float64(g.counts[v]) < room; k++ {
			index[v] = k
			walk(v+1, room-float64(k)/float64(max(g.counts[v], 1)))
		}
	}
	walk(0, cornerCut)
	return all
}

// Floor returns the weight under which a node is dropped, for a tolerance relative to the solution.
func Floor(relative float64) float64 {
	return max(leastFloor, min(mostFloor, floorFactor*relative*relative))
}
