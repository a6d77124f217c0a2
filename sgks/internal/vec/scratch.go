package vec

import (
	"runtime"
	"slices"
	"sync"
)

// Scratch is work space that outlives a call. Where a solve takes a tenth of a millisecond, to allocate
// and collect its arrays costs as much as to fill them. A nil Scratch allocates. It is for one goroutine.
type Scratch struct {
	spare []float64
	used  int // which may be more than there is
}

// A Scratch keeps at most mostScratch numbers, 1 MB, since larger arrays are worth an allocation. There are spares for
// each core: as many as are nested in one solve.
const mostScratch, spares = 1 << 17, 4

// released is not a sync.Pool, because short solves see a collection every few milliseconds, and that would empty it.
var released struct {
	sync.Mutex
	stack []*Scratch
}

// NewScratch returns work space, which the caller should Release.
func NewScratch() *Scratch {
	released.Lock()
	defer released.Unlock()
	n := len(released.stack) - 1
	if n < 0 {
		return new(Scratch)
	}
	s := released.stack[n]
	released.stack = slices.Delete(released.stack, n, n+1)
	return s
}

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

// Clone returns a copy of x.
func (s *Scratch) Clone(x []float64) []float64 { return append(s.Zeros(len(x))[:0], x...) }

// Release hands the space to a later caller. Nothing that it gave may be used again.
func (s *Scratch) Release() {
	if s.used > len(s.spare) && len(s.spare) < mostScratch {
		s.spare = make([]float64, min(mostScratch, s.used+s.used/4))
	}
	s.used = 0
	released.Lock()
	defer released.Unlock()
	if len(released.stack) < spares*runtime.NumCPU() {
		released.stack = append(released.stack, s)
	}
}
