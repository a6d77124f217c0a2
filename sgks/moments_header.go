package sgks

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/vec"
)

// ensembleHeader says in plain numbers what an ensemble is of. It is saved as JSON, so its field
// names belong to the format.
type ensembleHeader struct {
	Kappa, Eta, Nu, A, B, T float64
	Linear                  bool
	Noises                  int
	Initial                 []float64   // at the probes
	Sigma                   [][]float64 // each profile at the probes
	Uniform                 bool
	Ends                    pde.Ends
	Conditions              [4]conditionHeader

	Scheme              Scheme
	Points, Frames      int
	TimeStep, Tolerance float64
	X, Times            []float64
	Warning             string // what follows the words of ErrAccuracy
	Coarse              string `json:",omitempty"` // the same, of a resolution set by hand

	Seed   uint64
	Quasi  bool
	Ranges []pathRange // in order and apart
}

type conditionHeader struct {
	U, Ux, Uxx float64
	Noise      []float64 // one for each Brownian motion
	Value      []float64 // at the probes
	Random     []float64 `json:",omitempty"` // at the probes of probeRandom
}

type pathRange struct{ First, Paths int }

// probe returns a function, which may be nil for zero, at points of [a, b] that share no period.
// A value that is not finite is one that the solver did not meet, and counts as zero.
func probe(f func(float64) float64, a, b float64) []float64 {
	values := make([]float64, 256)
	for i := 0; i < len(values) && f != nil; i++ {
		_, place := math.Modf(float64(i+1) * math.Phi)
		if v := f(a + (b-a)*place); pde.Finite(v) {
			values[i] = v
		}
	}
	return values
}

// probeRandom returns boundary data at times of [0, T], and at values of W out to 5 standard deviations. It is nil for nil.
func probeRandom(f func(t float64, w []float64) float64, motions int, T float64) []float64 {
	if f == nil {
		return nil
	}
	calls := 0
	return probe(func(t float64) float64 {
		w := make([]float64, motions)
		for j := range w {
			calls++
			_, place := math.Modf(float64(calls) * math.Sqrt2)
			w[j] = 5 * math.Sqrt(T) * (2*place - 1)
		}
		return f(t, w)
	}, 0, T)
}

func describeEnsemble(p Problem, m Sampling, s Settings, solver *sampling.Solver, warning error) ensembleHeader {
	h := ensembleHeader{
		Kappa: p.Kappa, Eta: p.Eta, Nu: p.Nu, A: p.A, B: p.B, T: p.T, Linear: p.Linear, Noises: p.Noises(),
		Initial: probe(p.Initial, p.A, p.B), Uniform: p.Forcing.uniform, Ends: p.Boundary.ends,
		Scheme: s.Scheme, Points: s.Points, Frames: s.Frames, TimeStep: s.TimeStep, Tolerance: s.Tolerance,
		X: solver.X, Times: solver.Times, Seed: m.Seed, Quasi: m.Quasi, Ranges: []pathRange{{m.First, m.Paths}},
	}
	for _, sigma := range p.Forcing.profiles {
		h.Sigma = append(h.Sigma, probe(sigma, p.A, p.B))
	}
	for i, c := range p.Boundary.conditions {
		if h.Ends == pde.Robin {
			h.Conditions[i] = conditionHeader{c.U, c.Ux, c.Uxx, make([]float64, h.Noises), probe(c.Value, 0, p.T), probeRandom(c.Random, h.Noises, p.T)}
			copy(h.Conditions[i].Noise, c.Noise)
		}
	}
	h.Warning = warningText(warning)
	return h
}

// warningText returns what follows the words of ErrAccuracy, or "" for nil.
func warningText(warning error) string {
	if warning == nil {
		return ""
	}
	return strings.TrimPrefix(warning.Error(), ErrAccuracy.Error())
}

func (h ensembleHeader) sampling(r pathRange) Sampling {
	return Sampling{Paths: r.Paths, First: r.First, Seed: h.Seed, Quasi: h.Quasi}
}

func (h ensembleHeader) shape() moments.Shape {
	return moments.Shape{Frames: len(h.Times), Controls: sampling.Range{Quasi: h.Quasi}.Controls(h.Noises), Points: len(h.X)}
}

