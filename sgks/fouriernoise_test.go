package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

func whiteNoise(sigma float64) func(float64) float64 { return func(float64) float64 { return sigma } }

func conservedNoise(sigma float64) func(float64) float64 {
	return func(k float64) float64 { return sigma * k }
}

// noisyRing is a periodic problem that is not yet chaotic at T.
func noisyRing(modes int, amplitude func(float64) float64) sgks.Problem {
	const a, b = -7.0, 25.0
	return sgks.Problem{Kappa: 1, Eta: 0.3, Nu: 1, A: a, B: b, T: 4, Forcing: sgks.FourierNoise(a, b, modes, amplitude),
		Initial: func(x float64) float64 { return 0.4 + math.Sin(2*math.Pi*x/(b-a)) }}
}

// asProfiles returns the same noise as functions that are no waves, by a margin far under any tolerance.
func asProfiles(p sgks.Problem) sgks.Problem {
	f, profiles := p.Forcing, make([]func(float64) float64, p.Forcing.Count())
	for j := range profiles {
		profiles[j] = func(x float64) float64 { return f.At(j, x) + 1e-9*math.Exp(math.Sin(2*math.Pi*x/(p.B-p.A))) }
	}
	p.Forcing = sgks.Profiles(profiles...)
	return p
}

// pathDistance returns the largest mean distance of the solutions on one seed, with two problems or settings.
func pathDistance(t *testing.T, p, q sgks.Problem, s, r sgks.Settings) float64 {
	t.Helper()
	f, err := sgks.SolvePath(t.Context(), p, s, p.Sample(5)...)
	if err != nil {
		t.Fatal(err)
	}
	g, err := sgks.SolvePath(t.Context(), q, r, q.Sample(5)...)
	if err != nil {
		t.Fatal(err)
	}
	x, worst := g.X(), 0.0
	for k := 1; k <= 6; k++ {
		u, v, sum := f.Sample(x, p.T*float64(k)/6), g.Sample(x, p.T*float64(k)/6), 0.0
		for i := range u {
			sum += math.Abs(u[i] - v[i])
		}
		worst = max(worst, sum/float64(len(u)))
	}
	return worst
}

func TestFourierNoiseHasTheExactLinearVariance(t *testing.T) {
	for name, c := range map[string]struct {
		modes     int
		amplitude func(float64) float64
		kappa, nu float64
		quasi     bool
	}{
		"white, in thousands of modes": {2000, whiteNoise(0.3), 1, 1, false},
		"conserved":                    {30, conservedNoise(0.2), 1, 1, true},
		"conserved, with diffusion":    {10, conservedNoise(1), -1, 0, false},
		"coloured, in two modes":       {2, func(k float64) float64 { return 1 / (1 + k*k) }, 0.2, 1, false},
	} {
		t.Run(name, func(t *testing.T) {
			p := noisyRing(c.modes, c.amplitude)
			p.Linear, p.Kappa, p.Nu = true, c.kappa, c.nu
			const paths = 96
			m, err := sgks.Ensemble(t.Context(), p, sgks.Settings{Frames: 6}, sgks.Sampling{Paths: paths, Seed: 1, Quasi: c.quasi})
			if err != nil {
				t.Fatal(err)
			}
			for _, at := range []float64{p.T / 6, p.T} {
				// The mean over x of the variance sums independent χ² laws, one for each function.
				var want, spread float64
				for j := range 2*c.modes + 1 {
					k := 2 * math.Pi * float64((j+1)/2) / (p.B - p.A)
					rate, memory := 2*k*k*(p.Kappa-p.Nu*k*k), at
					if j > 0 {
						memory = math.Expm1(rate*at) / rate
					}
					share := c.amplitude(k) * c.amplitude(k) * memory / (p.B - p.A)
					want, spread = want+share, spread+2*share*share/(paths-1)
				}
				got, profile := 0.0, m.Variance().Profile(at)
				for _, v := range profile[1:] {
					got += v / float64(len(profile)-1)
				}
				if math.Abs(got-want) > 4*math.Sqrt(spread) {
					t.Errorf("t = %.3g: the variance is %.5g, not %.5g ± %.2g", at, got, want, math.Sqrt(spread))
				}
			}
		})
	}
}

// The general method projects each profile by quadrature, and shares no formula with that for waves.
func TestFourierNoiseAgreesWithItsProfiles(t *testing.T) {
	clamped := [2]sgks.Condition{{U: 1}, {Ux: 1}}
	noisy := [2]sgks.Condition{{U: 1, Noise: []float64{0.1, 0, 0.2}, Value: math.Sin}, {Uxx: 1}}
	for name, boundary := range map[string]sgks.Boundary{"periodic": sgks.Periodic(), "pinned": sgks.Pinned(), "Robin": sgks.Robin(clamped, noisy)} {
		for _, modes := range []int{1, 12} {
			t.Run(fmt.Sprint(name, modes), func(t *testing.T) {
				p, s := noisyRing(modes, whiteNoise(0.5)), sgks.Settings{Points: 64, TimeStep: 4.0 / 600}
				p.Boundary = boundary
				if d := pathDistance(t, p, asProfiles(p), s, s); d > 2e-5 {
					t.Errorf("the solutions differ by %.2g", d)
				}
			})
		}
	}
}

