package timestep

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

// ring is an equation on [0, 2π] with T = 1, forced by the waves.
func ring(kappa, eta, nu float64, initial func(float64) float64, waves ...pde.Wave) *pde.Equation {
	eq := &pde.Equation{Kappa: kappa, Eta: eta, Nu: nu, B: 2 * math.Pi, T: 1, Initial: pde.Own(initial), Waves: waves}
	for _, w := range waves {
		eq.Sigma = append(eq.Sigma, pde.Own(w.At))
	}
	return eq
}

// final returns the Fourier modes at T of the solution on each path. A system for paths has Harmonics.
func final(t *testing.T, eq *pde.Equation, forPaths bool, points, steps int, paths ...[]noise.Path) (last []float64, err error) {
	t.Helper()
	system, err := spectral.New(t.Context(), eq, points, forPaths, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	integrator, err := NewIntegrator(t.Context(), system, NewSchedule(eq.T, steps, 6))
	if err != nil {
		t.Fatal(err)
	}
	solver, err := NewPaths(t.Context(), integrator, 1e-7)
	if err != nil {
		t.Fatal(err)
	}
	if _, err = solver.Run(t.Context(), paths, nil, Unlimited, func(_ int, rows []float64) bool { last = slices.Clone(rows); return true }); err == nil {
		solver.View.Complete(last, eq.T, paths)
	}
	return last, err
}

// By Cole and Hopf, u = −2φ_x/φ with φ = 1 + r·cos x and r = e^{−t}/2 solves u_t + u u_x = u_xx.
// Its first mode is 4·(1 − √(1 − r²))/r·sin x.
func TestFourthOrderOnBurgersEquation(t *testing.T) {
	eq, r := ring(-1, 0, 0, func(x float64) float64 { return 2 * math.Sin(x) / (2 + math.Cos(x)) }), 0.5/math.E
	var errs []float64
	for _, steps := range []int{24, 48} {
		row, err := final(t, eq, true, 64, steps, nil)
		if err != nil {
			t.Fatal(err)
		}
		errs = append(errs, math.Abs(-row[3]-4*(1-math.Sqrt(1-r*r))/r))
	}
	if order := math.Log2(errs[0] / errs[1]); math.Abs(order-4) > 0.3 || errs[1] > 1e-7 {
		t.Errorf("the errors %.2g have the order %.2f", errs, order)
	}
}

// Each mode is an Ornstein-Uhlenbeck process, which a fine Riemann-Stieltjes sum gives too.
func TestLinearModesFollowThePathWithinTheSteps(t *testing.T) {
	waves := []pde.Wave{{Amplitude: 1, K: 1}, {Amplitude: -1i, K: 3}, {Amplitude: 1 + 1i, K: 6}}
	eq, path := ring(1, 0.5, 0.5, func(float64) float64 { return 0 }, waves...), []noise.Path{noise.Sample(1, 1), noise.Sample(2, 1), noise.Sample(3, 1)}
	eq.Linear = true
	want := make([]complex128, len(waves))
	for j, w := range waves {
		const n = 600 << 6
		rate, before := complex(w.K*w.K*(eq.Kappa-eq.Nu*w.K*w.K), eq.Eta*w.K*w.K*w.K), 0.0
		for i := 1.0; i <= n; i++ {
			now := path[j].At(i / n)
			want[j], before = want[j]+w.Amplitude*cmplx.Exp(rate*complex(1-(i-0.5)/n, 0))*complex(now-before, 0), now
		}
	}
	for _, forPaths := range []bool{false, true} {
		row, err := final(t, eq, forPaths, 16, 120, path)
		if err != nil {
			t.Fatal(err)
		}
		for j, w := range waves {
			// The shortest wave forgets in a fifth of a step, and is of size 0.04. The sum is good to 2e-4.
			if got := complex(row[2*int(w.K)], row[2*int(w.K)+1]); cmplx.Abs(got-want[j]) > 6e-4 {
				t.Errorf("forPaths %v, k = %g: got %v, want %v", forPaths, w.K, got, want[j])
			}
		}
	}
}

// Unpaired waves have a subgrid flux, which the two forms of the noise find in different ways.
func TestHarmonicsAgreeWithChannels(t *testing.T) {
	eq := ring(0.5, 0.1, 0.1, math.Sin, pde.Wave{Amplitude: 1, K: 1}, pde.Wave{Amplitude: 0.5}, pde.Wave{Amplitude: 1 - 1i, K: 2}, pde.Wave{Amplitude: 1, K: 40})
	paths := make([][]noise.Path, 5)
	for i := range 4 * len(paths) {
		paths[i/4] = append(paths[i/4], noise.Sample(uint64(i), 1))
	}
	var rows [3][]float64
	for i, some := range [][][]noise.Path{paths, paths, paths[4:]} {
		var err error
		if rows[i], err = final(t, eq, i > 0, 48, 150, some...); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.EqualFunc(rows[0], rows[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("channels give %.7f, and harmonics %.7f", rows[0][:10], rows[1][:10])
	}
	if !slices.Equal(rows[2], rows[1][4*48:]) {
		t.Error("a path alone has other bits than among others")
	}
}

// Without damping, the method is the classical Runge-Kutta one, stable up to |khu| = 2√2.
func TestStableSpeedIsThatOfRungeKutta(t *testing.T) {
	eq := ring(0, 0, 0, math.Sin)
	if got, want := StableSpeed(eq, 64, 1e-3), 2*math.Sqrt2/(32*1e-3); got > want*1.001 || got < want/1.06 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestRetryHalvesTheStepOfARunThatBlowsUp(t *testing.T) {
	eq, steps := ring(-0.01, 0, 0, func(x float64) float64 { return 20 * math.Sin(x) }), 0
	run := func(halvings int) error {
		steps = 6 << halvings
		_, err := final(t, eq, true, 16, steps, nil)
		return err
	}
	if err := Retry(0, run); !errors.Is(err, pde.ErrUnstable) {
		t.Errorf("six steps give %v", err)
	}
	if err := Retry(10, run); err != nil || steps < 24 || steps > 384 {
		t.Errorf("got %v with %d steps", err, steps)
	}
}
