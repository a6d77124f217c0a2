package march

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/response"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// View turns saved rows into solutions. A saved row lacks the linear response to the noise, which is
// as rough in time as the noise itself, so that what is saved can be interpolated.
type View struct {
	pde.Space
	// Kernels gives the linear response to each Brownian motion.
	Kernels []*response.Kernel
	// Level is to be added to the values of a row.
	Level float64

	speed float64   // of the frame in which the rows are kept
	carry []float64 // each σ, if that frame also moves with the noise
}

// NewView returns the view whose kernels follow the linear terms up to the lag reach.
func NewView(ctx context.Context, s *spectral.System, reach, tolerance float64) (*View, error) {
	v := &View{Space: s.Space, Level: s.Level, speed: s.Speed}
	var norm func(row []float64) float64
	for _, channel := range s.Channels[:s.Equation.Noises()] {
		if norm == nil && vec.MaxAbs(channel.Source) > 0 {
			norm = Norm(s.Space)
		}
		kernel, err := response.New(ctx, &s.Linear, channel, reach, tolerance, norm)
		if err != nil {
			return nil, err
		}
		v.Kernels = append(v.Kernels, kernel)
	}
	return v, nil
}

// RecordView returns the view of a record of another scheme.
func RecordView(r *pde.Record) *View {
	v := &View{Space: r.Space}
	for _, row := range r.Noise {
		v.Kernels = append(v.Kernels, response.Constant(row))
	}
	return v
}

// Reach returns the lag up to which the linear terms tell what becomes of a kick. Where they
// make waves grow, the nonlinear term soon takes over.
func Reach(eq *pde.Equation) float64 {
	if eq.Linear {
		return eq.T
	}
	return min(eq.T, 1/spectral.Growth(eq))
}

// Norm returns the mean of |row| over x, for one goroutine.
func Norm(space pde.Space) func(row []float64) float64 {
	x := space.Grid()
	sample, values := space.Sampler(x), make([]float64, len(x))
	return func(row []float64) float64 {
		sample(values, row, 1)
		return pde.MeanDistance(x, values, nil)
	}
}

// Spread returns the function that adds to variance, at the nodes of the system, the variance at time t
// of the response to Brownian motion j. It returns nil if the flux of that is zero for every j.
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

// Respond adds to the row factor times the response at time t to Brownian motion j,
// which has the value w and the given integral.
func (v *View) Respond(row []float64, j int, factor, t, w float64, integral func(s float64) float64) {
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

// Complete turns the saved rows of some paths at time t into their solutions, less the Level.
func (v *View) Complete(rows []float64, t float64, paths [][]noise.Path) {
	for r, path := range paths {
		row, distance := rows[r*v.Width():][:v.Width()], v.speed*t
		for j := range path {
			v.Respond(row, j, 1, t, path[j].At(t), path[j].Integral)
			if v.carry != nil {
				distance += v.carry[j] * path[j].Integral(t)
			}
		}
		v.shift(row, distance)
	}
}

// Settle moves rows at time t from the frame in which they are kept to the fixed one.
// Complete does that for paths.
func (v *View) Settle(rows []float64, t float64) { v.shift(rows, v.speed*t) }

func (v *View) shift(rows []float64, distance float64) {
	if distance != 0 {
		v.Space.(*spectral.Waves).Shift(rows, distance)
	}
}
