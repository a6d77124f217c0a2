package vec

import "sync"

// Scratch is work space that outlives a call. Where a solve takes a tenth of a millisecond, to allocate
// and collect its arrays costs as much as to fill them. A nil Scratch allocates. It is for one goroutine.
type Scratch struct {
	spare []float64
	used  int // which may be more than there is
}

// mostScratch is the most numbers that a Scratch keeps: 2 MB. Larger arrays are worth an allocation.
const mostScratch = 1 << 18

var scratches = sync.Pool{New: func() any { return new(Scratch) }}

// NewScratch returns work space, which the caller should Release.
func NewScratch() *Scratch { return scratches.Get().(*Scratch) }

// Zeros returns so many of them.
func (s *Scratch) Zeros(n int) []float64 {
	if s == nil {
		return make([]float64, n)
	}
	first := s.used
	if s.used += (n + MostLanes - 1) &^ (MostLanes - 1); s.used > len(s.spare) { // each starts a cache line
		return make([]float64, n)
	}
	clear(s.spare[first:][:n])
	return s.spare[first:][:n:n]
}

// Release hands the space to a later caller. Nothing that it gave may be used again.
func (s *Scratch) Release() {
	if s.used > len(s.spare) && len(s.spare) < mostScratch {
		s.spare = make([]float64, min(mostScratch, s.used+s.used/4))
	}
	s.used = 0
	scratches.Put(s)
}
