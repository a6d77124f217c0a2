package sgks

import (
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
)

// Boundary says what holds at the two ends. The zero value is periodic.
type Boundary struct {
	ends       pde.Ends
	conditions [4]Condition
}

// Condition is U·u + Ux·u_x + Uxx·u_xx = Value(t) + Σ Noise[j]·W_j(t) + Random(t, W(t)).
// A nil function is zero.
type Condition struct {
	U, Ux, Uxx float64
	Value      func(t float64) float64
	Noise      []float64
	// Random is any function of t and of w[j] = W_j(t), such as math.Sin(w[0]). It gets every Brownian
	// motion of the problem, of which there is at least one: zeros in Noise make more. It must not keep w.
	// Such data is solved path by path, and has no chaos expansion.
	Random func(t float64, w []float64) float64
}

// Periodic returns periodic ends.
func Periodic() Boundary { return Boundary{} }

// Pinned returns the paper's ends: u = Σ σ_j W_j at both, with u_x and u_xx periodic.
func Pinned() Boundary { return Boundary{ends: pde.Pinned} }

// Robin returns conditions at each end. A zero Condition is no condition.
//
// With Nu > 0 each end takes two, which must be independent. Burgers' equation, with Nu = Eta = 0
// and Kappa < 0, takes one at each end, on u and u_x.
func Robin(left, right [2]Condition) Boundary {
	b := Boundary{pde.Robin, [4]Condition{left[0], left[1], right[0], right[1]}}
	for i, c := range b.conditions {
		b.conditions[i].Noise = slices.Clone(c.Noise)
		if c.Random != nil && len(c.Noise) == 0 {
			b.conditions[i].Noise = []float64{0}
		}
	}
	return b
}

// String returns "periodic", "pinned" or "Robin".
func (b Boundary) String() string {
	return [...]string{pde.Periodic: "periodic", pde.Pinned: "pinned", pde.Robin: "Robin"}[b.ends]
}
