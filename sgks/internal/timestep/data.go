package timestep

import (
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// dataParabolas is Random boundary data g on one path, as the time stepper sees it: in each step the
// parabola that has its two ends and its mean.
type dataParabolas struct {
	trajectory.Signal
	schedule *Schedule

	step             int // the one that the rest describes
	from, rise, area float64
}

// randomData returns each of the system's Random data on each of the paths, or nil if it has none.
func (in *Integrator) randomData(paths [][]noise.Path) [][]*dataParabolas {
	if len(in.Random) == 0 {
		return nil
	}
	all := make([][]*dataParabolas, len(paths))
	for r, path := range paths {
		for _, data := range in.Random {
			all[r] = append(all[r], &dataParabolas{Signal: trajectory.NewSignal(data, path), schedule: &in.Schedule, step: -1})
		}
	}
	return all
}

// fit finds the parabola of a step, counted from 0.
func (p *dataParabolas) fit(step int) {
	if step == p.step {
		return
	}
	start, end := p.schedule.Time(step), p.schedule.Time(step+1)
	integral := p.Signal.Over(start, end)
	from, to := p.At(start), p.At(end)
	p.step, p.from, p.rise, p.area = step, from, to-from, levyArea(from, to, integral, end-start)
}

// nodes sets the first three of dst to the parabola at the start, middle and end of the step.
func (p *dataParabolas) nodes(dst []float64, step int) error {
	p.fit(step)
	if dst[0], dst[1], dst[2] = p.from, p.from+p.rise/2+1.5*p.area, p.from+p.rise; !pde.Finite(dst[1]) {
		return pde.ErrRandom
	}
	return nil
}

// Over returns the integral of the parabolas from a to b.
func (p *dataParabolas) Over(a, b float64) (integral float64) {
	h := p.schedule.Step()
	for step := min(int(b/h), p.schedule.Steps-1); step >= 0 && b > a; step-- {
		start := p.schedule.Time(step)
		if start >= b {
			continue
		}
		p.fit(step)
		// Simpson's rule is exact, and loses no digits on a short interval.
		lo, hi := (max(a, start)-start)/h, (b-start)/h
		height := func(u float64) float64 { return p.from + u*(p.rise+6*(1-u)*p.area) }
		integral += (b - max(a, start)) * (height(lo) + 4*height((lo+hi)/2) + height(hi)) / 6
		b = start
	}
	return integral
}
