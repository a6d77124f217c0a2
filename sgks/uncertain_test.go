package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

func solveUncertain(t *testing.T, inputs []sgks.Input, build func([]float64) sgks.Problem, s sgks.Settings, want sgks.Method) *sgks.Solution {
	t.Helper()
	sol, err := sgks.SolveUncertain(t.Context(), inputs, build, s)
	if err != nil {
		t.Fatal(err)
	}
	chosen := sol.Settings()
	t.Logf("%v, %d terms, %d draws, %d points, step %.3g, error %.2g of %g", chosen.Method, sol.Terms().Len(), sol.Paths(), chosen.Points, chosen.TimeStep, sol.ErrorEstimate(), chosen.Tolerance)
	if chosen.Method != want {
		t.Errorf("the method is %v, want %v", chosen.Method, want)
	}
	return sol
}

func oneInput(name string, law distuv.Quantiler) []sgks.Input {
	return []sgks.Input{{Name: name, Law: law}}
}

// over returns E f(y), by Gauss-Legendre rules on many intervals of the normal score.
func over(law distuv.Quantiler, f func(y float64) float64) (sum float64) {
	for z := -7.0; z < 7; z += 0.5 {
		sum += quad.Fixed(func(z float64) float64 {
			return distuv.UnitNormal.Prob(z) * f(law.Quantile(distuv.UnitNormal.CDF(z)))
		}, z, z+0.5, 8, nil, 0)
	}
	return sum
}

// dampedWave is linear, with the solution (a·e^{−νt} + σ∫e^{−ν(t−s)}dW)·cos x.
func dampedWave(nu, a, sigma float64) sgks.Problem {
	p := sgks.Problem{Nu: nu, Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return a * math.Cos(x) }}
	if sigma != 0 {
		p.Forcing = sgks.Profiles(func(x float64) float64 { return sigma * math.Cos(x) })
	}
	return p
}

// checkWaveMoments checks a solution V(t)·cos x against the first two moments of V.
func checkWaveMoments(t *testing.T, sol *sgks.Solution, moments func(t float64) (mean, square float64)) {
	t.Helper()
	const meanCosine = 2 / math.Pi
	tolerance := sol.Settings().Tolerance
	for _, at := range []float64{0, 1.0 / 6, 0.5, 1} {
		mean, square := moments(at)
		for _, x := range []float64{0, 0.123} {
			checkReal(t, fmt.Sprintf("the mean at t = %.2g", at), sol.Mean().At(x, at)/math.Cos(x), mean, tolerance/meanCosine)
			checkReal(t, fmt.Sprintf("the deviation at t = %.2g", at), math.Sqrt(sol.Variance().At(x, at))/math.Cos(x), math.Sqrt(max(0, square-mean*mean)), tolerance/meanCosine+1e-5*float64(int(1-at)))
		}
		if gap := math.Abs(sol.Mean().At(0, at) - mean); gap > 4*sol.MeanError().At(0, at)+tolerance/10 {
			t.Errorf("the mean at t = %.2g errs by %.2g, and its stated error is %.2g", at, gap, sol.MeanError().At(0, at))
		}
	}
}

func TestUncertainViscosityUnderAnyLaw(t *testing.T) {
	for name, law := range map[string]distuv.Quantiler{
		"uniform": distuv.Uniform{Min: 0.5, Max: 3}, "normal": distuv.Normal{Mu: 1, Sigma: 0.1}, "lognormal": distuv.LogNormal{Sigma: 0.5},
		"gamma": distuv.Gamma{Alpha: 3, Beta: 2}, "beta": distuv.Beta{Alpha: 2, Beta: 0.5}, "Pareto": distuv.Pareto{Xm: 0.5, Alpha: 3},
	} {
		for method, tolerance := range map[sgks.Method]float64{sgks.Chaos: 1e-6, sgks.Sampled: 6e-3} {
			if method == sgks.Sampled && name != "uniform" && name != "Pareto" {
				continue
			}
			t.Run(name+" "+method.String(), func(t *testing.T) {
				s := sgks.Settings{Tolerance: tolerance, Frames: 6}
				if method == sgks.Sampled {
					s.Method = method
				}
				sol := solveUncertain(t, oneInput("ν", law), func(v []float64) sgks.Problem { return dampedWave(v[0], 1, 0) }, s, method)
				checkWaveMoments(t, sol, func(t float64) (mean, square float64) {
					return over(law, func(nu float64) float64 { return math.Exp(-nu * t) }), over(law, func(nu float64) float64 { return math.Exp(-2 * nu * t) })
				})
				d, err := sol.Distribution(0, 1)
				if err != nil {
					t.Fatal(err)
				}
				for _, p := range []float64{0.25, 0.5, 0.75} {
					checkReal(t, "a probability", d.Exceedance(math.Exp(-law.Quantile(p))), p, 0.02)
				}
			})
		}
	}
}

