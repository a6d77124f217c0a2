package sgks

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
)

// Scheme is a discretisation of space and time.
type Scheme int

const (
	// Spectral is a Galerkin method in Fourier modes or Legendre polynomials, with a fourth-order
	// exponential integrator in time.
	Spectral Scheme = iota
	// FiniteDifference is the paper's: central differences, with an Adams predictor-corrector in time.
	// It is explicit, so that the time step must shrink with the fourth power of the spacing.
	FiniteDifference
)

// String returns the name of the scheme.
func (s Scheme) String() string {
	if scheme, ok := schemes[s]; ok {
		return scheme.name
	}
	return fmt.Sprintf("Scheme(%d)", int(s))
}

// scheme holds all that depends on the Scheme.
type scheme struct {
	name   string
	expand func(context.Context, *pde.Equation, resolution.Options, adaptive.Request) (*adaptive.Result, error)
	paths  sampling.Scheme
}

var schemes = map[Scheme]scheme{
	Spectral:         {"spectral", adaptive.Expand, sampling.Spectral},
	FiniteDifference: {"finite differences", adaptive.Paper, sampling.Differences},
}
