package fd

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

// A mode of the linearised scheme has the eigenvalue rest + i·drift·|u|.
type mode struct {
	rest  complex128
	drift float64
}

// at returns the eigenvalue at a speed in the worse direction. Growth that the equation itself has
// is no fault of the step, and is left out.
func (m mode) at(speed float64) complex128 {
	return complex(min(real(m.rest), 0), math.Abs(imag(m.rest))+m.drift*speed)
}

// spectrum holds the modes that limit the time step.
type spectrum []mode

// newSpectrum samples the symbol of the differences, and adds the modes that Robin ends bring.
func newSpectrum(g *grid) spectrum {
	s, w := make(spectrum, symbolSamples), g.weights
	for k := range s {
		sin, cos := math.Sincos(math.Pi * float64(k+1) / symbolSamples)
		// Written in 1 − cos θ, so that long waves lose nothing to cancellation.
		even, odd := (w[0]+w[4])/2, (w[4]-w[0])/2
		second, fall := (w[1]+w[3])/2+4*even, 2*(1-cos)
		s[k] = mode{complex(fall*(even*fall-second), -2*odd*sin*fall), sin / g.spacing}
	}
	if g.eq.Ends == pde.Robin {
		for _, value := range endEigenvalues(g) {
			s = append(s, mode{rest: value})
		}
	}
	return s
}

// endEigenvalues returns the eigenvalues of the linear terms on a short grid of the same spacing.
// A mode that lies outside the symbol clings to an end, so that a short grid has it too.
func endEigenvalues(g *grid) []complex128 {
	n := min(len(g.x)-2, endNodes)
	matrix := mat.NewDense(n, n, nil)
	row, linear, slope := make([]float64, n+2+2*ghosts), make([]float64, n+2+2*ghosts), make([]float64, n+2+2*ghosts)
	for k := range n {
		clear(row)
		row[ghosts+1+k] = 1
		g.ends.close(row, data{})
		g.differentiate(linear, slope, row)
		matrix.SetCol(k, linear[ghosts+1:][:n])
	}
	var eigen mat.Eigen
	if vec.MaxAbs(matrix.RawMatrix().Data) > timestep.Overflow || !eigen.Factorize(matrix, mat.EigenNone) {
		return []complex128{complex(-mat.Norm(matrix, 1), 0)}
	}
	return eigen.Values(nil)
}

// limit returns the longest stable step at a speed, or most if that is shorter.
func (s spectrum) limit(speed, most float64) float64 {
	for k := len(s) - 1; k >= 0; k-- {
		value := s[k].at(speed)
		size := cmplx.Abs(value)
		if !pde.Finite(size) {
			return 0
		}
		if most*size <= stabilityRadius && amplification(value*complex(most, 0)) <= neutral {
			continue
		}
		low, high := 0.0, min(most, stabilityRadius/size)
		for range 24 {
			if middle := (low + high) / 2; amplification(value*complex(middle, 0)) <= neutral {
				low = middle
			} else {
				high = middle
			}
		}
		most = low
	}
	return most
}

// growth returns the logarithm of the largest amplification in one step, or 0 if the step is stable.
func (s spectrum) growth(speed, step float64) float64 {
	largest := 0.0
	for _, m := range s {
		largest = max(largest, amplification(m.at(speed)*complex(step, 0)))
	}
	if largest <= neutral {
		return 0
	}
	return math.Log(largest)
}

// monitor follows a run, and stops it when the solution outruns the step. Waiting for an overflow
// would let a run that has only begun to blow up pass as a result.
type monitor struct {
	spectrum spectrum
	schedule schedule
	safe     float64 // a speed at which the step is known to be stable
	unstable float64 // the first speed at which it was not
	grown    float64 // the sum of growth over the steps so far
	last     int     // the step of the last check
}

// check judges the state after step n by its largest value and its speed.
func (w *monitor) check(n int, size, speed float64) error {
	steps := float64(n - w.last)
	w.last = n
	switch {
	case size > timestep.Overflow:
		return &blowUp{w.schedule.Time(n), w.unstable}
	case speed <= w.safe:
	case w.spectrum.growth(headroom*speed, w.schedule.Step()) == 0:
		w.safe = headroom * speed
	default:
		growth := w.spectrum.growth(speed, w.schedule.Step())
		if growth != 0 && w.unstable == 0 {
			w.unstable = speed
		}
		if w.grown += steps * growth; !(w.grown <= maxGrowth) {
			return &blowUp{w.schedule.Time(n), w.unstable}
		}
	}
	return nil
}

// blowUp is a run that failed at some time. The speed is the first that was too high for the step,
// or 0 if none was seen.
type blowUp struct{ time, speed float64 }

func (b *blowUp) Error() string {
	return fmt.Sprintf("%v: the solution blew up at t = %.4g", pde.ErrUnstable, b.time)
}

func (b *blowUp) Unwrap() error { return pde.ErrUnstable }
