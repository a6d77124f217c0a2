package fft

import (
	"math"

	"example.com/sgksnb/sgks/internal/vec"
)

// mostLaneNodes is the size up to which a vector of rows stays in the caches, and is quicker than each row alone.
const mostLaneNodes = 2048

// Squarer gives the filtered modes of the squares of many functions, for one goroutine. It takes a row in each
// lane of a vector where it can. A row has the bits of Squares and Filtered, whichever rows come with it.
type Squarer struct {
	single  *Transform
	filter  Filter
	squares []float64

	lanes         int // 0 if the rows go singly
	forth, back   []complex128
	leaves        []float64
	padded, nodes []float64 // sequences of lanes, each with a number to spare; padded is zero after the modes
}

// NewSquarer returns the squarer for calls with so many rows.
func (p *Plan) NewSquarer(f Filter, rows int) *Squarer {
	n, lanes := len(p.order), vec.Lanes()
	s := &Squarer{single: p.NewTransform(), filter: f, squares: make([]float64, n)}
	if lanes == 0 || rows < lanes || n > mostLaneNodes {
		return s
	}
	inTurn := func(factors []float64, count int) []complex128 {
		list := make([]complex128, 2*count)
		for i := range list {
			list[i] = vec.InQuads(factors, factorPlace(i/2, i%2))
		}
		return list
	}
	s.lanes, s.forth, s.back = lanes, inTurn(p.fold, n/2), inTurn(f.factors, p.modes)
	for leaf := range n / 8 {
		for j := 1; j < 4; j++ {
			w := vec.InQuads(p.leaves, leafPlace(leaf, j))
			s.leaves = append(s.leaves, real(w), imag(w))
		}
	}
	s.padded, s.nodes = make([]float64, (n+2)*lanes), make([]float64, (n+2)*lanes)
	return s
}

// Square sets each row of dst from that of modes. Unless peaks is nil, it gets the largest square of each
// row at a node, or +Inf if that is not finite.
func (s *Squarer) Square(dst, modes, peaks []float64) {
	width, r := 2*s.single.modes, 0
	for ; s.lanes > 0 && (r+s.lanes)*width <= len(modes); r += s.lanes {
		largest := s.squareLanes(dst[r*width:][:s.lanes*width], modes[r*width:][:s.lanes*width])
		for i := 0; i < s.lanes && peaks != nil; i++ {
			if peaks[r+i] = largest[i]; math.IsNaN(largest[i]) {
				peaks[r+i] = math.Inf(1)
			}
		}
	}
	for ; r*width < len(modes); r++ {
		s.single.Squares(s.squares, modes[r*width:])
		if s.single.Filtered(dst[r*width:], s.squares, s.filter); peaks != nil {
			peaks[r] = vec.MaxAbs(s.squares)
		}
	}
}

func (s *Squarer) squareLanes(dst, modes []float64) (peaks [vec.MostLanes]float64) {
	p, z := s.single.Plan, s.nodes
	half, width := len(p.order)/2, 2*p.modes
	vec.Transpose(s.padded, s.lanes, modes, width, s.lanes, width)
	clear(s.padded[s.lanes:][:s.lanes])
	vec.LaneFold(z, s.padded, s.forth, p.modes, half)
	for i := range p.stages {
		st := &p.stages[i]
		vec.LaneButterflies(z, st.twiddles, st.radix, 4*st.quads, st.blocks, vec.Forth)
	}
	vec.LaneSquares(z, s.leaves, &peaks)
	for i := len(p.stages) - 1; i >= 0; i-- {
		st := &p.stages[i]
		vec.LaneButterflies(z, st.twiddles, st.radix, 4*st.quads, st.blocks, vec.Back)
	}
	copy(z[2*half*s.lanes:], z) // coefficient −0
	vec.LaneFold(s.padded, z, s.back, half+1, half)
	vec.Transpose(dst, width, s.padded, s.lanes, width, s.lanes)
	return peaks
}
