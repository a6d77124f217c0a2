package spectral

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/legendre"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// bounded is a problem with ends, projected on polynomials.
type bounded struct {
	polynomials
	ends
	eq      *pde.Equation
	nodes   int
	offset  float64
	initial []float64
	sigma   [][]float64
}

const (
	// largeMean is how many times the mean of u must exceed both 1 and its waves to be taken out as the offset.
	largeMean = 20
	// metWithin is the relative miss up to which a function meets boundary data already: round-off.
	metWithin = 1e-15
)

// newLegendre returns the system of a problem with ends.
func newLegendre(ctx context.Context, eq *pde.Equation, points, nodes int, banded bool) (*System, error) {
	b := &bounded{polynomials: polynomials{n: points, a: eq.A, length: eq.Length()}, eq: eq, nodes: nodes}
	assemble := b.assemble
	if banded {
		b.nodes, assemble = fft.Size(nodes), b.assembleBanded
		b.plan = legendre.NewPlan(points, b.nodes)
	}
	b.initial, b.sigma = b.project(eq.Initial.Copy(eq.A, eq.B)), b.projectNoise(eq)
	if mean := b.initial[0]; eq.Ends == pde.Robin && math.Abs(mean) > largeMean*max(1, floats.Norm(b.initial[1:], 2)) {
		b.offset, b.initial[0] = mean, 0
	}
	b.ends = newEnds(eq, b.polynomials, b.offset)
	start := make([]float64, len(b.signals))
	for c, g := range b.signals {
		start[c] = g.Data.Limit(0, 1) - g.Offset
	}

	// The factorisations cannot be interrupted, so that a cancelled call leaves them to finish alone.
	done := make(chan *System, 1)
	go func() { done <- assemble(start) }()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case s := <-done:
		if s == nil {
			return nil, errScale
		}
		return s, nil
	}
}

// assemble returns the dense system, or nil if its matrices overflow. Start holds each signal at t = 0.
// Its rows hold the coefficients of the trial functions, then each channel's g as the coefficient of its lift.
func (b *bounded) assemble(start []float64) *System {
	trial, test := b.nullSpace(b.trial), b.nullSpace(b.test)
	free := b.n - len(b.trial)
	mass, ok := inverse(inner(trial, test))
	if !ok {
		return nil
	}
	// The inner products of a function with the dual functions are its coordinates.
	dual := times(mat.DenseCopyOf(mass.T()), test)
	s := &System{Equation: b.eq, Points: b.n, Offset: b.offset, Values: b.signals, Random: b.random}
	restoreNoise := b.shareLifts()
	width := wholeVectors(free + len(b.noise) + len(b.data))

	functions, duals := mat.NewDense(width, b.n, nil), mat.NewDense(width, b.n, nil)
	functions.Copy(trial)
	duals.Copy(dual)
	for c, data := range slices.Concat(b.noise, b.data) {
		sigma := make([]float64, b.n)
		if c < len(b.sigma) {
			sigma = b.sigma[c]
		}
		if functions.SetRow(free+c, b.lift(sigma, data, trial, dual)); !pde.Finite(vec.MaxAbs(functions.RawRowView(free + c))) {
			return nil
		}
	}
	form := b.weakForm(functions, duals)
	if !pde.Finite(vec.MaxAbs(form.RawMatrix().Data)) {
		return nil
	}
	sources := mat.DenseCopyOf(form)
	s.Linear = etd.Linear{Width: width, Free: free}
	shift := 1/b.eq.T + 2*b.eq.Growth() // to the right of every eigenvalue, but near the slow ones
	if d, ok := diagonalise(form.Slice(0, free, 0, free).(*mat.Dense), width, shift); ok {
		s.Linear.Diag, s.Linear.Off = d.diag, d.off
		functions, duals = times(d.modes, functions), times(mat.DenseCopyOf(d.coordinates.T()), duals)
		sources = times(sources, d.coordinates)
	} else {
		s.Linear.Dense = form.RawMatrix().Data
		clear(s.Linear.Dense[free*width:])
	}
	for c := range len(b.noise) + len(b.data) {
		lift := make([]float64, width)
		lift[free+c] = 1
		s.Channels = append(s.Channels, etd.Channel{Lift: lift, Source: sources.RawRowView(free + c)})
	}
	restoreNoise(s, duals)
	s.Initial = inner(mat.NewDense(1, b.n, b.initial), duals).RawRowView(0)
	copy(s.Initial[free+len(b.noise):], start)

	s.Space = &span{b.polynomials, functions, b.grid(b.eq)}
	highest := mat.DenseCopyOf(functions.Slice(0, width, b.n-highModeCount(b.n), b.n).T()).RawMatrix().Data
	s.HighModes = func(row []float64) (size float64) {
		for mode := range slices.Chunk(highest, width) {
			size = math.Hypot(size, floats.Dot(mode, row[:width]))
		}
		return size
	}
	s.Nodes = b.nodes
	x, weights := b.gauss(s.Nodes)
	table := b.values(x)
	flux := mat.DenseCopyOf(times(b.derive(duals), table).T())
	for j, weight := range weights {
		floats.Scale(weight/2, flux.RawRowView(j))
	}
	m := &matrices{width, s.Nodes, times(functions, table).RawMatrix().Data, flux.RawMatrix().Data}
	s.NewTransform = func() Transform { return m }
	return s
}

