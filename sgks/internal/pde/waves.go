package pde

import (
	"math"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/chebyshev"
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

// waveSlack allows, relative to the amplitude, for the round-off of a sine of a large argument.
const waveSlack = 1e-11

// FindWaves returns the profiles as waves, if they are many and each is a sine or a cosine whose
// period divides the interval. Otherwise it returns nil.
func (e *Equation) FindWaves() []Wave {
	if e.Noises() <= ManyNoises {
		return nil
	}
	waves := make([]Wave, e.Noises())
	for j, sigma := range e.Sigma {
		var ok bool
		if waves[j], ok = e.asWave(sigma.Copy(e.A, e.B)); !ok {
			return nil
		}
	}
	return waves
}

// asWave returns the wave that changes its sign as often as f does, and whether that is f.
func (e *Equation) asWave(f *chebyshev.Function) (Wave, bool) {
	if f.IsConstant() {
		return Wave{complex(f.At(e.A), 0), 0, e.A}, true
	}
	r, changes := f.Rule(e.A, e.B), 0
	for i, v := range r.Values {
		if (v < 0) != (r.Values[(i+1)%len(r.Values)] < 0) {
			changes++
		}
	}
	w := Wave{K: math.Pi * float64(changes) / e.Length(), Origin: e.A}
	r = f.Rule(Evenly(e.A, e.B, changes/2+1)...)
	for i, x := range r.X {
		w.Amplitude += cmplx.Rect(2*r.Weights[i]*r.Values[i], -w.K*(x-e.A))
	}
	for i, x := range r.X {
		if !(math.Abs(r.Values[i]-w.At(x)) <= waveSlack*math.Abs(f.Extreme)) {
			return w, false
		}
	}
	return w, f.Error == 0
}
