package pde

import (
	"math"
	"math/cmplx"
)

// ManyNoises is the number of Brownian motions above which they act as a field: no one of them
// matters much, and the work on each is most of the work of a solve.
const ManyNoises = 8

// Wave is the profile σ(x) = Re(Amplitude·e^{iK(x − Origin)}), with K ≥ 0.
type Wave struct {
	Amplitude complex128
	K, Origin float64
}

// At returns σ(x).
func (w Wave) At(x float64) float64 { return real(w.Phasor(x)) }

// Phasor returns the amplitude that the wave would have with its origin at x.
func (w Wave) Phasor(x float64) complex128 { return w.Amplitude * cmplx.Rect(1, w.K*(x-w.Origin)) }

// Harmonic returns the whole number of periods nearest to that of the wave in the length,
// and whether it has that number up to round-off.
func (w Wave) Harmonic(length float64) (int, bool) {
	periods := w.K * length / (2 * math.Pi)
	m := math.Round(min(periods, math.MaxInt32))
	return int(m), math.Abs(periods-m) <= 1e-13*m
}

// waveProbes is the numbers of points at which profiles must agree with waves. They are primes, so that no other wave
// vanishes at them all. The first is as fine as a projection onto Fourier modes, and the second serves the waves that alias on it.
var waveProbes = [2]int{521, 2039}

// waveSlack allows, relative to the amplitude, for the round-off of a sine of a large argument.
const waveSlack = 1e-11

// FindWaves returns the profiles as waves, if they are many and each is a sine or a cosine whose
// period divides the interval. Otherwise it returns nil.
func (e *Equation) FindWaves() []Wave {
	if e.Noises() <= ManyNoises {
		return nil
	}
	for _, probes := range waveProbes {
		if waves := e.wavesAt(probes); waves != nil {
			return waves
		}
	}
	return nil
}

// wavesAt is FindWaves from so many probes.
func (e *Equation) wavesAt(probes int) []Wave {
	x, roots := Evenly(e.A, e.B, probes)[:probes], make([]complex128, probes)
	for i := range roots {
		roots[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(probes))
	}
	waves := make([]Wave, e.Noises())
	for j, sigma := range e.Sigma {
		values, err := sigma.Evaluate(x)
		if err != nil {
			return nil
		}
		m, amplitude, misfit := strongestWave(values, roots)
		waves[j] = Wave{amplitude, 2 * math.Pi * float64(m) / e.Length(), e.A}
		// Points off the grid tell a wave from its aliases.
		for _, share := range []float64{math.Phi - 1, math.Sqrt2 - 1, 1} {
			at := min(e.B, e.A+share*e.Length())
			misfit = max(misfit, math.Abs(sigma.At(at)-waves[j].At(at)))
		}
		if !(misfit <= waveSlack*cmplx.Abs(amplitude)) {
			return nil
		}
	}
	return waves
}

// strongestWave fits Re(amplitude·roots[m·i mod n]) to n periodic values, and returns the largest misfit.
// The differences of such a wave are 2·sin(πm/n) times its values, in root mean square.
func strongestWave(values []float64, roots []complex128) (m int, amplitude complex128, misfit float64) {
	n, squares, differences := len(values), 0.0, 0.0
	for i, v := range values {
		step := v - values[(i+1)%n]
		squares, differences = squares+v*v, differences+step*step
	}
	if ratio := differences / squares; ratio > 0 && ratio < 4 {
		m = int(math.Round(math.Asin(math.Sqrt(ratio)/2) * float64(n) / math.Pi))
	}
	for i, v := range values {
		amplitude += complex(2*v/float64(n), 0) * cmplx.Conj(roots[m*i%n])
	}
	if m == 0 {
		amplitude = complex(values[0], 0)
	}
	for i, v := range values {
		misfit = max(misfit, math.Abs(v-real(amplitude*roots[m*i%n])))
	}
	return m, amplitude, misfit
}
