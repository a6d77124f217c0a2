package sgks

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// Problem holds the mathematics only:
// u_t = -u u_x - Kappa u_xx - Eta u_xxx - Nu u_xxxx + Σ σ_j(x) dW_j/dt on [A, B] × [0, T].
//
// A solve calls the problem's functions from one goroutine at a time.
type Problem struct {
	Kappa, Eta, Nu float64
	Linear         bool // drop u u_x
	A, B, T        float64
	Initial        func(x float64) float64
	Forcing        Forcing  // the zero value is no noise
	Boundary       Boundary // the zero value is periodic

	err error // from TestProblem
}

// TestProblem returns one of the paper's problems 1 to 4. All have κ = 0.1, ν = 0.02, σ = 1, T = 3
// and pinned ends. Problems 1 and 3 start from one wave on [−10, 10], and 2 and 4 from two on
// [0, 20]. Problems 3 and 4 have η = 0.05. For another n, a solve returns ErrInvalid.
func TestProblem(n int) Problem {
	p := Problem{Kappa: 0.1, Nu: 0.02, A: -10, B: 10, T: 3, Forcing: Uniform(1), Boundary: Pinned()}
	p.Initial = func(x float64) float64 {
		sin, cos := math.Sincos(math.Pi * x / 20)
		return cos / (3.5 + sin)
	}
	if n%2 == 0 {
		p.A, p.B = 0, 20
		p.Initial = func(x float64) float64 {
			s := math.Pi * x / 20
			return (math.Sin(s) - math.Sin(2*s)) / (7.5 - math.Cos(s) + 0.5*math.Cos(2*s))
		}
	}
	if n > 2 {
		p.Eta = 0.05
	}
	if n < 1 || n > 4 {
		p.err = fmt.Errorf("%w: there is no test problem %d: choose 1, 2, 3 or 4", ErrInvalid, n)
	}
	return p
}

// Noises returns the number of Brownian motions, in the forcing or in the boundary data.
// SolvePath and Realize take that many paths.
func (p Problem) Noises() int {
	n := p.Forcing.Count()
	for _, c := range p.Boundary.conditions {
		n = max(n, len(c.Noise))
	}
	return n
}

// Sample returns independent Brownian paths on [0, T], one for each of the problem's noises.
// The first is noise.Sample(seed, T).
func (p Problem) Sample(seed uint64) []noise.Path {
	return sampling.Brownian(seed, p.Noises(), p.T)
}
