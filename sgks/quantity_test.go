package sgks_test

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

// sure returns the value of a call that must succeed.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestQuantitiesOfDecayingWaves(t *testing.T) {
	// u = 3 + a·cos k(x − ct) + b·sin 3k(x − c′t)
	const length, k = 10.0, 2 * math.Pi / 10
	p := sgks.Problem{Kappa: 0.3, Eta: 0.4, Nu: 0.2, Linear: true, A: -3, B: length - 3, T: 1.2}
	p.Initial = func(x float64) float64 { return 3 + 2*math.Cos(k*x) + math.Sin(3*k*x) }
	squares := func(t float64) (a, b float64) {
		rate := func(k float64) float64 { return k * k * (p.Kappa - p.Nu*k*k) }
		return 4 * math.Exp(2*rate(k)*t), math.Exp(2 * rate(3*k) * t)
	}
	u := sure(sgks.SolvePath(t.Context(), p, sgks.Settings{Frames: 12}))
	check := func(s *sgks.Statistic, want func(at float64) float64) {
		t.Helper()
		for i, at := range s.At {
			if math.Abs(s.Value[i]-want(at)) > 1e-9 || s.Error != nil {
				t.Fatalf("the %s at %s = %g is %g ± %v, want %g", s.Name, s.Variable, at, s.Value[i], s.Error, want(at))
			}
		}
	}
	check(sure(u.History(sgks.Energy())), func(t float64) float64 { a, b := squares(t); return 4.5 + (a+b)/4 })
	check(sure(u.History(sgks.Width())), func(t float64) float64 { a, b := squares(t); return math.Sqrt((a+b/9)/2) / k })
	a, b := squares(0.5)
	check(sure(u.Correlation(0.5, 0.5)), func(r float64) float64 { return (a*math.Cos(k*r) + b*math.Cos(3*k*r)) / 2 })
	a2, b2 := squares(0.6)
	check(sure(u.Spectrum(0.45, 0.6)), func(at float64) float64 {
		return map[float64]float64{1: a + a2, 3: b + b2}[math.Round(at/k)] * length / 8
	})
}

func TestQuantitiesOfAProfileThatIsNotPeriodic(t *testing.T) {
	const a, b = 1.0, 4.0
	u := func(x float64) float64 { return math.Exp(x/2) + math.Sin(2*x) }
	integral := func(f func(float64) float64, from, to float64) float64 { return quad.Fixed(f, from, to, 60, nil, 0) }
	mean := func(f func(float64) float64) float64 { return integral(f, a, b) / (b - a) }
	level := mean(u)
	v := func(x float64) float64 { return u(x) - level }
	h := func(x float64) float64 { return integral(v, a, x) }
	k := 3 * 2 * math.Pi / (b - a)
	mode := complex(mean(func(x float64) float64 { return u(x) * math.Cos(k*x) }), mean(func(x float64) float64 { return u(x) * math.Sin(k*x) }))
	want := []float64{
		mean(func(x float64) float64 { return u(x) * u(x) / 2 }),
		math.Sqrt(mean(func(x float64) float64 { return h(x) * h(x) }) - mean(h)*mean(h)),
		(b - a) * math.Pow(cmplx.Abs(mode), 2),
		integral(func(x float64) float64 { return v(x) * v(x+0.75) }, a, b-0.75) / (b - 0.75 - a),
	}
	errorsWith := func(n int) []float64 {
		x, values := floats.Span(make([]float64, n+1), a, b), make([]float64, n+1)
		for i := range x {
			values[i] = u(x[i])
		}
		f := sure(sgks.NewField(x, []float64{0}, [][]float64{values}))
		got := []float64{sure(f.History(sgks.Energy())).Value[0], sure(f.History(sgks.Width())).Value[0], sure(f.Spectrum(0, 0)).Value[2], sure(f.Correlation(0, 0)).Value[n/4]}
		return floats.SubTo(got, got, want)
	}
	coarse, fine := errorsWith(100), errorsWith(200)
	for i := range want {
		if math.Abs(fine[i]) > min(1e-7, math.Abs(coarse[i])/12) {
			t.Errorf("quantity %d is off by %.2g and then by %.2g, which is not of fourth order", i, coarse[i], fine[i])
		}
	}
}

