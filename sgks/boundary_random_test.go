package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func sinW(_ float64, w []float64) float64 { return math.Sin(w[0]) }

// duhamel returns the solution at time t of the linear problem on [0, 1] that starts from 0, with
// u(0) = g, and u(1) and any u_xx zero at the ends. With rates λ_n, it is
// g(t)(1 − x) − Σ 2/(nπ)·sin nπx·∫e^{−λ_n(t − s)} dg(s), here for g linear on very short intervals.
func duhamel(p sgks.Problem, g func(t float64) float64, t float64) func(x, _ float64) float64 {
	const cells, modes = 100_000, 300
	values := make([]float64, cells+1)
	for i := range values {
		values[i] = g(t * float64(i) / cells)
	}
	var memory [modes + 1]float64
	for n := 1; n <= modes; n++ {
		k := float64(n) * math.Pi
		z := k * k * (p.Nu*k*k - p.Kappa) * t / cells
		decay := math.Exp(-z)
		for i, weight := cells, -math.Expm1(-z)/z; i > 0 && weight > 1e-17; i, weight = i-1, weight*decay {
			memory[n] += 2 / k * weight * (values[i] - values[i-1])
		}
	}
	return func(x, _ float64) float64 {
		u := values[cells] * (1 - x)
		for n, size := range memory {
			u -= size * math.Sin(float64(n)*math.Pi*x)
		}
		return u
	}
}

func TestRandomDataMatchesDuhamel(t *testing.T) {
	data := func(t float64, w []float64) float64 { return math.Sin(3*w[0]) + t*w[1]*w[1] }
	left := sgks.Condition{U: 1, Random: data, Noise: make([]float64, 2)}
	type end = [2]sgks.Condition
	for name, c := range map[string]struct {
		p         sgks.Problem
		tolerance float64
	}{
		"heat":   {sgks.Problem{Kappa: -2, Boundary: sgks.Robin(end{left}, end{{U: 1}})}, 3e-4},
		"hinged": {sgks.Problem{Kappa: 0.01, Nu: 0.002, Boundary: sgks.Robin(end{left, {Uxx: 1}}, end{{U: 1}, {Uxx: 1}})}, 3e-4},
	} {
		p := c.p
		p.Linear, p.B, p.T, p.Initial = true, 1, 0.5, func(float64) float64 { return 0 }
		paths := p.Sample(1)
		u := fdSolvePath(t, p, sgks.Settings{Tolerance: c.tolerance}, paths...)
		for _, at := range []float64{0.1234, p.T} { // the first lies between two frames
			exact := duhamel(p, func(t float64) float64 { return data(t, []float64{paths[0].At(t), paths[1].At(t)}) }, at)
			gap := 0.0
			for i, value := range u.Profile(at) {
				gap += math.Abs(value-exact(u.X()[i], at)) / float64(len(u.X()))
			}
			checkReal(t, fmt.Sprintf("%s: the error at t = %g", name, at), gap, 0, c.tolerance)
			checkReal(t, name+": the boundary value", u.At(0, at), exact(0, at), 1e-10)
		}
	}
}

// wallProblem is test problem 4 on a shorter domain, with u and u_x given at each end.
func wallProblem(left sgks.Condition) sgks.Problem {
	return sgks.Problem{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: 6, T: 1, Initial: func(x float64) float64 { return math.Pow(math.Sin(math.Pi*x/6), 2) },
		Forcing: sgks.Uniform(0.3), Boundary: sgks.Robin([2]sgks.Condition{left, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}})}
}

func TestAffineRandomDataIsValueAndNoise(t *testing.T) {
	const tolerance = 2e-5
	s, path := sgks.Settings{Tolerance: tolerance}, noise.Sample(2, 1)
	want := fdSolvePath(t, wallProblem(sgks.Condition{U: 1, Value: func(t float64) float64 { return 0.1 - t }, Noise: []float64{0.7}}), s, path)
	got := fdSolvePath(t, wallProblem(sgks.Condition{U: 1, Value: func(float64) float64 { return -0.4 }, Noise: []float64{0.2},
		Random: func(t float64, w []float64) float64 { return 0.5 - t + 0.5*w[0] }}), s, path)
	checkReal(t, "the difference", meanGap(got, want.At), 0, tolerance)
}