// die has the values 1 to 3 with the probabilities 0.2, 0.7 and 0.1.
type die struct{}

func (die) Quantile(p float64) float64 {
	if p <= 0.2 {
		return 1
	}
	return 2 + math.Floor(p/0.9)
}

func TestDiscreteInputsAreExact(t *testing.T) {
	inputs := []sgks.Input{{Name: "ν", Law: die{}}, {Name: "a", Law: distuv.Bernoulli{P: 0.3}}, {Name: "known", Law: distuv.Uniform{Min: 2, Max: 2}}}
	sol := solveUncertain(t, inputs, func(v []float64) sgks.Problem { return dampedWave(v[0], v[1]*v[2], 0) }, sgks.Settings{Tolerance: 1e-9}, sgks.Chaos)
	decay := func(t float64) float64 { return 0.2*math.Exp(-t) + 0.7*math.Exp(-2*t) + 0.1*math.Exp(-3*t) }
	checkWaveMoments(t, sol, func(t float64) (mean, square float64) { return 0.6 * decay(t), 1.2 * decay(2*t) })
	if n := sol.Terms().Len(); n != 6 {
		t.Errorf("%d terms for 6 outcomes", n)
	}
	between, err := sol.RealizeAt(t.Context(), []float64{1.5, 0.5, 2})
	if err != nil {
		t.Fatal(err)
	}
	checkReal(t, "between the values", between.At(0, 1), math.Exp(-1.5), 1e-8)
}

// A product of inputs that are 0 at their medians shows in no surplus of one input.
func TestPureInteractionIsFound(t *testing.T) {
	law := distuv.Uniform{Min: -1, Max: 1}
	sol := solveUncertain(t, []sgks.Input{{Law: law}, {Law: law}, {Law: law}}, func(v []float64) sgks.Problem { return dampedWave(1, v[0]*v[1], 0) }, sgks.Settings{}, sgks.Chaos)
	checkWaveMoments(t, sol, func(t float64) (mean, square float64) { return 0, math.Exp(-2*t) / 9 })
	s, err := sol.OverallSensitivity(1)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{1, 1, 0} {
		checkReal(t, "a total index", s.Inputs[i], want, 1e-9)
		checkReal(t, "a main index", s.Main[i], 0, 1e-9)
	}
}

func TestJumpInAnInputIsSampled(t *testing.T) {
	for _, p := range []float64{0.3, 0.99} {
		inputs, build := oneInput("y", distuv.UnitUniform), func(v []float64) sgks.Problem { return dampedWave(1, math.Floor(v[0]+1-p), 0) }
		sol := solveUncertain(t, inputs, build, sgks.Settings{Tolerance: 6e-3, Frames: 6}, sgks.Sampled)
		checkWaveMoments(t, sol, func(t float64) (mean, square float64) { return (1 - p) * math.Exp(-t), (1 - p) * math.Exp(-2*t) })
		forced, err := sgks.SolveUncertain(t.Context(), inputs, build, sgks.Settings{Method: sgks.Chaos})
		if forced == nil || !errors.Is(err, sgks.ErrAccuracy) || !strings.Contains(err.Error(), "Automatic") {
			t.Errorf("an expansion of a jump gives %v", err)
		}
	}
}

