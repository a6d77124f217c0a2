package sgks_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// smallEnsemble is cheap to solve, for tests of everything but the discretisation.
func smallEnsemble() (sgks.Problem, sgks.Settings) {
	return sgks.Problem{Kappa: -0.2, Eta: 0.05, Nu: 0.02, B: 2 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Uniform(0.5)},
		sgks.Settings{Points: 16, TimeStep: 1.0 / 12, Frames: 6}
}

func mustEnsemble(t *testing.T, p sgks.Problem, s sgks.Settings, m sgks.Sampling) *sgks.Moments {
	t.Helper()
	moments, err := sgks.Ensemble(t.Context(), p, s, m)
	if err != nil {
		t.Fatal(err)
	}
	return moments
}

// momentsGap returns the largest difference between the four fields of two ensembles.
func momentsGap(a, b *sgks.Moments) (gap float64) {
	for _, field := range []func(*sgks.Moments) *sgks.Field{
		(*sgks.Moments).Mean, (*sgks.Moments).Variance, (*sgks.Moments).MeanError, (*sgks.Moments).VarianceError,
	} {
		for _, time := range field(a).Times() {
			other := field(b).Profile(time)
			for i, value := range field(a).Profile(time) {
				gap = max(gap, math.Abs(value-other[i]))
			}
		}
	}
	return gap
}

func TestEnsembleMatchesReferenceMoments(t *testing.T) {
	if testing.Short() {
		t.Skip("solves thousands of paths")
	}
	rows := readTable(t, "moments.csv")
	for n := 1; n <= 4; n++ {
		m := mustEnsemble(t, sgks.TestProblem(n), sgks.Settings{}, sgks.Sampling{Paths: 4096, Seed: 1, Quasi: true})
		for name, c := range map[string]struct {
			value, stderr *sgks.Field
			bound         float64
		}{"mean": {m.Mean(), m.MeanError(), 1e-3}, "variance": {m.Variance(), m.VarianceError(), 2e-3}} {
			var largest, actual, claimed, count float64
			for _, row := range rows {
				if x, time := row["x"], row["t"]; row["problem"] == float64(n) {
					miss := math.Abs(c.value.At(x, time) - row[name])
					largest, actual, claimed, count = max(largest, miss), actual+miss, claimed+c.stderr.At(x, time), count+1
				}
			}
			t.Logf("problem %d, %s: largest error %.1e, mean error %.1e, mean standard error %.1e", n, name, largest, actual/count, claimed/count)
			if !(actual/count < c.bound/2 && largest < 2*c.bound && actual < 3*claimed) {
				t.Errorf("problem %d: the %s is too far off", n, name)
			}
		}
	}
}

func TestMonteCarloIsTheSampleMomentsOfItsPaths(t *testing.T) {
	p, spectral := smallEnsemble()
	p.Forcing = sgks.Profiles(math.Cos, func(float64) float64 { return 0.3 })
	for _, s := range []sgks.Settings{spectral, {Scheme: sgks.FiniteDifference, Points: 20, TimeStep: 0.01, Frames: 6}} {
		sampling := sgks.Sampling{Paths: 37, First: 1000, Seed: 5}
		m := mustEnsemble(t, p, s, sampling)
		x, values := m.Mean().X()[7], make([]float64, sampling.Paths)
		for k := range values {
			field, err := sgks.SolvePath(t.Context(), p, m.Settings(), sampling.Sample(p, sampling.First+k)...)
			if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
				t.Fatal(err)
			}
			values[k] = field.At(x, 0.5)
		}
		mean, variance := stat.MeanVariance(values, nil)
		for field, want := range map[*sgks.Field]float64{m.Mean(): mean, m.Variance(): variance, m.MeanError(): math.Sqrt(variance / 37)} {
			if got := field.At(x, 0.5); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%v: got %v, want %v", s.Scheme, got, want)
			}
		}
	}
}

