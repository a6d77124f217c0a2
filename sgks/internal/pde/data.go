package pde

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/chebyshev"
)

// Data is boundary data that depends on the time and on the value of each Brownian motion then.
// It is zero at t = 0, where they all are. It neither changes nor keeps w.
type Data func(t float64, w []float64) float64

// Affine reports whether all boundary data is affine in the Brownian motions, as the forcing is.
// Only then has it a chaos expansion of first order.
func (e *Equation) Affine() bool {
	for _, c := range e.Conditions {
		if c.Random != nil {
			return false
		}
	}
	return true
}

// CheckAffine returns the error of a chaos expansion for an equation that is not Affine.
func (e *Equation) CheckAffine() error {
	if e.Affine() {
		return nil
	}
	return fmt.Errorf("%w: a chaos expansion takes boundary data only as Value(t) + Σ Noise[j]·W_j, and a condition has Random: "+
		"state it with Value and Noise, or solve path by path: with the Method Sampled and no Truncation, or with SolvePath or Ensemble", ErrInvalid)
}

// Random is boundary Data, resolved in time along a few paths.
type Random struct {
	At Data
	// Along holds t ↦ At(t, w(t)) on each of those paths, which are straight.
	Along []*chebyshev.Function
	// Size is the σ for which σ·W is about as large as the data.
	Size float64
}

// likelyDrift is where those paths end, in standard deviations.
const likelyDrift = 1.5

// NewRandom resolves data of so many motions on [0, T]. It takes a path that rises and one that falls, and lets the
// motions differ in steepness, so that none cancels another.
func NewRandom(data Data, motions int, T float64) (*Random, error) {
	r, w := &Random{At: data}, make([]float64, motions)
	for _, drift := range []float64{likelyDrift, -likelyDrift} {
		along, err := chebyshev.Resolve(func(times []float64) {
			for i, t := range times {
				for j := range w {
					w[j] = drift * math.Cos(float64(j)) * t / math.Sqrt(T)
				}
				times[i] = data(t, w)
			}
		}, 0, T)
		if err != nil {
			return nil, ErrRandom
		}
		mean, _, variance := along.Rule(0, T).Spread()
		// The mean square of such a path is drift²·T/3.
		r.Along, r.Size = append(r.Along, along), max(r.Size, math.Sqrt(3*(mean*mean+variance)/T)/likelyDrift)
	}
	return r, nil
}

// ErrRandom is the error of Data that is not finite.
var ErrRandom = fmt.Errorf("%w: the Random data of a boundary condition is not always finite: make it finite from t = 0 to T, for every w, negative ones too", ErrInvalid)
