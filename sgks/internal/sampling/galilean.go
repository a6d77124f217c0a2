package sampling

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

// Galilean gives the exact moments of u = v(x − D, t) + S, where v is the solution without noise,
// S = Σ σ_j W_j and D = ∫S dt. With s² = Σ σ_j², S and D are Gaussian with the variances s²t and s²t³/3
// and the covariance s²t²/2. So with G the density of D,
//
//	E u = G∗v,   Var u = G∗v² − (G∗v)² − s²t²·∂ₓ(G∗v) + s²t.
type Galilean struct {
	solver *Solver
	quiet  *Members
	power  float64 // s²
	last   atomic.Pointer[fineProfile]
}

// Galilean returns the moments of a Galilean equation, from a solver for the Still paths.
func (s *Solver) Galilean(ctx context.Context) (*Galilean, error) {
	quiet, err := s.Solve(ctx, [][]noise.Path{Still(s.Equation.Noises(), s.Equation.T)}, nil)
	sigma := s.Equation.Strengths()
	return &Galilean{solver: s, quiet: quiet, power: floats.Dot(sigma, sigma)}, err
}

// Still returns so many paths that stay at zero.
func Still(count int, T float64) []noise.Path {
	paths := make([]noise.Path, count)
	for j := range paths {
		paths[j] = noise.FromCosine(T, nil)
	}
	return paths
}

// Moments returns the mean and the variance at the points x.
func (g *Galilean) Moments(x []float64, t float64) (mean, variance []float64) {
	v, level := g.profile(nil, t)
	mean, slope := g.smooth(v, x, t)
	floats.Mul(v, v)
	variance, _ = g.smooth(v, x, t)
	for i, m := range mean {
		mean[i], variance[i] = m+level, max(0, variance[i]-m*m+g.power*t*(1-t*slope[i]))
	}
	if t == 0 {
		clear(variance)
	}
	return g.quiet.Start(mean, x, t), variance
}

// Errors bounds the errors of the mean and of the variance at time t. An error e in v, which chaos may make as
// large as v itself, reaches the mean only as far as G passes the longest wave k₁. It reaches the variance through
// v², and through the slope of the mean, for which s²t²·k·exp(−k²s²t³/6) ≤ √3·s√t·(1 + k₁s√(t³/3))·exp(−k₁²s²t³/6).
func (g *Galilean) Errors(t float64) (mean, variance float64) {
	v, _ := g.profile(nil, t)
	size := math.Sqrt(floats.Dot(v, v) / float64(len(v)))
	e := min(g.solver.Choice.ErrorAt(t), max(size, g.solver.Tolerance))
	phase := 2 * math.Pi / g.solver.Equation.Length() * math.Sqrt(g.power*t*t*t/3)
	mean = e * math.Exp(-phase*phase/2)
	return mean, e*size + mean*math.Sqrt(3*g.power*t)*(1+phase)
}

// Covariance returns that of u at two points. It is the formula of the variance, with v(x)·v(x + x₂ − x₁) for v².
func (g *Galilean) Covariance(x1, x2, t float64) float64 {
	eq := g.solver.Equation
	shifted := slices.Clone(g.solver.Grid)
	for i, x := range shifted {
		shifted[i] = eq.A + math.Mod(x-eq.A+x2-x1+eq.Length(), eq.Length())
	}
	v, _ := g.profile(nil, t)
	other, _ := g.profile(shifted, t)
	mean, slope := g.smooth(v, []float64{x1, x2}, t)
	floats.Mul(v, other)
	product, _ := g.smooth(v, []float64{x1}, t)
	return product[0] - mean[0]*mean[1] + g.power*t*(1-t*(slope[0]+slope[1])/2)
}

// finer is the number of points, for each of the grid's, between which v is taken to be linear. Its shortest wave then errs by 0.1%.
const finer = 16

// fineProfile is v at one time, on finer times as many points as the grid has.
type fineProfile struct {
	t float64
	v []float64
}

// Law returns that of u(x, t) less its mean. Given D, S has the mean 3D/2t and the variance s²t/4.
func (g *Galilean) Law(x, t, mean, variance float64) density.Law {
	eq, fine := g.solver.Equation, g.last.Load()
	if fine == nil || fine.t != t {
		intervals := len(g.solver.Grid) - 1
		fine = &fineProfile{t, g.quiet.Values(nil, pde.Evenly(eq.A, eq.B, finer*intervals), t)}
		g.last.Store(fine)
	}
	n, level := float64(len(fine.v)-1), math.Sqrt(g.power*t)
	drift := level * t / math.Sqrt(3) / eq.Length() // the deviation of D, in periods
	return density.Ridge(func(xi float64) float64 {
		periods := (x-eq.A)/eq.Length() - xi*drift
		node, share := math.Modf(min((periods-math.Floor(periods))*n, math.Nextafter(n, 0)))
		v := fine.v[int(node):]
		return v[0] + share*(v[1]-v[0]) - mean + level*math.Sqrt(3)/2*xi
	}, finer/n/drift, level*level/4, math.Sqrt(variance))
}

// InterpolationError returns that of v between the saved times.
func (g *Galilean) InterpolationError(t float64) float64 { return g.quiet.InterpolationError(t) }

// profile returns v less its mean level, on one period of the grid or of a shifted grid x. The grid has four
// points to the shortest wave, and so carries products too.
func (g *Galilean) profile(x []float64, t float64) (v []float64, level float64) {
	v = g.quiet.Values(nil, x, t)
	v = v[:len(v)-1]
	level = floats.Sum(v) / float64(len(v))
	floats.AddConst(-level, v)
	return v, level
}

// smooth returns G∗f and its derivative at the points x. G multiplies wave k by exp(−k²s²t³/6).
func (g *Galilean) smooth(f, x []float64, t float64) (values, slopes []float64) {
	eq, n := g.solver.Equation, len(f)
	c, k1 := fourier.NewFFT(n).Coefficients(nil, f)[:(n+1)/2], 2*math.Pi/eq.Length()
	for m := range c {
		exponent := math.Pow(k1*float64(m), 2) * g.power * t * t * t / 6
		if exponent > underflow {
			c = c[:m]
			break
		}
		c[m] *= complex(math.Exp(-exponent)*float64(1+min(m, 1))/float64(n), 0)
	}
	values, slopes = make([]float64, len(x)), make([]float64, len(x))
	for i, at := range x {
		sin, cos := math.Sincos(k1 * (at - eq.A))
		var value, slope complex128
		for m, turn := len(c)-1, complex(cos, sin); m >= 0; m-- {
			value, slope = value*turn+c[m], slope*turn+complex(float64(m), 0)*c[m]
		}
		values[i], slopes[i] = real(value), -k1*imag(slope)
	}
	return values, slopes
}

// underflow is the exponent past which a damped wave is under round-off.
const underflow = 40
