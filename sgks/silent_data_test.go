package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

func zero(float64) float64 { return 0 }

// bump is height·cos² within half the width of the middle.
func bump(height, middle, width float64) func(float64) float64 {
	return func(x float64) float64 {
		if math.Abs(x-middle) >= width/2 {
			return 0
		}
		return height * math.Pow(math.Cos(math.Pi*(x-middle)/width), 2)
	}
}

// everyCall returns the solution of a problem without noise from each call that gives one, with the tolerance of that call.
func everyCall(t *testing.T, p sgks.Problem) map[string]*sgks.Field {
	t.Helper()
	ctx := t.Context()
	return map[string]*sgks.Field{
		"Solve":          succeed(sgks.Solve(ctx, p, sgks.Settings{})).Mean(),
		"SolvePath":      succeed(sgks.SolvePath(ctx, p, sgks.Settings{})),
		"Ensemble":       succeed(sgks.Ensemble(ctx, p, sgks.Settings{}, sgks.Sampling{Paths: 3})).Mean(),
		"SolveUncertain": succeed(sgks.SolveUncertain(ctx, oneInput("y", distuv.Bernoulli{P: 0.5}), func([]float64) sgks.Problem { return p }, sgks.Settings{})).Mean(),
	}
}

// gapAt returns the mean distance at time t, from points that share no period with the solution.
func gapAt(u *sgks.Field, t float64, exact func(x float64) float64) (gap float64) {
	const n = 397
	a, b, _ := u.Domain()
	for i := range n {
		_, share := math.Modf(float64(i) * math.Phi)
		x := a + (b-a)*share
		gap += math.Abs(u.At(x, t)-exact(x)) / n
	}
	return gap
}

func TestManyPeriodsAreOnePeriod(t *testing.T) {
	t.Parallel()
	for name, one := range map[string]sgks.Problem{
		"uniform noise": {Kappa: 0.1, Nu: 0.02, B: 2 * math.Pi, T: 3, Initial: math.Sin, Forcing: sgks.Uniform(0.5)},
		"from rest":     {Kappa: -0.1, B: 2 * math.Pi, T: 1, Initial: zero, Forcing: sgks.Profiles(math.Sin)},
		"KdV":           {Eta: 0.1, B: 2 * math.Pi, T: 1, Initial: math.Sin},
	} {
		many := one
		many.B *= 10
		want, got := fdSolve(t, one, sgks.Settings{}), fdSolve(t, many, sgks.Settings{})
		periodic := func(f *sgks.Field) func(float64) float64 {
			return func(x float64) float64 { return f.At(math.Mod(x, one.B), one.T) }
		}
		checkReal(t, name+": the mean", gapAt(got.Mean(), one.T, periodic(want.Mean())), 0, 2e-3)
		checkReal(t, name+": the variance", gapAt(got.Variance(), one.T, periodic(want.Variance())), 0, 3e-3)
		paths := one.Sample(1)
		checkReal(t, name+": a path", gapAt(fdSolvePath(t, many, sgks.Settings{}, paths...), one.T, periodic(fdSolvePath(t, one, sgks.Settings{}, paths...))), 0, 2e-5)
		if name == "uniform noise" {
			checkReal(t, "E u(1, 3)", got.Mean().At(1, 3), 0.1430, 1e-3)
		}
	}
}

func TestAShortWaveGetsItsHarmonics(t *testing.T) {
	t.Parallel()
	const d, k, T = 0.01, 6, 0.2
	// Cole and Hopf's solution is the mean of (x − y)/t under the weight exp(−(∫u₀ + (x − y)²/2t)/2d).
	exact := func(x float64) float64 {
		var sum, total float64
		for y := x - 1; y < x+1; y += 2e-3 {
			weight := math.Exp((math.Cos(k*y)/k - (x-y)*(x-y)/(2*T)) / (2 * d))
			sum, total = sum+weight*(x-y)/T, total+weight
		}
		return sum / total
	}
	for call, u := range everyCall(t, sgks.Problem{Kappa: -d, B: 2 * math.Pi, T: T, Initial: func(x float64) float64 { return math.Sin(k * x) }}) {
		checkReal(t, call, gapAt(u, T, exact), 0, u.Settings().Tolerance)
	}
}

