package timestep

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Block is a number of rows that suits the vector kernels and the cache.
const Block = 24

// recent is the number of steps over which a frame is corrected for the difference between a path
// and its parabolas. That difference has mean zero in each step, and so is soon forgotten.
const recent = 4

// Paths solves on given Brownian paths. It is safe for concurrent use.
type Paths struct {
	*Integrator
	View *trajectory.View

	// rough, if not nil, holds the flux of σ² for each Brownian motion. The stages see only part of the
	// mean square of a Brownian path in a step. The rest is on average H²/2, where H is the Lévy area.
	rough []float64
}

// NewPaths returns the solver whose stochastic convolution is good to the tolerance.
func NewPaths(ctx context.Context, in *Integrator, tolerance float64) (*Paths, error) {
	view, err := trajectory.NewView(ctx, in.System, min(recent*in.Step(), trajectory.Reach(in.Equation)), tolerance)
	if err != nil {
		return nil, err
	}
	p := &Paths{Integrator: in, View: view}
	if spread := view.Spread(in.System); spread != nil {
		p.rough = make([]float64, in.Equation.Noises()*in.Width())
		for j := range in.Equation.Noises() {
			variance, lag := make([]float64, in.Nodes), in.Step()/4
			spread(variance, j, lag)
			floats.Scale(1/lag, variance)
			in.NewTransform().Flux(p.rough[j*in.Width():], variance, 1)
		}
	}
	return p, nil
}

// Alike reports whether the saved rows are the same for every path.
func (p *Paths) Alike() bool { return p.Equation.Noises() == 0 }

// Demand is what a solution asks of a resolution.
type Demand struct {
	Speed float64 // the largest |u|, less the Offset, which the step must be able to follow
	Tail  float64 // the largest spectral.System.Tail at a frame
}

// Unlimited is the limit that lets every path run to the end.
var Unlimited = Demand{math.Inf(1), math.Inf(1)}

// Exceeds reports whether either part is above that of the limit.
func (d Demand) Exceeds(limit Demand) bool { return d.Speed > limit.Speed || d.Tail > limit.Tail }

// Run solves on the paths, each of which holds one Path for every Brownian motion, and returns what
// each demanded. Save receives the saved rows of each frame, which it may change but not keep.
//
// A path whose demand exceeds the limit is given up from then on, and its rows mean nothing.
// The perturbation, which may be nil, is added to the initial value of the last path.
func (p *Paths) Run(ctx context.Context, paths [][]noise.Path, perturbation []float64, limit Demand, save func(frame int, rows []float64) bool) ([]Demand, error) {
	n, noises := len(paths), p.Equation.Noises()
	m := &pathModel{Paths: p, paths: paths, limit: limit, save: save, demands: make([]Demand, n), rows: slices.Repeat(p.Initial, n)}
	if !p.Equation.Linear {
		m.transform, m.squares = p.NewTransform(), make([]float64, n*p.Nodes)
	}
	if p.rough != nil {
		m.w, m.z, m.unseen, m.source = make([]float64, n*noises), make([]float64, n*noises), make([]float64, n*noises), make([]float64, len(m.rows))
	}
	floats.Add(m.rows[(n-1)*p.Width():][:len(perturbation)], perturbation)
	m.random = p.randomData(paths)
	return m.demands, p.Integrator.Run(ctx, Batch{State: m.rows, Solutions: n, Driven: n, random: m.random}, m)
}

// pathModel is the Model of independent paths.
type pathModel struct {
	*Paths
	paths   [][]noise.Path
	limit   Demand
	save    func(frame int, rows []float64) bool
	demands []Demand
	random  [][]*dataParabolas

	transform            spectral.Transform
	rows, squares        []float64
	w, z, unseen, source []float64 // for the correction by rough
	fresh                bool      // the next Rate is that of the start of a step
}

func (m *pathModel) Drive(step int, state, w, z []float64) {
	t, noises, width := m.Time(step), m.Equation.Noises(), m.Width()
	for r, path := range m.paths {
		for j := range noises {
			w[r*noises+j], z[r*noises+j] = path[j].At(t), path[j].Integral(t)
		}
		if m.demands[r].Exceeds(m.limit) {
			clear(state[r*width:][:width])
		}
	}
	m.fresh = true
	if m.rough == nil {
		return
	}
	for i := range w {
		area := levyArea(m.w[i], w[i], z[i]-m.z[i], m.Step())
		m.unseen[i], m.w[i], m.z[i] = area*area/2, w[i], z[i]
	}
	vec.Mul(len(m.paths), width, noises, m.unseen, noises, m.rough, width, m.source, width)
}

func (m *pathModel) Rate(dst, u []float64) {
	m.transform.Squares(m.squares, u, len(m.paths))
	m.transform.Flux(dst, m.squares, len(m.paths))
	if m.source != nil {
		floats.Add(dst, m.source)
	}
	for r := range m.demands {
		d := &m.demands[r]
		if m.fresh && !d.Exceeds(m.limit) {
			d.Speed = max(d.Speed, math.Sqrt(vec.MaxAbs(m.squares[r*m.Nodes:][:m.Nodes])))
		}
		if d.Exceeds(m.limit) {
			clear(dst[r*m.Width():][:m.Width()])
		}
	}
	m.fresh = false
}

func (m *pathModel) Save(frame int, state []float64) bool {
	copy(m.rows, state)
	t, width, running := m.Time(m.saves[frame]), m.Width(), false
	for r := range m.paths {
		row, d := m.rows[r*width:][:width], &m.demands[r]
		if d.Exceeds(m.limit) {
			continue
		}
		if running = true; frame > 0 && !m.Equation.Linear {
			d.Tail = max(d.Tail, m.Tail(row))
		}
		for j := range m.Equation.Noises() {
			seen := parabolas{path: &m.paths[r][j], schedule: &m.Schedule, step: -1}
			m.View.Convolve(row, j, -1, t, seen.path.At(t), seen.integral)
		}
		for k := range m.Random {
			m.View.ConvolveData(row, k, -1, t, m.random[r][k])
		}
	}
	return running && m.save(frame, m.rows)
}

// parabolas is a path as the time stepper sees it.
type parabolas struct {
	path     *noise.Path
	schedule *Schedule

	step                 int // the one that the rest describes
	from, rise, area, z0 float64
}

func (p *parabolas) integral(t float64) float64 {
	h := p.schedule.Step()
	step := max(0, min(int(t/h-1e-12), p.schedule.Steps-1))
	start := p.schedule.Time(step)
	if step != p.step {
		end := p.schedule.Time(step + 1)
		p.step, p.from, p.z0 = step, p.path.At(start), p.path.Integral(start)
		p.rise = p.path.At(end) - p.from
		p.area = (p.path.Integral(end)-p.z0)/h - p.from - p.rise/2
	}
	u := (t - start) / h
	return p.z0 + h*u*(p.from+u*(p.rise/2+p.area*(3-2*u)))
}
