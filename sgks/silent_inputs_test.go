package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

// heatWave has the solution a·e^(−t/10)·sin x, which at (π/2, 1) is a·decay.
func heatWave(a float64) sgks.Problem {
	return sgks.Problem{Kappa: -0.1, Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return a * math.Sin(x) }}
}

var decay = math.Exp(-0.1)

func inputsOf(laws ...distuv.Quantiler) (inputs []sgks.Input) {
	for _, law := range laws {
		inputs = append(inputs, sgks.Input{Law: law})
	}
	return inputs
}

// when returns the value if the condition holds, and else 0.
func when(condition bool, value float64) float64 {
	if condition {
		return value
	}
	return 0
}

// checkAmplitude checks a solution of heatWave against the mean and the variance of a. The mean of |sin x| is 2/π.
func checkAmplitude(t *testing.T, sol *sgks.Solution, mean, variance float64) {
	t.Helper()
	within := 3 * sol.ErrorEstimate() * math.Pi / 2
	t.Logf("%v, %d draws, error %.2g of %g", sol.Settings().Method, sol.Paths(), sol.ErrorEstimate(), sol.Settings().Tolerance)
	checkReal(t, "the mean", sol.Mean().At(math.Pi/2, 1), decay*mean, within+1e-9)
	checkReal(t, "the deviation", math.Sqrt(sol.Variance().At(math.Pi/2, 1)), decay*math.Sqrt(variance), within+1e-9)
}

func TestEventsInTheInputsHaveTheirMoments(t *testing.T) {
	t.Parallel()
	unit, coin := distuv.UnitUniform, distuv.Bernoulli{P: 0.2}
	for name, c := range map[string]struct {
		inputs       []sgks.Input
		a            func(v []float64) float64
		low, high, p float64 // a is high with the probability p, and else low
	}{
		"an interaction": {inputsOf(coin, coin), func(v []float64) float64 { return 1 + v[0]*v[1] }, 1, 2, 0.04},
		"four at once":   {inputsOf(coin, coin, coin, coin), func(v []float64) float64 { return 1 + v[0]*v[1]*v[2]*v[3] }, 1, 2, 0.0016},
		"a threshold":    {inputsOf(unit), func(v []float64) float64 { return 1 + when(v[0] > 0.999, 9) }, 1, 10, 0.001},
		"a window":       {inputsOf(unit, distuv.UnitNormal), func(v []float64) float64 { return 1 + when(v[0] > 0.4 && v[0] < 0.401, 9) }, 1, 10, 0.001},
		"a rare atom":    {inputsOf(distuv.Bernoulli{P: 1e-3}), func(v []float64) float64 { return v[0] }, 0, 1, 1e-3},
		"a rarer atom":   {inputsOf(unit, distuv.Bernoulli{P: 1e-6}), func(v []float64) float64 { return 1 + 1000*v[1] }, 1, 1001, 1e-6},
	} {
		for _, method := range []sgks.Method{sgks.Automatic, sgks.Sampled} {
			t.Run(fmt.Sprint(name, ", ", method), func(t *testing.T) {
				sol := succeed(sgks.SolveUncertain(t.Context(), c.inputs, func(v []float64) sgks.Problem { return heatWave(c.a(v)) }, sgks.Settings{Method: method, Frames: 6}))
				checkAmplitude(t, sol, c.low+c.p*(c.high-c.low), c.p*(1-c.p)*math.Pow(c.high-c.low, 2))
				checkReal(t, "the chance of the event, over the exact one", succeed(sol.Distribution(math.Pi/2, 1)).Exceedance(decay*(c.low+c.high)/2)/c.p, 1, 0.02)
				energy := succeed(sol.History(sgks.Energy()))
				checkReal(t, "the energy", energy.Value[0], ((1-c.p)*c.low*c.low+c.p*c.high*c.high)/4, 1e-6)
			})
		}
	}
}

// No cut along one input isolates this event, and so its tolerance may be out of reach. Its moments still have their stated error.
func TestAJointEventInTheDataIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const edge, p = 0.955, (1 - 0.955) * (1 - 0.955) / 2
	sol, err := sgks.SolveUncertain(t.Context(), inputsOf(distuv.UnitUniform, distuv.UnitUniform), func(v []float64) sgks.Problem {
		return heatWave(1 + when(v[0]+v[1] > 1+edge, 9))
	}, sgks.Settings{Frames: 6, TimeLimit: 4 * time.Second})
	if sol == nil {
		t.Fatal(err)
	}
	checkAmplitude(t, sol, 1+9*p, 81*p*(1-p))
}

