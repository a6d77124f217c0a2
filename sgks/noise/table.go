package noise

import (
	"sync"

	"gonum.org/v1/gonum/floats"
)

// tabled is the number of modes, of the drift and cosine bases, that the cells resolve.
// Each has a table of 19 kB, made on first use.
const tabled = 48

// table holds one mode on the cells.
type table struct {
	nodes                     // its two integrals
	rise, area [cells]float64 // the weight in its coordinate of each cell's increment and Lévy area
}

var tables [Cosine + 1][tabled]struct {
	once  sync.Once
	table *table
}

func (b Basis) hasTables() bool { return b == Drift || b == Cosine }

func (b Basis) table(i int) *table {
	slot := &tables[b][i]
	slot.once.Do(func() {
		t := new(table)
		for k := 1; k <= cells; k++ {
			mode := b.walk(i, float64(k)/cells)
			_, t.w[k], t.z[k] = mode.next()
			t.rise[k-1], t.area[k-1] = between(1.0/cells, t.w[k-1], t.z[k-1], t.w[k], t.z[k]).weights()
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
	var rise, area [cells]float64
	for k := range cells {
		rise[k], area[k] = n.w[k+1]-n.w[k], (n.z[k+1]-n.z[k])*cells-(n.w[k]+n.w[k+1])/2
	}
	for i := range xi {
		t := b.table(i)
		xi[i] = floats.Dot(t.rise[:], rise[:]) + floats.Dot(t.area[:], area[:])
	}
}

// plus returns the nodes of the path with a series added.
func (n *nodes) plus(f series) *nodes {
	sum := *n
	if f.basis.hasTables() && len(f.xi) <= tabled {
		for i, xi := range f.xi {
			t := f.basis.table(i)
			floats.AddScaled(sum.w[:], xi, t.w[:])
			floats.AddScaled(sum.z[:], xi, t.z[:])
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