func TestViscosityAndNoiseHaveTheirExactIndices(t *testing.T) {
	nus, sigmas := distuv.Uniform{Min: 0.5, Max: 3}, distuv.Uniform{Min: 0.1, Max: 0.4}
	inputs := []sgks.Input{{Name: "ν", Law: nus}, {Name: "σ", Law: sigmas}}
	mean := func(t float64) float64 { return over(nus, func(nu float64) float64 { return math.Exp(-nu * t) }) }
	sigma2 := sigmas.Variance() + sigmas.Mean()*sigmas.Mean()
	// Itô's isometry gives the variance of the response to the noise, and of its mean over ν.
	response := func(t float64) float64 {
		return quad.Fixed(func(s float64) float64 { return mean(2 * s) }, 0, t, 12, nil, 0)
	}
	averaged := quad.Fixed(func(s float64) float64 { return mean(s) * mean(s) }, 0, 1, 12, nil, 0)
	spread := mean(2) - mean(1)*mean(1)
	variance := spread + sigma2*response(1)
	for method, within := range map[sgks.Method]float64{sgks.Chaos: 2e-3, sgks.Sampled: 0.02} {
		t.Run(method.String(), func(t *testing.T) {
			s := sgks.Settings{Tolerance: 1e-3, Frames: 6}
			if method == sgks.Sampled {
				s.Method, s.Tolerance, s.TimeLimit = method, 4e-3, 2*time.Second
			}
			sol := solveUncertain(t, inputs, func(v []float64) sgks.Problem { return dampedWave(v[0], 1, v[1]) }, s, method)
			checkWaveMoments(t, sol, func(t float64) (float64, float64) { return mean(t), mean(2*t) + sigma2*response(t) })
			checkReal(t, "a covariance", sol.Covariance(0, 2, 1), variance*math.Cos(2), 2*s.Tolerance)
			got, err := sol.Sensitivity(0, 1)
			if err != nil {
				t.Fatal(err)
			}
			checkReal(t, "the index of ν", got.Inputs[0], (spread+sigma2*(response(1)-averaged))/variance, within)
			checkReal(t, "the index of σ", got.Inputs[1], sigmas.Variance()*response(1)/variance, within)
			checkReal(t, "the index of the noise", got.Noises[0], sigma2*response(1)/variance, within)
			checkReal(t, "the main index of ν", got.Main[0], spread/variance, within)
			d, err := sol.Distribution(0, 1)
			if err != nil {
				t.Fatal(err)
			}
			checkReal(t, "a probability", d.Probability(0.1), over(nus, func(nu float64) float64 {
				return quad.Fixed(func(sigma float64) float64 {
					return distuv.Normal{Mu: math.Exp(-nu), Sigma: sigma * math.Sqrt(-math.Expm1(-2*nu)/(2*nu))}.CDF(0.1) / 0.3
				}, 0.1, 0.4, 12, nil, 0)
			}), 0.02)
		})
	}
}

// layerPlace is where the steady state −A·tanh(A(x − z)/2d) crosses zero, for the data 1 + δ and −1.
func layerPlace(delta float64) float64 {
	const d = 0.05
	place := func(A float64) float64 { return 1 - 2*d/A*math.Atanh(1/A) }
	return place(zeroOf(func(A float64) float64 { return 1 + delta - A*math.Tanh(A*(1+place(A))/(2*d)) }, 1+delta, 2))
}

func TestUncertainLayerHasItsExactLaw(t *testing.T) {
	const T = 200
	law := distuv.Uniform{Min: 0.02, Max: 0.1}
	checkReal(t, "the exact mean place", over(law, layerPlace), 0.82860, 1e-5)
	sol := solveUncertain(t, oneInput("δ", law), func(v []float64) sgks.Problem { return layerProblem(v[0], T) }, sgks.Settings{}, sgks.Chaos)
	steady := func(x, delta float64) float64 { return -(1 + delta) * math.Tanh((1+delta)*(x-layerPlace(delta))/0.1) }
	for _, x := range []float64{0.5, 0.77, 0.83, 0.9} {
		mean := quad.Fixed(func(delta float64) float64 { return steady(x, delta) / 0.08 }, 0.02, 0.1, 20, nil, 0)
		square := quad.Fixed(func(delta float64) float64 { return math.Pow(steady(x, delta), 2) / 0.08 }, 0.02, 0.1, 20, nil, 0)
		checkReal(t, "the mean", sol.Mean().At(x, T), mean, 1e-3)
		checkReal(t, "the deviation", math.Sqrt(sol.Variance().At(x, T)), math.Sqrt(square-mean*mean), 1e-3)
	}
	for _, p := range []float64{0.1, 0.5, 0.9} { // u is positive to the left of the layer
		z := layerPlace(law.Quantile(p))
		d, err := sol.Distribution(z, T)
		if err != nil {
			t.Fatal(err)
		}
		checkReal(t, "the law of the place", d.Probability(0), p, 0.01)
		u, err := sol.RealizeAt(t.Context(), []float64{law.Quantile(p)})
		if err != nil {
			t.Fatal(err)
		}
		checkReal(t, "the place", zeroOf(func(x float64) float64 { return u.At(x, T) }, -1, 1), z, 1e-4)
	}
}