// lift returns the polynomial that meets the boundary data and that the test functions cannot tell
// from sigma. Taking g(t) times it out of u leaves an equation with no dg/dt: no white noise.
func (b *bounded) lift(sigma, data []float64, trial, dual *mat.Dense) []float64 {
	m := len(b.trial)
	functionals, misfit, met := mat.NewDense(m, b.n, nil), make([]float64, m), true
	for i, f := range b.trial {
		size := floats.Norm(f, 2)
		floats.ScaleTo(functionals.RawRowView(i), 1/size, f)
		miss := data[i] - floats.Dot(f, sigma)
		misfit[i], met = miss/size, met && math.Abs(miss) <= metWithin*math.Abs(data[i])
	}
	if met {
		return sigma
	}
	gram, ok := inverse(inner(functionals, functionals))
	if !ok {
		return slices.Repeat([]float64{math.NaN()}, b.n)
	}
	fix := times(times(mat.NewDense(1, m, misfit), gram), functionals)
	fix.Sub(fix, times(inner(fix, dual), trial))
	return floats.AddTo(make([]float64, b.n), sigma, fix.RawRowView(0))
}

// advection returns the speed at which the offset carries the rest of u.
func (b *bounded) advection() float64 {
	if b.eq.Linear {
		return 0
	}
	return b.offset
}

// weakForm returns the inner products of the linear terms of each function with each test function ψ,
// by parts: (offset·u + κ u_x + η u_xx, ψ_x) − ν (u_xx, ψ_xx) + ν [u_xx ψ_x].
func (b *bounded) weakForm(u, psi *mat.Dense) *mat.Dense {
	ux, psix := b.derive(u), b.derive(psi)
	uxx := b.derive(ux)
	rows, _ := u.Dims()
	flux := mat.NewDense(rows, b.n, nil)
	vec.Sum(flux.RawMatrix().Data, []float64{b.advection(), b.eq.Kappa, b.eq.Eta}, u.RawMatrix().Data, ux.RawMatrix().Data, uxx.RawMatrix().Data)
	form := inner(flux, psix)
	floats.AddScaled(form.RawMatrix().Data, -b.eq.Nu, inner(uxx, b.derive(psix)).RawMatrix().Data)
	for end, side := range []float64{-1, 1} {
		if b.natural || b.clamped[end] {
			continue
		}
		at := mat.NewDense(b.n, 1, b.trace(side, [3]float64{1}))
		floats.AddScaled(form.RawMatrix().Data, side*b.eq.Nu/b.length, inner(times(uxx, at), times(psix, at)).RawMatrix().Data)
	}
	return form
}
