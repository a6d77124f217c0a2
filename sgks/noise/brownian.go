package noise

import (
	"math"
	"sync"

	"example.com/sgksnb/sgks/internal/splitmix"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	cells = 600 // intervals at whose ends a sampled path is stored
	depth = 20  // halvings of a cell, made on demand

	// snap is the distance from a stored node, in cells, that counts as round-off.
	snap = 1e-11
)

// nodes holds a path on [0, 1] and its integral at the ends of the cells.
type nodes struct{ w, z [cells + 1]float64 }

// brownian is a Brownian motion on [0, 1]. Each cell has an exact joint sample of its increment and
// its space-time Lévy area. Halves of a cell are drawn given their parent, from a hash of their
// place in the tree, so that no value depends on which others were asked for.
type brownian struct {
	key uint64
	// The cells are drawn on first use: of thousands of noises, a solve may feel only some.
	once  sync.Once
	drawn *nodes
}

// piece describes a path over an interval of length h by its increment and by its space-time Lévy
// area, which is the mean height of the path above its chord.
type piece struct{ h, rise, area float64 }

// between returns the piece between two nodes a distance h apart.
func between(h, w0, z0, w1, z1 float64) piece {
	return piece{h, w1 - w0, (z1-z0)/h - (w0+w1)/2}
}

// integral returns the integral over the piece of a path that starts it at w.
func (p piece) integral(w float64) float64 { return p.h * (w + p.rise/2 + p.area) }

// nodes returns the path at the ends of the cells.
func (b *brownian) nodes() *nodes {
	b.once.Do(b.draw)
	return b.drawn
}

// spareStreams and spareNodes save each path an allocation.
var spareStreams, spareNodes = sync.Pool{New: func() any { return new(stream) }}, sync.Pool{New: func() any { return new(nodes) }}

// Recycle hands the memory of sampled paths to those that are drawn next. With many noises that saves a tenth of a solve.
// The paths keep their values, and are drawn again if they are used again, but no copy of them may be in use meanwhile.
func Recycle(paths []Path) {
	for i := range paths {
		if b := paths[i].rough; b != nil && b.drawn != nil {
			spareNodes.Put(b.drawn)
			*b = brownian{key: b.key}
		}
	}
}

func (b *brownian) draw() {
	n, s := spareNodes.Get().(*nodes), spareStreams.Get().(*stream)
	defer spareStreams.Put(s)
	const h = 1.0 / cells
	vec.Walk(n.w[:], n.z[:], s.normals(2*cells, b.key, splitmix.Next(b.key)), &[2]float64{math.Sqrt(h), math.Sqrt(h / 12)}, h)
	b.drawn = n
}

func (n *nodes) cell(k int) placed {
	return placed{n.w[k], n.z[k], between(1.0/cells, n.w[k], n.z[k], n.w[k+1], n.z[k+1])}
}

// nearest returns the node closest to s, and whether s is that node up to round-off.
func nearest(s float64) (int, bool) {
	k := int(s*cells + 0.5)
	return k, math.Abs(s*cells-float64(k)) <= snap
}

func (b *brownian) at(s float64) (w, z float64) {
	n := b.nodes()
	if k, ok := nearest(s); ok {
		return n.w[k], n.z[k]
	}
	k, d := descend(s)
	p := n.cell(k)
	for !d.done() {
		var halves [2]placed
		u, v := b.uniforms(d.code())
		radius := math.Sqrt(-2 * p.h * math.Log(u))
		sin, cos := math.Sincos(2 * math.Pi * v)
		p.split(&halves, radius*cos, radius*sin/math.Sqrt(48))
		p = halves[d.step()]
	}
	return p.at(d.u)
}

// descent is the way from a cell down to a time, which lies at the fraction u of the piece reached.
type descent struct {
	u, tolerance float64
	place, level uint64
}

// descend returns the cell that holds s, which is not a node, and the start of the way.
func descend(s float64) (int, descent) {
	k := int(s * cells)
	return k, descent{s*cells - float64(k), snap, uint64(cells + k), 0}
}

// done reports whether the piece starts at the time, or is a leaf.
func (d *descent) done() bool { return d.u == 0 || d.level == depth }

// code returns what a path's key is mixed with, to split the piece.
func (d *descent) code() uint64 { return splitmix.Next(d.place<<8 | d.level) }

// step goes to the left half and returns 0, or to the right half and returns 1.
func (d *descent) step() int {
	d.u, d.place, d.tolerance, d.level = 2*d.u, 2*d.place, 2*d.tolerance, d.level+1
	if d.u < 1-d.tolerance {
		return 0
	}
	if d.u, d.place = d.u-1, d.place+1; d.u <= d.tolerance {
		d.u = 0
	}
	return 1
}

// placed is a piece, with the value and the integral of the path at its start.
type placed struct {
	w, z float64
	piece
}

// at returns the parabola with the piece's increment and area at the fraction u, and its integral.
// That is the mean of the path, given those two.
func (p *placed) at(u float64) (w, z float64) {
	return p.w + u*(p.rise+6*p.area*(1-u)), p.z + p.h*u*(p.w+u*(p.rise/2+p.area*(3-2*u)))
}

// uniforms returns the two numbers in (0, 1) that split a piece of the path, from its code.
func (b *brownian) uniforms(code uint64) (u, v float64) {
	hash := splitmix.Next(b.key ^ code)
	return splitmix.Uniform(hash), splitmix.Uniform(splitmix.Next(hash))
}

// split sets the two halves of a Brownian piece to a draw from their law given the whole. X and skew are
// independent and normal, with the variances h and h/48.
func (p *placed) split(halves *[2]placed, x, skew float64) {
	w, z, h, rise := p.w, p.z, p.h/2, p.rise/2
	lift, area := 1.5*p.area+x/4, p.area/4-x/8
	left, right := &halves[0], &halves[1]
	left.w, left.z, left.h, left.rise, left.area = w, z, h, rise+lift, area+skew
	right.w, right.z, right.h, right.rise, right.area = w+left.rise, z+left.integral(w), h, rise-lift, area-skew
}
