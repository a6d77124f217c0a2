package trajectory

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/convolution"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

// View turns saved rows into solutions. It is safe for concurrent use.
type View struct {
	pde.Space
	// Kernels gives the stochastic convolution of each of Motions. Those are all the Brownian
	// motions, unless the system has Harmonics.
	Kernels []*convolution.Kernel
	Motions []int
	// DataKernels does the same for each of the system's Random boundary data.
	DataKernels []*convolution.Kernel
	// Offset is to be added to the values of a row.
	Offset float64

	eq    *pde.Equation
	data  []pde.Data
	shift func(rows []float64, distance float64)
	speed float64   // of the coordinates in which the rows are kept
	carry []float64 // each σ, if those coordinates also move with the noise

	mu             sync.Mutex
	onGrid, onLast pde.Sampler
	lastX          []float64
	initial        []float64 // on the Grid
}

// NewView returns the view of a spectral system. Its kernels follow the linear terms up to the lag
// reach, and give each convolution to the tolerance.
func NewView(ctx context.Context, s *spectral.System, reach, tolerance float64) (*View, error) {
	v := &View{Space: s.Space, Motions: s.Motions(), Offset: s.Offset, eq: s.Equation, shift: s.Shift, speed: s.Speed}
	if s.Harmonics != nil {
		for _, h := range s.Harmonics {
			v.Kernels = append(v.Kernels, convolution.Exponential(h.Lift, h.Rate, h.Column, reach, tolerance))
		}
		return v, ctx.Err()
	}
	norm := sync.OnceValue(v.Norm)
	if len(v.Motions) > pde.ManyNoises {
		norm = sync.OnceValue(v.roughNorm)
	}
	channels := slices.Concat(s.Channels[:len(v.Motions)], s.Channels[len(s.Channels)-len(s.Random):])
	kernels, err := convolution.New(ctx, &s.Linear, channels, reach, tolerance, func(row []float64) float64 { return norm()(row) })
	if err != nil {
		return nil, err
	}
	v.Kernels, v.DataKernels, v.data = kernels[:len(v.Motions)], kernels[len(v.Motions):], s.Random
	return v, nil
}

// GalileanView returns the view that makes solutions of a Galilean equation from the rows of a
// system without its noise. Sigma holds the strength of each Brownian motion.
func GalileanView(quiet *spectral.System, sigma []float64) *View {
	v := &View{Space: quiet.Space, Offset: quiet.Offset, eq: quiet.Equation, shift: quiet.Shift, speed: quiet.Speed, carry: sigma}
	for _, strength := range sigma {
		row := make([]float64, v.Width())
		row[0] = strength
		v.addConstant(row)
	}
	return v
}

func (v *View) addConstant(row []float64) {
	v.Kernels, v.Motions = append(v.Kernels, convolution.Constant(row)), append(v.Motions, len(v.Motions))
}

// PlainView returns the view in which a solution is its row plus Σ sigma[j]·W_j(t).
func PlainView(eq *pde.Equation, space pde.Space, sigma [][]float64) *View {
	v := &View{Space: space, eq: eq}
	for _, row := range sigma {
		v.addConstant(row)
	}
	return v
}

// Reach returns the lag up to which the linear terms tell what becomes of an impulse. Where they
// make waves grow, the nonlinear term takes over after about one e-folding.
func Reach(eq *pde.Equation) float64 {
	if eq.Linear {
		return eq.T
	}
	return min(eq.T, 1/eq.Growth())
}

// Norm returns the mean of |row| over x, for one goroutine.
func (v *View) Norm() func(row []float64) float64 {
	x := v.Grid()
	sample, values := v.sampler(nil), make([]float64, len(x))
	return func(row []float64) float64 {
		sample(values, row, 1)
		return pde.MeanDistance(x, values, nil)
	}
}

// roughIntervals tell the size of an error to a few percent, which is enough to choose the lags of a kernel.
const roughIntervals = 47

// roughNorm is Norm from a few points, which crowd towards the ends as boundary layers do.
func (v *View) roughNorm() func(row []float64) float64 {
	x, values := make([]float64, roughIntervals+1), make([]float64, roughIntervals+1)
	for i := range x {
		x[i] = min(v.eq.B, v.eq.A+v.eq.Length()*(1-math.Cos(math.Pi*float64(i)/roughIntervals))/2)
	}
	sample := v.Sampler(x)
	return func(row []float64) float64 {
		sample(values, row, 1)
		return pde.MeanDistance(x, values, nil)
	}
}

// sampler returns the evaluation at the points x, or on the grid if x is nil. It keeps the last one made.
func (v *View) sampler(x []float64) pde.Sampler {
	v.mu.Lock()
	defer v.mu.Unlock()
	if x == nil || slices.Equal(x, v.Grid()) {
		if v.onGrid == nil {
			v.onGrid = v.Sampler(v.Grid())
		}
		return v.onGrid
	}
	if !slices.Equal(x, v.lastX) {
		v.lastX = slices.Clone(x)
		v.onLast = v.Sampler(v.lastX)
	}
	return v.onLast
}