// problem returns as much of the problem as numbers can tell.
func (h ensembleHeader) problem() Problem {
	p := Problem{Kappa: h.Kappa, Eta: h.Eta, Nu: h.Nu, A: h.A, B: h.B, T: h.T, Linear: h.Linear, Boundary: Boundary{ends: h.Ends}}
	p.Forcing = Profiles(make([]func(float64) float64, len(h.Sigma))...)
	if h.Uniform {
		p.Forcing = Uniform(h.Sigma[0][0])
	}
	for i, c := range h.Conditions {
		p.Boundary.conditions[i] = Condition{U: c.U, Ux: c.Ux, Uxx: c.Uxx, Noise: c.Noise}
	}
	return p
}

// join returns the header of both ensembles together, or says why they do not belong together.
func (h ensembleHeader) join(other ensembleHeader) (ensembleHeader, error) {
	if what := h.difference(other); what != "" {
		return h, fmt.Errorf("%w: the two ensembles differ in %s: run every part with the same problem, settings, Seed and Quasi, and change only First and Paths",
			ErrInvalid, what)
	}
	all := slices.Concat(h.Ranges, other.Ranges)
	slices.SortFunc(all, func(a, b pathRange) int { return cmp.Compare(a.First, b.First) })
	h.Ranges, h.Warning = all[:1], cmp.Or(h.Warning, other.Warning)
	for _, r := range all[1:] {
		last := &h.Ranges[len(h.Ranges)-1]
		switch end := last.First + last.Paths; {
		case r.First < end:
			return h, fmt.Errorf("%w: both ensembles hold paths %d to %d, which would count twice: give each part its own range, with Sampling.First",
				ErrInvalid, r.First, min(end, r.First+r.Paths)-1)
		case r.First == end:
			last.Paths += r.Paths
		default:
			h.Ranges = append(h.Ranges, r)
		}
	}
	return h, nil
}

// difference names the first thing that two ensembles do not share, apart from their paths.
func (h ensembleHeader) difference(o ensembleHeader) string {
	sameCondition := func(a, b conditionHeader) bool {
		return alike([]float64{a.U, a.Ux, a.Uxx}, []float64{b.U, b.Ux, b.Uxx}) && alike(a.Noise, b.Noise) && alike(a.Value, b.Value) && alike(a.Random, b.Random)
	}
	number := func(name string, a, b float64) string {
		return unless(alike([]float64{a}, []float64{b}), fmt.Sprintf("%s (%g and %g)", name, a, b))
	}
	return cmp.Or(
		number("Kappa", h.Kappa, o.Kappa), number("Eta", h.Eta, o.Eta), number("Nu", h.Nu, o.Nu),
		number("A", h.A, o.A), number("B", h.B, o.B), number("T", h.T, o.T),
		unless(h.Linear == o.Linear, "Linear"),
		unless(alike(h.Initial, o.Initial), "the initial condition"),
		unless(slices.EqualFunc(h.Sigma, o.Sigma, alike), "the forcing"),
		unless(h.Ends == o.Ends && h.Noises == o.Noises && slices.EqualFunc(h.Conditions[:], o.Conditions[:], sameCondition), "the boundary"),
		unless(h.Seed == o.Seed, fmt.Sprintf("Seed (%d and %d)", h.Seed, o.Seed)),
		unless(h.Quasi == o.Quasi, "Quasi"),
		unless(h.Scheme == o.Scheme, "Scheme"),
		number("Tolerance", h.Tolerance, o.Tolerance),
		number("Points", float64(h.Points), float64(o.Points)),
		number("TimeStep", h.TimeStep, o.TimeStep),
		unless(alike(h.Times, o.Times), "the saved times"),
		unless(alike(h.X, o.X), "the saved points"),
	)
}

func unless(same bool, name string) string {
	if same {
		return ""
	}
	return name
}

// alike allows for the round-off by which one function differs between processors.
func alike(a, b []float64) bool {
	slack := 1e-13 * vec.MaxAbs(a)
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) <= slack })
}
