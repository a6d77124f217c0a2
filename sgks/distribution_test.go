package sgks_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

const shakenSigma = 0.8

// steadyPulse solves the equation with κ = ν = 1 and η = 4.
func steadyPulse(x, t float64) float64 {
	h := math.Tanh(-(x - 2*t) / 2)
	return 11 + 15*h*(1-h-h*h)
}

// solvePulse expands u = steadyPulse(x − σZ, t) + σW.
func solvePulse(s sgks.Settings) *sgks.Solution {
	p := sgks.Problem{Kappa: 1, Eta: 4, Nu: 1, A: -18, B: 20, T: 1, Forcing: sgks.Uniform(shakenSigma),
		Initial: func(x float64) float64 { return steadyPulse(x, 0) }}
	return succeed(sgks.Solve(context.Background(), p, s))
}

var shakenPulse = sync.OnceValue(func() *sgks.Solution { return solvePulse(sgks.Settings{Tolerance: 1e-3}) })

// bothLaws runs a test on the default, which has the exact law of a shifted solution, and on a Wiener chaos.
func bothLaws(t *testing.T, test func(t *testing.T, sol *sgks.Solution)) {
	t.Run("exact", func(t *testing.T) { test(t, shakenPulse()) })
	t.Run("chaos", func(t *testing.T) { test(t, expandedPulse()) })
}

var expandedPulse = sync.OnceValue(func() *sgks.Solution { return solvePulse(sgks.Settings{Tolerance: 1e-3, Method: sgks.Chaos}) })

// normalMean returns E f(ξ).
func normalMean(f func(xi float64) float64) (sum float64) {
	for xi := -9.0; xi <= 9; xi += 1.0 / 32 {
		sum += f(xi) * distuv.UnitNormal.Prob(xi) / 32
	}
	return sum
}

// pulseGiven returns the law of the shaken pulse when Z is xi standard deviations.
func pulseGiven(x, t, xi float64) distuv.Normal {
	z := xi * math.Sqrt(t*t*t/3)
	return distuv.Normal{Mu: steadyPulse(x-shakenSigma*z, t) + shakenSigma*1.5*z/t, Sigma: shakenSigma * math.Sqrt(t) / 2}
}

func pulseProbability(x, t, level float64) float64 {
	return normalMean(func(xi float64) float64 { return pulseGiven(x, t, xi).CDF(level) })
}

// checkShape compares four moments with those of a law that is Gaussian given one standard normal.
func checkShape(t *testing.T, d *sgks.Distribution, given func(xi float64) distuv.Normal) {
	t.Helper()
	mean := normalMean(func(xi float64) float64 { return given(xi).Mu })
	moment := func(n float64) float64 {
		return normalMean(func(xi float64) float64 {
			g := given(xi)
			return normalMean(func(rest float64) float64 { return math.Pow(g.Mu+g.Sigma*rest-mean, n) })
		})
	}
	variance := moment(2)
	checkReal(t, "the mean", d.Mean(), mean, 2e-3)
	checkReal(t, "the variance over the exact one", d.Variance()/variance, 1, 2e-3)
	checkReal(t, "the skewness", d.Skewness(), moment(3)/math.Pow(variance, 1.5), 5e-3)
	checkReal(t, "the kurtosis over the exact one", d.Kurtosis()/(moment(4)/variance/variance), 1, 5e-3)
}

func TestDistributionOfThePulse(t *testing.T) { bothLaws(t, checkDistributionOfThePulse) }

func checkDistributionOfThePulse(t *testing.T, sol *sgks.Solution) {
	for _, place := range [][2]float64{{-1, 1}, {1.3, 1}, {2.5, 1}, {4, 1}, {0.3, 0.5}, {-15, 1}} {
		t.Run(fmt.Sprint(place), func(t *testing.T) {
			x, at := place[0], place[1]
			d := succeed(sol.Distribution(x, at))
			checkShape(t, d, func(xi float64) distuv.Normal { return pulseGiven(x, at, xi) })
			for _, p := range []float64{0.001, 0.05, 0.3, 0.5, 0.8, 0.999} {
				u := d.Quantile(p)
				checkReal(t, "the probability of a quantile", pulseProbability(x, at, u), p, 1e-3)
				checkReal(t, "the probability", d.Probability(u), p, 1e-9)
				checkReal(t, "the exceedance", d.Exceedance(u), 1-p, 1e-9)
				density := normalMean(func(xi float64) float64 { return pulseGiven(x, at, xi).Prob(u) })
				checkReal(t, "the density", d.Density(u), density, 5e-3/math.Sqrt(d.Variance()))
			}
		})
	}
}

