package propagator

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

// block is the timestep.Model of some rows of a job: all its points, or some terms at its one point.
type block struct {
	*runner
	in  *integrator
	job job

	first   int                                  // the row of the job at which the block starts
	flux    func(dst, u []float64) (stable bool) // sets dst to −½∂ₓ(u²), and says whether the step can follow u
	sources []float64                            // of the rows that are solutions, in the middle of the step
	step    int
	tooFast error // set once the speed has exceeded the stable one
}

// runPoints runs a job whose rows are each a whole solution.
func (b block) runPoints(ctx context.Context) error {
	count := b.job.count
	convection, peaks := b.System.NewConvection(count), make([]float64, count)
	b.flux = func(dst, u []float64) bool {
		convection(dst, u, peaks)
		return math.Sqrt(vec.MaxAbs(peaks)) <= b.in.stableSpeed
	}
	return b.run(ctx, count, count, count)
}

// runTerms runs the terms at one point, with a block and a goroutine for each part of the product.
func (b block) runTerms(ctx context.Context) error {
	p, n := b.product, b.System.Nodes
	// While some blocks still read the values of one stage, others may write those of the next.
	scratch := vec.NewScratch()
	values := [2][]float64{scratch.Zeros(b.inner.Len() * n), scratch.Zeros(b.inner.Len() * n)}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	gate := newBarrier(len(p.parts))
	runPart := func(b block, part int) {
		defer gate.abort() // all have passed it for the last time, unless this one has failed
		first, count := p.bounds[part], p.bounds[part+1]-p.bounds[part]
		transform, squares, turn := b.System.NewTransform(), make([]float64, count*n), 0
		b.first, b.flux = first, func(dst, u []float64) bool {
			turn ^= 1
			transform.Values(values[turn][first*n:], u, count)
			if !gate.wait() {
				return true
			}
			p.parts[part].Product(squares, values[turn], values[turn], n, n)
			transform.Flux(dst, squares, count)
			return first > 0 || withinRadius(b.in.stableSpeed, squares[:n], values[turn], b.extents)
		}
		if err := b.run(ctx, count, max(0, 1-first), max(0, min(b.driven-first, count))); err != nil {
			cancel(err)
		}
	}
	var group sync.WaitGroup
	for part := 1; part < len(p.parts); part++ {
		group.Go(func() { runPart(b, part) })
	}
	runPart(b, 0)
	group.Wait()
	scratch.Release() // not deferred, since after a panic the other parts may still run
	return context.Cause(ctx)
}

// run advances count rows, of which so many are solutions and so many driven, until the frames are full.
func (b *block) run(ctx context.Context, count, solutions, driven int) error {
	state := make([]float64, count*b.System.Width())
	copy(state, slices.Repeat(b.System.Initial, solutions))
	if b.source != nil {
		b.sources = make([]float64, solutions*b.System.Width())
	}
	err := b.in.Run(ctx, timestep.Batch{State: state, Solutions: solutions, Driven: driven}, b)
	if b.tooFast != nil {
		return b.tooFast
	}
	return err
}

// Drive gives a solution the path Σ ξ_v M_v of its point, and the first-order term of a variable its M_v.
func (b *block) Drive(step int, _, w, z []float64) {
	in, noises := b.in, len(b.Strengths)
	b.step = step
	clear(w)
	clear(z)
	add := func(row, v int, xi float64) {
		if i := (row-b.first)*noises + v%noises; i >= 0 && i < len(w) {
			w[i] += xi * in.w[step*in.modes+v/noises]
			z[i] += xi * in.z[step*in.modes+v/noises]
		}
	}
	for q, point := range b.points[b.job.first:][:b.job.count] {
		for v, xi := range point {
			if xi != 0 {
				add(q, v, xi)
			}
		}
	}
	for _, f := range b.forced {
		add(f.Term, f.Variable, 1)
	}
	for row := range slices.Chunk(b.sources, in.Width()) {
		b.source(row, in.Time(step)-in.Step()/2)
	}
}

// Rate also checks the speed at every stage: a run past its stable step may grow, and never overflow.
func (b *block) Rate(dst, u []float64) {
	if !b.flux(dst, u) && b.tooFast == nil {
		b.tooFast = &timestep.BlowUp{Time: b.in.Time(b.step), Step: b.in.Step()}
	}
	floats.Add(dst[:len(b.sources)], b.sources)
}

func (b *block) Save(frame int, state []float64) bool {
	copy(b.frames[frame]()[(b.job.first*b.inner.Len()+b.first)*b.System.Width():], state)
	if b.first == 0 {
		b.Progress(min(1, float64(b.saved.Add(int64(b.job.count)))/float64(len(b.frames)*len(b.points))))
	}
	return b.tooFast == nil && frame < len(b.frames)-1
}