func TestTablesAreReadRightBetweenTheirPoints(t *testing.T) {
	t.Parallel()
	for call, u := range everyCall(t, sgks.Problem{Kappa: -1e-4, Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return math.Sin(46 * x) }}) {
		checkReal(t, call, gapAt(u, 1, func(x float64) float64 { return math.Exp(-1e-4*46*46) * math.Sin(46*x) }), 0, u.Settings().Tolerance)
	}
}

// oscillatingWall has u(0) = 1 + sin 2πt, and after its transient the solution returned.
func oscillatingWall(T float64) (sgks.Problem, func(x, t float64) float64) {
	left := [2]sgks.Condition{{U: 1, Value: func(t float64) float64 { return 1 + math.Sin(2*math.Pi*t) }}}
	p := sgks.Problem{Kappa: -1, Linear: true, B: 1, T: T, Initial: func(x float64) float64 { return 1 - x }, Boundary: sgks.Robin(left, held(0))}
	return p, func(x, t float64) float64 {
		q := cmplx.Sqrt(2i * math.Pi)
		return 1 - x + imag(cmplx.Rect(1, 2*math.Pi*t)*cmplx.Sinh(q*complex(1-x, 0))/cmplx.Sinh(q))
	}
}

func TestAnOscillationThatDividesTheStepIsSeen(t *testing.T) {
	t.Parallel()
	for _, T := range []float64{120, 1200} {
		p, exact := oscillatingWall(T)
		checkReal(t, "the exact value", exact(0.3, T), 0.42192, 1e-5)
		for call, u := range everyCall(t, p) {
			checkReal(t, call, gapAt(u, T, func(x float64) float64 { return exact(x, T) }), 0, u.Settings().Tolerance)
			if err := u.WarningAt(T - 0.25); call != "SolvePath" && (!errors.Is(err, sgks.ErrAccuracy) || !strings.Contains(err.Error(), "Frames")) {
				t.Errorf("%s: between two frames in the same phase, got %v", call, err)
			}
		}
	}
	// The same data, as a function of the path.
	p, exact := oscillatingWall(120)
	left := [2]sgks.Condition{{U: 1, Random: func(t float64, w []float64) float64 { return 1 + math.Sin(2*math.Pi*t)*(1+1e-9*w[0]) }}}
	p.Boundary = sgks.Robin(left, held(0))
	u := fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-3}, p.Sample(1)...)
	checkReal(t, "Random data", gapAt(u, p.T, func(x float64) float64 { return exact(x, p.T) }), 0, 1e-3)
}

func TestAPulseInTheBoundaryDataIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	for _, width := range []float64{0.2, 0.006} {
		left := [2]sgks.Condition{{U: 1, Value: box(10, 7.02, 7.02+width)}}
		p := sgks.Problem{Kappa: -0.001, Linear: true, B: 1, T: 60, Initial: zero, Boundary: sgks.Robin(left, held(0))}
		exact := func(x float64) float64 {
			return 10 * (math.Erfc(x/math.Sqrt(0.004*2.98)) - math.Erfc(x/math.Sqrt(0.004*(2.98-width))))
		}
		for call, u := range everyCall(t, p) {
			if tolerance := u.Settings().Tolerance; tolerance < 1e-8*width {
				t.Errorf("%s: the tolerance is %g", call, tolerance)
			}
			checkReal(t, call, gapAt(u, 10, exact), 0, u.Settings().Tolerance)
		}
	}
}

func TestAPulseInTheInitialValueIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const width, middle = 0.01, 37.2513
	for _, ends := range []sgks.Boundary{sgks.Periodic(), sgks.Robin(held(0), held(0))} {
		p := sgks.Problem{Kappa: -1, Linear: true, B: 100, T: 10, Initial: bump(200, middle, width), Boundary: ends}
		for call, u := range everyCall(t, p) {
			checkReal(t, call, gapAt(u, 10, distuv.Normal{Mu: middle, Sigma: math.Sqrt(20)}.Prob), 0, u.Settings().Tolerance+1e-9)
		}
	}
}

func TestANarrowNoiseIsSeenWithUncertainInputs(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	sol := succeed(sgks.SolveUncertain(t.Context(), oneInput("a", distuv.Uniform{Min: 0.9, Max: 1.1}), func(v []float64) sgks.Problem {
		return sgks.Problem{Kappa: -1, Nu: 1, Linear: true, B: 100, T: 10, Forcing: sgks.Profiles(bump(4, 37.25, 0.48)),
			Initial: func(x float64) float64 { return v[0] * math.Sin(2*math.Pi*x/100) }}
	}, sgks.Settings{}))
	checkReal(t, "the variance", sol.Variance().At(37.25, 10), 0.2430, 2e-3)
}

// A noise that is uniform but for a narrow part does not merely carry the solution.
func TestANarrowPartOfTheNoiseIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const middle, width, T = 3.7251, 1e-3, 0.1
	pulse := bump(2, middle, width)
	p := sgks.Problem{Kappa: -1, Nu: 0.1, B: 10, T: T, Initial: zero, Forcing: sgks.Profiles(func(x float64) float64 { return 1e-3 + pulse(x) })}
	// So weak a noise acts linearly, and the pulse as a δ of the mass width.
	want := quad.Fixed(func(root float64) float64 {
		response := 1e-3 + width/10
		for m := 1.0; m < 400; m++ {
			k := 2 * math.Pi * m / 10
			response += width / 5 * math.Exp(-k*k*(1+0.1*k*k)*math.Pow(root, 4))
		}
		return 4 * math.Pow(root, 3) * response * response
	}, 0, math.Pow(T, 0.25), 40, nil, 0)
	checkReal(t, "the variance over the exact one", fdSolve(t, p, sgks.Settings{}).Variance().At(middle, T)/want, 1, 0.03)
}

// Near rest, the exponents of Burgers' equation feel a wall that oscillates only if the steps see it.
func TestLyapunovSeesAnOscillatingWall(t *testing.T) {
	t.Parallel()
	exponent := func(T float64) float64 {
		left := [2]sgks.Condition{{U: 1, Value: func(t float64) float64 { return 3 * math.Sin(2*math.Pi*t) }}}
		p := sgks.Problem{Kappa: -0.2, B: 1, T: T, Initial: zero, Boundary: sgks.Robin(left, held(0))}
		return succeed(sgks.Lyapunov(t.Context(), p, sgks.Settings{}, 1))[0]
	}
	short, long := exponent(24), exponent(480)
	if checkReal(t, "the exponent over 480 periods", long, short, 3e-3*math.Abs(short)); math.Abs(short/(-0.2*math.Pi*math.Pi)-1) < 0.02 {
		t.Errorf("%g is the exponent at rest", short)
	}
}