// A tolerance bounds the mean error, and says little of rare paths. Rare events take a higher order.
func TestRareEventsOfThePulse(t *testing.T) {
	set := chaos.Weighted(24, 1, 6, 8, 12, 12, 12, 12, 12, 12, 12, 12, 12)
	sol := solvePulse(sgks.Settings{Truncation: set, Nodes: []int{32}})
	for _, x := range []float64{-1, 1.3, 2.5, 4} {
		d := succeed(sol.Distribution(x, 1))
		checkReal(t, "a low chance over 1e-3", pulseProbability(x, 1, d.Quantile(1e-3))/1e-3, 1, 0.03)
		checkReal(t, "a high chance over 1e-3", (1-pulseProbability(x, 1, d.Quantile(1-1e-3)))/1e-3, 1, 0.03)
	}
}

// The test problems need an order near 60, whose polynomials are wild in the tails. A periodic
// problem like them has a known law: u = v(x − σZ, t) + σW, with v the solution without noise.
func TestHighOrderMomentsOfAShiftedWave(t *testing.T) {
	p := sgks.TestProblem(4)
	p.Boundary, p.Initial = sgks.Periodic(), func(x float64) float64 { return 0.2 * math.Sin(math.Pi*x/5) }
	shifted, sol := succeed(sgks.Solve(t.Context(), p, sgks.Settings{})), succeed(sgks.Solve(t.Context(), p, sgks.Settings{Method: sgks.Chaos}))
	p.Forcing = sgks.Forcing{}
	v := succeed(sgks.SolvePath(t.Context(), p, sgks.Settings{}))
	if order := len(succeed(sol.OverallSensitivity(3)).Orders) - 1; order < 30 {
		t.Fatalf("the order is only %d: the test needs a harder problem", order)
	}
	for _, x := range []float64{2, 5} {
		for _, s := range []*sgks.Solution{shifted, sol} {
			checkShape(t, succeed(s.Distribution(x, 3)), func(xi float64) distuv.Normal {
				return distuv.Normal{Mu: v.At(math.Mod(x-3*xi+40, 20), 3) + 1.5*xi, Sigma: math.Sqrt(3) / 2}
			})
		}
	}
}

func TestBandsOfThePulse(t *testing.T) { bothLaws(t, checkBandsOfThePulse) }

func checkBandsOfThePulse(t *testing.T, sol *sgks.Solution) {
	p := []float64{0.05, 0.5, 0.95}
	bands, chances := succeed(sol.Quantiles(1, p...)), succeed(sol.Exceedance(1, 3))
	for i, x := range sol.X() {
		if math.Abs(x) > 14 { // the formula is not periodic
			continue
		}
		for k := range p {
			checkReal(t, fmt.Sprint("the probability of a quantile at ", x), pulseProbability(x, 1, bands[k][i]), p[k], 2e-3)
		}
		checkReal(t, fmt.Sprint("the exceedance at ", x), chances[i], 1-pulseProbability(x, 1, 3), 2e-3)
	}
}

// The real part of V·e^{iKx} is Gaussian. The modes left out must make up its variance.
func TestDistributionOfALinearWave(t *testing.T) {
	l := livelyLangevin
	sol := succeed(sgks.Solve(t.Context(), l.Problem(), sgks.Settings{}))
	for _, place := range [][2]float64{{0, 3}, {1, 0.5}, {2.2, 2}} {
		x, at := place[0], place[1]
		// E(Re u)² takes the mean of |e^{λs}|² and of e^{2λs + 4ix}.
		twice := 2 * l.Rate()
		turning := real(cmplx.Rect(1, 4*x) * (cmplx.Exp(twice*complex(at, 0)) - 1) / twice)
		want := distuv.Normal{Mu: real(l.Mean(at) * cmplx.Rect(1, 2*x)), Sigma: math.Sqrt((l.Variance(at) + l.Sigma*l.Sigma*turning) / 2)}
		d := succeed(sol.Distribution(x, at))
		checkReal(t, "the skewness", d.Skewness(), 0, 0)
		checkReal(t, "the kurtosis", d.Kurtosis(), 3, 0)
		checkReal(t, "a quantile", d.Quantile(0.99), want.Quantile(0.99), 1e-3)
		checkReal(t, "the density", d.Density(want.Mu+0.1), want.Prob(want.Mu+0.1), 2e-3)
		checkReal(t, "the share of the first order", succeed(sol.Sensitivity(x, at)).Orders[1], 1, 1e-12)
	}
}