func TestARareAtomUnderManyNoises(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	sol := succeed(sgks.SolveUncertain(t.Context(), inputsOf(distuv.Bernoulli{P: 0.001}), func(v []float64) sgks.Problem {
		p := heatWave(1 + 9*v[0])
		p.Forcing = sgks.FourierNoise(0, p.B, 8, whiteNoise(0.02))
		return p
	}, sgks.Settings{}))
	checkReal(t, "the variance", sol.Variance().At(math.Pi/2, 1), 0.0667, 5e-4)
	checkReal(t, "the index of the input", succeed(sol.Sensitivity(math.Pi/2, 1)).Inputs[0], 0.993, 0.03)
}

// onset starts near rest, from which sin x grows if κ > ν.
func onset(kappa, nu float64) sgks.Problem {
	return sgks.Problem{Kappa: kappa, Nu: nu, B: 2 * math.Pi, T: 300, Initial: func(x float64) float64 { return 1e-3 * math.Sin(x) }}
}

func TestABifurcationIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	sol, err := sgks.SolveUncertain(t.Context(), inputsOf(distuv.Normal{Mu: 0.75, Sigma: 0.1}, distuv.Normal{Mu: 1.1, Sigma: 0.1}),
		func(v []float64) sgks.Problem { return onset(v[0], v[1]) }, sgks.Settings{Tolerance: 1e-3, TimeLimit: 8 * time.Second})
	if sol == nil {
		t.Fatal(err)
	}
	t.Log(sol.Paths(), sol.ErrorEstimate(), err)
	checkReal(t, "the deviation", math.Sqrt(sol.Variance().At(math.Pi/2, 300)), math.Sqrt(0.0113), min(0.01, 3*sol.ErrorEstimate()*math.Pi/2))
}

func TestAFastDrawIsNoBlowUp(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	sol, err := sgks.SolveUncertain(t.Context(), inputsOf(distuv.Uniform{Min: 0.5, Max: 1.1}), func(v []float64) sgks.Problem { return onset(v[0], 1) },
		sgks.Settings{Tolerance: 1e-3, TimeLimit: 5 * time.Second})
	if sol == nil {
		t.Fatal(err)
	}
	t.Log(sol.Settings().Method, sol.Paths(), sol.ErrorEstimate(), err)
	mean := quad.Fixed(func(kappa float64) float64 {
		return fdSolvePath(t, onset(kappa, 1), sgks.Settings{Points: 32, TimeStep: 0.05}).At(math.Pi/2, 300) / 0.6
	}, 0.96, 1.1, 40, nil, 0)
	checkReal(t, "the mean", sol.Mean().At(math.Pi/2, 300), mean, 3*sol.ErrorEstimate()*math.Pi/2)
}

func TestLawsWithHardTails(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	type law interface {
		distuv.Quantiler
		Mean() float64
		Variance() float64
	}
	for _, law := range []law{distuv.Beta{Alpha: 1, Beta: 1000}, distuv.Gamma{Alpha: 0.01, Beta: 1},
		distuv.NoncentralT{Nu: 8, Mu: 2}, distuv.NoncentralT{Nu: 20, Mu: 2}, distuv.NoncentralT{Nu: 6, Mu: 2}} {
		t.Run(fmt.Sprintf("%+v", law), func(t *testing.T) {
			sol := succeed(sgks.SolveUncertain(t.Context(), inputsOf(law), func(v []float64) sgks.Problem { return heatWave(v[0]) }, sgks.Settings{Frames: 6}))
			checkAmplitude(t, sol, law.Mean(), law.Variance())
			if share := sol.Settings().Tolerance / math.Sqrt(law.Variance()); share < 1e-5 || share > 1e-2 {
				t.Errorf("the tolerance is %g of the deviation", share)
			}
		})
	}
}

