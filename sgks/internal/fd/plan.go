package fd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// plan chooses the time step, and explains what goes wrong with it.
type plan struct {
	eq       *pde.Equation
	o        Options
	spectrum spectrum
	speed    float64 // the highest that is expected
	cost     float64 // seconds a step
	frames   int
}

// mostFrames returns an upper bound on the number of saved intervals, for planning memory.
func mostFrames(eq *pde.Equation, o Options, standard int) float64 {
	frames := 6 * math.Ceil(float64(cmp.Or(o.Frames, standard))/6)
	if o.Step > 0 {
		return min(frames, pde.Steps(eq.T, o.Step))
	}
	return frames
}

// newPlan plans a run of so many rows, with so many entries in their product.
func newPlan(g *grid, o Options, frames float64, rows, entries int, deviations float64) (*plan, error) {
	speed, err := g.expectedSpeed(deviations)
	if err != nil {
		return nil, err
	}
	width := float64(g.stride)
	cost := secondsPerStep + float64(rows)*(secondsPerRow+width*secondsPerValue) + float64(entries)*width*secondsPerProduct
	return &plan{g.eq, o, newSpectrum(g), speed, cost, int(frames)}, nil
}

// stableStep returns a step of two digits, at most as long as most, that is safely stable.
func (p *plan) stableStep(most float64) float64 {
	step := margin * p.spectrum.limit(p.speed, 2*most)
	if step >= most {
		return most
	}
	if !(step > 1e-300) {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(step))-1)
	step, _ = strconv.ParseFloat(fmt.Sprintf("%.2g", math.Floor(step/unit)*unit), 64)
	return step
}

// seconds estimates how long a run takes with a step.
func (p *plan) seconds(step float64) float64 { return pde.Steps(p.eq.T, step) * p.cost }

// duration words a time of a minute or more.
func duration(seconds float64) string {
	switch {
	case seconds <= 2*3600:
		return fmt.Sprintf("about %.0f minutes", max(seconds/60, 2))
	case seconds <= givenSeconds:
		return fmt.Sprintf("about %.0f hours", seconds/3600)
	}
	return "over a month"
}

// cure says how to get a result with a step, or without it if that would take too long.
func (p *plan) cure(step float64) string {
	switch seconds := p.seconds(step); {
	case seconds <= chosenSeconds:
		return fmt.Sprintf("set Settings.TimeStep to %g or less, or use the Spectral scheme", step)
	case seconds <= givenSeconds:
		return fmt.Sprintf("use fewer points or terms, or the Spectral scheme, or set Settings.TimeStep to %g and wait %s", step, duration(seconds))
	}
	return "use fewer points, or the Spectral scheme"
}

// schedule returns the steps to take, if they are stable and not too many.
func (p *plan) schedule() (schedule, error) {
	step := p.o.Step
	if step == 0 {
		if step = p.stableStep(paperStep); p.seconds(step) > chosenSeconds {
			return schedule{}, fmt.Errorf("%w: finite differences with a stable time step would take too long here: %s", pde.ErrTooLarge, p.cure(step))
		}
	} else if p.seconds(step) > givenSeconds {
		return schedule{}, fmt.Errorf("%w: time steps of %.3g up to T = %g would take over a month: lengthen Settings.TimeStep, shorten T, or use the Spectral scheme",
			pde.ErrTooLarge, step, p.eq.T)
	}
	steps := int(pde.Steps(p.eq.T, step))
	c := schedule{timestep.Schedule{T: p.eq.T, Steps: steps}, min(p.frames, steps)}
	if limit := p.spectrum.limit(0, c.Step()); limit < c.Step() {
		return schedule{}, fmt.Errorf("%w: a time step of %.3g is past the stability limit of finite differences, which is %.3g at a spacing of %.3g: %s",
			pde.ErrUnstable, step, limit, p.spacing(), p.cure(p.stableStep(limit)))
	}
	return c, nil
}

func (p *plan) spacing() float64 { return p.eq.Length() / float64(p.o.Points) }

// solve calls run, and returns its trajectory and step. If the step is ours to choose and the solution
// turns out too fast for it, solve tries shorter ones.
func (p *plan) solve(run func(c schedule, w monitor) (*trajectory.Trajectory, error)) (*trajectory.Trajectory, float64, error) {
	c, err := p.schedule()
	if err != nil {
		return nil, 0, err
	}
	for try, spent := 0, 0.0; ; try++ {
		tr, err := run(c, monitor{spectrum: p.spectrum, schedule: c})
		if err == nil {
			return tr, c.Step(), nil
		}
		b, ok := errors.AsType[*blowUp](err)
		if !ok {
			return nil, 0, err
		}
		if p.eq.Linear {
			return nil, 0, fmt.Errorf("%w, growing past %g with nothing to check it: shorten T, raise Nu, or look at the signs in the boundary conditions", b, timestep.Overflow)
		}
		// A speed far past what the step can follow is a result of the blow-up, and no guide.
		followed := stabilityRadius * p.spacing() / c.Step()
		if b.speed == 0 || b.speed > followed {
			b.speed = followed
		}
		p.speed = max(p.speed, 2*b.speed)
		failure := fmt.Errorf("%w, with a time step of %.3g: try Settings.TimeStep = %g; if that fails too, the grid is too coarse for the solution: raise Settings.Points, or use the Spectral scheme",
			b, c.Step(), p.stableStep(c.Step()))
		spent += b.time / c.Step() * p.cost
		if p.o.Step > 0 {
			return nil, 0, failure
		}
		if try == retries {
			return nil, 0, fmt.Errorf("%w, and shorter time steps do not help: the grid is too coarse for it, or the boundary conditions feed it: raise Settings.Points, or use the Spectral scheme", b)
		}
		if c, err = p.schedule(); err != nil || spent+float64(c.Steps)*p.cost > chosenSeconds {
			return nil, 0, failure
		}
	}
}
