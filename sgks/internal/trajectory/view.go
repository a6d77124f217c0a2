package trajectory

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/convolution"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// View turns saved rows into solutions. It is safe for concurrent use.
type View struct {
	pde.Space
	// Kernels gives the stochastic convolution of each Brownian motion.
	Kernels []*convolution.Kernel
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
}

// NewView returns the view of a spectral system. Its kernels follow the linear terms up to the lag
// reach, and give the convolutions to the tolerance.
func NewView(ctx context.Context, s *spectral.System, reach, tolerance float64) (*View, error) {
	v := &View{Space: s.Space, Offset: s.Offset, eq: s.Equation, shift: s.Shift, speed: s.Speed}
	norm := sync.OnceValue(v.Norm)
	for _, channel := range s.Channels[:s.Equation.Noises()] {
		kernel, err := convolution.New(ctx, &s.Linear, channel, reach, tolerance, func(row []float64) float64 { return norm()(row) })
		if err != nil {
			return nil, err
		}
		v.Kernels = append(v.Kernels, kernel)
	}
	return v, v.addData(ctx, s, reach, tolerance)
}

// GalileanView returns the view that makes solutions of a Galilean equation from the rows of a
// system without its noise. Sigma holds the strength of each Brownian motion.
func GalileanView(quiet *spectral.System, sigma []float64) *View {
	v := &View{Space: quiet.Space, Offset: quiet.Offset, eq: quiet.Equation, shift: quiet.Shift, speed: quiet.Speed, carry: sigma}
	for _, strength := range sigma {
		row := make([]float64, v.Width())
		row[0] = strength
		v.Kernels = append(v.Kernels, convolution.Constant(row))
	}
	return v
}

// PlainView returns the view in which a solution is its row plus Σ sigma[j]·W_j(t).
func PlainView(eq *pde.Equation, space pde.Space, sigma [][]float64) *View {
	v := &View{Space: space, eq: eq}
	for _, row := range sigma {
		v.Kernels = append(v.Kernels, convolution.Constant(row))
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

// sampler returns the evaluation at the points x, or on the grid if x is nil. It keeps the last one made.
func (v *View) sampler(x []float64) pde.Sampler {
	v.mu.Lock()
	defer v.mu.Unlock()
	if x == nil {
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
	v.sampler(x)(dst, rows, count)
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
	if x == nil {
		x = v.Grid()
	}
	for i, at := range x {
		// Where the user's function has a hole that no solve met, its projection stands in.
		u := v.eq.Initial(at)
		for k := i; k < len(values) && pde.Finite(u); k += len(x) {
			values[k] = u
		}
	}
	return values
}

// Spread returns the function that adds to variance, at the nodes of the system, the variance at time t
// of the convolution of Brownian motion j. It returns nil if the flux of that is zero for every j.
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

// Convolve adds to the row factor times the convolution at time t of Brownian motion j,
// which has the value w and the given integral.
func (v *View) Convolve(row []float64, j int, factor, t, w float64, integral func(s float64) float64) {
	k, n := v.Kernels[j], v.Width()
	var room [64]float64
	weights := room[:]
	if k.Len() > len(room) {
		weights = make([]float64, k.Len())
	}
	k.Weights(weights, t, w, integral)
	for i := range k.Len() {
		weights[i] *= factor
	}
	vec.MulAdd(1, n, k.Len(), weights, k.Len(), k.Rows, n, row, n)
}

// ConvolveMode adds to the row the convolution at time t of one variable of an expansion in the basis:
// with J Brownian motions, variable i·J + j is time mode i of motion j.
func (v *View) ConvolveMode(row []float64, basis noise.Basis, variable int, t float64) {
	mode, j, T := variable/len(v.Kernels), variable%len(v.Kernels), v.eq.T
	v.Convolve(row, j, 1, t, basis.Integral(mode, T, t), func(s float64) float64 { return basis.DoubleIntegral(mode, T, s) })
}

// Complete turns the saved rows of some paths at time t into their solutions, less the Offset.
func (v *View) Complete(rows []float64, t float64, paths [][]noise.Path) {
	for r, path := range paths {
		row, distance := rows[r*v.Width():][:v.Width()], v.speed*t
		for j := range path {
			v.Convolve(row, j, 1, t, path[j].At(t), path[j].Integral)
			if v.carry != nil {
				distance += v.carry[j] * path[j].Integral(t)
			}
		}
		for k, data := range v.data {
			v.ConvolveData(row, k, 1, t, NewSignal(data, path))
		}
		if distance != 0 {
			v.shift(row, distance)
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
