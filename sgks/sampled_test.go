package sgks_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

func TestEveryEditGetsARightAnswer(t *testing.T) {
	for _, e := range readEdits(t) {
		if testing.Short() && e.number > 2 {
			continue
		}
		t.Run(fmt.Sprint(e.number), func(t *testing.T) {
			t.Parallel()
			sol, err := sgks.Solve(t.Context(), e.problem, sgks.Settings{})
			if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
				t.Fatal(err)
			}
			s, worst := sol.Settings(), gap{}
			for _, g := range e.gaps(sol) {
				if g.distance > worst.distance {
					worst = g
				}
				if !(g.distance <= sol.ErrorEstimate()+2*g.reference && g.distance <= 3*math.Hypot(g.own, g.reference)) {
					t.Errorf("%+v, with an estimate of %.2g", g, sol.ErrorEstimate())
				}
			}
			t.Logf("%v, %d paths, tolerance %g, estimate %.1e, worst %+.2v, %v", s.Method, sol.Paths(), s.Tolerance, sol.ErrorEstimate(), worst, err)
			if (err == nil) != (sol.ErrorEstimate() <= s.Tolerance) {
				t.Errorf("the estimate is %g, and the error %v", sol.ErrorEstimate(), err)
			}
		})
	}
}

func TestATightToleranceIsReached(t *testing.T) {
	t.Parallel()
	sol := fdSolve(t, sgks.TestProblem(4), sgks.Settings{Tolerance: 1e-4})
	_, mean := tableGap(t, sol.Mean(), 4, "moments.csv", "mean")
	_, variance := tableGap(t, sol.Variance(), 4, "moments.csv", "variance")
	// The deviation is at least 1, so that its error is at most half that of the variance.
	if t.Logf("%d paths: errors %.1e and %.1e", sol.Paths(), mean, variance); !(mean <= 1e-4 && variance <= 2e-4) || sol.Paths() > 2048 {
		t.Error("the tolerance is missed, or the control variate is not used")
	}
}

// An expansion and a sample share no statistics, so each checks the other.
func TestASampleAgreesWithTheExpansion(t *testing.T) {
	t.Parallel()
	p := sgks.TestProblem(3)
	p.T, p.Forcing = 2, sgks.Profiles(func(float64) float64 { return 0.4 }, func(x float64) float64 { return 0.25 * math.Cos(math.Pi*x/10) })
	want, got := fdSolve(t, p, sgks.Settings{Method: sgks.Chaos, Tolerance: 2e-3}), fdSolve(t, p, sgks.Settings{Method: sgks.Sampled})
	if got.Settings().Method != sgks.Sampled || got.Paths() < 512 || want.Paths() != 0 {
		t.Fatalf("%v with %d paths, and %d", got.Settings().Method, got.Paths(), want.Paths())
	}
	checkReal(t, "the mean", meanGap(got.Mean(), want.Mean().At), 0, 2e-3)
	checkReal(t, "the initial mean", got.Mean().At(p.A, 0), p.Initial(p.A), 0)
	checkReal(t, "a realization", meanGap(fdRealize(t, got, p.Sample(5)...), fdSolvePath(t, p, sgks.Settings{}, p.Sample(5)...).At), 0, 1e-3)
	for _, at := range []float64{0.77, 2} {
		for _, x := range []float64{-9.9, -2, 6.1} {
			a, b := succeed(got.Distribution(x, at)), succeed(want.Distribution(x, at))
			for _, q := range []float64{0.02, 0.3, 0.5, 0.9} {
				checkReal(t, "a probability", a.Probability(b.Quantile(q)), q, 0.02)
				checkReal(t, "a density", a.Density(b.Quantile(q)), b.Density(b.Quantile(q)), 0.06/math.Sqrt(b.Variance()))
			}
			checkReal(t, "a covariance", got.Covariance(x, 3, at), want.Covariance(x, 3, at), 0.02*b.Variance())
			c, d := succeed(got.Sensitivity(x, at)), succeed(want.Sensitivity(x, at))
			for j := range 2 {
				checkReal(t, "the index of a noise", c.Noises[j], d.Noises[j], 0.02)
				checkReal(t, "a main index", c.Main[j], d.Main[j], 0.02)
			}
		}
	}
	bands, exact := succeed(got.Quantiles(2, 0.1, 0.9)), succeed(want.Quantiles(2, 0.1, 0.9))
	chances, exactChances := succeed(got.Exceedance(2, 0.5)), succeed(want.Exceedance(2, 0.5))
	for i := range got.X() {
		checkReal(t, "a quantile", bands[1][i], exact[1][i], 0.06)
		checkReal(t, "an exceedance", chances[i], exactChances[i], 0.02)
	}
	for k := 1; k < got.Terms().Len(); k++ {
		if other, ok := want.Terms().Find(got.Terms().At(k)); ok {
			c, stated := got.Coefficient(k), got.Settings().Tolerance
			if c.Warning() != nil {
				stated = fdNumber(t, c.Warning(), "up to")
			}
			checkReal(t, fmt.Sprint("coefficient ", got.Terms().At(k)), meanGap(c, want.Coefficient(other).At), 0, 3*stated+2e-3)
		}
	}
}