// ornsteinUhlenbeck returns a linear problem from rest with conserved noise, and its exact spectrum.
func ornsteinUhlenbeck(modes int) (sgks.Problem, func(k, t float64) float64) {
	p := sgks.Problem{Kappa: 0.5, Eta: 0.3, Nu: 1, Linear: true, B: 20, T: 3, Initial: func(float64) float64 { return 0 }}
	p.Forcing = sgks.FourierNoise(p.A, p.B, modes, func(k float64) float64 { return k })
	return p, func(k, t float64) float64 {
		if k > (float64(modes)+0.5)*2*math.Pi/p.B {
			return 0
		}
		rate := k * k * (p.Kappa - p.Nu*k*k)
		return k * k * math.Expm1(2*rate*t) / (2 * rate)
	}
}

// honest fails unless the errors cover the distances from the exact values, and are under a share of the largest.
func honest(t *testing.T, s *sgks.Statistic, share float64, exact func(at float64) float64) {
	t.Helper()
	squares, largest := 0.0, slices.Max(s.Value)
	for i, at := range s.At {
		miss := math.Abs(s.Value[i] - exact(at))
		if miss > 4*s.Error[i]+1e-12 || s.Error[i] > share*largest {
			t.Errorf("the %s at %s = %g is %g ± %.2g, want %g", s.Name, s.Variable, at, s.Value[i], s.Error[i], exact(at))
			return
		}
		squares += math.Pow(miss/(s.Error[i]+1e-12), 2)
	}
	t.Logf("%s of %d paths: off by %.2g errors in root mean square, which reach %.2g of the largest value", s.Name, s.Paths(), math.Sqrt(squares/float64(len(s.At))), slices.Max(s.Error)/largest)
}

func TestExpectedQuantitiesOfOrnsteinUhlenbeckModes(t *testing.T) {
	for name, c := range map[string]struct {
		modes    int
		settings sgks.Settings
		share    float64
	}{
		"expansion": {2, sgks.Settings{Method: sgks.Chaos, Tolerance: 1e-3, Frames: 6}, 0.03},
		"sample":    {8, sgks.Settings{Method: sgks.Sampled, Tolerance: 0.05, Frames: 6}, 0.1},
	} {
		t.Run(name, func(t *testing.T) {
			p, spectrum := ornsteinUhlenbeck(c.modes)
			sum := func(t float64, weight func(k float64) float64) (sum float64) {
				for j := range c.modes {
					k := 2 * math.Pi * float64(j+1) / p.B
					sum += 2 * spectrum(k, t) * weight(k) / p.B
				}
				return sum
			}
			sol := sure(sgks.Solve(t.Context(), p, c.settings))
			honest(t, sure(sol.History(sgks.Energy())), c.share, func(t float64) float64 { return sum(t, func(float64) float64 { return 0.5 }) })
			honest(t, sure(sol.History(sgks.Width())), c.share, func(t float64) float64 { return math.Sqrt(sum(t, func(k float64) float64 { return 1 / (k * k) })) })
			honest(t, sure(sol.Spectrum(2.5, 3)), c.share, func(k float64) float64 { return (spectrum(k, 2.5) + spectrum(k, 3)) / 2 })
			honest(t, sure(sol.Correlation(1, 1)), c.share, func(r float64) float64 { return sum(1, func(k float64) float64 { return math.Cos(k * r) }) })
			// At one point u is Gaussian, so that E|u| is known.
			size := sgks.Functional("size", func(_, u []float64) float64 { return math.Abs(u[7]) })
			honest(t, sure(sol.History(size)), c.share, func(t float64) float64 { return math.Sqrt(2 / math.Pi * sum(t, func(float64) float64 { return 1 })) })
		})
	}
}

