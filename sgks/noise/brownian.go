package noise

import (
	"math"
	"math/rand/v2"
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
	nodes
	key uint64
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

func newBrownian(seed uint64) *brownian {
	b := &brownian{key: mix(seed)}
	random := rand.New(rand.NewPCG(b.key, mix(b.key)))
	const h = 1.0 / cells
	rise, area := math.Sqrt(h), math.Sqrt(h/12)
	var w, z float64
	for k := 1; k <= cells; k++ {
		p := piece{h, rise * random.NormFloat64(), area * random.NormFloat64()}
		w, z = w+p.rise, z+p.integral(w)
		b.w[k], b.z[k] = w, z
	}
	return b
}

// nearest returns the node closest to s, and whether s is that node up to round-off.
func nearest(s float64) (int, bool) {
	k := int(s*cells + 0.5)
	return k, math.Abs(s*cells-float64(k)) <= snap
}

func (b *brownian) at(s float64) (w, z float64) {
	if k, ok := nearest(s); ok {
		return b.w[k], b.z[k]
	}
	k := int(s * cells)
	w, z = b.w[k], b.z[k]
	p := between(1.0/cells, w, z, b.w[k+1], b.z[k+1])
	u, place, tolerance := s*cells-float64(k), uint64(cells+k), snap
	for level := range uint64(depth) {
		left, right := p.split(mix(b.key ^ mix(place<<8|level)))
		u, place, tolerance, p = 2*u, 2*place, 2*tolerance, left
		if u >= 1-tolerance {
			w, z = w+left.rise, z+left.integral(w)
			u, place, p = u-1, place+1, right
			if u <= tolerance {
				return w, z
			}
		}
	}
	// A leaf is the parabola with its increment and area: the mean of the path, given those two.
	return w + u*(p.rise+6*p.area*(1-u)), z + p.h*u*(w+u*(p.rise/2+p.area*(3-2*u)))
}

// split draws the two halves of a Brownian piece from their law given the whole.
func (p piece) split(hash uint64) (left, right piece) {
	radius := math.Sqrt(-2 * p.h * math.Log(uniform(hash)))
	sin, cos := math.Sincos(2 * math.Pi * uniform(mix(hash)))
	middle, skew := radius*cos/4, radius*sin/math.Sqrt(48)
	lift, area := 1.5*p.area+middle, p.area/4-middle/2
	return piece{p.h / 2, p.rise/2 + lift, area + skew}, piece{p.h / 2, p.rise/2 - lift, area - skew}
}

// uniform maps a hash into (0, 1).
func uniform(hash uint64) float64 { return (float64(hash>>12) + 0.5) / (1 << 52) }

// mix is one step of the SplitMix64 generator.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