// With σ = cos x and sin 2x, the linear equation is two Ornstein-Uhlenbeck processes.
func TestEnsembleErrorsAreHonest(t *testing.T) {
	if testing.Short() {
		t.Skip("solves 120 ensembles")
	}
	p := sgks.Problem{Kappa: -1, Nu: 0.05, Linear: true, B: 2 * math.Pi, T: 1, Initial: math.Sin,
		Forcing: sgks.Profiles(math.Cos, func(x float64) float64 { return math.Sin(2 * x) })}
	spread := func(k float64) float64 {
		rate := p.Kappa*k*k - p.Nu*k*k*k*k
		return math.Expm1(2*rate) / (2 * rate)
	}
	const x, seeds = 1.0, 60
	exact := [2]float64{math.Exp(p.Kappa-p.Nu) * math.Sin(x), math.Pow(math.Cos(x), 2)*spread(1) + math.Pow(math.Sin(2*x), 2)*spread(2)}
	scatter := map[bool][2]float64{}
	for _, quasi := range []bool{false, true} {
		var actual, claimed, bias [2]float64
		for seed := range uint64(seeds) {
			m := mustEnsemble(t, p, sgks.Settings{Points: 16, TimeStep: 1.0 / 30, Frames: 6}, sgks.Sampling{Paths: 256, Seed: seed, Quasi: quasi})
			for i, fields := range [2][2]*sgks.Field{{m.Mean(), m.MeanError()}, {m.Variance(), m.VarianceError()}} {
				miss := fields[0].At(x, 1) - exact[i]
				actual[i], claimed[i], bias[i] = math.Hypot(actual[i], miss), math.Hypot(claimed[i], fields[1].At(x, 1)), bias[i]+miss
			}
		}
		for i, name := range []string{"mean", "variance"} {
			if ratio := actual[i] / claimed[i]; !(ratio > 0.7 && ratio < 1.3) || math.Abs(bias[i]) > 4*claimed[i] {
				t.Errorf("Quasi %t: the %s is off by %.2f standard errors, and its average by %.1f", quasi, name, ratio, bias[i]/claimed[i])
			}
		}
		scatter[quasi] = actual
	}
	if plain, quasi := scatter[false], scatter[true]; !(quasi[0] < plain[0] && quasi[1] < plain[1]) {
		t.Errorf("the errors are %v with Quasi and %v without", quasi, plain)
	}
}

// At the left end u = t + 0.3·W₂, a motion that the forcing does not have.
func TestEnsembleFollowsNoiseInTheBoundary(t *testing.T) {
	p, s := smallEnsemble()
	p.Initial, s.Points, s.TimeStep = func(x float64) float64 { return math.Pow(math.Sin(x/2), 4) }, 32, 1.0/60
	left := sgks.Condition{U: 1, Value: func(t float64) float64 { return t }, Noise: []float64{0, 0.3}}
	p.Boundary = sgks.Robin([2]sgks.Condition{left, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}})
	m := mustEnsemble(t, p, s, sgks.Sampling{Paths: 128, Quasi: true})
	if mean, variance := m.Mean().At(0, 0.5), m.Variance().At(0, 0.5); !(math.Abs(mean-0.5) < 1e-8 && math.Abs(variance-0.045) < 1e-8) {
		t.Errorf("mean %v and variance %v, want 0.5 and 0.045", mean, variance)
	}
}

func TestQuasiPathsAreBrownian(t *testing.T) {
	const n = 2048
	p, sampling := sgks.Problem{T: 3, Forcing: sgks.Profiles(math.Sin, math.Cos)}, sgks.Sampling{Seed: 2, Quasi: true}
	var end, other, short, leading [n]float64
	for k := range n {
		paths := sampling.Sample(p, k)
		end[k], other[k] = paths[0].At(3)/math.Sqrt(3), paths[1].At(3)/math.Sqrt(3)
		short[k] = (paths[0].At(1.001) - paths[0].At(1)) / math.Sqrt(0.001)
		leading[k] = paths[1].Coordinates(noise.Drift, 3, 1)[0]
	}
	for name, z := range map[string]float64{
		"variance of W(T)":                 (stat.Variance(end[:], nil) - 1) / math.Sqrt2,
		"variance of a short increment":    (stat.Variance(short[:], nil) - 1) / math.Sqrt2,
		"correlation of the two motions":   stat.Correlation(end[:], other[:], nil),
		"tenfold mean of a Sobol variable": 10 * stat.Mean(leading[:], nil),
	} {
		if z *= math.Sqrt(n); math.Abs(z) > 4 {
			t.Errorf("the %s is off by %.1f standard errors of Monte Carlo", name, z)
		}
	}
}

func TestEnsembleKeepsASmallDeviationOfALargeMean(t *testing.T) {
	p, s := smallEnsemble()
	p.Linear, p.Forcing, p.Initial = true, sgks.Uniform(0.1), func(float64) float64 { return 1e6 }
	for quasi, tolerance := range map[bool]float64{false: 4 * 0.1 / math.Sqrt(2*2000), true: 1e-8} {
		m := mustEnsemble(t, p, s, sgks.Sampling{Paths: 2000, Quasi: quasi})
		if mean, deviation := m.Mean().At(1, 1), math.Sqrt(m.Variance().At(1, 1)); !(math.Abs(mean-1e6) < 2*tolerance && math.Abs(deviation-0.1) < tolerance) {
			t.Errorf("Quasi %t: mean %v, deviation %v", quasi, mean, deviation)
		}
		for time := 0.0; time < 0.2; time += 0.01 {
			if least := slices.Min(m.Variance().Profile(time)); !(least >= 0) {
				t.Errorf("Quasi %t: a variance at t = %g is %g", quasi, time, least)
			}
		}
	}
}