func TestInterpolationInTimeSaysWhereItFails(t *testing.T) {
	t.Parallel()
	p := chaoticProblem(2400)
	p.Forcing = sgks.Forcing{}
	coarse, fine := fdSolvePath(t, p, sgks.Settings{Points: 128, TimeStep: 0.25, Frames: 120}), fdSolvePath(t, p, sgks.Settings{Points: 128, TimeStep: 0.25, Frames: 9600})
	if err := coarse.WarningAt(1210.1); !errors.Is(err, sgks.ErrAccuracy) || !strings.Contains(err.Error(), "Frames") {
		t.Errorf("between distant frames, got %v", err)
	}
	if err := errors.Join(coarse.WarningAt(1200), fine.WarningAt(1210.1), fdSolve(t, sgks.TestProblem(4), sgks.Settings{}).WarningAt(1.234)); err != nil {
		t.Error(err)
	}
	for at := 400.3; at < 2400; at += 7.77 {
		if miss := floats.Distance(coarse.Profile(at), fine.Profile(at), 1) / float64(len(fine.X())); miss > 0.075 && coarse.WarningAt(at) == nil {
			t.Errorf("at t = %g it is off by %g, with no warning", at, miss) // three times 1/200 of the range
		}
	}
	// The wave turns once from frame to frame, and so seems to stand still.
	wave := sgks.Problem{Eta: 1, Linear: true, B: 2 * math.Pi, T: 60 * math.Pi, Initial: math.Sin}
	if err := fdSolve(t, wave, sgks.Settings{Frames: 30}).WarningAt(3); !errors.Is(err, sgks.ErrAccuracy) {
		t.Errorf("a turning wave gives %v", err)
	}
}

func TestLawsNeedNoSecondSolve(t *testing.T) {
	t.Parallel()
	for length, s := range map[float64]sgks.Settings{100: {MemoryLimit: 1 << 20}, 20_000: {}} {
		if length > 100 && testing.Short() {
			continue
		}
		p := sgks.Problem{Kappa: 1, Nu: 1, B: length, T: 60, Forcing: sgks.Uniform(2), Initial: func(x float64) float64 { return math.Cos(2 * math.Pi * x / 100) }}
		sol, err := sgks.Solve(t.Context(), p, s)
		if sol == nil {
			t.Fatal(err)
		}
		// The level σW has a variance of 240, beside which the waves hardly count.
		d := succeed(sol.Distribution(50, 60))
		checkReal(t, "a probability", d.Probability(math.Sqrt(d.Variance())), distuv.UnitNormal.CDF(1), 0.01)
		if length == 100 {
			_, err := sol.Sensitivity(50, 60)
			if err != nil && !errors.Is(err, sgks.ErrTooLarge) || len(sol.Sizes(60)) != sol.Terms().Len() || len(sol.CoefficientsAt(1, 1)) != sol.Terms().Len() {
				t.Errorf("%d terms, and the indices give %v", sol.Terms().Len(), err)
			}
		}
	}
}

func TestAChaoticPathSaysHowLongItIsGood(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	p := chaoticProblem(1e4)
	p.Forcing = sgks.Forcing{}
	_, err := sgks.SolvePath(t.Context(), p, sgks.Settings{})
	if fdFails(t, "a chaotic path", err, sgks.ErrAccuracy, "chaos"); fdNumber(t, err, "up to t =") < 30 {
		t.Error(err)
	}
}

func TestChaosThatDiesOutIsNotBlamedOnTheResolution(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	hinge := [2]sgks.Condition{{U: 1}, {Uxx: 1}}
	for _, waves := range []float64{1, 2, 3} {
		p := sgks.Problem{Kappa: 1, Nu: 1, B: 41, T: 5000, Boundary: sgks.Robin(hinge, hinge), Initial: func(x float64) float64 {
			return math.Sin(math.Pi*x/41) + 0.5*math.Sin((1+waves)*math.Pi*x/41)
		}}
		s, err := sgks.LyapunovSpectrum(t.Context(), p, sgks.Settings{}, 2)
		if s == nil || s.Settings().Points > 96 || err != nil && !strings.Contains(err.Error(), "dies out") {
			t.Fatalf("%v", err)
		}
		t.Log(s.Value, s.Error, s.Settings().Points, s.Settings().TimeStep, err)
	}
}

