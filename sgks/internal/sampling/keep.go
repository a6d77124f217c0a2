package sampling

import (
	"context"
	"math/bits"

	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/noise"
)

const (
	// mostKept members give a density to a few parts in a thousand. They take at most keptBytes, and a
	// quarter of the memory limit.
	mostKept, keptBytes = 4096, 128 << 20
	// keptBlock is the number of cheap members that are made at once.
	keptBlock = 32
	// keptFrames is the most intervals between the times at which cheap members are kept.
	keptFrames = 120
	// A cheap member costs a convolution for each Brownian motion and frame, and its draw as much as drawFrames
	// more frames. Members are halved, down to fewestKept, until they need no more than keptConvolutions: a second or two.
	drawFrames, fewestKept, keptConvolutions = 25, 256, 600_000
)

// keepable returns how many members of so many values may be kept. It is a power of two.
func (d Design) keepable(values int, memory int64) int {
	count := min(mostKept, min(keptBytes, memory/4)/int64(4*values))
	return max(fewestDraws, d.Cycle(), 1<<bits.Len(uint(count))/2)
}

// Keep returns a field that is cheap to compute, such as an expansion, on the first draws.
// Of many times it keeps every few, and always the multiples of T/6 if the times are even.
func (d Design) Keep(ctx context.Context, x, times []float64, on func(context.Context, []Draw) (Values, error), o resolution.Options) (*empirical.Members, error) {
	m, frames, count := &empirical.Members{X: x}, len(times)-1, 1
	for k, t := range times {
		if k == 0 || k*keptFrames/frames != (k-1)*keptFrames/frames {
			m.Times = append(m.Times, t)
		}
	}
	if d.Inputs+d.Motions > 0 {
		count = d.keepable(len(x)*len(m.Times), o.Memory)
	}
	for count > max(fewestKept, d.Cycle()) && count*d.Motions*(len(m.Times)+drawFrames) > keptConvolutions {
		count /= 2
	}
	m.Grow(d.Weights(count))
	return m, pool.Run(ctx, o.Workers, (count+keptBlock-1)/keptBlock, func(_, job int) error {
		first := job * keptBlock
		u, err := on(ctx, d.Draws(first, min(keptBlock, count-first)))
		for frame := 0; err == nil && frame < len(m.Times); frame++ {
			m.Set(frame, first, 1, u(x, m.Times[frame]))
		}
		return err
	})
}

// OnDraws returns a function of the paths alone as one of draws.
func OnDraws(on func(context.Context, [][]noise.Path) (Values, error)) func(context.Context, []Draw) (Values, error) {
	return func(ctx context.Context, draws []Draw) (Values, error) { return on(ctx, pathsOf(draws)) }
}