// The two schemes share no numerics, and the differences are of second order.
func TestFiniteDifferencesConvergeToRandomData(t *testing.T) {
	p, path := wallProblem(sgks.Condition{U: 1, Random: sinW}), noise.Sample(3, 1).Truncate(noise.Cosine, 12)
	u := fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-6}, path)
	coarse, fine := meanGap(fdSolvePath(t, p, fdSettings(60), path), u.At), meanGap(fdSolvePath(t, p, fdSettings(120), path), u.At)
	checkReal(t, fmt.Sprintf("the order of the errors %.2g and %.2g", coarse, fine), math.Log2(coarse/fine), 2, 0.2)
}

// E cos W = e^{−t/2}, and u_t = −u_xxxx/2 has the solution e^{−t/2}·cos x.
func TestEnsembleWithRandomData(t *testing.T) {
	cosW := func(_ float64, w []float64) float64 { return math.Cos(w[0]) }
	p := sgks.Problem{Nu: 0.5, Linear: true, B: math.Pi / 2, T: 1, Initial: math.Cos,
		Boundary: sgks.Robin([2]sgks.Condition{{U: 1, Random: cosW}, {Uxx: -1, Random: cosW}}, [2]sgks.Condition{{U: 1}, {Uxx: 1}})}
	m, err := sgks.Ensemble(t.Context(), p, sgks.Settings{Tolerance: 2e-3, Frames: 6}, sgks.Sampling{Paths: 1024, Seed: 1, Quasi: true})
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range []float64{0, 0.4, 1} {
		checkReal(t, "the mean", m.Mean().At(x, 1), math.Exp(-0.5)*math.Cos(x), 4*m.MeanError().At(x, 1))
		checkReal(t, "its standard error", m.MeanError().At(x, 1), 0, 0.01)
	}
	checkReal(t, "the variance at the wall", m.Variance().At(0, 1), math.Pow(1-1/math.E, 2)/2, 4*m.VarianceError().At(0, 1))
}

func TestRandomDataRefusals(t *testing.T) {
	refused := func(err error, says string) {
		t.Helper()
		if !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want ErrInvalid with %q", err, says)
		}
	}
	for _, s := range []sgks.Settings{sgks.PaperSettings(), {Truncation: chaos.TotalOrder(2, 2)}} {
		_, err := sgks.Solve(t.Context(), wallProblem(sgks.Condition{U: 1, Random: sinW}), s)
		refused(err, "SolvePath or Ensemble")
	}
	steep := noise.FromCosine(1, []float64{9})
	for _, c := range []struct {
		says   string
		random func(float64, []float64) float64
	}{
		{"zeros in the condition's Noise", func(_ float64, w []float64) float64 { return w[1] }},
		{"not always finite", func(_ float64, w []float64) float64 { return math.Log(w[0]) }},
		{"not always finite", func(_ float64, w []float64) float64 { return math.Sqrt(8 - w[0]) }},
	} {
		for _, s := range []sgks.Settings{{}, fdSettings(30)} {
			_, err := sgks.SolvePath(t.Context(), wallProblem(sgks.Condition{U: 1, Random: c.random}), s, steep)
			refused(err, c.says)
		}
	}
}

func TestEnsemblesOfOtherRandomDataDoNotMerge(t *testing.T) {
	part := func(first int, random func(float64, []float64) float64) *sgks.Moments {
		return mustEnsemble(t, wallProblem(sgks.Condition{U: 1, Random: random}), sgks.Settings{Points: 16, TimeStep: 0.02}, sgks.Sampling{First: first, Paths: 4})
	}
	one := part(0, sinW)
	succeed(one.Merge(part(4, sinW)))
	_, err := one.Merge(part(4, func(t float64, w []float64) float64 { return sinW(t, w) + max(0, w[0]-3) }))
	fdFails(t, "Merge", err, sgks.ErrInvalid, "the boundary")
}
