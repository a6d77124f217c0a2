package timestep

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/convolution"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Block is a number of rows that suits the vector kernels and the cache.
const Block = 24

const (
	// The windows of cachedMotions fill half of the second cache, and the paths of storedMotions take 40 MB.
	cachedMotions, storedMotions = 256, 4096
)

// Paths solves on given Brownian paths. It is safe for concurrent use.
type Paths struct {
	*Integrator
	View *trajectory.View

	subgrid *subgridFlux
	seen    []float64            // the parabolaRows of each kernel in turn
	wanted  func(frame int) bool // nil if all frames are
}

// NewPaths returns the solver whose stochastic convolution of each Brownian motion is good to the tolerance.
func NewPaths(ctx context.Context, in *Integrator, tolerance float64) (*Paths, error) {
	view, err := trajectory.NewView(ctx, in.System, min(recent*in.Step(), trajectory.Reach(in.Equation)), tolerance)
	if err != nil {
		return nil, err
	}
	p := &Paths{Integrator: in, View: view, subgrid: newSubgridFlux(in, view)}
	var seen [][]float64
	for _, k := range view.Kernels {
		seen = append(seen, parabolaRows(k, in.Step()))
	}
	p.seen = slices.Concat(seen...)
	return p, nil
}

// Block returns the most paths that one run should get.
func (p *Paths) Block() int {
	motions := max(1, len(p.Motions()))
	return min(Block, max(1, cachedMotions/motions/vec.MostLanes)*vec.MostLanes, max(1, storedMotions/motions))
}

// Only returns the solver that passes over the frames that are not wanted.
func (p *Paths) Only(wanted func(frame int) bool) *Paths {
	only := *p
	only.wanted = wanted
	return &only
}

// Saving returns the solver with the same steps and so many frames.
func (p *Paths) Saving(frames int) *Paths {
	saving, in := *p, *p.Integrator
	in.Schedule, saving.Integrator = NewSchedule(p.T, p.Steps, frames), &in
	return &saving
}

// Alike reports whether the saved rows are the same for every path.
func (p *Paths) Alike() bool { return p.Equation.Noises() == 0 }

// Demand is what a solution asks of a resolution.
type Demand struct {
	Speed     float64 // the largest |u|, less the Offset, which the step must be able to follow
	HighModes float64 // the largest spectral.System.HighModes at a frame
}

// Unlimited is the limit that lets every path run to the end.
var Unlimited = Demand{math.Inf(1), math.Inf(1)}

// Exceeds reports whether either part is above that of the limit.
func (d Demand) Exceeds(limit Demand) bool {
	return d.Speed > limit.Speed || d.HighModes > limit.HighModes
}

// Run solves on the paths, each of which holds one Path for every Brownian motion, and returns what
// each demanded. Save receives the saved rows of each frame, which it may change but not keep.
//
// A path whose demand exceeds the limit is given up from then on, and its rows mean nothing.
// The perturbation, which may be nil, is added to the initial value of the last path.
func (p *Paths) Run(ctx context.Context, paths [][]noise.Path, perturbation []float64, limit Demand, save func(frame int, rows []float64) bool) ([]Demand, error) {
	scratch := vec.NewScratch()
	defer scratch.Release()
	m, n := p.newModel(scratch, paths, limit, save), len(paths)
	floats.Add(m.rows[(n-1)*p.Width():][:len(perturbation)], perturbation)
	return m.demands, p.Integrator.Run(ctx, Batch{State: m.rows, Solutions: n, Driven: n, random: m.random}, m)
}

// newModel returns the model of Run, whose rows hold the initial values. Its work space lies in the scratch, unless that is nil.
func (p *Paths) newModel(scratch *vec.Scratch, paths [][]noise.Path, limit Demand, save func(frame int, rows []float64) bool) *pathModel {
	n, motions := len(paths), p.Motions()
	m := &pathModel{Paths: p, window: newWindow(p.Integrator, paths, scratch), limit: limit, save: save, demands: make([]Demand, n), rows: slices.Repeat(p.Initial, n)}
	if !p.Equation.Linear {
		m.convection, m.peaks = p.NewConvection(n), make([]float64, n)
	}
	if p.subgrid != nil {
		m.areas, m.source = make([]float64, n*len(motions)), make([]float64, len(m.rows))
	}
	m.random, m.past = p.randomData(paths), scratch.Zeros(n*len(motions)*len(parabolas{}))
	return m
}

// pathModel is the Model of independent paths.
type pathModel struct {
	*Paths
	window  *window
	limit   Demand
	save    func(frame int, rows []float64) bool
	demands []Demand
	random  [][]*dataParabolas

	convection    spectral.Convection
	rows, peaks   []float64
	past          []float64 // the parabolas of each path
	areas, source []float64 // for the subgrid flux
	fresh         bool      // the next Rate is that of the start of a step
}

func (m *pathModel) Drive(step int, state, w, z []float64) {
	m.window.advance(step, w, z)
	for r, d := range m.demands {
		if d.Exceeds(m.limit) {
			clear(state[r*m.Width():][:m.Width()])
		}
	}
	if m.fresh = true; m.subgrid != nil {
		m.subgrid.set(m.source, len(m.demands), m.window, m.areas)
	}
}

func (m *pathModel) Rate(dst, u []float64) {
	var peaks []float64
	if m.fresh {
		peaks = m.peaks
	}
	m.convection(dst, u, peaks)
	if m.source != nil {
		floats.Add(dst, m.source)
	}
	for r := range m.demands {
		d := &m.demands[r]
		if m.fresh && !d.Exceeds(m.limit) {
			d.Speed = max(d.Speed, math.Sqrt(peaks[r]))
		}
		if d.Exceeds(m.limit) {
			clear(dst[r*m.Width():][:m.Width()])
		}
	}
	m.fresh = false
}

func (m *pathModel) Save(frame int, state []float64) bool {
	if m.wanted != nil && !m.wanted(frame) {
		return true
	}
	copy(m.rows, state)
	width, running := m.Width(), false
	for r := range m.demands {
		row, d := m.rows[r*width:][:width], &m.demands[r]
		if d.Exceeds(m.limit) {
			continue
		}
		if running = true; frame > 0 && !m.Equation.Linear {
			d.HighModes = max(d.HighModes, m.HighModes(row))
		}
		for k := range m.Random {
			m.View.ConvolveData(row, k, -1, m.Time(m.saves[frame]), m.random[r][k])
		}
	}
	if frame > 0 {
		m.subtractParabolas()
	}
	return running && m.save(frame, m.rows)
}

// subtractParabolas takes out of the rows the stochastic convolution of the paths as the steps have seen them.
func (m *pathModel) subtractParabolas() {
	const each = len(parabolas{})
	if m.seen == nil {
		return
	}
	for i := range m.window.paths {
		m.window.parabolas((*parabolas)(m.past[i*each:]), i)
	}
	count, width, numbers := len(m.demands), m.Width(), len(m.View.Kernels)*each
	if m.Harmonics == nil {
		vec.MulAdd(count, width, numbers, m.past, numbers, m.seen, width, m.rows, width)
		return
	}
	for r := range count {
		for j, k := range m.View.Kernels { // each is one complex number
			convolution.AddRows(m.rows[r*width+k.Column:], m.past[r*numbers+j*each:][:each], m.seen[2*j*each:][:2*each])
		}
	}
}
