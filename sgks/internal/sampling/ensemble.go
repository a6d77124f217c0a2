package sampling

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
)

// Ensemble solves a range of paths, and returns the sums of each group.
func (m Model) Ensemble(ctx context.Context, r Range, o resolution.Options) (groups [Groups]*moments.Sums, err error) {
	// There are sums for each group, two sums' worth of results, and a batch for each worker.
	const fixed = Groups + 2
	size := m.shape(r.Controls(m.Motions)).Size()
	if err := pde.CheckMemory((fixed+1)*float64(size), o.Memory, "the ensemble's moments", "lower Settings.Frames or Settings.Points"); err != nil {
		return groups, err
	}
	solve := m.Solve
	m.Solve = func(ctx context.Context, draws []Draw) (u Values, extra float64, err error) {
		switch u, extra, err = solve(ctx, draws); {
		case err == nil || ctx.Err() != nil || m.Motions == 0:
		case len(draws) == 1:
			err = fmt.Errorf("%w (on path %d of the ensemble)", err, draws[0].Number)
		default:
			err = fmt.Errorf("%w (on one of the ensemble's paths %d to %d, counting by %d)", err, draws[0].Number, draws[len(draws)-1].Number, Groups)
		}
		return u, extra, err
	}
	sums := newRunning(&m, func(i int) Draw { return Draw{Paths: r.Path(i, m.Motions, m.T), Number: i, Weight: 1} }, Groups, r.Controls(m.Motions))
	workers, progress := int(min(int64(pool.Count(o.Workers)), o.Memory/8/int64(size)-fixed)), o.Stage("solving the ensemble's paths")
	if m.Motions > 0 {
		err = sums.add(ctx, r.First, r.Paths, workers, progress)
		return [Groups]*moments.Sums(sums.sums), err
	}
	// All paths are the same, and so one stands for each.
	err = sums.add(ctx, 0, 1, workers, progress)
	for g, group := range sums.sums {
		copy(group.Data, sums.sums[0].Data)
		_, count := r.Group(g)
		group.Count, group.Weight = count, float64(count)
	}
	return [Groups]*moments.Sums(sums.sums), err
}
