package propagator

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

// product is the tensor of an expansion, split by rows among the goroutines that share one run.
type product struct {
	bounds []int
	parts  []*vec.Sparse
}

// newProduct splits the tensor into at most so many parts of about equal work.
func newProduct(t *chaos.Tensor, members, nodes int) *product {
	rows := len(t.Start) - 1
	// The transforms of a row cost about as much as nodes/3 entries.
	work := func(r int) int { return int(t.Start[r]) + r*nodes/3 }
	members = max(1, min(members, rows/2, work(rows)*nodes/100_000))
	p := &product{bounds: []int{0}}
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

// coupledRun is one run of the propagator. It ends when it has filled the frames.
type coupledRun struct {
	*timestep.Integrator
	signal func(step int, w, z []float64) // sets the Brownian motions of all driven rows
	extra  func(row []float64, t float64) // as in galerkin
	frames [][]float64
	limit  float64
	saved  func() // called after each frame
}

// block is the timestep.Model of the rows from first on.
type block struct {
	*coupledRun
	first      int
	allW, allZ []float64
	source     []float64 // extra in the middle of the step, for each row that is a solution
	rate       func(dst, u []float64)
	squares    []float64
	tooFast    float64
}

// advance runs count rows from first on. Of all rows, so many are solutions and so many driven.
func (c *coupledRun) advance(ctx context.Context, first, count, solutions, driven int, squares []float64, rate func(dst, u []float64)) error {
	width, noises := c.Width(), c.Equation.Noises()
	batch := timestep.Batch{State: make([]float64, count*width), Solutions: max(0, solutions-first), Driven: max(0, min(driven-first, count))}
	copy(batch.State, slices.Repeat(c.Initial, batch.Solutions))
	b := &block{coupledRun: c, first: first, allW: make([]float64, driven*noises), allZ: make([]float64, driven*noises), rate: rate, squares: squares[:batch.Solutions*c.Nodes]}
	if c.extra != nil {
		b.source = make([]float64, batch.Solutions*width)
	}
	err := c.Run(ctx, batch, b)
	if b.tooFast > 0 {
		return &timestep.BlowUp{Time: b.tooFast, Step: c.Step()}
	}
	return err
}

func (b *block) Drive(step int, _, w, z []float64) {
	if b.tooFast == 0 && vec.MaxAbs(b.squares) > b.limit*b.limit {
		b.tooFast = b.Time(step - 1)
	}
	if len(w) > 0 {
		b.signal(step, b.allW, b.allZ)
		copy(w, b.allW[b.first*b.Equation.Noises():])
		copy(z, b.allZ[b.first*b.Equation.Noises():])
	}
	for lo := 0; lo < len(b.source); lo += b.Width() {
		b.extra(b.source[lo:][:b.Width()], b.Time(step)-b.Step()/2)
	}
}

func (b *block) Rate(dst, u []float64) {
	b.rate(dst, u)
	floats.Add(dst[:len(b.source)], b.source)
}

func (b *block) Save(frame int, state []float64) bool {
	copy(b.frames[frame][b.first*b.Width():], state)
	if b.first == 0 {
		b.saved()
	}
	return b.tooFast == 0 && frame < len(b.frames)-1
}

// points runs so many rows that are each a whole solution.
func (c *coupledRun) points(ctx context.Context, count int) error {
	transform, squares := c.NewTransform(), make([]float64, count*c.Nodes)
	return c.advance(ctx, 0, count, count, count, squares, func(dst, u []float64) {
		transform.Squares(squares, u, count)
		transform.Flux(dst, squares, count)
	})
}

// terms runs the terms of one expansion, with a goroutine for each part of the product.
func (c *coupledRun) terms(ctx context.Context, p *product, driven int) error {
	rows, n := p.bounds[len(p.parts)], c.Nodes
	// While some members still read the values of one stage, others may write those of the next.
	values := [2][]float64{make([]float64, rows*n), make([]float64, rows*n)}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	gate := newBarrier(len(p.parts))
	member := func(m int) {
		lo, count := p.bounds[m], p.bounds[m+1]-p.bounds[m]
		transform, square, turn, finished := c.NewTransform(), make([]float64, count*n), 0, false
		defer func() {
			if !finished {
				gate.open()
			}
		}()
		err := c.advance(ctx, lo, count, 1, driven, square, func(dst, u []float64) {
			turn ^= 1
			transform.Values(values[turn][lo*n:], u, count)
			if gate.wait() && ctx.Err() == nil {
				p.parts[m].Product(square, values[turn], values[turn], n, n)
				transform.Flux(dst, square, count)
			}
		})
		if finished = err == nil; !finished {
			cancel(err)
		}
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
