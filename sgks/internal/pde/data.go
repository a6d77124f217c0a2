package pde

import (
	"fmt"
	"math"
	"math/rand/v2"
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

// sizeProbes is the number of times at which Size tries the data.
const sizeProbes = 60

// Size returns the σ for which σ·W is about as large on [0, T] as the data of so many motions.
// It is not finite if the data is not, at one of the likely values of W that it tries.
func (d Data) Size(motions int, T float64) (size float64) {
	random, w := rand.New(rand.NewPCG(1, 1)), make([]float64, motions)
	for _, t := range Evenly(0, T, sizeProbes) {
		for j := range w {
			w[j] = math.Sqrt(t) * random.NormFloat64()
		}
		size = math.Hypot(size, d(t, w))
	}
	return size / math.Sqrt(T*(sizeProbes+1)/2)
}

// ErrRandom is the error of Data that is not finite.
var ErrRandom = fmt.Errorf("%w: the Random data of a boundary condition is not always finite: make it finite from t = 0 to T, for every w, negative ones too", ErrInvalid)