func TestGeneralSolverGivesTheRealPartOfTheLangevinWave(t *testing.T) {
	for _, l := range []sgks.Langevin{sgks.TestLangevin(), livelyLangevin} {
		path := noise.Sample(7, l.T)
		exact := succeed(l.SolvePath(t.Context(), path)).Real()
		sol := succeed(sgks.Solve(t.Context(), l.Problem(), sgks.Settings{}))
		onPath := succeed(sgks.SolvePath(t.Context(), l.Problem(), sgks.Settings{}, path))
		realized := succeed(sol.Realize(path))
		for _, at := range []float64{0.5, 1.5, 3} {
			for _, x := range []float64{0, 1.5, 4} {
				checkReal(t, "the path solution", onPath.At(x, at), exact.At(x, at), 5e-5)
				checkReal(t, "the realization", realized.At(x, at), exact.At(x, at), 5e-3)
				checkReal(t, "the mean", sol.Mean().At(x, at), real(l.Mean(at)*cmplx.Rect(1, float64(l.K)*x)), 1e-5)
			}
		}
	}
}

func TestSmallSpreadAroundAHugeMean(t *testing.T) {
	p := sgks.Problem{Nu: 1, Linear: true, B: 1, T: 1, Initial: func(float64) float64 { return 1e6 }, Forcing: sgks.Uniform(0.1)}
	d := succeed(succeed(sgks.Solve(t.Context(), p, sgks.Settings{})).Distribution(0.3, 1))
	checkReal(t, "one standard deviation up", d.Quantile(distuv.UnitNormal.CDF(1))-1e6, 0.1, 1e-6)
}

func TestNoStatisticsOfRoundOff(t *testing.T) {
	quiet, silent, held := sgks.TestProblem(1), sgks.TestProblem(1), sgks.TestProblem(1)
	quiet.Forcing, silent.Forcing = sgks.Uniform(0), sgks.Forcing{}
	ends := [2]sgks.Condition{{U: 1}, {Uxx: 1}}
	held.Boundary, held.Forcing, held.T = sgks.Robin(ends, ends), sgks.Uniform(0.3), 1
	for name, c := range map[string]struct {
		p    sgks.Problem
		x, t float64
	}{"σ = 0": {quiet, 1, 3}, "no noise": {silent, 1, 3}, "a held end": {held, 10, 1}, "the start": {held, 1, 0}} {
		for _, s := range []sgks.Settings{{}, sgks.PaperSettings()} {
			t.Run(fmt.Sprint(name, ", ", s.Scheme), func(t *testing.T) {
				sol := succeed(sgks.Solve(t.Context(), c.p, s))
				if _, err := sol.Distribution(c.x, c.t); !errors.Is(err, sgks.ErrNoVariance) {
					t.Errorf("Distribution gives %v, want ErrNoVariance", err)
				}
				if got, err := sol.Sensitivity(c.x, c.t); !errors.Is(err, sgks.ErrNoVariance) || !reflect.DeepEqual(got, sgks.Sensitivity{}) {
					t.Errorf("Sensitivity gives %v and %v, want no index and ErrNoVariance", got, err)
				}
				if _, err := sol.OverallSensitivity(c.t); errors.Is(err, sgks.ErrNoVariance) == (name == "a held end") {
					t.Errorf("OverallSensitivity gives %v", err)
				}
				last := len(sol.X()) - 1
				end := sol.Mean().At(sol.X()[last], c.t)
				checkReal(t, "a quantile at the end", succeed(sol.Quantiles(c.t, 0.9))[0][last], end, 1e-12)
				checkReal(t, "the chance to pass a lower level", succeed(sol.Exceedance(c.t, end-1e-6))[last], 1, 0)
			})
		}
	}
}

func TestStatisticsRefuseBadArguments(t *testing.T) {
	sol := succeed(sgks.Solve(t.Context(), sgks.TestProblem(1), sgks.PaperSettings()))
	var errs [7]error
	_, errs[0] = sol.Distribution(11, 1)
	_, errs[1] = sol.Distribution(0, math.NaN())
	_, errs[2] = sol.Quantiles(1, 0.5, 95)
	_, errs[3] = sol.Quantiles(4, 0.5)
	_, errs[4] = sol.Exceedance(1, math.NaN())
	_, errs[5] = sol.Sensitivity(math.Inf(1), 1)
	d := succeed(sol.Distribution(0, 1))
	func() {
		defer func() { errs[6], _ = recover().(error) }()
		d.Quantile(1)
	}()
	for i, err := range errs {
		if !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("call %d gives %v, want ErrInvalid", i, err)
		}
	}
	checkReal(t, "the chance to pass −∞", d.Exceedance(math.Inf(-1)), 1, 0)
}

func BenchmarkQuantiles(b *testing.B) {
	sol := succeed(sgks.Solve(b.Context(), sgks.TestProblem(4), sgks.Settings{}))
	for b.Loop() {
		succeed(sol.Quantiles(3, 0.05, 0.25, 0.5, 0.75, 0.95))
	}
}

func BenchmarkDistribution(b *testing.B) {
	sol := succeed(sgks.Solve(b.Context(), sgks.TestProblem(4), sgks.Settings{}))
	for b.Loop() {
		succeed(sol.Distribution(15, 3))
	}
}
