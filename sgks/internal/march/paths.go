package march

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/response"
	"example.com/sgksnb/sgks/noise"
)

// Block is a number of rows that suits the vector kernels and the cache.
const Block = 24

// recent is the number of steps over which a frame is corrected for the difference between a path
// and its parabolas. That difference has mean zero in each step, and so is soon forgotten.
const recent = 4

// Paths solves on given Brownian paths. It is safe for concurrent use.
type Paths struct {
	Clock *Clock
	View  *View
	rough []float64 // as in Batch
}

// NewPaths returns the solver whose linear response is good to the tolerance.
//
// If carry is not nil, the clock's system has no noise, and carry holds the constant σ of each
// Brownian motion on a periodic domain. Then u = v(x − ∫σW, t) + σW, where v is the solution without noise.
func NewPaths(ctx context.Context, c *Clock, carry []float64, tolerance float64) (*Paths, error) {
	view, err := NewView(ctx, c.System, min(recent*c.Step(), Reach(c.Equation)), tolerance)
	if err != nil {
		return nil, err
	}
	view.carry = carry
	for _, sigma := range carry {
		row := make([]float64, c.Width())
		row[0] = sigma
		view.Kernels = append(view.Kernels, response.Constant(row))
	}
	p := &Paths{Clock: c, View: view}
	if spread := view.Spread(c.System); spread != nil {
		p.rough = make([]float64, c.Equation.Noises()*c.Width())
		for j := range c.Equation.Noises() {
			variance, lag := make([]float64, c.Nodes), c.Step()/4
			spread(variance, j, lag)
			floats.Scale(1/lag, variance)
			c.NewTransform().Flux(p.rough[j*c.Width():], variance, 1)
		}
	}
	return p, nil
}

// Alike reports whether the saved rows are the same for every path.
func (p *Paths) Alike() bool { return p.Clock.Equation.Noises() == 0 }

// Run solves on the paths, each of which holds one Path for every Brownian motion. Nudge is as in
// Batch. Save receives the saved rows of each frame, which it may change but not keep.
func (p *Paths) Run(ctx context.Context, paths [][]noise.Path, nudge []float64, save func(frame int, rows []float64) bool) error {
	c, noises, width := p.Clock, p.Clock.Equation.Noises(), p.Clock.Width()
	rows := slices.Repeat(c.Initial, len(paths))
	return c.Run(ctx, Batch{
		Rows: len(paths), Whole: len(paths), Driven: len(paths), Nudge: nudge, Rough: p.rough,
		Signal: func(step int, w, z []float64) {
			t := c.Time(step)
			for i := range w {
				path := &paths[i/noises][i%noises]
				w[i], z[i] = path.At(t), path.Integral(t)
			}
		},
		Save: func(frame int, state []float64) bool {
			copy(rows, state)
			t := c.Time(c.saves[frame])
			for r := range paths {
				for j := range noises {
					seen := parabolas{path: &paths[r][j], schedule: &c.Schedule, step: -1}
					p.View.Respond(rows[r*width:], j, -1, t, seen.path.At(t), seen.integral)
				}
			}
			return save(frame, rows)
		},
	})
}

// Persist is Run without a nudge. If the paths blow up it runs them again with shorter steps,
// so that save may receive a frame twice.
func (p *Paths) Persist(ctx context.Context, paths [][]noise.Path, save func(frame int, rows []float64) bool) error {
	var retries Retries
	for attempt := p; ; {
		err := attempt.Run(ctx, paths, nil, save)
		if !retries.Worth(err, attempt.Clock.Steps < 16*p.Clock.Steps) {
			return err
		}
		clock, err := NewClock(ctx, p.Clock.System, attempt.Clock.Refine(2))
		if err != nil {
			return err
		}
		attempt = &Paths{clock, p.View, p.rough}
	}
}

// parabolas is a path as the time stepper sees it.
type parabolas struct {
	path     *noise.Path
	schedule *Schedule

	step                  int // the one that the rest describes
	from, rise, bulge, z0 float64
}

func (p *parabolas) integral(t float64) float64 {
	h := p.schedule.Step()
	step := max(0, min(int(t/h-1e-12), p.schedule.Steps-1))
	start := p.schedule.Time(step)
	if step != p.step {
		end := p.schedule.Time(step + 1)
		p.step, p.from, p.z0 = step, p.path.At(start), p.path.Integral(start)
		p.rise = p.path.At(end) - p.from
		p.bulge = (p.path.Integral(end)-p.z0)/h - p.from - p.rise/2
	}
	u := (t - start) / h
	return p.z0 + h*u*(p.from+u*(p.rise/2+p.bulge*(3-2*u)))
}