func TestTheLawOfAFunctional(t *testing.T) {
	// Uniform noise lifts the mean level by σW, whatever the waves do. So its exponential is log-normal.
	p := sgks.Problem{Kappa: 1, Nu: 1, B: 4 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Uniform(0.4)}
	q := sgks.Functional("growth", func(x, u []float64) float64 {
		level := floats.Sum(u[1:]) / float64(len(u)-1)
		clear(x)
		clear(u)
		return math.Exp(level)
	})
	law := func(t float64) distuv.LogNormal { return distuv.LogNormal{Sigma: 0.4 * math.Sqrt(t)} }
	sol := sure(sgks.Solve(t.Context(), p, sgks.Settings{Frames: 6}))
	h, d := sure(sol.History(q)), sure(sol.DistributionOf(q, 1))
	honest(t, h, 0.01, func(t float64) float64 { return law(t).Mean() })
	if got, want := h.Deviation[6], law(1).StdDev(); math.Abs(got/want-1) > 0.01 || math.Abs(d.Variance()-got*got) > 1e-12 {
		t.Errorf("the deviation is %g, and %g in the law, want %g", got, math.Sqrt(d.Variance()), want)
	}
	for _, level := range []float64{0.6, 1, 1.5, 2.5} {
		if math.Abs(d.Probability(level)-law(1).CDF(level)) > 0.01 || math.Abs(d.Density(level)-law(1).Prob(level)) > 0.05 {
			t.Errorf("at %g the probability is %g and the density %g, want %g and %g", level, d.Probability(level), d.Density(level), law(1).CDF(level), law(1).Prob(level))
		}
	}
	// The noise only shifts the waves, and leaves the width as it is.
	if _, err := sol.DistributionOf(sgks.Width(), 1); !errors.Is(err, sgks.ErrNoVariance) {
		t.Errorf("the law of the width gives %v", err)
	}
}

func TestTheErrorOfAQuantityCoversALooseSolve(t *testing.T) {
	for _, boundary := range []sgks.Boundary{sgks.Periodic(), sgks.Pinned()} {
		p := sgks.Problem{Kappa: 1, Eta: 0.2, Nu: 0.3, B: 8 * math.Pi, T: 6, Boundary: boundary, Initial: func(x float64) float64 { return math.Sin(x/2) + math.Sin(0.75*x) }}
		loose := sure(sgks.Solve(t.Context(), p, sgks.Settings{Tolerance: 0.05, Frames: 6}))
		exact := sure(sgks.SolvePath(t.Context(), p, sgks.Settings{Tolerance: 1e-6, Frames: 6}))
		for _, q := range []sgks.Quantity{sgks.Energy(), sgks.Width()} {
			want := sure(exact.History(q))
			honest(t, sure(loose.History(q)), 0.05, func(t float64) float64 { return want.Value[slices.Index(want.At, t)] })
		}
		got, want := sure(loose.Spectrum(6, 6)), sure(exact.Spectrum(6, 6))
		honest(t, got, 0.05, func(k float64) float64 { return want.Value[slices.Index(got.At, k)] })
	}
}

func TestBadQuantitiesAreRefused(t *testing.T) {
	p, _ := ornsteinUhlenbeck(1)
	sol := sure(sgks.Solve(t.Context(), p, sgks.Settings{Frames: 6}))
	second := func(_ *sgks.Statistic, err error) error { return err }
	logarithm := sgks.Functional("logarithm", func(_, u []float64) float64 { return math.Log(u[0]) })
	_, between := sol.DistributionOf(sgks.Energy(), 0.7)
	for words, err := range map[string]error{
		"has no function":            second(sol.History(sgks.Quantity{})),
		"use Energy()":               second(sol.Mean().History(sgks.Functional("none", nil))),
		"logarithm is -Inf at t = 0": second(sol.History(logarithm)),
		"between t = 0.5 and 1":      between,
		"the earlier first":          second(sol.Spectrum(2, 1)),
		"from 4 to 4":                second(sol.Mean().Spectrum(4, 4)),
		"from NaN":                   second(sol.Correlation(math.NaN(), 1)),
	} {
		if !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestQuantitiesUnderAnUncertainInput(t *testing.T) {
	// u = e^(−νt)·sin x, with ν uniform on [1, 2].
	inputs := []sgks.Input{{Name: "nu", Law: distuv.Uniform{Min: 1, Max: 2}}}
	sol := sure(sgks.SolveUncertain(t.Context(), inputs, func(v []float64) sgks.Problem {
		return sgks.Problem{Nu: v[0], Linear: true, B: 2 * math.Pi, T: 1.2, Initial: math.Sin}
	}, sgks.Settings{Frames: 6}))
	square := func(t float64) float64 {
		return quad.Fixed(func(nu float64) float64 { return math.Exp(-2*nu*t) / 2 }, 1, 2, 20, nil, 0)
	}
	honest(t, sure(sol.History(sgks.Width())), 0.005, func(t float64) float64 { return math.Sqrt(square(t)) })
	honest(t, sure(sol.Correlation(1, 1)), 0.02, func(r float64) float64 { return square(1) * math.Cos(r) })
}
