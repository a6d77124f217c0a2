package noise

import (
	"sync"

	"example.com/sgksnb/sgks/internal/vec"
)

// tabled is the number of modes, of the drift and cosine bases, that the cells resolve.
// Each band of them has a table of 310 kB, made on first use.
const tabled, band = 48, 16

// table holds a band of modes on the cells.
type table struct {
	w, z    [band * (cells + 1)]float64 // [mode][node]: their two integrals
	weights [2 * cells * band]float64   // [cell][mode]: the weights in a coordinate of the increments, then of the Lévy areas
}

var tables [Cosine + 1][tabled / band]struct {
	once  sync.Once
	table *table
}

func (b Basis) hasTables() bool { return b == Drift || b == Cosine }

// table returns the band that starts with the mode first.
func (b Basis) table(first int) *table {
	slot := &tables[b][first/band]
	slot.once.Do(func() {
		t := new(table)
		for k := 1; k <= cells; k++ {
			modes := b.walk(first, float64(k)/cells)
			for i := range band {
				at, cell := i*(cells+1)+k, (k-1)*band+i
				_, t.w[at], t.z[at] = modes.next()
				t.weights[cell], t.weights[cells*band+cell] = between(1.0/cells, t.w[at-1], t.z[at-1], t.w[at], t.z[at]).weights()
			}
		}
		slot.table = t
	})
	return slot.table
}

// weights returns the factors of another path's increment and Lévy area in the integral over the
// piece of the product of the two slopes, with both paths taken as parabolas.
func (p piece) weights() (rise, area float64) { return p.rise / p.h, 12 * p.area / p.h }

// project sets xi to the first coordinates of the path through the nodes.
func (n *nodes) project(b Basis, xi []float64) {
	var pieces [2 * cells]float64
	for k := range cells {
		pieces[k], pieces[cells+k] = n.w[k+1]-n.w[k], (n.z[k+1]-n.z[k])*cells-(n.w[k]+n.w[k+1])/2
	}
	for first := 0; first < len(xi); first += band {
		vec.Mul(1, min(band, len(xi)-first), len(pieces), pieces[:], len(pieces), b.table(first).weights[:], band, xi[first:], band)
	}
}

// plus returns the nodes of the path with a series added.
func (n *nodes) plus(f series) *nodes {
	sum := *n
	if f.basis.hasTables() && len(f.xi) <= tabled {
		const n = cells + 1
		for first := 0; first < len(f.xi); first += band {
			t, count := f.basis.table(first), min(band, len(f.xi)-first)
			vec.MulAdd(1, n, count, f.xi[first:], count, t.w[:], n, sum.w[:], n)
			vec.MulAdd(1, n, count, f.xi[first:], count, t.z[:], n, sum.z[:], n)
		}
		return &sum
	}
	for k := range sum.w {
		w, z := f.at(float64(k) / cells)
		sum.w[k] += w
		sum.z[k] += z
	}
	return &sum
}
