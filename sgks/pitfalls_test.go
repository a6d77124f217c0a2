package sgks_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

func TestVarianceDoesNotDriftWithTheResolution(t *testing.T) {
	for _, name := range []string{"weak noise", "two profiles"} {
		p := sgks.TestProblem(4)
		edits[name](&p)
		variance := func(points int, step float64) *sgks.Field {
			return fdSolve(t, p, sgks.Settings{Truncation: chaos.TotalOrder(4, 2), Points: points, TimeStep: step}).Variance()
		}
		coarse := variance(48, 0.02)
		for _, finer := range []*sgks.Field{variance(96, 0.02), variance(48, 0.002)} {
			checkReal(t, name+": the change of the variance", meanGap(finer, coarse.At), 0, 1e-4*coarse.At(10, 3))
		}
	}
}

func TestDoublingSigmaQuadruplesALinearVariance(t *testing.T) {
	p := twoNoiseProblem("pinned")
	p.Linear = true
	once := fdSolve(t, p, sgks.Settings{Tolerance: 1e-5}).Variance()
	p.Forcing = p.Forcing.Scale(2)
	twice := fdSolve(t, p, sgks.Settings{Tolerance: 1e-5}).Variance()
	checkReal(t, "the distance from four times the variance", meanGap(twice, func(x, t float64) float64 { return 4 * once.At(x, t) }), 0, 1e-5)
}

func TestZeroSigmaIsTheDeterministicRun(t *testing.T) {
	skipIfShort(t)
	for _, kappa := range []float64{0.1, 0.5} {
		p := sgks.TestProblem(1)
		p.Kappa, p.Forcing = kappa, sgks.Forcing{}
		quiet := fdSolvePath(t, p, sgks.Settings{})
		p.Forcing = sgks.Uniform(0)
		sol := fdSolve(t, p, sgks.Settings{})
		checkReal(t, "the error of the mean", meanGap(sol.Mean(), quiet.At), 0, sol.Settings().Tolerance)
		checkReal(t, "the variance", meanGap(sol.Variance(), func(_, _ float64) float64 { return 0 }), 0, 0)
		checkReal(t, "a realization less the mean", meanGap(fdRealize(t, sol, noise.Sample(1, 3)), sol.Mean().At), 0, 1e-14)
		checkReal(t, "a path solve less the quiet one", meanGap(fdSolvePath(t, p, sgks.Settings{}, noise.Sample(1, 3)), quiet.At), 0, 1e-12)
	}
}

func TestSmallDeviationFromAHugeMean(t *testing.T) {
	end := [2]sgks.Condition{{U: 1, Value: func(float64) float64 { return 1e6 }, Noise: []float64{0.1}}, {Ux: 1}}
	for _, ends := range []sgks.Boundary{sgks.Periodic(), sgks.Robin(end, end)} {
		for _, linear := range []bool{false, true} {
			p := sgks.Problem{Kappa: 0.1, Nu: 0.02, B: 20, T: 1, Linear: linear, Initial: func(float64) float64 { return 1e6 }, Forcing: sgks.Uniform(0.1), Boundary: ends}
			sol := fdSolve(t, p, sgks.Settings{})
			checkReal(t, "the mean", sol.Mean().At(7, 1), 1e6, 1e-6)
			checkReal(t, "the deviation", math.Sqrt(sol.Variance().At(7, 1)), 0.1, 1e-8)
		}
	}
	// A wave on that level travels a million times its height.
	p, v := coleHopf()
	p.Initial = func(x float64) float64 { return 1e6 + v(x, 0) }
	checkReal(t, "the error of a carried wave", meanGap(fdSolvePath(t, p, sgks.Settings{}), func(x, t float64) float64 { return 1e6 + v(x-1e6*t, t) }), 0, 1e-5)
}

func TestVarianceIsNeverNegative(t *testing.T) {
	p := twoNoiseProblem("periodic")
	p.Forcing = sgks.Profiles(box(0.1, 9, 10))
	variance := fdSolve(t, p, sgks.Settings{}).Variance()
	for _, at := range []float64{0, 1e-9, 1e-3, 0.01, 0.123, 1} {
		if least := slices.Min(variance.Profile(at)); !(least >= 0) {
			t.Errorf("the variance is %g at t = %g", least, at)
		}
	}
}

func chaoticProblem(T float64) sgks.Problem {
	return sgks.Problem{Kappa: 1, Nu: 1, B: 32 * math.Pi, T: T, Forcing: sgks.Uniform(0.1),
		Initial: func(x float64) float64 { return math.Cos(x/16) * (1 + math.Sin(x/16)) }}
}

func TestChaoticPathStaysBounded(t *testing.T) {
	skipIfShort(t)
	p, path := chaoticProblem(10_000), noise.Sample(1, 10_000)
	u, err := sgks.SolvePath(t.Context(), p, sgks.Settings{}, path)
	fdFails(t, "a chaotic path", err, sgks.ErrAccuracy, "chaos")
	for _, at := range u.Times()[100:] {
		profile, level := u.Profile(at), 0.1*path.At(at)
		if low, high := slices.Min(profile)-level, slices.Max(profile)-level; !(low > -5 && low < -1 && high > 1 && high < 5) {
			t.Fatalf("u − σW runs from %g to %g at t = %g", low, high, at)
		}
	}
}