func TestSkewedLaws(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	for name, c := range map[string]struct {
		law   distuv.Quantiler
		build func(y float64) sgks.Problem
		exact distuv.LogNormal
	}{
		"an amplitude": {distuv.LogNormal{Sigma: 1}, heatWave, distuv.LogNormal{Mu: -0.1, Sigma: 1}},
		"a rate": {distuv.Normal{Mu: 0.7, Sigma: 0.15}, func(kappa float64) sgks.Problem {
			return sgks.Problem{Kappa: kappa, Nu: 1, Linear: true, B: 2 * math.Pi, T: 10, Initial: math.Sin}
		}, distuv.LogNormal{Mu: -3, Sigma: 1.5}},
	} {
		for _, s := range []sgks.Settings{{Frames: 6}, {Frames: 6, Method: sgks.Sampled, TimeLimit: 3 * time.Second}} {
			t.Run(fmt.Sprint(name, ", ", s.Method), func(t *testing.T) {
				sol, err := sgks.SolveUncertain(t.Context(), inputsOf(c.law), func(v []float64) sgks.Problem { return c.build(v[0]) }, s)
				if sol == nil || err != nil && s.Method == sgks.Automatic {
					t.Fatal(err)
				}
				d := succeed(sol.Distribution(math.Pi/2, sol.Problem().T))
				t.Logf("skewness %.4g ± %.2g, kurtosis %.4g ± %.2g", d.Skewness(), d.SkewnessError(), d.Kurtosis(), d.KurtosisError())
				checkReal(t, "the 1% quantile over the exact one", d.Quantile(0.01)/c.exact.Quantile(0.01), 1, 0.02)
				checkReal(t, "the mass below zero", d.Probability(0)+d.Density(-1e-3), 0, 0)
				checkReal(t, "the density at the median, over the exact one", d.Density(c.exact.Median())/c.exact.Prob(c.exact.Median()), 1, 0.03)
				checkReal(t, "the skewness", d.Skewness(), c.exact.Skewness(), 3*d.SkewnessError())
				checkReal(t, "the kurtosis", d.Kurtosis(), 3+c.exact.ExKurtosis(), 3*d.KurtosisError())
				if name == "an amplitude" && s.Method == sgks.Automatic {
					checkReal(t, "the kurtosis", d.Kurtosis(), 114, 2)
				}
			})
		}
	}
}

func TestABoundedLawKeepsItsEnds(t *testing.T) {
	t.Parallel()
	sol := succeed(sgks.SolveUncertain(t.Context(), inputsOf(distuv.UnitUniform), func(v []float64) sgks.Problem { return heatWave(v[0] / decay) }, sgks.Settings{Frames: 6}))
	d := succeed(sol.Distribution(math.Pi/2, 1))
	checkReal(t, "the mass outside", d.Probability(-1e-9)+d.Exceedance(1+1e-9), 0, 0)
	for _, u := range []float64{0.002, 0.02, 0.5, 0.998} {
		checkReal(t, "a probability", d.Probability(u), u, 3e-4)
		checkReal(t, "the density", d.Density(u), 1, 0.02)
	}
	checkReal(t, "the kurtosis", d.Kurtosis(), 1.8, 1e-3)
}

func TestNoStatisticsOfTheDiscretisation(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	for _, method := range []sgks.Method{sgks.Automatic, sgks.Sampled} {
		s := sgks.Settings{Method: method, Frames: 6}
		line := succeed(sgks.SolveUncertain(ctx, inputsOf(distuv.Uniform{Min: -1, Max: 1}, distuv.Uniform{Min: 0.5, Max: 1}), func(v []float64) sgks.Problem {
			right := [2]sgks.Condition{held(1)[0], {Uxx: 1}}
			return sgks.Problem{Kappa: v[0], Nu: v[1], Linear: true, B: 1, T: 1, Initial: func(x float64) float64 { return x }, Boundary: sgks.Robin([2]sgks.Condition{{U: 1}, {Uxx: 1}}, right)}
		}, s))
		kdv := succeed(sgks.SolveUncertain(ctx, inputsOf(distuv.Uniform{Min: 0.1, Max: 0.2}), func(v []float64) sgks.Problem {
			return sgks.Problem{Eta: v[0], B: 2 * math.Pi, T: 1, Initial: math.Sin}
		}, s))
		var errs [4]error
		_, errs[0] = line.Sensitivity(0.3, 1)
		_, errs[1] = line.OverallSensitivity(1)
		_, errs[2] = line.Distribution(0.5, 0.5)
		_, errs[3] = kdv.DistributionOf(sgks.Energy(), 1)
		for i, err := range errs {
			if !errors.Is(err, sgks.ErrNoVariance) {
				t.Errorf("%v: call %d gives %v, want ErrNoVariance", method, i, err)
			}
		}
		succeed(kdv.Distribution(1, 1))

		weak := sgks.TestProblem(4)
		weak.Forcing = sgks.Uniform(1e-6)
		d := succeed(fdSolve(t, weak, s).Distribution(15, 3))
		weak.Forcing = sgks.Uniform(1e-2)
		stronger := fdSolve(t, weak, sgks.Settings{Tolerance: 1e-5}).Variance().At(15, 3)
		checkReal(t, "one deviation of a weak noise", (d.Quantile(distuv.UnitNormal.CDF(1))-d.Mean())/(1e-4*math.Sqrt(stronger)), 1, 0.1)
	}
}

