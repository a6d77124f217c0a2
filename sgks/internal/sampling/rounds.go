package sampling

import (
	"context"
	"slices"
	"sync/atomic"

	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/noise"
)

// running is the moments of a model on some of a sequence of draws. Draw i belongs to the group i modulo their number.
type running struct {
	*Model
	draw    func(i int) Draw
	sums    []*moments.Sums    // by group
	members *empirical.Members // nil if none are kept
	count   int
	spent   float64
}

func newRunning(m *Model, draw func(i int) Draw, groups, controls int) *running {
	r := &running{Model: m, draw: draw}
	for range groups {
		r.sums = append(r.sums, moments.New(m.shape(controls)))
	}
	return r
}

func (m *Model) shape(controls int) moments.Shape {
	return moments.Shape{Frames: len(m.Times), Controls: controls, Points: len(m.X)}
}

// inGroup returns the first of count draws, from a number on, that belongs to one of so many groups, and how many do.
func inGroup(from, count, group, groups int) (first, members int) {
	skipped := (group + groups - from%groups) % groups
	return from + skipped, (count - skipped + groups - 1) / groups
}

// add is the sampling loop. It solves count more draws, from a number on. Each job is one block of one group,
// and a group adds its blocks in order, so that the sums do not depend on the workers.
func (r *running) add(ctx context.Context, from, count, workers int, progress func(fraction float64)) error {
	groups := len(r.sums)
	blocks := ((count+groups-1)/groups + r.Block - 1) / r.Block
	batches, extra := make([]*moments.Batch, workers), make([]float64, groups)
	var done atomic.Int64
	progress(0)
	err := pool.Ordered(ctx, workers, blocks*groups, groups, func(worker, job int) (func(), error) {
		group, skipped := job%groups, job/groups*r.Block
		first, members := inGroup(from, count, group, groups)
		if members <= skipped {
			return nil, nil
		}
		draws := make([]Draw, min(r.Block, members-skipped))
		for i := range draws {
			draws[i] = r.draw(first + (skipped+i)*groups)
		}
		if batches[worker] == nil {
			batches[worker] = moments.NewBatch(r.sums[0].Shape)
		}
		work, err := r.sum(ctx, batches[worker], draws)
		if err == nil {
			progress(float64(done.Add(int64(len(draws)))) / float64(count))
		}
		return func() {
			r.sums[group].Add(&batches[worker].Sums)
			extra[group] += work
		}, err
	})
	r.count, r.spent = r.count+count, r.spent+float64(count)*r.Work
	for _, work := range extra {
		r.spent += work
	}
	return err
}

// sum solves the draws into a batch, and returns the work that they took beyond that of typical ones.
func (r *running) sum(ctx context.Context, batch *moments.Batch, draws []Draw) (extra float64, err error) {
	u, extra, err := r.Solve(ctx, draws)
	if err != nil {
		return 0, err
	}
	paths, weights := pathsOf(draws), make([]float64, len(draws))
	for i, d := range draws {
		weights[i] = d.Weight
	}
	batch.Reset(weights)
	for frame, t := range r.Times {
		values := u(r.X, t)
		if batch.Set(frame, controlsAt(paths, batch.Controls, t), values); r.members != nil {
			r.members.Set(frame, draws[0].Number, len(r.sums), values)
		}
	}
	noise.Recycle(slices.Concat(paths...))
	return extra, ctx.Err()
}
