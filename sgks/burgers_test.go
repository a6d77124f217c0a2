package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

func held(value float64) [2]sgks.Condition {
	return [2]sgks.Condition{{U: 1, Value: func(float64) float64 { return value }}}
}

// layerProblem is Xiu and Karniadakis's: viscosity 0.05 on [−1, 1], with u(−1) = 1 + δ and u(1) = −1.
func layerProblem(delta, T float64) sgks.Problem {
	return sgks.Problem{Kappa: -0.05, A: -1, B: 1, T: T, Boundary: sgks.Robin(held(1+delta), held(-1)),
		Initial: func(x float64) float64 { return delta/2 - (1+delta/2)*x }}
}

// zeroOf returns where a falling function crosses zero.
func zeroOf(f func(float64) float64, a, b float64) float64 {
	for range 60 {
		if middle := (a + b) / 2; f(middle) > 0 {
			a = middle
		} else {
			b = middle
		}
	}
	return a
}

func TestSupersensitiveLayer(t *testing.T) {
	// A steady state does not depend on the step, so that the digits are those of the resolution in x.
	for _, c := range []struct {
		delta, T, z, within float64
		sgks.Settings
	}{
		{0.1, 100, 0.86161262, 1e-5, sgks.Settings{Tolerance: 1e-3}},
		{0.1, 100, 0.86161262, 1e-8, sgks.Settings{Points: 96, TimeStep: 0.1}},
		{0.01, 600, 0.73746015, 1e-8, sgks.Settings{Points: 96, TimeStep: 0.1}},
	} {
		u := fdSolvePath(t, layerProblem(c.delta, c.T), c.Settings)
		z := zeroOf(func(x float64) float64 { return u.At(x, c.T) }, -1, 1)
		checkReal(t, fmt.Sprintf("the layer for δ = %g", c.delta), z, c.z, c.within)
	}
}

// The front c − tanh((x − ct)/2d) solves Burgers' equation, and gives the data of any condition.
func TestBurgersFrontMeetsAnyCondition(t *testing.T) {
	const d, c = 0.2, 0.6
	front := func(x, t float64) float64 { return c - math.Tanh((x-c*t)/(2*d)) }
	end := func(x, u, ux float64) sgks.Condition {
		return sgks.Condition{U: u, Ux: ux, Value: func(t float64) float64 {
			h := c - front(x, t)
			return u*front(x, t) - ux*(1-h*h)/(2*d)
		}}
	}
	for name, ends := range map[string]sgks.Boundary{
		"Dirichlet": sgks.Robin([2]sgks.Condition{end(-1, 1, 0)}, [2]sgks.Condition{1: end(1, 2, 0)}),
		"Neumann":   sgks.Robin([2]sgks.Condition{end(-1, 0, 1)}, [2]sgks.Condition{end(1, 0, 1)}),
		"mixed":     sgks.Robin([2]sgks.Condition{1: end(-1, 1, -0.5)}, [2]sgks.Condition{end(1, 1, 3)}),
	} {
		p := sgks.Problem{Kappa: -d, A: -1, B: 1, T: 2, Initial: func(x float64) float64 { return front(x, 0) }, Boundary: ends}
		checkReal(t, name, meanGap(fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-8}), front), 0, 1e-8)
	}
}

// Uniform noise carries a front to and fro, far from walls that move with it.
func TestNoisyBurgersBetweenWalls(t *testing.T) {
	const d, sigma, tolerance = 0.15, 0.3, 1e-3
	front := func(x, _ float64) float64 { return -math.Tanh(x / (2 * d)) }
	left := held(1)
	left[0].Noise = []float64{sigma}
	p := sgks.Problem{Kappa: -d, A: -3, B: 3, T: 1, Initial: func(x float64) float64 { return front(x, 0) },
		Forcing: sgks.Uniform(sigma), Boundary: sgks.Robin(left, [2]sgks.Condition{{Ux: 1}})}
	path := noise.Sample(1, p.T)
	checkReal(t, "a path", meanGap(fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-5}, path), carried(front, sigma, path)), 0, 1e-5)
	mean := func(x, t float64) float64 {
		return normalMean(func(xi float64) float64 { return front(x-sigma*xi*math.Sqrt(t*t*t/3), t) })
	}
	checkReal(t, "the mean", meanGap(fdSolve(t, p, sgks.Settings{Tolerance: tolerance}).Mean(), mean), 0, tolerance)
}

func TestIllPosedEndsAreRefusedByName(t *testing.T) {
	type end = [2]sgks.Condition
	for says, edit := range map[string]func(*sgks.Problem, *sgks.Settings){
		"left end has no condition": func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Robin(end{}, held(1)) },
		"right end are too many":    func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Robin(held(1), end{{U: 1}, {Ux: 1}}) },
		"left end has too few":      func(p *sgks.Problem, _ *sgks.Settings) { p.Nu = 0.1 },
		"holds Uxx":                 func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Robin(held(1), end{{Uxx: 1}}) },
		"has data, but U = Ux = Uxx": func(p *sgks.Problem, _ *sgks.Settings) {
			p.Boundary = sgks.Robin(held(1), end{{U: 1}, {Value: math.Sin}})
		},
		"pinned ends are too many": func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Pinned() },
		"third order":              func(p *sgks.Problem, _ *sgks.Settings) { p.Eta = 1 },
		"nothing diffuses":         func(p *sgks.Problem, _ *sgks.Settings) { p.Kappa = 0 },
		"backward heat":            func(p *sgks.Problem, _ *sgks.Settings) { p.Kappa = 1 },
		"use the Spectral scheme":  func(_ *sgks.Problem, s *sgks.Settings) { s.Scheme = sgks.FiniteDifference },
	} {
		p, s := layerProblem(0.1, 1), sgks.Settings{}
		edit(&p, &s)
		if _, err := sgks.SolvePath(t.Context(), p, s); !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want ErrInvalid with %q", err, says)
		}
	}
}