// Under uniform noise on a periodic domain, u = v(x − σZ) + σW, and the pulse v is known.
func TestExactMomentsOfTheShakenPulse(t *testing.T) {
	t.Parallel()
	p := shakenPulse().Problem()
	sol := fdSolve(t, p, sgks.Settings{Tolerance: 1e-7})
	if sol.Paths() != 1 {
		t.Errorf("%d paths", sol.Paths())
	}
	for _, x := range []float64{-3, 0.3, 2.5} {
		given := func(x, xi float64) distuv.Normal { return pulseGiven(x, 1, xi) }
		mean, other := normalMean(func(xi float64) float64 { return given(x, xi).Mu }), normalMean(func(xi float64) float64 { return given(1, xi).Mu })
		rest := given(x, 0).Variance()
		checkReal(t, "the mean", sol.Mean().At(x, 1), mean, 1e-6)
		checkReal(t, "the variance", sol.Variance().At(x, 1), normalVariance(func(xi float64) float64 { return given(x, xi).Mu })+rest, 1e-5)
		checkReal(t, "a covariance", sol.Covariance(x, 1, 1), normalMean(func(xi float64) float64 { return (given(x, xi).Mu - mean) * (given(1, xi).Mu - other) })+rest, 1e-5)
	}
}

func TestSamplesIgnoreWorkersAndKeepToTheMemory(t *testing.T) {
	t.Parallel()
	p := sgks.TestProblem(4)
	p.Forcing = sgks.Uniform(2.5)
	one, three := fdSolve(t, p, sgks.Settings{Workers: 1}), fdSolve(t, p, sgks.Settings{Workers: 3})
	if one.Settings().Method != sgks.Sampled || everything(t, one) != everything(t, three) {
		t.Errorf("the %v solution depends on Workers", one.Settings().Method)
	}
	const limit = 8 << 20
	small := fdSolve(t, p, sgks.Settings{Method: sgks.Sampled, MemoryLimit: limit})
	if size := len(succeed(small.Snapshot())); size > limit/2 || !slices.Equal(small.Mean().Profile(3), one.Mean().Profile(3)) {
		t.Errorf("it holds %d bytes, or its mean depends on the memory", size)
	}
}

func TestSampledFiniteDifferencesOwnUpToTheirError(t *testing.T) {
	t.Parallel()
	s := sgks.PaperSettings()
	s.Method = sgks.Sampled
	sol := fdSolve(t, sgks.TestProblem(4), s)
	if _, mean := tableGap(t, sol.Mean(), 4, "moments.csv", "mean"); !(mean <= sol.ErrorEstimate() && sol.ErrorEstimate() < 0.01) || sol.Paths() == 0 {
		t.Errorf("%d paths err by %g, and say %g", sol.Paths(), mean, sol.ErrorEstimate())
	}
}

func TestARealizationSaysWhenChaosTakesIt(t *testing.T) {
	t.Parallel()
	p := chaoticProblem(600)
	p.Forcing = sgks.Profiles(func(x float64) float64 { return 0.1 * math.Sin(2*math.Pi*(x-p.A)/(p.B-p.A)) })
	sol := fdSolve(t, p, sgks.Settings{Tolerance: 0.4, Frames: 6})
	u, err := sol.Realize(noise.Sample(1, p.T))
	fdFails(t, "Realize", err, sgks.ErrAccuracy, "chaos")
	if until := fdNumber(t, err, "up to t ="); until < 50 || until >= p.T || u.Warning() != err || sol.Warning() != nil {
		t.Errorf("it holds up to %g: %v", until, u.Warning())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sol.RealizeContext(ctx, noise.Sample(1, p.T)); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

// Each wave of a linear problem is an Ornstein-Uhlenbeck process.
func TestSolveTakesNoiseInSpace(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		modes         int
		asked, method sgks.Method
	}{{12, sgks.Automatic, sgks.Chaos}, {12, sgks.Sampled, sgks.Sampled}, {300, sgks.Automatic, sgks.Sampled}} {
		p := sgks.Problem{Kappa: 0.5, Eta: 0.2, Nu: 0.3, Linear: true, B: 12, T: 1, Initial: func(x float64) float64 { return math.Sin(math.Pi * x / 6) }}
		p.Forcing = sgks.FourierNoise(0, 12, c.modes, func(float64) float64 { return 0.3 })
		want := 0.09 * p.T / 12
		for j := 1; j <= c.modes; j++ {
			k := math.Pi * float64(j) / 6
			rate := 2 * (p.Kappa*k*k - p.Nu*k*k*k*k)
			want += 2 * 0.09 * math.Expm1(rate*p.T) / rate / 12
		}
		sol, gap := fdSolve(t, p, sgks.Settings{Method: c.asked}), 0.0
		for _, v := range sol.Variance().Profile(p.T) {
			gap += math.Abs(math.Sqrt(v)-math.Sqrt(want)) / float64(len(sol.X()))
		}
		if s := sol.Settings(); s.Method != c.method || !(gap <= sol.ErrorEstimate()) || s.Tolerance > 0.2*math.Sqrt(want) {
			t.Errorf("%d modes: %v to %g errs by %g, and says %g", c.modes, s.Method, s.Tolerance, gap, sol.ErrorEstimate())
		}
	}
}

func TestWithoutNoiseThereIsNothingToSample(t *testing.T) {
	p := sgks.Problem{Kappa: 0.1, Nu: 0.02, B: 20, T: 1, Initial: func(float64) float64 { return 0 }, Forcing: sgks.Uniform(0)}
	sol := fdSolve(t, p, sgks.Settings{Method: sgks.Sampled})
	if _, err := sol.OverallSensitivity(1); sol.ErrorEstimate() != 0 || sol.Paths() != 0 || !errors.Is(err, sgks.ErrNoVariance) {
		t.Errorf("%d paths, an estimate of %g, and %v", sol.Paths(), sol.ErrorEstimate(), err)
	}
}
