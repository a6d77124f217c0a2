package fd

import (
	"context"
	"math"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

func constant(c float64) func(float64) float64 { return func(float64) float64 { return c } }

// sample returns a problem with the paper's coefficients and a periodic start.
func sample(ends pde.Ends) *pde.Equation {
	return &pde.Equation{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: 20, T: 3, Ends: ends, Sigma: []pde.Profile{pde.Own(constant(1))},
		Initial: pde.Own(func(x float64) float64 { return 0.3 * math.Sin(math.Pi*x/10) })}
}

func options(points int, step float64) Options {
	return Options{Points: points, Step: step, Memory: 1 << 30}
}

func TestOnlyForcedTermsGetRows(t *testing.T) {
	quiet, linear := sample(pde.Pinned), sample(pde.Pinned)
	quiet.Sigma, linear.Linear = append(quiet.Sigma, pde.Own(constant(0))), true
	for name, c := range map[string]struct {
		eq   *pde.Equation
		set  chaos.Set
		rows int
	}{
		"(85)":              {sample(pde.Pinned), chaos.Paper(), 41},
		"total order":       {sample(pde.Pinned), chaos.TotalOrder(3, 4), 35},
		"a noise of size 0": {quiet, chaos.TotalOrder(4, 3), 10},
		"linear":            {linear, chaos.TotalOrder(3, 4), 4},
		"out of order":      {sample(pde.Pinned), chaos.NewSet(chaos.Index{4}, chaos.Index{0, 2}, chaos.Index{2}, chaos.Index{1}), 4},
	} {
		g, _ := newGrid(c.eq, 20)
		if terms, err := newTerms(t.Context(), g, c.set, 1<<30); err != nil || len(terms.position) != c.rows {
			t.Errorf("%s: got %+v, %v, want %d rows", name, terms, err, c.rows)
		}
	}
}

func TestTimeLoopAllocatesNothing(t *testing.T) {
	eq, paths := sample(pde.Robin), [][]noise.Path{{noise.Sample(1, 3)}}
	eq.T = 0.06
	for c := range eq.Conditions {
		eq.Conditions[c] = pde.Condition{U: float64(c % 2), Ux: 1, Value: pde.Own(math.Sin), Noise: []float64{1}}
	}
	set := chaos.TotalOrder(5, 4)
	for name, run := range map[string]func(Options) (*trajectory.Trajectory, float64, error){
		"chaos": func(o Options) (*trajectory.Trajectory, float64, error) {
			return Chaos(t.Context(), eq, o, noise.Haar, set)
		},
		"paths": func(o Options) (*trajectory.Trajectory, float64, error) { return Paths(t.Context(), eq, o, paths) },
	} {
		count := func(steps float64) float64 {
			o := options(100, eq.T/steps)
			o.Frames, o.Workers = 6, 2
			return testing.AllocsPerRun(1, func() {
				if _, _, err := run(o); err != nil {
					t.Fatal(err)
				}
			})
		}
		if few, many := count(12), count(120); many > few+20 {
			t.Errorf("%s: %g allocations in 12 steps, and %g in 120", name, few, many)
		}
	}
}

func TestFramesHoldTheSixths(t *testing.T) {
	for _, frames := range []int{0, 1, 7, 50, 10_000} {
		eq, o := sample(pde.Periodic), options(20, 0.0071)
		eq.T, o.Frames = 1.7, frames
		tr, step, err := Paths(t.Context(), eq, o, nil)
		if err != nil || step > o.Step || step < 0.97*o.Step {
			t.Fatalf("step %g, error %v", step, err)
		}
		n := len(tr.Times) - 1
		if n%6 != 0 || tr.Times[n] != eq.T || len(slices.Compact(slices.Sorted(slices.Values(tr.Times)))) != n+1 {
			t.Fatalf("%d frames: times %v", frames, tr.Times)
		}
		for k := range 7 {
			if got := tr.Times[k*n/6]; math.Abs(got-eq.T*float64(k)/6) > 1e-15 {
				t.Errorf("%d frames: sixth %d is at %g", frames, k, got)
			}
		}
	}
}

func TestSamplerIsExactForCubics(t *testing.T) {
	f := func(x float64) float64 { return 1 + x*(2-x*(3-x)) }
	x, points := pde.Evenly(-1, 2, 7), []float64{-1, -0.9, 0.123, 1.3, 1.99, 2}
	rows, got := make([]float64, 2*len(x)), make([]float64, 2*len(points))
	for k := range x {
		rows[len(x)+k] = f(x[k])
	}
	trajectory.Nodal(x).Sampler(points)(got, rows, 2)
	for i, p := range points {
		if got[i] != 0 || math.Abs(got[len(points)+i]-f(p)) > 1e-13 {
			t.Errorf("at %g: got %g and %g, want 0 and %g", p, got[i], got[len(points)+i], f(p))
		}
	}
}

func BenchmarkChaos(b *testing.B) {
	for name, set := range map[string]chaos.Set{"paper": chaos.Paper(), "order4in6": chaos.TotalOrder(6, 4)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Chaos(context.Background(), sample(pde.Pinned), options(100, 0), noise.Cosine, set); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkPaths(b *testing.B) {
	paths := [][]noise.Path{{noise.Sample(1, 3)}}
	for name, step := range map[string]float64{"paper": 0, "short": 7e-5} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Paths(context.Background(), sample(pde.Pinned), options(100, step), paths); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