func TestEnsembleWithoutNoiseIsTheDeterministicRun(t *testing.T) {
	p, s := smallEnsemble()
	p.Forcing = sgks.Forcing{}
	want, err := sgks.SolvePath(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	for paths, forcing := range map[int]sgks.Forcing{1: {}, 1e9: {}, 100: sgks.Uniform(0)} {
		p.Forcing = forcing
		m := mustEnsemble(t, p, s, sgks.Sampling{Paths: paths, Quasi: true})
		x := m.Mean().X()[5]
		if got := m.Mean().At(x, 1); math.Abs(got-want.At(x, 1)) > 1e-13 || m.Paths() != paths {
			t.Errorf("%d of %d paths give %v, want %v", m.Paths(), paths, got, want.At(x, 1))
		}
		if spread := m.Variance().At(x, 1) + m.MeanError().At(x, 1) + m.VarianceError().At(x, 1); spread != 0 {
			t.Errorf("%d paths have a spread of %g", paths, spread)
		}
	}
}

func TestEnsembleDoesNotDependOnWorkers(t *testing.T) {
	p, s := smallEnsemble()
	for _, quasi := range []bool{false, true} {
		sampling := sgks.Sampling{Paths: 900, First: 3, Quasi: quasi}
		s.Workers = 1
		want := mustEnsemble(t, p, s, sampling)
		for _, s.Workers = range []int{2, 3, 8} {
			if gap := momentsGap(mustEnsemble(t, p, s, sampling), want); gap != 0 {
				t.Errorf("%d workers differ from one by %g", s.Workers, gap)
			}
		}
	}
}

// The progress callback lets the test look at the heap while the ensemble runs.
func TestEnsembleMemoryDoesNotGrowWithPaths(t *testing.T) {
	p, s := smallEnsemble()
	var heap []uint64
	s.Workers, s.Progress = 1, func(at sgks.Progress) {
		if strings.Contains(at.Stage, "ensemble") && at.Fraction > 0.1+0.8*float64(len(heap)) {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, stats.HeapAlloc)
		}
	}
	mustEnsemble(t, p, s, sgks.Sampling{Paths: 1 << 14})
	if len(heap) != 2 || heap[1] > heap[0]+100e3 {
		t.Errorf("the heap after a tenth and after nine tenths of the paths holds %v bytes", heap)
	}
}

func TestEnsembleReportsProgressAndStops(t *testing.T) {
	p, s := smallEnsemble()
	var fractions []float64
	s.Progress = func(at sgks.Progress) {
		if strings.Contains(at.Stage, "ensemble") {
			fractions = append(fractions, at.Fraction)
		}
	}
	mustEnsemble(t, p, s, sgks.Sampling{Paths: 300})
	if len(fractions) < 2 || !slices.IsSorted(fractions) || fractions[0] != 0 || slices.Max(fractions) != 1 {
		t.Errorf("the progress was %v", fractions)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0.0
	s.Workers, s.Progress = 4, func(at sgks.Progress) {
		if last = at.Fraction; last > 0 && strings.Contains(at.Stage, "ensemble") {
			cancel()
		}
	}
	if m, err := sgks.Ensemble(ctx, p, s, sgks.Sampling{Paths: 500_000}); m != nil || !errors.Is(err, context.Canceled) || last > 0.5 {
		t.Errorf("after cancelling: %v, at %.2f of the work", err, last)
	}
}

func TestEnsembleRefusals(t *testing.T) {
	for cure, c := range map[string]struct {
		kind error
		edit func(*sgks.Problem, *sgks.Settings, *sgks.Sampling)
	}{
		"Sampling.Paths is 0":  {sgks.ErrInvalid, func(_ *sgks.Problem, _ *sgks.Settings, m *sgks.Sampling) { m.Paths = 0 }},
		"Sampling.First is -1": {sgks.ErrInvalid, func(_ *sgks.Problem, _ *sgks.Settings, m *sgks.Sampling) { m.First = -1 }},
		"past the last":        {sgks.ErrInvalid, func(_ *sgks.Problem, _ *sgks.Settings, m *sgks.Sampling) { m.First = math.MaxInt }},
		"Nu":                   {sgks.ErrInvalid, func(p *sgks.Problem, _ *sgks.Settings, _ *sgks.Sampling) { p.Nu = math.NaN() }},
		"Settings.Workers":     {sgks.ErrInvalid, func(_ *sgks.Problem, s *sgks.Settings, _ *sgks.Sampling) { s.Workers = -1 }},
		"Settings.Frames": {sgks.ErrTooLarge, func(_ *sgks.Problem, s *sgks.Settings, _ *sgks.Sampling) {
			s.Frames, s.TimeStep, s.MemoryLimit = 6000, 1.0/6000, 20<<20
		}},
		"shorter TimeStep": {sgks.ErrUnstable, func(p *sgks.Problem, _ *sgks.Settings, _ *sgks.Sampling) {
			p.Forcing = sgks.Profiles(func(x float64) float64 { return 200 * math.Sin(x) })
		}},
	} {
		p, s := smallEnsemble()
		sampling := sgks.Sampling{Paths: 2000}
		c.edit(&p, &s, &sampling)
		if m, err := sgks.Ensemble(t.Context(), p, s, sampling); m != nil || !errors.Is(err, c.kind) || !strings.Contains(err.Error(), cure) {
			t.Errorf("got %v, want %v naming %q", err, c.kind, cure)
		}
	}
}
