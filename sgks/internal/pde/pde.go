// Package pde holds what every discretisation shares: the checked equation
//
//	u_t = −u u_x − κ u_xx − η u_xxx − ν u_xxxx + Σ σ_j(x) dW_j/dt,
//
// the functions of x that a row of numbers stands for, the norm of errors, and the kinds of failure.
package pde

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"
)

// Ends is the kind of boundary.
type Ends int

// The kinds of boundary.
const (
	Periodic Ends = iota
	Pinned        // u = Σ σ_j W_j at both ends, u_x and u_xx periodic
	Robin
)

// Condition is U·u + Ux·u_x + Uxx·u_xx = Value(t) + Σ Noise[j]·W_j(t) + Random(t, W(t)).
// Value may be zero and Random nil. Noise has an entry for every Brownian motion.
type Condition struct {
	U, Ux, Uxx float64
	Value      Profile
	Noise      []float64
	Random     *Random
}

// IsZero reports whether the condition says nothing of u.
func (c Condition) IsZero() bool { return c.U == 0 && c.Ux == 0 && c.Uxx == 0 }

// Equation is u_t = −u u_x − Kappa u_xx − Eta u_xxx − Nu u_xxxx + Σ Sigma[j](x) dW_j/dt.
type Equation struct {
	Kappa, Eta, Nu float64
	Linear         bool
	A, B, T        float64
	Initial        Profile
	Sigma          []Profile // one for each Brownian motion
	Ends           Ends
	Conditions     [4]Condition // for Robin: two at A, then two at B. With Nu = 0 one of each pair is zero.
	// Galilean is set if the noise only carries and lifts the solution v that has none:
	// u = v(x − Σ σ_j ∫W_j, t) + Σ σ_j W_j. IsGalilean decides it.
	Galilean bool
	// Waves, if not nil, holds every Sigma in closed form.
	Waves []Wave
	// Rough is set if the user means the noise as a field that is rough in space.
	Rough bool
}

// IsGalilean reports whether the equation is nonlinear and periodic, and no σ depends on x.
func (e *Equation) IsGalilean() bool {
	if e.Linear || e.Ends != Periodic {
		return false
	}
	for j, sigma := range e.Sigma {
		if e.Waves != nil && e.Waves[j].K > 0 && e.Waves[j].Amplitude != 0 || e.Waves == nil && !sigma.Copy(e.A, e.B).IsConstant() {
			return false
		}
	}
	return true
}

// Growth returns the fastest rate at which the linear terms amplify a wave: max κk² − νk⁴.
func (e *Equation) Growth() float64 {
	if e.Kappa <= 0 {
		return 0
	}
	return e.Kappa * e.Kappa / (4 * e.Nu)
}

// Decay returns the rate νk⁴ − κk² at which the linear terms damp a wave, or 0 for one that they do not.
func (e *Equation) Decay(k float64) float64 { return max(0, k*k*(e.Nu*k*k-e.Kappa)) }

// Depth returns about how far the linear terms carry a disturbance in a time t.
func (e *Equation) Depth(t float64) float64 {
	return math.Sqrt(math.Sqrt(e.Nu*t)) + math.Cbrt(math.Abs(e.Eta)*t) + math.Sqrt(math.Abs(e.Kappa)*t)
}

// Noises returns the number of Brownian motions.
func (e *Equation) Noises() int { return len(e.Sigma) }

// Length returns B − A.
func (e *Equation) Length() float64 { return e.B - e.A }

// Strengths returns the value of each σ where it is largest in size, or the size of that Brownian
// motion in a boundary condition if that is larger. Random data counts for the first motion.
func (e *Equation) Strengths() []float64 {
	strengths := make([]float64, e.Noises())
	for j, sigma := range e.Sigma {
		raise := func(value float64) {
			if math.Abs(value) > math.Abs(strengths[j]) {
				strengths[j] = value
			}
		}
		switch {
		case e.Waves == nil:
			raise(sigma.Copy(e.A, e.B).Extreme)
		case e.Waves[j].K > 0:
			raise(cmplx.Abs(e.Waves[j].Amplitude))
		default:
			raise(real(e.Waves[j].Amplitude))
		}
		for _, c := range e.Conditions {
			norm := math.Hypot(c.U, math.Hypot(c.Ux, c.Uxx))
			if j < len(c.Noise) && norm > 0 {
				raise(c.Noise[j] / norm)
			}
			if j == 0 && c.Random != nil {
				raise(c.Random.Size / norm)
			}
		}
	}
	return strengths
}

// Digest writes the numbers of the equation and of its resolved functions to a hash.
// They tell all but its Random data, which depend on the path.
func (e *Equation) Digest(hash io.Writer) {
	fmt.Fprintln(hash, e.Kappa, e.Eta, e.Nu, e.Linear, e.A, e.B, e.T, e.Ends, e.Rough, e.Waves)
	e.Initial.Copy(e.A, e.B).Digest(hash)
	for j := 0; j < e.Noises() && e.Waves == nil; j++ {
		fmt.Fprintln(hash, "σ")
		e.Sigma[j].Copy(e.A, e.B).Digest(hash)
	}
	for _, c := range e.Conditions {
		if fmt.Fprintln(hash, c.U, c.Ux, c.Uxx, c.Noise, c.Random == nil); !c.Value.IsZero() {
			c.Value.Copy(0, e.T).Digest(hash)
		}
	}
}
