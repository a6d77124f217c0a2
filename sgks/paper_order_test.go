package sgks_test

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// fdOrder checks that errors fall at an order, when each has half the spacing or step of the last.
func fdOrder(t *testing.T, order float64, errs ...float64) {
	t.Helper()
	t.Logf("errors %.3g", errs)
	for i := 1; i < len(errs); i++ {
		if got := math.Log2(errs[i-1] / errs[i]); !(math.Abs(got-order) <= 0.2) {
			t.Errorf("the errors %.3g fall at order %.2f, want %g", errs, got, order)
		}
	}
}

// fdGap returns the largest distance between two functions at time t, at 21 even points.
func fdGap(p sgks.Problem, t float64, u, v func(x, t float64) float64) (largest float64) {
	for k := range 21 {
		x := p.A + (p.B-p.A)*float64(k)/20
		largest = max(largest, math.Abs(u(x, t)-v(x, t)))
	}
	return largest
}

// fdPathErrors returns the errors of SolvePath at T on three grids, each twice as fine as the last.
func fdPathErrors(t *testing.T, p sgks.Problem, points int, exact func(x, t float64) float64, paths ...noise.Path) (errs []float64) {
	for level := range 3 {
		s := fdSettings(points << level)
		s.Frames = 6
		errs = append(errs, fdGap(p, p.T, fdSolvePath(t, p, s, paths...).At, exact))
	}
	return errs
}

// tanhWave returns a polynomial in tanh(k(x − ct)) and its first two derivatives in x.
func tanhWave(k, c float64, a [4]float64) func(x, t float64) [3]float64 {
	return func(x, t float64) [3]float64 {
		h := math.Tanh(k * (x - c*t))
		slope, first := k*(1-h*h), a[1]+h*(2*a[2]+3*h*a[3])
		return [3]float64{a[0] + h*(a[1]+h*(a[2]+h*a[3])), first * slope, slope * ((2*a[2]+6*h*a[3])*slope - 2*k*h*first)}
	}
}

// coleHopf returns a periodic Burgers problem and its solution without noise.
func coleHopf() (sgks.Problem, func(x, t float64) float64) {
	const viscosity = 0.3
	v := func(x, t float64) float64 {
		a := 0.5 * math.Exp(-viscosity*t)
		return 2 * viscosity * a * math.Sin(x) / (1 + a*math.Cos(x))
	}
	return sgks.Problem{Kappa: -viscosity, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return v(x, 0) }}, v
}

func TestPaperOrderInSpacePeriodic(t *testing.T) {
	pulse := tanhWave(-0.5, 2, [4]float64{11, 15, -15, -15})
	burgers, decay := coleHopf()
	for name, c := range map[string]struct {
		p      sgks.Problem
		v      func(x, t float64) float64
		points int
	}{
		"Burgers": {burgers, decay, 20},
		"pulse": {sgks.Problem{Kappa: 1, Eta: 4, Nu: 1, A: -20, B: 20, T: 0.2, Initial: func(x float64) float64 { return pulse(x, 0)[0] }},
			func(x, t float64) float64 { return pulse(x, t)[0] }, 100},
	} {
		t.Run(name, func(t *testing.T) {
			path := noise.FromCosine(c.p.T, []float64{1.2, -0.7, 0.9})
			c.p.Forcing = sgks.Uniform(0.8)
			exact := func(x, t float64) float64 { return c.v(x-0.8*path.Integral(t), t) + 0.8*path.At(t) }
			fdOrder(t, 2, fdPathErrors(t, c.p, c.points, exact, path)...)
		})
	}
}

// The exact solution is the front, carried along by the noise. The boundary data are read from it.
func TestPaperOrderInSpaceRobin(t *testing.T) {
	const sigma, speed = 0.8, 0.5
	root := math.Sqrt(11.0 / 19)
	front := tanhWave(root/2, speed, [4]float64{speed, -9 * 15 * root / 19, 0, 11 * 15 * root / 19})
	path := noise.FromCosine(0.3, []float64{1.2, -0.7, 0.9})
	v := func(x, t float64) [3]float64 { return front(x-sigma*path.Integral(t), t) }
	end := func(x float64, factors [2][3]float64) (conditions [2]sgks.Condition) {
		for i, f := range factors {
			conditions[i] = sgks.Condition{U: f[0], Ux: f[1], Uxx: f[2], Noise: []float64{f[0] * sigma}, Value: func(t float64) float64 {
				d := v(x, t)
				return f[0]*d[0] + f[1]*d[1] + f[2]*d[2]
			}}
		}
		return conditions
	}
	for name, c := range map[string][2][2][3]float64{
		"u and u_x":       {{{1, 0, 0}, {0, 1, 0}}, {{0, 1, 0}, {1, 0, 0}}},
		"as in (35)-(38)": {{{1, 2, 0}, {3, -1, 0}}, {{1, 1, 0}, {1e-6, -2e-6, 0}}},
		"u and u_xx":      {{{1, 0, 0}, {0, 0, 1}}, {{1, 0, 0}, {0, 0, 1}}},
		"u_x and u_xx":    {{{0, 1, 0}, {0, 0, 1}}, {{0, 1, 0}, {0, 0, 1}}},
		"all three":       {{{1, -0.5, 0.1}, {0, 1, -1}}, {{1, 0.5, 0}, {0.2, 1, 1}}},
	} {
		t.Run(name, func(t *testing.T) {
			p := sgks.Problem{Kappa: 1, Nu: 1, A: -3, B: 5, T: 0.3, Initial: func(x float64) float64 { return v(x, 0)[0] },
				Forcing: sgks.Uniform(sigma), Boundary: sgks.Robin(end(-3, c[0]), end(5, c[1]))}
			fdOrder(t, 2, fdPathErrors(t, p, 20, func(x, t float64) float64 { return v(x, t)[0] + sigma*path.At(t) }, path)...)
		})
	}
}

