package legendre

import (
	"math"

	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// rank is the number of Chebyshev nodes in each variable of a far block. The error falls by 3 + √8
	// with each, and with 20 is under round-off.
	rank = 20
	// mostLeaf bounds the side of the smallest blocks. The near ones cost in proportion to it.
	mostLeaf = 40
)

// triangle multiplies by the matrix y_j = Σ_{k ≥ j} entry(j, k)·x_k, whose entries are a smooth
// function of j and k away from the diagonal. Blocks that touch the diagonal are kept whole. The
// others double in size with their distance from it, and each is a polynomial of low rank.
type triangle struct {
	size, leaf int
	near       []float64 // for each leaf of y, the weights of that leaf of x and of the next
	levels     []level
}

// level holds the far blocks of one size. Block i of y takes block i + 2 of x, and if i is even i + 3.
type level struct {
	side       int
	down, up   []float64 // the Lagrange polynomials of the nodes at each index of a block, and the transpose
	atTheNodes []float64 // the entries of each far block
}

// padded returns the least size ≥ n that is a power of two times a leaf of whole vectors.
func padded(n int) (size, leaf int) {
	leaves := 1
	for leaves*mostLeaf < n {
		leaves *= 2
	}
	leaf = (n + 4*leaves - 1) / (4 * leaves) * 4
	return leaves * leaf, leaf
}

// newTriangle returns the matrix of the padded size for n.
func newTriangle(n int, entry func(j, k float64) float64) *triangle {
	size, leaf := padded(n)
	t := &triangle{size: size, leaf: leaf, near: make([]float64, 2*leaf*size)}
	for j := range size {
		first := j / leaf * leaf
		for k := j; k < min(first+2*leaf, size); k++ {
			t.near[(first+k)*leaf+j-first] = entry(float64(j), float64(k))
		}
	}
	for side := leaf; 4*side <= size; side *= 2 {
		l, nodes := newLevel(side)
		for i := 0; (i+2)*side < size; i++ {
			for from := i + 2; from < i+4-i%2; from++ {
				for _, k := range nodes {
					for _, j := range nodes {
						l.atTheNodes = append(l.atTheNodes, entry(float64(i*side)+j, float64(from*side)+k))
					}
				}
			}
		}
		t.levels = append(t.levels, l)
	}
	return t
}

// newLevel returns a level with no entries yet, and its nodes within a block.
func newLevel(side int) (l level, nodes [rank]float64) {
	l = level{side: side, down: make([]float64, side*rank), up: make([]float64, rank*side)}
	for a := range nodes {
		nodes[a] = float64(side-1) * (1 - math.Cos(math.Pi*(float64(a)+0.5)/rank)) / 2
	}
	for i := range side {
		for a := range nodes {
			above, below := 1.0, 1.0
			for b := range nodes {
				if a != b {
					above, below = above*(float64(i)-nodes[b]), below*(nodes[a]-nodes[b])
				}
			}
			l.down[i*rank+a], l.up[a*side+i] = above/below, above/below
		}
	}
	return l, nodes
}

// apply sets y to the product with x. Each has the size of the matrix, and work has twice that.
func (t *triangle) apply(y, x, work []float64) {
	for first := 0; first < t.size; first += t.leaf {
		depth := min(2*t.leaf, t.size-first)
		vec.Mul(1, t.leaf, depth, x[first:], depth, t.near[2*first*t.leaf:], t.leaf, y[first:], t.leaf)
	}
	for i := range t.levels {
		l := &t.levels[i]
		blocks, entries := t.size/l.side-2, l.atTheNodes
		from, to := work[:blocks*rank], work[blocks*rank:]
		vec.Mul(blocks, rank, l.side, x[2*l.side:], l.side, l.down, rank, from, rank)
		for b := range blocks {
			depth := (2 - b%2) * rank
			vec.Mul(1, rank, depth, from[b*rank:], depth, entries, rank, to[b*rank:], rank)
			entries = entries[depth*rank:]
		}
		vec.MulAdd(blocks, l.side, rank, to, rank, l.up, l.side, y, l.side)
	}
}
