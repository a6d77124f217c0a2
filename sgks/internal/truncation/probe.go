package truncation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// Planner predicts the sizes of the terms from runs at a few points, and picks plans from them.
type Planner struct {
	probe  *propagator.Engine
	frames []int // those of the schedule at which sizes are known
	floor  float64
	// Work is what the probes have cost.
	Work float64

	slopes [][]float64 // [frame][variable]: the size of the derivative by the variable
	axes   map[int]*axis
	pairs  *pairs // nil if the noise is the same at every x
}

// axis holds the sizes of the Hermite coefficients along one variable.
type axis struct {
	rule  int         // in axisNodes
	sizes [][]float64 // [frame][order]
}

// NewPlanner measures how much each variable matters. Floor is as in Plan. It looks no further than the last frame.
func NewPlanner(ctx context.Context, e *propagator.Engine, floor float64, last int) (*Planner, error) {
	p := &Planner{probe: e, floor: floor, axes: map[int]*axis{}}
	for k := range probeFrames + 1 {
		p.frames = append(p.frames, k*last/probeFrames)
	}
	p.frames = slices.Compact(p.frames)
	noises, width := e.System.Equation.Noises(), e.System.Width()
	variables := probedModes * noises
	// The derivatives are taken by steps of ½ from two paths that drift either way, at |ξ| = 1.
	var points [][]float64
	for _, drift := range []float64{1, -1} {
		base := make([]float64, variables)
		for j := range noises {
			base[j] = drift * float64(1-j%2*2) / math.Sqrt(float64(noises))
		}
		points = append(points, base)
		for v := range variables {
			points = append(points, slices.Clone(base))
			points[len(points)-1][v] -= drift / 2
		}
	}
	frames, err := p.run(ctx, points)
	if err != nil {
		return nil, err
	}
	sizes := [2][]float64{make([]float64, variables), make([]float64, variables)}
	times := e.Schedule.Times()
	for k, rows := range frames {
		for side, size := range sizes {
			at := rows[side*(variables+1)*width:][:(variables+1)*width]
			for row := range slices.Chunk(at[width:], width) {
				floats.Sub(row, at[:width])
			}
			p.probe.MaxNorms(size, at[width:])
		}
		slopes := make([]float64, variables, mostModes*noises)
		for v := range slopes {
			slopes[v] = math.Sqrt2 * math.Hypot(sizes[0][v], sizes[1][v]) // the root mean square of the two quotients
		}
		p.slopes = append(p.slopes, extrapolate(slopes, noises, e.Schedule.T/times[p.frames[max(k, 1)]]))
	}
	if e.View.Spread(e.System) != nil {
		p.pairs, err = p.newPairs(ctx)
	}
	return p, err
}

// extrapolate continues the slopes of each Brownian motion as a power of the mode's number.
// Modes up to about the number slow have not had time to turn yet, and all count alike.
func extrapolate(slopes []float64, noises int, slow float64) []float64 {
	slopes = slopes[:mostModes*noises]
	for j := range noises {
		rms := func(from int) float64 {
			sum := 0.0
			for i := from; i < from+slopeGroup; i++ {
				sum += slopes[i*noises+j] * slopes[i*noises+j] / slopeGroup
			}
			return math.Sqrt(sum)
		}
		const early, late = (probedModes - slopeGroup) / 2, probedModes - slopeGroup/2 // the middles of the two groups
		last := rms(late - slopeGroup/2)
		if last == 0 {
			continue
		}
		power := max(slowestDecay, min(fastestDecay, math.Log(rms(early-slopeGroup/2)/last)/math.Log(float64(late)/early)))
		if slow > early {
			power = earlyDecay
		}
		for i := probedModes; i < mostModes; i++ {
			slopes[i*noises+j] = last * math.Pow(max(late, slow)/max(float64(i)+0.5, slow), power)
		}
	}
	return slopes
}

// run returns the saved rows at the points, at the planner's frames.
func (p *Planner) run(ctx context.Context, points [][]float64) ([][]float64, error) {
	e, last := p.probe, p.frames[len(p.frames)-1]
	p.Work += e.Runs(points, chaos.NewSet(), last) * float64(e.Schedule.StepsTo(last)) * spectral.Cost(e.System.Equation, e.System.Points)
	all, err := e.Collocate(ctx, points, last)
	if err != nil {
		return nil, err
	}
	frames := make([][]float64, len(p.frames))
	for i, k := range p.frames {
		frames[i] = all[k]
	}
	return frames, nil
}

// along returns the sizes at a frame of the Hermite coefficients along variable v,
// up to an order past which they add up to less than small, if it can.
func (p *Planner) along(ctx context.Context, v, frame int, small float64) ([]float64, error) {
	for {
		a, rule := p.axes[v], 0
		if a != nil {
			sizes := a.sizes[frame]
			if floats.Norm(sizes[len(sizes)*(tailParts-1)/tailParts:], 2) <= small/2 || a.rule == len(axisNodes)-1 {
				return sizes, nil
			}
			rule = a.rule + 1
		}
		counts := make([]int, v+1)
		counts[v] = axisNodes[rule]
		g := propagator.NewGrid(counts, p.floor)
		transform := g.Transform(g.Indices())
		// The later modes act on a solution that the first has set drifting.
		if v >= p.probe.System.Equation.Noises() {
			for _, point := range g.Points {
				point[0] = 1
			}
		}
		frames, err := p.run(ctx, g.Points)
		if err != nil {
			return nil, err
		}
		width, n := p.probe.System.Width(), len(g.Points)
		a = &axis{rule, make([][]float64, len(frames))}
		if err := pool.Run(ctx, p.probe.Workers, len(frames), func(_, k int) error {
			rows := make([]float64, counts[v]*width)
			vec.Mul(counts[v], width, n, transform, n, frames[k], width, rows, width)
			a.sizes[k] = make([]float64, counts[v])
			p.probe.MaxNorms(a.sizes[k], rows)
			return nil
		}); err != nil {
			return nil, err
		}
		for k, sizes := range a.sizes[1:] {
			for order, earlier := range a.sizes[k] {
				sizes[order] = max(sizes[order], earlier)
			}
		}
		p.axes[v] = a
	}
}
