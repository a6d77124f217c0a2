package march

import (
	"context"
	"sync"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/vec"
)

// Product is the tensor of an expansion, split by rows among the goroutines that share one run.
type Product struct {
	bounds []int
	parts  []*vec.Sparse
}

// NewProduct splits the tensor into at most so many parts of about equal work.
func NewProduct(t *chaos.Tensor, members, nodes int) *Product {
	rows := len(t.Start) - 1
	// The transforms of a row cost about as much as nodes/3 entries.
	work := func(r int) int { return int(t.Start[r]) + r*nodes/3 }
	members = max(1, min(members, rows/2, work(rows)*nodes/100_000))
	p := &Product{bounds: []int{0}}
	for r := 1; r <= rows; r++ {
		if lo := p.bounds[len(p.bounds)-1]; work(r)*members >= work(rows)*len(p.bounds) {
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

// RunCoupled is Run for rows that are the terms of one expansion, of which the first is the only
// whole one. Of the batch it takes Driven, Signal and Extra, which may be called concurrently.
// The run ends when it has filled the frames, each with all rows, and saved is called after each.
func (c *Clock) RunCoupled(ctx context.Context, p *Product, all Batch, frames [][]float64, saved func()) error {
	driven := all.Driven
	rows, width, n, noises := p.bounds[len(p.parts)], c.Width(), c.Nodes, c.Equation.Noises()
	// While some members still read the values of one stage, others may write those of the next.
	values := [2][]float64{make([]float64, rows*n), make([]float64, rows*n)}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	gate := newBarrier(len(p.parts))
	member := func(m int) {
		lo, count := p.bounds[m], p.bounds[m+1]-p.bounds[m]
		transform, square, turn := c.NewTransform(), make([]float64, count*n), 0
		allW, allZ := make([]float64, driven*noises), make([]float64, driven*noises)
		b := Batch{Rows: count, Extra: all.Extra, Whole: max(1-lo, 0), Driven: max(0, min(driven-lo, count))}
		b.Signal = func(step int, w, z []float64) {
			if len(w) > 0 {
				all.Signal(step, allW, allZ)
				copy(w, allW[lo*noises:])
				copy(z, allZ[lo*noises:])
			}
		}
		b.Save = func(frame int, state []float64) bool {
			copy(frames[frame][lo*width:], state)
			if m == 0 {
				saved()
			}
			return frame < len(frames)-1
		}
		if !c.Equation.Linear {
			b.rate = func(dst, u []float64) {
				turn ^= 1
				transform.Values(values[turn][lo*n:], u, count)
				if gate.wait() && ctx.Err() == nil {
					p.parts[m].Product(square, values[turn], values[turn], n, n)
					transform.Flux(dst, square, count)
				}
			}
		}
		finished := false
		defer func() {
			if !finished {
				gate.open()
			}
		}()
		if err := c.Run(ctx, b); err != nil {
			cancel(err)
			return
		}
		finished = true
	}
	var group sync.WaitGroup
	for m := 1; m < len(p.parts); m++ {
		group.Go(func() { member(m) })
	}
	member(0)
	group.Wait()
	return context.Cause(ctx)
}

// barrier holds goroutines until all have arrived.
type barrier struct {
	mu                      sync.Mutex
	changed                 sync.Cond
	members, waiting, round int
	opened                  bool
}

func newBarrier(members int) *barrier {
	b := &barrier{members: members}
	b.changed.L = &b.mu
	return b
}

// wait returns true when all members have arrived, or false once the barrier is open.
func (b *barrier) wait() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting++; b.waiting == b.members {
		b.waiting, b.round = 0, b.round+1
		b.changed.Broadcast()
		return !b.opened
	}
	for round := b.round; round == b.round && !b.opened; {
		b.changed.Wait()
	}
	return !b.opened
}

// open lets everyone through for good, after a member has given up.
func (b *barrier) open() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.opened = true
	b.changed.Broadcast()
}