func TestUncertainViscosityInTestProblem4(t *testing.T) {
	build := func(v []float64) sgks.Problem {
		p := sgks.TestProblem(4)
		p.Nu = v[0]
		return p
	}
	inputs := oneInput("ν", distuv.Uniform{Min: 0.01, Max: 0.05})
	sol := solveUncertain(t, inputs, build, sgks.Settings{}, sgks.Chaos)
	paths := sol.Problem().Sample(3)
	u, err := sol.RealizeAt(t.Context(), []float64{0.013}, paths...)
	if err != nil {
		t.Fatal(err)
	}
	checkReal(t, "a realization", meanGap(u, fdSolvePath(t, build([]float64{0.013}), sgks.Settings{}, paths...).At), 0, 3e-3)
	median, err := sol.Realize(paths...)
	if err != nil {
		t.Fatal(err)
	}
	checkReal(t, "at the median", meanGap(median, fdSolvePath(t, build([]float64{0.03}), sgks.Settings{}, paths...).At), 0, 3e-3)
	sample, err := sol.Measure(t.Context(), sgks.Measurement{Paths: 32})
	if err != nil {
		t.Fatal(err)
	}
	if e := slices.Max(sample.Mean().Absolute); e > 2*sol.ErrorEstimate() || e < sol.ErrorEstimate()/3 {
		t.Errorf("the measured error is %.2g, and the estimate %.2g", e, sol.ErrorEstimate())
	}
	// On one path u changes with ν by a few thousandths, and the noise has a variance of about 3.
	if s, err := sol.OverallSensitivity(3); err != nil || s.Inputs[0] < 1e-6 || s.Inputs[0] > 3e-5 {
		t.Errorf("the index of ν is %v, with %v", s.Inputs, err)
	}
}

// The typical draw is smooth and slow, and others are neither.
func TestEveryDrawIsResolved(t *testing.T) {
	for name, c := range map[string]struct {
		law   distuv.Quantiler
		build func(y float64) sgks.Problem
	}{
		"a short wave": {distuv.Bernoulli{P: 0.1}, func(y float64) sgks.Problem {
			return sgks.Problem{Kappa: -1e-4, Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return math.Cos((1 + 59*y) * x) }}
		}},
		"a steep front": {distuv.Bernoulli{P: 0.1}, func(y float64) sgks.Problem {
			return sgks.Problem{Kappa: -0.1, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return (0.01 + 8*y) * math.Sin(x) }}
		}},
		"quick data": {distuv.Bernoulli{P: 0.1}, func(y float64) sgks.Problem {
			left := [2]sgks.Condition{{U: 1, Value: func(t float64) float64 { return math.Sin((1 + 150*y) * t) }}}
			return sgks.Problem{Kappa: -1, Linear: true, B: 1, T: 1, Initial: func(float64) float64 { return 0 }, Boundary: sgks.Robin(left, held(0))}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			sol := solveUncertain(t, oneInput("y", c.law), func(v []float64) sgks.Problem { return c.build(v[0]) }, sgks.Settings{Tolerance: 1e-3}, sgks.Chaos)
			u, err := sol.RealizeAt(t.Context(), []float64{1})
			if err != nil {
				t.Fatal(err)
			}
			e, err := sgks.Compare(u, fdSolvePath(t, c.build(1), sgks.Settings{Tolerance: 1e-5, Frames: 30}))
			if err != nil {
				t.Fatal(err)
			}
			checkReal(t, "the error of the rare draw", slices.Max(e.Absolute), 0, 2e-3)
		})
	}
}

func TestUncertainBitsDoNotDependOnWorkers(t *testing.T) {
	inputs := []sgks.Input{{Name: "ν", Law: distuv.Uniform{Min: 0.5, Max: 1}}, {Name: "a", Law: distuv.UnitNormal}}
	for _, c := range []struct {
		sigma float64
		sgks.Method
	}{{0, sgks.Chaos}, {0.3, sgks.Chaos}, {0.3, sgks.Sampled}} {
		var first []float64
		for _, workers := range []int{1, 3} {
			busy := false // the race detector sees two calls at once
			sol := solveUncertain(t, inputs, func(v []float64) sgks.Problem {
				p := dampedWave(v[0], v[1], c.sigma)
				p.Initial = func(x float64) float64 { busy = !busy; return v[1] * math.Cos(x) }
				return p
			}, sgks.Settings{Workers: workers, Method: c.Method, Tolerance: 0.02, Frames: 6}, c.Method)
			bits := slices.Concat(sol.Mean().Profile(1), sol.Variance().Profile(0.5), sol.MeanError().Profile(1), []float64{sol.ErrorEstimate()})
			if first != nil && !slices.Equal(first, bits) {
				t.Errorf("%v with σ = %g depends on the workers", c.Method, c.sigma)
			}
			first = bits
		}
	}
}

func TestUncertainInputsWithThePapersMethod(t *testing.T) {
	inputs, build := oneInput("κ", distuv.Uniform{Min: 0.05, Max: 0.1}), func(v []float64) sgks.Problem {
		p := sgks.TestProblem(1)
		p.Kappa, p.T = v[0], 0.6
		return p
	}
	sol := solveUncertain(t, inputs, build, sgks.PaperSettings(), sgks.Chaos)
	middle := fdSolve(t, build([]float64{0.075}), sgks.PaperSettings())
	checkReal(t, "the mean", meanGap(sol.Mean(), middle.Mean().At), 0, 1e-4)
	checkReal(t, "the variance", meanGap(sol.Variance(), middle.Variance().At), 0, 1e-4)
}
