package propagator

import (
	"context"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/timestep"
)

// mostHalvings bounds how often a run that blows up may halve its step.
const mostHalvings = 4

// timeline is a clock with the values and integrals of the modes M_i after each step.
type timeline struct {
	clock *timestep.Integrator
	w, z  []float64 // [step][mode]
	limit float64
}

// job is some points that run together: a few if each has one row, so that even a probe has jobs to share.
type job struct{ first, count, refine int }

// runner runs the Galerkin propagator at some points.
type runner struct {
	*Engine
	points [][]float64
	galerkin
	product  *product
	modes    int
	linear   map[int]int // the inner term of each variable that has one of first order
	variable []int       // for each of the driven rows, that variable or −1
	frames   [][]float64

	mu        sync.Mutex
	timelines map[int]*timeline
	saved     int
}

// atEach is at, with a run at each point.
func (e *Engine) atEach(ctx context.Context, points [][]float64, p galerkin, last int) ([][]float64, error) {
	inner, tensor := p.inner, p.tensor
	r := &runner{Engine: e, points: points, galerkin: p, linear: FirstOrder(inner), timelines: map[int]*timeline{}, variable: []int{-1}}
	variables := 0
	for v, term := range r.linear {
		for len(r.variable) <= term {
			r.variable = append(r.variable, -1)
		}
		r.variable[term], variables = v, max(variables, v+1)
	}
	var jobs []job
	factors := e.substeps(points, inner, last)
	for q, point := range points {
		variables = max(variables, len(point))
		refine := factors[q]
		if last := len(jobs) - 1; tensor == nil && last >= 0 && jobs[last].refine == refine && jobs[last].count < timestep.Block/4 {
			jobs[last].count++
		} else {
			jobs = append(jobs, job{q, 1, refine})
		}
	}
	if noises := e.System.Equation.Noises(); noises > 0 {
		r.modes = (variables + noises - 1) / noises
	}
	if tensor != nil {
		r.product = newProduct(tensor, pool.Count(e.Workers)/len(jobs), e.System.Nodes)
	}
	r.frames = make([][]float64, last+1)
	for k := range r.frames {
		r.frames[k] = make([]float64, len(points)*inner.Len()*e.System.Width())
	}
	err := pool.Run(ctx, e.Workers, len(jobs), func(_, i int) error {
		return timestep.Retry(mostHalvings, func(halvings int) error {
			j := jobs[i]
			j.refine <<= halvings
			return r.run(ctx, j)
		})
	})
	if err != nil {
		return nil, err
	}
	times := e.Schedule.Times()
	return r.frames, pool.Run(ctx, e.Workers, len(r.frames), func(_, k int) error {
		r.removeResponse(r.frames[k], times[k], variables)
		return nil
	})
}

func (r *runner) timeline(ctx context.Context, refine int) (*timeline, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if t := r.timelines[refine]; t != nil {
		return t, nil
	}
	schedule := r.Schedule.Refine(refine)
	size := (schedule.StepsTo(len(r.frames)-1) + 1) * r.modes
	if err := pde.CheckMemory(4*float64(size), r.Memory, fmt.Sprintf("%d time modes at %d steps", r.modes, schedule.Steps), "use fewer variables or a longer TimeStep"); err != nil {
		return nil, err
	}
	clock, err := timestep.NewIntegrator(ctx, r.System, schedule)
	t := &timeline{clock, make([]float64, size), make([]float64, size), r.stableSpeed(refine)}
	for k := 0; k < size && err == nil; k++ {
		at := schedule.Time(k / r.modes)
		t.w[k], t.z[k] = r.Basis.Integral(k%r.modes, schedule.T, at), r.Basis.DoubleIntegral(k%r.modes, schedule.T, at)
		if k%1024 == 0 {
			err = ctx.Err()
		}
	}
	if err == nil {
		r.timelines[refine] = t
	}
	return t, err
}

func (r *runner) run(ctx context.Context, j job) error {
	line, err := r.timeline(ctx, j.refine)
	if err != nil {
		return err
	}
	noises, size := r.System.Equation.Noises(), r.inner.Len()*r.System.Width()
	signal := func(step int, w, z []float64) {
		clear(w)
		clear(z)
		once, twice := line.w[step*r.modes:], line.z[step*r.modes:]
		for q, point := range r.points[j.first:][:j.count] {
			for v, xi := range point {
				if xi != 0 {
					w[q*noises+v%noises] += xi * once[v/noises]
					z[q*noises+v%noises] += xi * twice[v/noises]
				}
			}
		}
		for term, v := range r.variable {
			if v >= 0 {
				w[term*noises+v%noises], z[term*noises+v%noises] = once[v/noises], twice[v/noises]
			}
		}
	}
	frames := make([][]float64, len(r.frames))
	for k := range frames {
		frames[k] = r.frames[k][j.first*size:][:j.count*size]
	}
	saved := func() {
		r.mu.Lock()
		r.saved += j.count
		done := float64(r.saved) / float64(len(frames)*len(r.points))
		r.mu.Unlock()
		r.Progress(math.Min(done, 1))
	}
	run := &coupledRun{Integrator: line.clock, signal: signal, extra: r.extra, frames: frames, saved: saved, limit: line.limit}
	if r.product != nil {
		return run.terms(ctx, r.product, len(r.variable))
	}
	return run.points(ctx, j.count)
}

// removeResponse takes the linear response to each variable out of the rows of one frame.
func (r *runner) removeResponse(rows []float64, t float64, variables int) {
	width := r.System.Width()
	response := make([]float64, width)
	for v := range variables {
		clear(response)
		r.View.ConvolveMode(response, r.Basis, v, t)
		term, inner := r.linear[v]
		for q, point := range r.points {
			at := rows[q*r.inner.Len()*width:]
			if inner {
				floats.Sub(at[term*width:][:width], response)
			}
			if v < len(point) && point[v] != 0 {
				floats.AddScaled(at[:width], -point[v], response)
			}
		}
	}
}