// Evaluate returns the values [row][point] of rows at the points x, or on the grid if x is nil.
// It stores them in dst, if that has room.
func (v *View) Evaluate(dst, rows, x []float64) []float64 {
	count, points := len(rows)/v.Width(), len(x)
	if x == nil {
		points = len(v.Grid())
	}
	dst = slices.Grow(dst[:0], count*points)[:count*points]
	if count > 0 {
		v.sampler(x)(dst, rows, count)
	}
	return dst
}

// Solutions is Evaluate for rows that are whole solutions.
func (v *View) Solutions(dst, rows, x []float64) []float64 {
	values := v.Evaluate(dst, rows, x)
	if v.Offset != 0 {
		floats.AddConst(v.Offset, values)
	}
	return values
}

// Start returns the values of some solutions at time t, which at t = 0 it replaces by the initial value
// itself. That need not meet the boundary conditions, as every row does.
func (v *View) Start(values, x []float64, t float64) []float64 {
	if t > 0 {
		return values
	}
	var initial []float64
	if x == nil || slices.Equal(x, v.Grid()) {
		v.mu.Lock()
		defer v.mu.Unlock()
		if v.initial == nil {
			v.initial, _ = v.eq.Initial.Evaluate(v.Grid())
		}
		initial = v.initial
	} else {
		initial, _ = v.eq.Initial.Evaluate(x)
	}
	for i, u := range initial {
		// Where the user's function has a hole that no solve met, its projection stands in.
		for k := i; k < len(values) && pde.Finite(u); k += len(initial) {
			values[k] = u
		}
	}
	return values
}

// Spread returns the function that adds to variance, at the nodes of the system, the variance at time t
// of the convolution of Brownian motion j. It returns nil if the flux of that is zero for every j.
// The system must not have Harmonics.
func (v *View) Spread(s *spectral.System) func(variance []float64, j int, t float64) {
	if s.Equation.Linear {
		return nil
	}
	n, transform, flat := s.Nodes, s.NewTransform(), true
	values := make([][]float64, s.Equation.Noises())
	for j := range values {
		k := v.Kernels[j]
		values[j] = make([]float64, k.Len()*n)
		transform.Values(values[j], k.Rows, k.Len())
		for i, value := range values[j] {
			flat = flat && value == values[j][i/n*n]
		}
	}
	if flat {
		return nil
	}
	return func(variance []float64, j int, t float64) {
		for i := range variance {
			variance[i] += v.Kernels[j].Covariance(t, values[j][i:], values[j][i:], n)
		}
	}
}

// ConvolveMode adds to the row the convolution at time t of one variable of an expansion in the basis:
// with J Brownian motions, variable i·J + j is time mode i of motion j.
func (v *View) ConvolveMode(row []float64, basis noise.Basis, variable int, t float64) {
	mode, k, T := variable/len(v.Kernels), v.Kernels[variable%len(v.Kernels)], v.eq.T
	integrals := k.Times(make([]float64, 0, usualLags), t)
	for i, s := range integrals {
		if s > 0 && len(integrals) > 1 {
			integrals[i] = basis.DoubleIntegral(mode, T, s)
		}
	}
	convolution.AddRows(row, convolution.Weights(integrals, basis.Integral(mode, T, t)), k.Rows)
}

// usualLags is room for the lags of most kernels.
const usualLags = 64

// completion is the work space of Complete.
type completion struct {
	grid        noise.Grid
	paths       []*noise.Path
	times, w, z []float64
}

var completions = sync.Pool{New: func() any { return new(completion) }}

// Complete turns the saved rows of some paths at time t into their solutions, less the Offset.
func (v *View) Complete(rows []float64, t float64, paths [][]noise.Path) {
	if t == 0 && v.data == nil { // no path has moved
		return
	}
	c, width, distances := completions.Get().(*completion), v.Width(), slices.Repeat([]float64{v.speed * t}, len(paths))
	defer completions.Put(c)
	for i, k := range v.Kernels {
		c.times = k.Times(c.times, t)
		c.grid.Set(c.times)
		c.paths = c.paths[:0]
		for _, path := range paths {
			c.paths = append(c.paths, &path[v.Motions[i]])
		}
		n := k.Len()
		c.w, c.z = slices.Grow(c.w[:0], n*len(paths))[:n*len(paths)], slices.Grow(c.z[:0], n*len(paths))[:n*len(paths)]
		c.grid.Evaluate(c.paths, c.w, c.z)
		for r := range c.paths {
			if v.carry != nil {
				distances[r] += v.carry[i] * c.z[r*n]
			}
			convolution.AddRows(rows[r*width+k.Column:], convolution.Weights(c.z[r*n:][:n], c.w[r*n]), k.Rows)
		}
	}
	clear(c.paths) // the pool must not keep them alive
	for r, distance := range distances {
		for k, data := range v.data {
			v.ConvolveData(rows[r*width:], k, 1, t, NewSignal(data, paths[r]))
		}
		if distance != 0 {
			v.shift(rows[r*width:][:width], distance)
		}
	}
}

// Settle moves rows at time t from the coordinates in which they are kept to the fixed ones.
// Complete does that for paths.
func (v *View) Settle(rows []float64, t float64) {
	if distance := v.speed * t; distance != 0 {
		v.shift(rows, distance)
	}
}
