package sgks

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/vec"
)

// Method says how Solve treats the randomness.
type Method int

const (
	// Automatic takes the cheapest way to the tolerance: an expansion where a small one will do, and else samples.
	Automatic Method = iota
	// Chaos asks for a Wiener chaos expansion that itself meets the tolerance, path by path.
	Chaos
	// Sampled takes the statistics from path solves alone, on quasi-random paths that are added until they suffice.
	Sampled
)

// String returns the name of the method.
func (m Method) String() string {
	if m < Automatic || m > Sampled {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return [...]string{"automatic", "chaos", "sampled"}[m]
}

// mostLinearNoises is the most Brownian motions for which the exact expansion of a linear equation is cheaper than a sample.
const mostLinearNoises = 256

// methods is the two ways to solve a task, with or without uncertain inputs.
type methods interface {
	// noisy reports whether any noise acts.
	noisy() bool
	// expand returns an expansion. Unless it is forced, it returns nil if none that is cheap meets the tolerance.
	expand(ctx context.Context, forced bool, o resolution.Options) (*Solution, error)
	// sampler returns the field to sample.
	sampler(ctx context.Context, o resolution.Options) (*sampler, error)
}

// The progress has come to resolvedInputs when the uncertain inputs have their resolution, and then the part
// triedExpansion further when an expansion has been given up.
const resolvedInputs, triedExpansion = 0.1, 0.3

// methods returns those of the task, and the options for what is left to do.
func (t *task) methods(ctx context.Context) (methods, resolution.Options, error) {
	if t.inputs == nil {
		return &certain{task: t}, t.options, nil
	}
	f, err := t.resolve(ctx, t.inputs, t.options.Part(0, resolvedInputs))
	return uncertain{t, f}, t.options.Part(resolvedInputs, 1), err
}

// solve chooses the method and applies it.
func (t *task) solve(ctx context.Context) (sol *Solution, err error) {
	m, o, err := t.methods(ctx)
	if err != nil {
		return nil, err
	}
	s := t.settings
	asked := !s.Truncation.IsZero() || s.Method == Automatic && s.Scheme == FiniteDifference
	switch {
	case s.Method == Chaos, m.noisy() && asked, !m.noisy() && t.inputs == nil:
		sol, err = m.expand(ctx, true, o)
	case t.inputs == nil && t.eq.Galilean && s.Scheme == Spectral:
		sol, err = t.solveGalilean(ctx)
	default:
		sol, err = t.expandOrSample(ctx, m, o)
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	t.finish()
	return sol, sol.missed.err
}

// expandable reports whether an expansion may be cheaper than a sample. With many noises, even to plan one costs more.
func (t *task) expandable(m methods) bool {
	most := pde.ManyNoises
	if t.eq.Linear && t.inputs == nil {
		most = mostLinearNoises
	}
	return t.settings.Method == Automatic && (!m.noisy() || t.eq.Affine() && t.eq.Noises() <= most)
}

// expandOrSample returns a cheap expansion that meets the tolerance, if the Method allows one, and else a sample.
func (t *task) expandOrSample(ctx context.Context, m methods, o resolution.Options) (*Solution, error) {
	if t.expandable(m) {
		if sol, err := m.expand(ctx, false, o.Part(0, triedExpansion)); sol != nil || err != nil {
			return sol, err
		}
		o = o.Part(triedExpansion, 1)
	}
	return t.solveSampled(ctx, m, o)
}

// wienerChaos returns the expansion of one equation in its noise. It is the one that the settings ask for if that is forced,
// or exact at first order. Otherwise it is one that is cheap and meets the tolerance, or nil, and comes with its search.
// That takes the known resolution, unless it is nil.
func (t *task) wienerChaos(ctx context.Context, eq *pde.Equation, forced bool, o resolution.Options, known *resolution.Choice) (*adaptive.Result, *adaptive.Cheap, error) {
	request := adaptive.Request{Basis: t.settings.Basis, Terms: t.settings.Truncation, Nodes: t.settings.Nodes}
	if eq.Noises() == 0 && !request.Terms.IsZero() {
		request.Terms, request.Nodes = chaos.NewSet(), nil
	}
	if forced || eq.Linear || vec.MaxAbs(eq.Strengths()) == 0 {
		r, err := t.scheme.expand(ctx, eq, o, request)
		return r, nil, err
	}
	cheap, err := adaptive.NewCheap(ctx, eq, o, request.Basis, known)
	if err != nil {
		return nil, nil, err
	}
	r, err := cheap.Expand(ctx)
	return r, cheap, err
}

// certain is the methods of a task whose only randomness is its noise.
type certain struct {
	*task
	solver *sampling.Solver // nil until it is needed
	cheap  *adaptive.Cheap  // nil until an expansion has been tried
}

func (c *certain) noisy() bool { return !c.eq.Affine() || vec.MaxAbs(c.eq.Strengths()) > 0 }

// resolve finds the resolution that serves both a sample and a cheap expansion.
func (c *certain) resolve(ctx context.Context, o resolution.Options) (err error) {
	if c.solver == nil {
		o.Frames = cmp.Or(o.Frames, ensembleFrames(c.problem))
		c.solver, err = c.paths(ctx, c.eq, o, sampling.Purpose{Statistical: true, MostGrowth: resolution.ForSamples, Budget: c.goal(0).Budget})
	}
	return err
}

func (c *certain) expand(ctx context.Context, forced bool, o resolution.Options) (_ *Solution, err error) {
	var known *resolution.Choice
	if !forced && !c.eq.Linear && !c.eq.Galilean { // whose paths are studied without the shift that an expansion must follow
		if err := c.resolve(ctx, o.Part(0, adaptive.Studied)); err != nil {
			return nil, err
		}
		known = c.solver.Choice
	}
	var r *adaptive.Result
	if r, c.cheap, err = c.wienerChaos(ctx, c.eq, forced, o, known); r == nil || err != nil {
		return nil, err
	}
	return c.fromExpansion(ctx, r)
}

func (c *certain) sampler(ctx context.Context, o resolution.Options) (_ *sampler, err error) {
	if err := c.resolve(ctx, o); err != nil {
		return nil, err
	}
	s := &sampler{Model: c.solver.Model(), solver: c.solver}
	if c.cheap != nil {
		s.control = c.cheap.Control
	}
	if choice := s.solver.Choice; choice == nil { // finite differences
		s.Bias, s.solver.Tolerance, err = c.differenceErrors(ctx, s.solver)
	} else if math.IsInf(choice.Bias, 1) { // no finer run vouches for these paths
		err = choice.Stop
	}
	return s, err
}