func TestPaperOrderInSpacePinned(t *testing.T) {
	var xi, errs []float64
	for _, row := range readTable(t, "xi.csv") {
		xi = append(xi, row["xi"])
	}
	for _, points := range []int{100, 200, 400} {
		largest, mean := tableGap(t, fdSolvePath(t, sgks.TestProblem(4), fdSettings(points), noise.FromCosine(3, xi)), 4, "paths.csv", "u")
		t.Logf("%d intervals: largest error %.2g, mean error %.2g", points, largest, mean)
		errs = append(errs, largest)
	}
	fdOrder(t, 2, errs...)
}

// With σ(A) ≠ σ(B), a linear profile u = σ(x)W meets the pinned conditions and the linear equation.
func TestPaperPinnedWithAJump(t *testing.T) {
	p, path := sgks.TestProblem(4), noise.Sample(3, 3)
	sigma := func(x float64) float64 { return 1 + x/10 }
	p.Linear, p.Forcing, p.Initial = true, sgks.Profiles(sigma), func(float64) float64 { return 0 }
	u := fdSolvePath(t, p, sgks.PaperSettings(), path)
	if gap := fdGap(p, 2, u.At, func(x, t float64) float64 { return sigma(x) * path.At(t) }); !(gap < 1e-11) {
		t.Errorf("the path is off by %g", gap)
	}
	first := fdSolve(t, p, sgks.PaperSettings()).Coefficient(1)
	if gap := fdGap(p, 2, first.At, func(x, t float64) float64 { return sigma(x) * t / math.Sqrt(3) }); !(gap < 1e-11) {
		t.Errorf("the first coefficient is off by %g", gap)
	}
}

// The two schemes share no discretisation, so that they agree only if both read the problem alike.
func TestPaperGridsTendToTheSpectralSolution(t *testing.T) {
	ring, jump := twoNoiseProblem("periodic"), twoNoiseProblem("pinned")
	ring.Initial = func(x float64) float64 { return 0.3 * math.Sin(math.Pi*x/10) }
	ring.Forcing = sgks.Profiles(ring.Initial, func(x float64) float64 { return math.Cos(math.Pi * x / 5) })
	jump.Forcing = sgks.Profiles(func(x float64) float64 { return math.Exp(-x / 10) }, math.Cos)
	for name, p := range map[string]sgks.Problem{"periodic": ring, "jump": jump, "Robin": twoNoiseProblem("Robin")} {
		t.Run(name, func(t *testing.T) {
			paths := []noise.Path{noise.FromCosine(1, []float64{0.8, -1.1}), noise.FromCosine(1, []float64{-0.5, 1.3})}
			exact := fdSolvePath(t, p, sgks.Settings{Points: 96, TimeStep: 1e-3}, paths...)
			fdOrder(t, 2, fdPathErrors(t, p, 100, exact.At, paths...)...)
		})
	}
}

// The corrector is of order 3, but the error of the one Euler step is of order 2 and stays.
// Starting from rest takes that error away.
func TestPaperOrderInTime(t *testing.T) {
	moving, _ := coleHopf()
	moving.Forcing = sgks.Profiles(func(x float64) float64 { return 0.1 + 0.05*math.Sin(x) })
	resting := moving
	resting.Initial, resting.Forcing = func(float64) float64 { return 0 }, sgks.Profiles(math.Sin)
	for name, c := range map[string]struct {
		order float64
		solve func(s sgks.Settings) *sgks.Field
	}{
		"mean":        {2, func(s sgks.Settings) *sgks.Field { return fdSolve(t, moving, s).Mean() }},
		"coefficient": {2, func(s sgks.Settings) *sgks.Field { return fdSolve(t, moving, s).Coefficient(1) }},
		"path": {2, func(s sgks.Settings) *sgks.Field {
			return fdSolvePath(t, moving, s, noise.FromCosine(1, []float64{1, 1}))
		}},
		"from rest": {3, func(s sgks.Settings) *sgks.Field {
			return fdSolvePath(t, resting, s, noise.FromCosine(1, []float64{1, -math.Sqrt(0.5)}))
		}},
	} {
		at := func(steps float64) *sgks.Field {
			s := fdSettings(20)
			s.TimeStep, s.Truncation = 1/steps, chaos.TotalOrder(2, 2)
			return c.solve(s)
		}
		var errs []float64
		for limit, steps := at(15360), 120.0; steps <= 480; steps *= 2 {
			errs = append(errs, fdGap(moving, 1, at(steps).At, limit.At))
		}
		t.Run(name, func(t *testing.T) { fdOrder(t, c.order, errs...) })
	}
}
