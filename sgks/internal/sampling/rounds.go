package sampling

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pool"
)

// running is the moments of a model on its first draws, by scrambling.
type running struct {
	*Model
	sums    [Scramblings]*moments.Sums
	members *empirical.Members // nil if none are kept
	count   int
	spent   float64
}

func newRunning(m *Model) *running {
	r := &running{Model: m}
	for group := range r.sums {
		r.sums[group] = moments.New(m.shape())
	}
	return r
}

func (m *Model) shape() moments.Shape {
	return moments.Shape{Frames: len(m.Times), Controls: Range{Quasi: true}.Controls(m.Motions), Points: len(m.X)}
}

// extend solves the draws up to count. Each job is one block of one scrambling.
func (r *running) extend(ctx context.Context, count, workers int, progress func(stage string, fraction float64)) error {
	from, to := r.count/Scramblings, count/Scramblings
	blocks, stage := (to-from+r.Block-1)/r.Block, fmt.Sprintf("solving paths %d to %d", r.count+1, count)
	done := newCounter(float64(count-r.count), func(fraction float64) { progress(stage, fraction) })
	batches, extra := make([]*moments.Batch, workers), [Scramblings]float64{}
	err := pool.Ordered(ctx, workers, blocks*Scramblings, Scramblings, func(worker, job int) (func(), error) {
		group, block := job%Scramblings, job/Scramblings
		lo, hi := from+(to-from)*block/blocks, from+(to-from)*(block+1)/blocks
		draws := make([]Draw, hi-lo)
		for i := range draws {
			draws[i] = r.Draw((lo+i)*Scramblings + group)
		}
		u, work, err := r.Solve(ctx, draws)
		if err != nil {
			return nil, err
		}
		if batches[worker] == nil {
			batches[worker] = moments.NewBatch(r.shape())
		}
		batch, paths := batches[worker], pathsOf(draws)
		batch.Reset(len(draws))
		for frame, t := range r.Times {
			values := u(r.X, t)
			if batch.Set(frame, controlsAt(paths, batch.Controls, t), values); r.members != nil {
				r.members.Set(frame, lo*Scramblings+group, Scramblings, values)
			}
		}
		done.add(float64(len(draws)))
		return func() {
			r.sums[group].Add(&batch.Sums)
			extra[group] += work
		}, ctx.Err()
	})
	r.spent += float64(count-r.count) * r.Work
	for _, work := range extra {
		r.spent += work
	}
	r.count = count
	return err
}
