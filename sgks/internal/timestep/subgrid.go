package timestep

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
)

// subgridFlux is the part of the mean flux −∂ₓu²/2 that the stages of a step miss. They see only part
// of the mean square of a Brownian path in the step. The rest is on average H²/2, where H is the
// Lévy area, and so vanishes on a smooth path. It multiplies the flux of σ² of its Brownian motion.
type subgridFlux struct {
	rows  []float64 // that flux for each motion; or else
	waves []subgridWave
}

// subgridWave is the flux of the square of one wave, which lies in the mode of twice its wavenumber.
type subgridWave struct {
	motion, column int // the motion's place among those that the system feels
	flux           complex128
}

const (
	// subgridLag is the part of a step over which σ² is averaged as it decays: about the mean age of what is missed.
	subgridLag = 0.25
	// Fluxes cancel if their sum is under this part of their size.
	cancelled = 1e-9
)

// newSubgridFlux returns nil if there is none.
func newSubgridFlux(in *Integrator, view *trajectory.View) *subgridFlux {
	lag := subgridLag * in.Step()
	if in.Harmonics != nil {
		return subgridWaves(in, lag)
	}
	spread := view.Spread(in.System)
	if spread == nil {
		return nil
	}
	f, transform := &subgridFlux{rows: make([]float64, len(view.Kernels)*in.Width())}, in.NewTransform()
	for j := range view.Kernels {
		variance := make([]float64, in.Nodes)
		spread(variance, j, lag)
		floats.Scale(1/lag, variance)
		transform.Flux(f.rows[j*in.Width():], variance, 1)
	}
	return f
}

// subgridWaves leaves out a cosine and a sine of equal strength, whose squares sum to a constant.
func subgridWaves(in *Integrator, lag float64) *subgridFlux {
	var all, kept []subgridWave
	sums := make([]complex128, in.Width())
	for j, h := range in.Harmonics {
		if column := 2 * h.Column; column > 0 && column < in.Width() && !in.Equation.Linear {
			k, decay := math.Pi*float64(h.Column)/in.Equation.Length(), h.Rate*complex(2*lag, 0)
			flux := complex(0, -k/2) * h.Lift * h.Lift
			if cmplx.Abs(decay) > cancelled {
				flux *= (cmplx.Exp(decay) - 1) / decay
			}
			all, sums[column] = append(all, subgridWave{j, column, flux}), sums[column]+flux
		}
	}
	for _, w := range all {
		if cmplx.Abs(sums[w.column]) > cancelled*cmplx.Abs(w.flux) {
			kept = append(kept, w)
		}
	}
	if kept == nil {
		return nil
	}
	return &subgridFlux{waves: kept}
}

// set sets count rows to the flux in the present step of the window. Squares is room for a number per path.
func (f *subgridFlux) set(rows []float64, count int, v *window, squares []float64) {
	width, motions := len(rows)/count, len(squares)/count
	square := func(path int) float64 {
		area := v.area(path)
		return area * area / 2
	}
	if f.rows != nil {
		for i := range squares {
			squares[i] = square(i)
		}
		vec.Mul(count, width, motions, squares, motions, f.rows, width, rows, width)
		return
	}
	clear(rows)
	for r := range count {
		for _, w := range f.waves {
			c, size := rows[r*width+w.column:], square(r*motions+w.motion)
			c[0], c[1] = c[0]+size*real(w.flux), c[1]+size*imag(w.flux)
		}
	}
}
