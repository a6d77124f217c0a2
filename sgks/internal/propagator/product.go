package propagator

import (
	"sync"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/vec"
)

// product is the tensor of an expansion, split by rows among the goroutines that share one run.
type product struct {
	bounds []int
	parts  []*vec.Sparse
}

// newProduct splits the tensor into at most so many parts of about equal work.
func newProduct(t *chaos.Tensor, parts, nodes int) *product {
	rows := len(t.Start) - 1
	// The transforms of a row cost about as much as nodes/3 entries.
	work := func(r int) int { return int(t.Start[r]) + r*nodes/3 }
	parts = max(1, min(parts, rows/2, work(rows)*nodes/partWork))
	p := &product{bounds: []int{0}}
	for r := 1; r <= rows; r++ {
		if lo := p.bounds[len(p.bounds)-1]; work(r)*parts >= work(rows)*len(p.bounds) {
			first, last := t.Start[lo], t.Start[r]
			start := make([]int32, r-lo+1)
			for i := range start {
				start[i] = t.Start[lo+i] - first
			}
			p.parts = append(p.parts, vec.NewSparse(start, t.A[first:last], t.B[first:last], t.Value[first:last]))
			p.bounds = append(p.bounds, r)
		}
	}
	return p
}

// barrier holds goroutines until all have arrived.
type barrier struct {
	mu                      sync.Mutex
	changed                 sync.Cond
	members, waiting, round int
	broken                  bool
}

func newBarrier(members int) *barrier {
	b := &barrier{members: members}
	b.changed.L = &b.mu
	return b
}

// wait returns true when all members have arrived, or false if the barrier breaks before that.
func (b *barrier) wait() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	round := b.round
	if b.waiting++; b.waiting == b.members && !b.broken {
		b.waiting, b.round = 0, round+1
		b.changed.Broadcast()
	}
	for round == b.round && !b.broken {
		b.changed.Wait()
	}
	return round != b.round
}

// abort lets everyone through for good, after a member has left.
func (b *barrier) abort() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.broken = true
	b.changed.Broadcast()
}