func TestFourierNoiseIsTheSameAtAnyResolution(t *testing.T) {
	for name, c := range map[string]struct {
		problem   sgks.Problem
		boundary  sgks.Boundary
		tolerance float64
	}{
		"white":     {noisyRing(3000, whiteNoise(0.3)), sgks.Periodic(), 1e-3},
		"conserved": {noisyRing(100, conservedNoise(0.3)), sgks.Periodic(), 2e-3},
		"pinned":    {noisyRing(12, whiteNoise(0.3)), sgks.Pinned(), 2e-3},
	} {
		t.Run(name, func(t *testing.T) {
			p, fine := c.problem, sgks.Settings{Points: 768, TimeStep: c.problem.T / 4800, Frames: 6}
			if p.Boundary = c.boundary; name == "pinned" {
				fine.Points = 128
			}
			if d := pathDistance(t, p, p, sgks.Settings{Tolerance: c.tolerance}, fine); d > c.tolerance {
				t.Errorf("the solution is off by %.2g, and the tolerance is %g", d, c.tolerance)
			}
		})
	}
}

func TestFourierNoiseHasALooseDefaultTolerance(t *testing.T) {
	p := noisyRing(500, whiteNoise(0.3))
	f, err := sgks.SolvePath(t.Context(), p, sgks.Settings{}, p.Sample(1)...)
	if err != nil {
		t.Fatal(err)
	}
	m, err := sgks.Ensemble(t.Context(), p, sgks.Settings{}, sgks.Sampling{Paths: 4})
	if err != nil {
		t.Fatal(err)
	}
	// The solution is of size 1 or a little less.
	if got := f.Settings().Tolerance; got != 0.005 && got != 0.01 || m.Settings().Tolerance != got {
		t.Errorf("the default tolerances are %g and %g", got, m.Settings().Tolerance)
	}
}

// A grid of 32 intervals holds 15 waves. It must not mistake the shorter ones for those.
func TestFourierNoiseIsNotAliasedByDifferences(t *testing.T) {
	s := sgks.Settings{Scheme: sgks.FiniteDifference, Points: 32, TimeStep: 0.01, Frames: 6}
	if d := pathDistance(t, noisyRing(15, whiteNoise(0.3)), noisyRing(100, whiteNoise(0.3)), s, s); d > 1e-12 {
		t.Errorf("waves that the grid cannot hold move the solution by %.2g", d)
	}
}

func TestSolveTakesFourierNoise(t *testing.T) {
	const modes, sigma = 1000, 0.3
	p := noisyRing(modes, whiteNoise(sigma))
	p.Linear, p.Kappa = true, -1
	sol, err := sgks.Solve(t.Context(), p, sgks.Settings{Tolerance: 0.01, Frames: 6})
	if err != nil {
		t.Fatal(err)
	}
	want := sigma * sigma * p.T / (p.B - p.A)
	for j := 1.0; j <= modes; j++ {
		k := 2 * math.Pi * j / (p.B - p.A)
		rate := 2 * k * k * (p.Kappa - p.Nu*k*k)
		want += 2 * sigma * sigma * math.Expm1(rate*p.T) / rate / (p.B - p.A)
	}
	if got, bar := sol.Variance().At(1, p.T), sol.VarianceError().At(1, p.T); math.Abs(got-want) > 4*bar || bar > want/4 {
		t.Errorf("the variance is %.4g ± %.2g, want %.4g", got, bar, want)
	}
}

func TestFourierNoiseDoesNotDependOnWorkers(t *testing.T) {
	var variances [2][]float64
	for i := range variances {
		m, err := sgks.Ensemble(t.Context(), noisyRing(40, conservedNoise(0.3)), sgks.Settings{Workers: 1 + 2*i}, sgks.Sampling{Paths: 40, Quasi: true})
		if err != nil {
			t.Fatal(err)
		}
		variances[i] = m.Variance().Profile(4)
	}
	if !slices.Equal(variances[0], variances[1]) {
		t.Error("one worker and three give other bits")
	}
}

func TestFourierNoiseRefusesBadArguments(t *testing.T) {
	for cause, f := range map[string]sgks.Forcing{
		"interval":    sgks.FourierNoise(1, 1, 4, whiteNoise(1)),
		"-1 modes":    sgks.FourierNoise(0, 1, -1, whiteNoise(1)),
		"99999 modes": sgks.FourierNoise(0, 1, 99999, whiteNoise(1)),
		"nil":         sgks.FourierNoise(0, 1, 4, nil).Scale(2),
		"k = 0":       sgks.FourierNoise(0, 1, 4, func(k float64) float64 { return 1 / k }),
	} {
		p := noisyRing(0, whiteNoise(1))
		p.Forcing = f
		if _, err := sgks.SolvePath(t.Context(), p, sgks.Settings{}, p.Sample(1)...); !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}

func TestTooManyNoisesBetweenWallsAreRefused(t *testing.T) {
	wall := [2]sgks.Condition{{U: 1}, {Ux: 1}}
	p := sgks.Problem{Kappa: 0.1, Nu: 0.02, B: 20, T: 1, Boundary: sgks.Robin(wall, wall), Initial: func(float64) float64 { return 0 },
		Forcing: sgks.FourierNoise(0, 20, 16384, func(float64) float64 { return 0.1 })}
	_, err := sgks.Solve(t.Context(), p, sgks.Settings{})
	fdFails(t, "16,384 modes", err, sgks.ErrTooLarge, "MemoryLimit")
}