func TestATighterToleranceIsNoWorse(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	p := sgks.TestProblem(4)
	for _, method := range []sgks.Method{sgks.Automatic, sgks.Chaos, sgks.Sampled} {
		var errs []float64
		for _, tolerance := range []float64{1e-3, 1e-5, 1e-8, 1e-14} {
			sol, err := sgks.Solve(t.Context(), p, sgks.Settings{Method: method, Tolerance: tolerance, TimeLimit: 2 * time.Second})
			if sol == nil {
				t.Fatal(err)
			}
			errs = append(errs, sol.ErrorEstimate())
		}
		// An estimate is itself uncertain by a third.
		for k, e := range errs {
			if !(e <= 1.5*slices.Min(errs[:k+1])) {
				t.Errorf("%v: the errors are %.2g", method, errs)
			}
		}
	}
	path, last := noise.Sample(1, 3), math.Inf(1)
	exact := fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-7, Frames: 6}, path)
	for _, tolerance := range []float64{1e-4, 1e-6, 1e-9, 1e-16} {
		u, _ := sgks.SolvePath(t.Context(), p, sgks.Settings{Tolerance: tolerance, TimeLimit: time.Second / 2, Frames: 6}, path)
		e := gapAt(u, 3, func(x float64) float64 { return exact.At(x, 3) })
		checkReal(t, fmt.Sprint("the error of a path at ", tolerance), e, 0, 1.5*last)
		last = min(last, max(e, 1e-7))
	}
}

func TestProgressRisesOnceThroughACall(t *testing.T) {
	t.Parallel()
	p, ctx := sgks.TestProblem(1), t.Context()
	p.T = 1
	for name, call := range map[string]func(sgks.Settings){
		"Solve":     func(s sgks.Settings) { succeed(sgks.Solve(ctx, p, s)) },
		"a sample":  func(s sgks.Settings) { s.Method = sgks.Sampled; succeed(sgks.Solve(ctx, p, s)) },
		"SolvePath": func(s sgks.Settings) { succeed(sgks.SolvePath(ctx, p, s, p.Sample(1)...)) },
		"Lyapunov":  func(s sgks.Settings) { succeed(sgks.Lyapunov(ctx, p, s, 1, p.Sample(1)...)) },
		"SolveUncertain": func(s sgks.Settings) {
			succeed(sgks.SolveUncertain(ctx, oneInput("a", distuv.UnitUniform), func(v []float64) sgks.Problem { return dampedWave(1, v[0], 0) }, s))
		},
	} {
		var fractions []float64
		call(sgks.Settings{Progress: func(p sgks.Progress) { fractions = append(fractions, p.Fraction) }})
		if !slices.IsSorted(fractions) || fractions[0] > 0.2 || fractions[len(fractions)-1] != 1 {
			t.Errorf("%s: %.2g", name, fractions)
		}
	}
}

// A linear expansion may have no row of some kind, which is then evaluated on many modes and many points.
func TestManyModesAreReadAtManyPoints(t *testing.T) {
	t.Parallel()
	p := sgks.Problem{Linear: true, Kappa: -1e-6, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return math.Sin(900 * x) }}
	sol := succeed(sgks.Solve(t.Context(), p, sgks.Settings{}))
	x := floats.Span(make([]float64, 3000), 0.1, 6)
	mean, variance := sol.Mean().Sample(x, 1), sol.Variance().Sample(x, 1)
	for i, at := range x {
		checkReal(t, "the mean", mean[i], math.Exp(-0.81)*math.Sin(900*at), 1e-9)
		checkReal(t, "the variance", variance[i], 0, 0)
	}
}

// The data alone would ask for more modes than the memory holds frames of.
func TestRoughDataGetTheBestThatFits(t *testing.T) {
	t.Parallel()
	square := func(x float64) float64 { return math.Copysign(1, math.Sin(9*x)) }
	p := sgks.Problem{Linear: true, Kappa: -1e-3, B: 2 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Profiles(square)}
	u, err := sgks.SolvePath(t.Context(), p, sgks.Settings{MemoryLimit: 32 << 20}, p.Sample(1)...)
	if u == nil || !errors.Is(err, sgks.ErrAccuracy) {
		t.Errorf("got %v, want a field with ErrAccuracy", err)
	}
}
