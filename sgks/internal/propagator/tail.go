package propagator

import (
	"context"

	"example.com/sgksnb/sgks/internal/vec"
)

// tailFlux returns the function that sets a row to −½∂ₓ E Z² at time t, or nil if that is zero. Z is the
// stochastic convolution of all variables but those kept. It is small, but E Z² falls only as 1/modes,
// and where it depends on x it moves the mean.
func (e *Engine) tailFlux(ctx context.Context, kept []int) (func(row []float64, t float64), error) {
	s, T := e.System, e.Schedule.T
	spread := e.View.Spread(s)
	if spread == nil {
		return nil, nil
	}
	width, n, transform := s.Width(), s.Nodes, s.NewTransform()
	table, row := make([]float64, (tailTimes+1)*width), make([]float64, width)
	variance, square := make([]float64, n), make([]float64, n)
	for k := 1; k <= tailTimes; k++ {
		t := T * (float64(k) / tailTimes)
		clear(variance)
		for j := range e.View.Kernels {
			spread(variance, j, t)
		}
		for _, v := range kept {
			clear(row)
			e.View.ConvolveMode(row, e.Basis, v, t)
			transform.Squares(square, row, 1)
			vec.Sum(variance, []float64{1, -1}, variance, square)
		}
		transform.Flux(table[k*width:], variance, 1)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return func(row []float64, t float64) {
		at := t / T * tailTimes
		k := min(int(at), tailTimes-1)
		for i := range row {
			row[i] = table[k*width+i] + (at-float64(k))*(table[(k+1)*width+i]-table[k*width+i])
		}
	}, nil
}
