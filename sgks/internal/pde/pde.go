// Package pde holds what every discretisation shares: the checked equation
//
//	u_t = −u u_x − κ u_xx − η u_xxx − ν u_xxxx + Σ σ_j(x) dW_j/dt,
//
// the functions of x that a row of numbers stands for, the norm of errors, and the kinds of failure.
package pde

import (
	"math"
	"math/cmplx"
	"slices"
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
// Value and Random may be nil, and Noise has an entry for every Brownian motion.
type Condition struct {
	U, Ux, Uxx float64
	Value      func(t float64) float64
	Noise      []float64
	Random     Data
}

// IsZero reports whether the condition says nothing of u.
func (c Condition) IsZero() bool { return c.U == 0 && c.Ux == 0 && c.Uxx == 0 }

// Equation is u_t = −u u_x − Kappa u_xx − Eta u_xxx − Nu u_xxxx + Σ Sigma[j](x) dW_j/dt.
//
// Its functions are the user's, and so their results need checking.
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
	const probes = 2039 // a prime, so that no wave of σ has a node at every probe
	if e.Linear || e.Ends != Periodic {
		return false
	}
	varies := func(x []float64) bool {
		return slices.ContainsFunc(e.Sigma, func(sigma Profile) bool {
			values := sigma.Values(x)
			return slices.ContainsFunc(values, func(v float64) bool { return v != values[0] })
		})
	}
	return e.Noises() == 0 || !varies(e.Probes()) && !varies(Evenly(e.A, e.B, probes))
}

// Probes returns the points at which every Profile is checked. They are also those of most pictures.
func (e *Equation) Probes() []float64 { return Evenly(e.A, e.B, 200) }

// Growth returns the fastest rate at which the linear terms amplify a wave: max κk² − νk⁴.
func (e *Equation) Growth() float64 {
	if e.Kappa <= 0 {
		return 0
	}
	return e.Kappa * e.Kappa / (4 * e.Nu)
}

// Noises returns the number of Brownian motions.
func (e *Equation) Noises() int { return len(e.Sigma) }

// Length returns B − A.
func (e *Equation) Length() float64 { return e.B - e.A }

// Strengths returns the value of each σ where it is largest in size, or the size of that Brownian
// motion in a boundary condition if that is larger. Random data counts for the first motion.
func (e *Equation) Strengths() []float64 {
	strengths, probes := make([]float64, e.Noises()), e.Probes()
	for j, sigma := range e.Sigma {
		raise := func(value float64) {
			if math.Abs(value) > math.Abs(strengths[j]) {
				strengths[j] = value
			}
		}
		if e.Waves != nil && e.Waves[j].K > 0 {
			raise(cmplx.Abs(e.Waves[j].Amplitude))
		} else {
			for _, value := range sigma.Values(probes) {
				raise(value)
			}
		}
		for _, c := range e.Conditions {
			norm := math.Hypot(c.U, math.Hypot(c.Ux, c.Uxx))
			if j < len(c.Noise) && norm > 0 {
				raise(c.Noise[j] / norm)
			}
			if j == 0 && c.Random != nil {
				raise(c.Random.Size(e.Noises(), e.T) / norm)
			}
		}
	}
	return strengths
}
