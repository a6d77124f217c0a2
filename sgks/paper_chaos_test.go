package sgks_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// shiftedCoefficient returns the coefficient α of v(x − Σ z_i ξ_i) at time T, for v of period 2π.
// A Fourier mode k of v is damped by exp(−k²|z|²/2), and gains (−ikz_i)^α_i/√α_i! for each variable.
func shiftedCoefficient(v func(x, t float64) float64, T float64, z []float64, alpha chaos.Index) func(x, t float64) float64 {
	const samples = 48
	modes := make([]complex128, samples/2)
	for k := range modes {
		for n := range samples {
			x := 2 * math.Pi * float64(n) / samples
			modes[k] += cmplx.Rect(2*v(x, T)/samples, -float64(k)*x)
		}
		for i, order := range alpha {
			shift := float64(k) * z[i]
			modes[k] *= complex(math.Exp(-shift*shift/2), 0)
			for n := range order {
				modes[k] *= complex(0, -shift/math.Sqrt(float64(n+1)))
			}
		}
	}
	modes[0] /= 2
	return func(x, _ float64) (sum float64) {
		for k, mode := range modes {
			sum += real(mode * cmplx.Rect(1, float64(k)*x))
		}
		return sum
	}
}

func TestPaperHigherCoefficientsAgainstTheClosedForm(t *testing.T) {
	const sigma = 0.4
	p, v := coleHopf()
	p.Forcing = sgks.Uniform(sigma)
	set := chaos.TotalOrder(2, 7)
	for _, basis := range []noise.Basis{noise.Cosine, noise.Legendre} {
		z := []float64{sigma * basis.DoubleIntegral(0, p.T, p.T), sigma * basis.DoubleIntegral(1, p.T, p.T)}
		var solutions []*sgks.Solution
		for _, points := range []int{40, 80, 160} {
			s := fdSettings(points)
			s.Basis, s.Truncation, s.TimeStep, s.Frames = basis, set, 1e-3, 6
			solutions = append(solutions, fdSolve(t, p, s))
		}
		for _, alpha := range []chaos.Index{{0, 0}, {2, 0}, {1, 1}, {0, 2}, {3, 0}, {2, 1}, {1, 2}, {0, 3}} {
			t.Run(basis.String()+" "+alpha.String(), func(t *testing.T) {
				exact := shiftedCoefficient(v, p.T, z, alpha)
				size := fdGap(p, p.T, exact, func(_, _ float64) float64 { return 0 })
				k, _ := set.Find(alpha)
				var errs []float64
				for _, solution := range solutions {
					errs = append(errs, fdGap(p, p.T, solution.Coefficient(k).At, exact)/size)
				}
				if fdOrder(t, 2, errs...); !(errs[2] < 0.005) {
					t.Errorf("the relative error is %g on the finest grid", errs[2])
				}
			})
		}
	}
}

// twoNoiseProblem has σ(x), a second noise in the boundary data, and data that change in time.
func twoNoiseProblem(kind string) sgks.Problem {
	p := sgks.TestProblem(4)
	p.T = 1
	p.Forcing = sgks.Profiles(func(x float64) float64 { return 0.3 * math.Cos(math.Pi*x/10) }, func(x float64) float64 { return 0.002 * x * (20 - x) })
	switch kind {
	case "periodic":
		p.Boundary = sgks.Periodic()
	case "Robin":
		p.Boundary = sgks.Robin(
			[2]sgks.Condition{{U: 1, Noise: []float64{0.1, 0.2}}, {Ux: 1, Value: func(t float64) float64 { return 0.1 * math.Sin(t) }}},
			[2]sgks.Condition{{U: 1, Ux: 0.5, Value: func(t float64) float64 { return t / 5 }}, {Uxx: 1, Noise: []float64{0, 0.3}}})
	}
	return p
}

// On a path that the kept modes span, a realization tends to the path solution as the order rises.
// For a linear equation it gets there at order 1.
func TestPaperRealizationsReachThePathSolution(t *testing.T) {
	for _, kind := range []string{"periodic", "pinned", "Robin"} {
		for _, basis := range []noise.Basis{noise.Drift, noise.Cosine, noise.Haar, noise.Legendre} {
			t.Run(kind+" "+basis.String(), func(t *testing.T) {
				p, s := twoNoiseProblem(kind), fdSettings(60)
				s.Basis, s.Frames = basis, 6
				paths := []noise.Path{noise.FromCoordinates(basis, 1, []float64{0.8, -1.1}), noise.FromCoordinates(basis, 1, []float64{-0.5, 1.3})}
				gap := func(order int) float64 {
					s.Truncation = chaos.TotalOrder(4, order)
					return fdGap(p, 1, fdRealize(t, fdSolve(t, p, s), paths...).At, fdSolvePath(t, p, s, paths...).At)
				}
				if first, fourth := gap(1), gap(4); !(fourth < first/20) {
					t.Errorf("off by %.2g at order 1, and by %.2g at order 4", first, fourth)
				}
				p.Linear = true
				if linear := gap(1); !(linear < 1e-5) {
					t.Errorf("the linear problem is off by %.2g", linear)
				}
			})
		}
	}
}

// Under σ = cos x, the amplitude of that wave is an Ornstein-Uhlenbeck process.
func TestPaperLinearVariance(t *testing.T) {
	p := sgks.Problem{Kappa: 0.1, Nu: 0.3, Linear: true, B: 2 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Profiles(math.Cos)}
	solution := fdSolve(t, p, fdSettings(40))
	rate := p.Kappa - p.Nu
	mean := fdGap(p, 1, solution.Mean().At, func(x, t float64) float64 { return math.Exp(rate*t) * math.Sin(x) })
	variance := fdGap(p, 1, solution.Variance().At, func(x, t float64) float64 { return math.Pow(math.Cos(x), 2) * math.Expm1(2*rate*t) / (2 * rate) })
	if !(mean < 1e-3 && variance < 1e-3) {
		t.Errorf("the mean is off by %g, and the variance by %g", mean, variance)
	}
}

func TestPaperWithoutNoise(t *testing.T) {
	p := sgks.TestProblem(3)
	p.Forcing = sgks.Forcing{}
	want := fdSolvePath(t, p, sgks.PaperSettings())
	for _, p.Forcing = range []sgks.Forcing{{}, sgks.Uniform(0)} {
		solution := fdSolve(t, p, sgks.PaperSettings())
		if gap := fdGap(p, 3, solution.Mean().At, want.At); !(gap < 1e-13) || slices.Max(solution.Variance().Profile(3)) != 0 {
			t.Errorf("forcing %v: the mean is off by %g, or the variance is not zero", p.Forcing, gap)
		}
	}
}

func TestPaperIsTheSameForAnyWorkers(t *testing.T) {
	p, s := twoNoiseProblem("Robin"), fdSettings(100)
	p.T, s.Truncation = 0.15, chaos.TotalOrder(6, 4)
	var want []float64
	for _, s.Workers = range []int{1, 2, 3} {
		solution := fdSolve(t, p, s)
		got := append(solution.CoefficientsAt(0.3, p.T), solution.Variance().Profile(p.T)...)
		if want == nil {
			want = got
		} else if !slices.Equal(got, want) {
			t.Errorf("%d workers differ from one", s.Workers)
		}
	}
}
