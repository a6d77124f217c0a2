package sgks

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/pde"
)

// Amplitude is a complex function V(t) on [0, T] that stands for the wave u = V(t)·e^{iKx}.
type Amplitude struct {
	problem Langevin
	steps   int
	at      func(t float64) complex128
}

// At returns V(t). It panics if t is outside [0, T].
func (a *Amplitude) At(t float64) complex128 { return a.at(a.problem.checkedTime(t)) }

// Times returns the times at which Real, Imag and Compare take the amplitude. They are 600 equal
// intervals, more for a wave that turns fast, and never more than the steps of the solve.
func (a *Amplitude) Times() []float64 {
	frames := paperSteps * max(1, int(math.Ceil(math.Abs(imag(a.problem.Rate()))*a.problem.T/frameTurn/paperSteps)))
	return pde.Evenly(0, a.problem.T, min(frames, a.steps))
}

// Real returns the real part of u on [0, 2π].
func (a *Amplitude) Real() *Field { return a.part(1) }

// Imag returns the imaginary part of u on [0, 2π].
func (a *Amplitude) Imag() *Field { return a.part(-1i) }

// part returns the real part of factor·u.
func (a *Amplitude) part(factor complex128) *Field {
	grid := pde.Evenly(0, 2*math.Pi, max(leastWavePoints, pointsPerWave*a.problem.K))
	return &Field{x: grid, t: a.Times(), sample: func(x []float64, t float64) []float64 {
		if x == nil {
			x = grid
		}
		v, values := factor*a.at(t), make([]float64, len(x))
		for i := range x {
			values[i] = real(v * cmplx.Rect(1, float64(a.problem.K)*x[i]))
		}
		return values
	}}
}

// Compare returns the errors (30) and (32) of the complex wave at its Times. Since |e^{iKx}| = 1,
// they are |V − reference| and that over |reference|.
func (a *Amplitude) Compare(reference *Amplitude) (Errors, error) {
	if reference == nil || reference.at == nil {
		return Errors{}, fmt.Errorf("%w: there is no reference to compare with: pass one from SolvePath", ErrInvalid)
	}
	if p, q := a.problem, reference.problem; p.K != q.K || p.T != q.T {
		return Errors{}, fmt.Errorf("%w: a wave with K = %d up to T = %g cannot be compared with one with K = %d up to T = %g: give both the same K and T",
			ErrInvalid, p.K, p.T, q.K, q.T)
	}
	e := Errors{Times: a.Times()}
	for _, t := range e.Times {
		want := reference.at(t)
		absolute := cmplx.Abs(a.at(t) - want)
		e.Absolute, e.Relative = append(e.Absolute, absolute), append(e.Relative, pde.Relative(absolute, cmplx.Abs(want)))
	}
	return e, nil
}
