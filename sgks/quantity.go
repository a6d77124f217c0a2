package sgks

import (
	"fmt"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/quantity"
)

// Quantity is a number that is computed from a profile u(x): Energy, Width, or a Functional of your own.
type Quantity struct {
	name string
	of   func(g *quantity.Grid, u []float64) float64
	// rms says that the average over paths is the root of the mean square.
	rms bool
	// quadratic says that the quantity is Σ weight·u², and so has the same expectation as on the profile √(E u²).
	quadratic bool
}

// Energy returns the quantity E = (1/L)∫u²/2 dx, where L = B − A.
func Energy() Quantity { return Quantity{name: "energy", of: (*quantity.Grid).Energy, quadratic: true} }

// Width returns the width w of the surface h = ∫(u − ū) dx: its standard deviation over x. Taking out
// the mean slope ū leaves h periodic. Over many paths the Value of a History is √(E w²), as is usual.
func Width() Quantity { return Quantity{name: "width", of: (*quantity.Grid).Width, rms: true} }

// Functional returns a quantity of your own, with a name for figures and files. The function gets equally
// spaced points x, which include both ends, and the values u there. It may change both.
// It is called by one goroutine at a time, and also on profiles that are slightly off, to find its error.
func Functional(name string, f func(x, u []float64) float64) Quantity {
	if f == nil {
		return Quantity{name: name}
	}
	return Quantity{name: name, of: func(g *quantity.Grid, u []float64) float64 { return f(slices.Clone(g.X), slices.Clone(u)) }}
}

// String returns the name of the quantity.
func (q Quantity) String() string { return q.name }

// on returns the quantity as a function on the grid.
func (q Quantity) on(g *quantity.Grid) (quantity.Func, error) {
	if q.of == nil {
		return nil, fmt.Errorf("%w: the Quantity has no function: use Energy(), Width() or Functional(name, f)", ErrInvalid)
	}
	number := make([]float64, 1)
	return func(u []float64) []float64 {
		number[0] = q.of(g, u)
		return number
	}, nil
}

// Statistic is a quantity as a function of one variable: a History against t, a Spectrum against k,
// a Correlation against r, or the Lyapunov exponents against their rank i.
type Statistic struct {
	// Name and Variable name the two axes.
	Name, Variable string
	// At holds the values of the variable. Value holds the quantity there, or for a Solution its expectation.
	At, Value []float64
	// Error is about one standard error of Value, and errs on the large side. For a Solution it covers
	// both sampling and discretisation. It is nil for a Field.
	Error []float64
	// Deviation is the standard deviation of the quantity from path to path. It is nil unless of a Solution.
	Deviation []float64
	// From and To are the first and the last time that entered.
	From, To float64

	origin *Field // for its problem, settings and warning
	paths  int
}

// Inputs returns the uncertain inputs over which the statistic is taken, if any.
func (s *Statistic) Inputs() []Input { return s.source().Inputs() }

// Problem returns the problem that the statistic belongs to, and false if it belongs to none.
func (s *Statistic) Problem() (Problem, bool) { return s.source().Problem() }

// Settings returns the settings of the solve behind the statistic, with every choice filled in.
func (s *Statistic) Settings() Settings { return s.source().Settings() }

// Warning returns that of the solve behind the statistic, or nil.
func (s *Statistic) Warning() error { return s.source().Warning() }

// Paths returns the number of realizations that were averaged.
func (s *Statistic) Paths() int { return s.paths }

func (s *Statistic) source() *Field {
	if s.origin == nil {
		return &Field{}
	}
	return s.origin
}

// quantityGrid returns equally spaced points that carry the field.
func (f *Field) quantityGrid() *quantity.Grid {
	a, b, _ := f.Domain()
	x := pde.Evenly(a, b, max(len(f.x)-1, quantity.FewestIntervals))
	periodic, waves := f.problem != nil && f.problem.Boundary.ends == pde.Periodic, len(f.x)/2
	switch points := f.settings.Points; {
	case points == 0: // no solver made the field
	case periodic || f.settings.Scheme == FiniteDifference:
		waves = (points - 1) / 2
	default: // a wave takes π polynomials
		waves = int(float64(points) / math.Pi)
	}
	return quantity.NewGrid(x, periodic, waves)
}