func TestASnapshotRefusesAnotherProblem(t *testing.T) {
	t.Parallel()
	ctx, s, inputs := t.Context(), sgks.Settings{Frames: 6}, inputsOf(distuv.UnitUniform)
	build := func(extra func(y, x float64) float64) func([]float64) sgks.Problem {
		return func(v []float64) sgks.Problem {
			p := heatWave(1)
			p.Initial = func(x float64) float64 { return v[0]*math.Sin(x) + extra(v[0], x) }
			return p
		}
	}
	plain := build(func(_, _ float64) float64 { return 0 })
	data := succeed(succeed(sgks.SolveUncertain(ctx, inputs, plain, s)).Snapshot())
	succeed(sgks.RestoreUncertain(ctx, inputs, plain, s, data))
	for name, extra := range map[string]func(y, x float64) float64{
		"a rare edit":   func(y, _ float64) float64 { return when(y > 0.99999, 1) },
		"a narrow edit": func(y, x float64) float64 { return when(y > 0.7, bump(1, 2, 1e-3)(x)) },
	} {
		if _, err := sgks.RestoreUncertain(ctx, inputs, build(extra), s, data); !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

// The box falls between any few dozen fixed points. It keeps its mass, which the event multiplies by 10.
func TestARareEventInANarrowFeatureIsSeen(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	const p, width = 1e-3, 2e-3
	random := rand.New(rand.NewPCG(3, 3))
	for range 3 {
		from, centre := random.Float64()*(1-p), 0.1+0.8*random.Float64()
		sol := succeed(sgks.SolveUncertain(t.Context(), inputsOf(distuv.UnitUniform), func(v []float64) sgks.Problem {
			height := (1 + when(from < v[0] && v[0] < from+p, 9)) / width
			return sgks.Problem{Linear: true, Kappa: -10, B: 1, T: 1, Initial: func(x float64) float64 { return when(math.Abs(x-centre) < width/2, height) }}
		}, sgks.Settings{Frames: 6}))
		checkReal(t, "the deviation", math.Sqrt(sol.Variance().At(0.5, 1)), 9*math.Sqrt(p*(1-p)), 3*sol.ErrorEstimate()+1e-9)
	}
}

func TestHeavyTailsStateTheErrorOfTheirShape(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	for _, c := range []struct {
		law                distuv.Quantiler
		skewness, kurtosis float64
	}{
		{distuv.LogNormal{Sigma: 1.5}, distuv.LogNormal{Sigma: 1.5}.Skewness(), 3 + distuv.LogNormal{Sigma: 1.5}.ExKurtosis()},
		{distuv.LogNormal{Sigma: 0.5}, distuv.LogNormal{Sigma: 0.5}.Skewness(), 3 + distuv.LogNormal{Sigma: 0.5}.ExKurtosis()},
		{distuv.StudentsT{Sigma: 1, Nu: 3.5}, 0, math.Inf(1)},
		{distuv.StudentsT{Sigma: 1, Nu: 4.5}, 0, 15},
		{distuv.Exponential{Rate: 1}, 2, 9},
	} {
		sol := succeed(sgks.SolveUncertain(t.Context(), inputsOf(c.law), func(v []float64) sgks.Problem { return heatWave(v[0]) }, sgks.Settings{Tolerance: 0.01, Frames: 6}))
		d := succeed(sol.Distribution(math.Pi/2, 1))
		t.Log(d.Skewness(), d.SkewnessError(), d.Kurtosis(), d.KurtosisError())
		if math.Abs(d.Skewness()-c.skewness) > 3*d.SkewnessError() || math.Abs(d.Kurtosis()-c.kurtosis) > 3*d.KurtosisError() || c.kurtosis < 10 && d.KurtosisError() > 0.5 {
			t.Errorf("%v: the skewness is %g ± %g, and the kurtosis %g ± %g", c.law, d.Skewness(), d.SkewnessError(), d.Kurtosis(), d.KurtosisError())
		}
	}
}
