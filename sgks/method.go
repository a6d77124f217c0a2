package sgks

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/pde"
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

// solve chooses the method and applies it.
func (t *task) solve(ctx context.Context) (*Solution, error) {
	eq, s := t.eq, t.settings
	certain := eq.Affine() && vec.MaxAbs(eq.Strengths()) == 0
	switch {
	case s.Method == Chaos, !s.Truncation.IsZero(), certain, s.Method == Automatic && s.Scheme == FiniteDifference:
		return t.solveChaos(ctx)
	case eq.Galilean && s.Scheme == Spectral:
		return t.solveGalilean(ctx)
	case s.Method == Automatic && eq.Linear && eq.Affine() && eq.Noises() <= mostLinearNoises:
		return t.solveChaos(ctx)
	}
	return t.expandOrSample(ctx)
}

// expandOrSample returns a cheap expansion that meets the tolerance, if the Method allows one, and else a sample.
// With many noises, even to plan an expansion costs more than a sample.
func (t *task) expandOrSample(ctx context.Context) (*Solution, error) {
	if t.settings.Method == Sampled || !t.eq.Affine() || t.eq.Noises() > pde.ManyNoises {
		return t.solveSampled(ctx, nil)
	}
	cheap, err := adaptive.NewCheap(ctx, t.eq, t.options, t.settings.Basis)
	if err != nil {
		return nil, err
	}
	r, err := cheap.Expand(ctx)
	switch {
	case err != nil:
		return nil, err
	case r != nil:
		return t.fromExpansion(ctx, r)
	}
	return t.solveSampled(ctx, cheap.Control)
}
