// Package spectral discretises the equation in x by Galerkin's method. With u = Σ c_j(t)·φ_j(x), it asks
//
//	(u_t, ψ) = (u²/2 + κ u_x + η u_xx, ψ_x) − ν (u_xx, ψ_xx) + (Σ σ_j dW_j/dt, ψ)
//
// of every test function ψ. Periodic ends have Fourier modes. Other ends have Legendre polynomials that meet
// the conditions: in the eigenvectors of the linear terms if they are few, and with banded operators
// and fast transforms if they are many. See Shen, Tang and Wang, Spectral Methods (2011), chapters 4 and 6.
package spectral

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// MinPoints is the smallest number of modes.
const MinPoints = 8

// highShare is the number of modes for each one that counts as high. Those are at least leastHigh,
// since symmetry can make every other mode vanish.
const highShare, leastHigh = 8, 4

// highModeCount returns how many of so many modes count as high.
func highModeCount(points int) int { return max(leastHigh, points/highShare) }

// System is the equation as ordinary differential equations for a row of numbers, in the form that
// package etd takes. A row stands for u(x + Speed·t) − Offset. It is safe for concurrent use.
type System struct {
	pde.Space
	Equation *pde.Equation
	Points   int
	Linear   etd.Linear
	Initial  []float64
	// Channels has one entry for each Brownian motion, then one for each of Values, then of Random.
	Channels []etd.Channel
	Values   []Signal
	Random   []pde.Data // each about as large as a Brownian motion
	// Harmonics, if not nil, takes the place of Channels: each Brownian motion drives one Fourier mode.
	// Those whose modes the system lacks are left out.
	Harmonics []Harmonic
	// Offset is a constant taken out of u, so that a large mean costs no digits and no steps.
	Offset, Speed float64
	// Shift moves each of the rows to the right by a distance. It is nil unless the ends are periodic.
	Shift func(rows []float64, distance float64)
	// HighModes returns the root mean square over x of the highest modes of a row, one in highShare of them.
	// It is of the order of the truncation error.
	HighModes func(row []float64) float64
	// Nodes is the number of points at which products are formed.
	Nodes int
	// NewTransform returns a transform for one goroutine.
	NewTransform func() Transform

	newConvection func(rows int) Convection // nil if there is no quicker way than by a Transform
}

// Convection sets the rows dst to −u·u_x of the rows u. Unless peaks is nil, it gets the largest u² of each row at a node.
type Convection func(dst, u, peaks []float64)

// NewConvection returns the nonlinear term of so many rows, for one goroutine. It allocates nothing.
func (s *System) NewConvection(rows int) Convection {
	if s.newConvection != nil {
		return s.newConvection(rows)
	}
	transform, squares := s.NewTransform(), make([]float64, rows*s.Nodes)
	return func(dst, u, peaks []float64) {
		transform.Squares(squares, u, rows)
		transform.Flux(dst, squares, rows)
		for r := range peaks {
			peaks[r] = vec.MaxAbs(squares[r*s.Nodes:][:s.Nodes])
		}
	}
}

// Transform takes rows to the nodes and back. It allocates nothing.
type Transform interface {
	// Values sets nodes to the values of count rows.
	Values(nodes, rows []float64, count int)
	// Squares sets nodes to the squares of those values.
	Squares(nodes, rows []float64, count int)
	// Flux sets count rows to −∂ₓ/2 of the functions with the given values at the nodes.
	Flux(rows, nodes []float64, count int)
}

// New returns the system with so many modes. Its products do not alias, unless it is for paths alone.
//
// For paths, a system of polynomials has 7/6 as many nodes as modes, in place of 3/2. What then aliases is
// far below the truncation error of a solution that is resolved at all.
func New(ctx context.Context, eq *pde.Equation, points int, forPaths bool, memory int64) (*System, error) {
	if points < MinPoints {
		return nil, fmt.Errorf("%w: %d modes in x are too few: set Points to %d or more, or leave it 0", pde.ErrInvalid, points, MinPoints)
	}
	if err := CheckMemory(eq, points, memory); err != nil {
		return nil, err
	}
	var s *System
	var err error
	switch {
	case eq.Ends == pde.Periodic:
		s = newFourier(eq, points, forPaths)
	case forPaths:
		s, err = newLegendre(ctx, eq, points, wholeVectors(7*points/6), isBanded(eq, points))
	default:
		s, err = newLegendre(ctx, eq, points, wholeVectors(3*points/2-1), isBanded(eq, points))
	}
	if err != nil {
		return nil, err
	}
	if !pde.Finite(vec.MaxAbs(s.Linear.Diag) + vec.MaxAbs(s.Linear.Off) + vec.MaxAbs(s.Linear.Dense) + vec.MaxAbs(s.Initial)) {
		return nil, errScale
	}
	return s, nil
}

var errScale = fmt.Errorf("%w: the coefficients and the length of the interval are too far apart in size for double precision: rescale x, t or u", pde.ErrInvalid)

// wholeVectors rounds n up to a multiple of the numbers in a vector register.
func wholeVectors(n int) int { return (n + 3) / 4 * 4 }

// grid returns equally spaced points from A to B.
func grid(eq *pde.Equation, intervals int) []float64 { return pde.Evenly(eq.A, eq.B, intervals) }

// matrices is a Transform by dense products.
type matrices struct {
	width, nodes int
	values, flux []float64
}

func (m *matrices) Values(nodes, rows []float64, count int) {
	vec.Mul(count, m.nodes, m.width, rows, m.width, m.values, m.nodes, nodes, m.nodes)
}

func (m *matrices) Squares(nodes, rows []float64, count int) {
	vec.MulSquare(count, m.nodes, m.width, rows, m.width, m.values, m.nodes, nodes, m.nodes)
}

func (m *matrices) Flux(rows, nodes []float64, count int) {
	vec.Mul(count, m.width, m.nodes, nodes, m.nodes, m.flux, m.width, rows, m.width)
}

// bySample returns the sampler that multiplies rows by a table with one column for each point.
func bySample(table []float64, width, points int) pde.Sampler {
	return func(dst, rows []float64, count int) {
		vec.Mul(count, points, width, rows, width, table, points, dst, points)
	}
}
