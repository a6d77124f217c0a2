package sgks

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/noise"
)

// Progress says how far a solve has come.
type Progress struct {
	Stage    string  // what is being done, in words
	Fraction float64 // of the whole call, as far as can be foreseen: it rises from 0 to 1, and never falls
}

// Settings holds the numerics. The zero value is accurate and picks its own resolution.
// A field left at zero is chosen by the solver, and every result reports the choices made.
type Settings struct {
	// Tolerance is the target for the expected mean absolute error over x, at every saved time.
	// For Solve and Ensemble the default is 1e-3, held between 1/1000 and 1/200 of the size of the
	// solution and rounded down to 1, 2 or 5 times a power of ten. For SolvePath it is 100 times less.
	// FourierNoise has looser defaults. For Solve it binds the mean, the standard deviation and the realizations.
	//
	// With no Tolerance, FiniteDifference or a Truncation asks for a method and not for an
	// accuracy: the solve never returns ErrAccuracy. With FiniteDifference a Tolerance is
	// checked, but nothing is refined to meet it.
	Tolerance float64
	// Workers is the number of goroutines; 0 means all cores. Results do not depend on it.
	Workers int

	// Method says how Solve treats the randomness. A Truncation asks for Chaos whatever it says,
	// and so does FiniteDifference unless it says Sampled.
	Method Method
	// Scheme is the discretisation.
	Scheme Scheme
	// Points is the number of modes in x, or of grid intervals for FiniteDifference.
	Points int
	// Spacing gives Points as (B − A)/Spacing, rounded. Points wins if both are set.
	Spacing float64
	// TimeStep is the largest step. It is shortened so that T/6 is a whole number of steps.
	// For FiniteDifference, 0 means the paper's 0.005, or less where stability needs it.
	TimeStep float64

	// Basis expands each Brownian motion in time.
	Basis noise.Basis
	// Truncation lists the terms of the expansion. With J Brownian motions, variable i·J + j is
	// time mode i of motion j. For FiniteDifference the zero set means (85) for each motion.
	Truncation chaos.Set
	// Nodes[v] is the number of Gauss-Hermite nodes at which variable v is treated, in place of the
	// Galerkin product, which turns stiff at high orders. It exceeds the highest order of v, or is
	// 0 for the product. It needs Spectral and a Truncation. If it is nil, the solver chooses.
	Nodes []int

	// Frames is the number of intervals between saved times. It is rounded up to a multiple of 6,
	// and does not exceed the number of steps.
	Frames int
	// MemoryLimit is the most that a solve may plan to allocate, in bytes; 0 means 1 GiB.
	MemoryLimit int64
	// TimeLimit is about how long a solve of any kind may search for its Tolerance; 0 means 50 seconds. The paths
	// of an Ensemble come on top. It sets a budget of arithmetic, so that the result is the same on any but a very
	// slow machine. A sample whose tolerance is out of reach stops early if both this and the Tolerance are 0.
	TimeLimit time.Duration
	// Progress, if not nil, is called now and then, by one goroutine at a time.
	Progress func(Progress)
}

// PaperSettings returns the method of the paper: finite differences with Δx = 0.2 and Δt = 0.005,
// the cosine basis, and the truncation (85).
func PaperSettings() Settings {
	return Settings{Scheme: FiniteDifference, Spacing: 0.2, TimeStep: 0.005, Basis: noise.Cosine}
}

// options returns the settings as the methods take them, for an interval of this length.
func (s Settings) options(length float64) resolution.Options {
	o := resolution.Options{Tolerance: s.Tolerance, Points: s.Points, Step: s.TimeStep, Frames: s.Frames, Workers: s.Workers,
		Memory: cmp.Or(s.MemoryLimit, 1<<30), TimeLimit: s.TimeLimit, Progress: (&reporter{report: s.Progress}).tell, Clock: new(resolution.Clock)}
	if s.Points == 0 && s.Spacing > 0 {
		o.Points = pde.Intervals(length, s.Spacing)
	}
	return o
}

func (s Settings) check() error {
	for _, f := range []struct {
		name  string
		value float64
	}{
		{"Tolerance", s.Tolerance}, {"Workers", float64(s.Workers)}, {"Points", float64(s.Points)},
		{"Spacing", s.Spacing}, {"TimeStep", s.TimeStep}, {"Frames", float64(s.Frames)},
		{"MemoryLimit", float64(s.MemoryLimit)}, {"TimeLimit", s.TimeLimit.Seconds()},
	} {
		if f.value < 0 || !pde.Finite(f.value) {
			return fmt.Errorf("%w: Settings.%s is %g: make it positive, or 0 for the default", ErrInvalid, f.name, f.value)
		}
	}
	switch {
	case schemes[s.Scheme].name == "":
		return fmt.Errorf("%w: there is no %v: use Spectral or FiniteDifference", ErrInvalid, s.Scheme)
	case s.Method < Automatic || s.Method > Sampled:
		return fmt.Errorf("%w: there is no %v: use Automatic, Chaos or Sampled", ErrInvalid, s.Method)
	case s.Basis < noise.Drift || s.Basis > noise.Legendre:
		return fmt.Errorf("%w: there is no basis %d: use Drift, Cosine, Haar or Legendre of package noise", ErrInvalid, int(s.Basis))
	case s.Truncation.Err() != nil:
		return fmt.Errorf("%w: Settings.Truncation: %v", ErrInvalid, s.Truncation.Err())
	case len(s.Nodes) > 0 && (s.Truncation.IsZero() || s.Scheme != Spectral):
		return fmt.Errorf("%w: Settings.Nodes needs the Spectral scheme and a Truncation: set those, or leave Nodes nil", ErrInvalid)
	}
	return nil
}

func (s Settings) clone() Settings {
	s.Nodes = slices.Clone(s.Nodes)
	return s
}