func TestChaoticExpansionSaysHowLongItHolds(t *testing.T) {
	skipIfShort(t)
	sol, err := sgks.Solve(t.Context(), chaoticProblem(150), sgks.Settings{Method: sgks.Chaos})
	fdFails(t, "a chaotic expansion", err, sgks.ErrAccuracy, "Automatic")
	until, tolerance := sol.Horizon(), sol.Settings().Tolerance
	checkReal(t, "the time in the message", fdNumber(t, err, "up to t ="), until, 1e-3*until)
	if !(until > 0 && until < 150) || sol.Warning() != err || sol.Mean().Warning() != err || !(sol.ErrorEstimate() > 100*tolerance) {
		t.Fatalf("horizon %g, warning %v, estimate %g", until, sol.Warning(), sol.ErrorEstimate())
	}
	// Up to there the exact solution is the shifted one without noise.
	quiet := chaoticProblem(until)
	quiet.Forcing = sgks.Forcing{}
	v, sum := fdSolvePath(t, quiet, sgks.Settings{}), 0.0
	const paths = 50
	for seed := range uint64(paths) {
		path := noise.Sample(seed, 150)
		u, x := fdRealize(t, sol, path).Profile(until), sol.X()
		for i := range x {
			x[i] = math.Mod(x[i]-0.1*path.Integral(until)+10*quiet.B, quiet.B)
		}
		for i, value := range v.Sample(x, until) {
			sum += math.Abs(u[i]-value-0.1*path.At(until)) / float64(paths*len(x))
		}
	}
	checkReal(t, "the error at the horizon", sum, 0, 1.5*tolerance) // sampling error included
	if late := slices.Max(sol.Variance().Profile(150)); !(late < 20) {
		t.Errorf("the variance reaches %g", late)
	}
}

// Strong noise puts the Galerkin system at far nodes past the stable step of a single path.
func TestStrongNoiseKeepsItsEstimateHonest(t *testing.T) {
	skipIfShort(t)
	p := sgks.TestProblem(4)
	p.Forcing = sgks.Uniform(3)
	checkExpansion(t, fdSolve(t, p, sgks.Settings{Tolerance: 0.015}))
}

func TestAShortWaveIsNotOverlooked(t *testing.T) {
	const k = 45
	p := sgks.Problem{Kappa: -1e-4, Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return math.Sin(x) + 0.01*math.Sin(k*x) }}
	checkReal(t, "the error", meanGap(fdSolvePath(t, p, sgks.Settings{}), func(x, t float64) float64 {
		return math.Exp(-1e-4*t)*math.Sin(x) + 0.01*math.Exp(-1e-4*k*k*t)*math.Sin(k*x)
	}), 0, 1e-5)
}

func TestAJumpInTheInitialValue(t *testing.T) {
	p := sgks.Problem{Kappa: -0.5, Linear: true, B: 20, T: 1, Initial: box(1, 8.3, 11.1)}
	checkReal(t, "the error", meanGap(fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-7}), func(x, t float64) float64 {
		return (math.Erf((x-8.3)/math.Sqrt(2*t)) - math.Erf((x-11.1)/math.Sqrt(2*t))) / 2
	}), 0, 1e-7)
}

func TestAnUnlikelyPathIsFlagged(t *testing.T) {
	sol := fdSolve(t, sgks.TestProblem(1), sgks.Settings{})
	u, err := sol.Realize(noise.FromCoordinates(noise.Drift, 3, []float64{7}))
	if u == nil || !errors.Is(err, sgks.ErrAccuracy) || !strings.Contains(u.Warning().Error(), "SolvePath") {
		t.Errorf("got %v", err)
	}
}

// On a long interval the data need few modes, but only waves past the unstable band take out energy.
func TestLongIntervalsGetModesThatDamp(t *testing.T) {
	const length = 400
	wall := [2]sgks.Condition{{U: 1}, {Ux: 1}}
	for _, ends := range []sgks.Boundary{sgks.Pinned(), sgks.Robin(wall, wall)} {
		p := sgks.Problem{Kappa: 1, Eta: 0.3, Nu: 1, B: length, T: 10, Boundary: ends, Initial: func(x float64) float64 {
			return 3 * math.Sin(8*math.Pi*x/length) * math.Pow(math.Sin(math.Pi*x/length), 2)
		}}
		u, err := sgks.SolvePath(t.Context(), p, sgks.Settings{Tolerance: 1e-2})
		if err != nil {
			t.Fatalf("%v: %v", ends, err)
		}
		// The solution hardly reaches the ends, so it is that of a periodic problem.
		p.Boundary = sgks.Periodic()
		want, err := sgks.SolvePath(t.Context(), p, sgks.Settings{Points: 512, TimeStep: 0.02})
		if err != nil {
			t.Fatal(err)
		}
		x := pde.Evenly(0, length, 2000)
		if d := pde.MeanDistance(x, u.Sample(x, p.T), want.Sample(x, p.T)); !(d <= 1e-2) {
			t.Errorf("%v: off by %g", ends, d)
		}
	}
}
