package propagator

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/property"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

func TestMain(m *testing.M) {
	property.Seed()
	m.Run()
}

// newEngine returns an engine for the equation with a constant σ.
func newEngine(t rapid.TB, eq pde.Equation, sigma float64, points, steps int) *Engine {
	eq.Sigma = []pde.Profile{pde.Own(func(float64) float64 { return sigma })}
	system, err := spectral.New(context.Background(), &eq, points, false, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	view, err := trajectory.NewView(context.Background(), system, trajectory.Reach(&eq), 1e-3)
	if err != nil {
		t.Fatal(err)
	}
	return &Engine{System: system, View: view, Schedule: timestep.NewSchedule(eq.T, steps, 24), Strengths: eq.Strengths(), Memory: 1 << 30, Progress: func(float64) {}}
}

func expand(t rapid.TB, e *Engine, terms chaos.Set, nodes []int) (*Expansion, error) {
	plan, tensor, err := e.Given(context.Background(), terms, nodes, Floor(0))
	if err != nil {
		t.Fatal(err)
	}
	return e.Run(context.Background(), plan, tensor)
}

// The noise carries a small wave by a·ξ, where a_v = σ∫M_v. The coefficients of e^{−ia·ξ} are
// e^{−|a|²/2}·Π (−ia_v)^α_v/√α_v!.
func TestEveryMethodGivesTheCoefficientsOfACarriedWave(t *testing.T) {
	const height, sigma = 1e-6, 0.8
	eq := pde.Equation{Kappa: 0.3, Eta: 0.2, Nu: 0.1, B: 2 * math.Pi, T: 1, Initial: pde.Own(func(x float64) float64 { return height * math.Cos(x) })}
	terms, x := chaos.TotalOrder(2, 7), []float64{1}
	for _, nodes := range [][]int{{0, 0}, {10, 0}, {10, 8}} {
		for _, eq.Galilean = range []bool{false, true} {
			e := newEngine(t, eq, sigma, 8, 60)
			got, err := expand(t, e, terms, nodes)
			if err != nil {
				t.Fatal(err)
			}
			for k, value := range e.View.Evaluate(nil, got.Frames[24], x) {
				want := cmplx.Exp(complex(eq.Kappa-eq.Nu, eq.Eta+x[0]))
				for v, n := range terms.At(k) {
					a := sigma * e.Basis.DoubleIntegral(v, 1, 1)
					want *= cmplx.Rect(math.Exp(-a*a/2)*math.Pow(a, float64(n))/math.Sqrt(math.Gamma(float64(n+1))), -float64(n)*math.Pi/2)
				}
				if math.Abs(value/height-real(want)) > 1e-5 {
					t.Errorf("nodes %v, Galilean %v: term %v is %g, want %g", nodes, eq.Galilean, terms.At(k), value/height, real(want))
				}
			}
		}
	}
}

func TestResultsDoNotDependOnWorkers(t *testing.T) {
	var first []float64
	for workers := 1; workers <= 3; workers++ {
		e := newEngine(t, pinned(0.1, 0.05, 0.02, 0.2), 1, 32, 24)
		e.Workers = workers
		got, err := expand(t, e, chaos.TotalOrder(5, 4), nil)
		if err != nil {
			t.Fatal(err)
		}
		if workers == 1 {
			first = got.Frames[24]
		} else if !slices.Equal(got.Frames[24], first) {
			t.Errorf("%d workers give another result than one", workers)
		}
	}
}

func pinned(kappa, eta, nu, T float64) pde.Equation {
	return pde.Equation{Kappa: kappa, Eta: eta, Nu: nu, A: -10, B: 10, T: T, Ends: pde.Pinned,
		Initial: pde.Own(func(x float64) float64 { return math.Cos(math.Pi*x/20) / (3.5 + math.Sin(math.Pi*x/20)) })}
}

// checkEnergy checks ‖u − σW‖ ≤ e^{κ²t/4ν}‖u₀‖, which holds on every path between pinned ends, and in
// mean square for every Galerkin system. Each solution in a frame has so many rows.
func checkEnergy(t rapid.TB, e *Engine, frames [][]float64, rows int) {
	t.Helper()
	eq, norm := e.System.Equation, func(rows []float64) float64 { return floats.Norm(e.View.Evaluate(nil, rows, nil), 2) }
	for k, time := range e.Schedule.Times() {
		bound := 1.01 * norm(e.System.Initial) * math.Exp(eq.Kappa*eq.Kappa/(4*eq.Nu)*time)
		for solution := range slices.Chunk(frames[k], rows*e.System.Width()) {
			if got := norm(solution); !(got <= bound) {
				t.Fatalf("at t = %g a solution has %.3g times the norm that the energy inequality allows", time, got/bound)
			}
		}
	}
}

// Between the nodes that are stable and those that overflow lie some that grow and stay finite.
func TestNoNodeGrowsPastItsStableStep(t *testing.T) {
	for _, steps := range []int{12, 18, 30} {
		for _, eta := range []float64{0, 0.06} {
			e := newEngine(t, pinned(0.04, eta, 0.028, 3), 2.6, 64, steps)
			for _, xi := range pde.Evenly(2, 5, 40) {
				frames, err := e.Collocate(context.Background(), [][]float64{{xi}}, e.Schedule.Frames())
				if err != nil {
					t.Fatal(err)
				}
				checkEnergy(t, e, frames, 1)
			}
		}
	}
}

func TestEnergyInequalityAtAnyStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, low, high float64) float64 {
			return low + (high-low)*float64(rapid.IntRange(0, 20).Draw(t, name))/20
		}
		eq := pinned(draw("kappa", 0, 0.3), draw("eta", 0, 0.15), draw("nu", 0.008, 0.06), draw("T", 1, 10))
		e := newEngine(t, eq, 3-draw("weaker", 0, 3), 48, 6*rapid.IntRange(2, 20).Draw(t, "sixth"))
		e.Basis = rapid.SampledFrom([]noise.Basis{noise.Drift, noise.Cosine}).Draw(t, "basis")
		frames, err := e.Collocate(context.Background(), [][]float64{{draw("xi0", -5, 5), draw("xi1", -3, 3)}}, e.Schedule.Frames())
		if err == nil {
			checkEnergy(t, e, frames, 1)
			var got *Expansion
			if got, err = expand(t, e, chaos.TotalOrder(2, 2), nil); err == nil {
				checkEnergy(t, e, got.Frames, got.Terms.Len())
			}
		}
		// Only where so few modes cannot damp what grows may there be no result.
		if err != nil && !(errors.Is(err, pde.ErrUnstable) && eq.Growth()*eq.T > 5) {
			t.Fatal(err)
		}
	})
}

// For u = a + bξ the product is a + b·J, where J is the Jacobi matrix of the Hermite polynomials.
func TestSpectralRadiusOfAGaussian(t *testing.T) {
	const a, b, order = -2.0, 0.5, 6
	product := mat.NewSymDense(order+1, nil)
	for k := range order + 1 {
		if product.SetSym(k, k, a); k > 0 {
			product.SetSym(k-1, k, b*math.Sqrt(float64(k)))
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(product, false)
	within := func(radius float64) bool {
		return withinRadius(radius, []float64{a*a + b*b}, []float64{a, b}, extents(chaos.TotalOrder(1, order)))
	}
	if want := -eigen.Values(nil)[0]; !within(want+1e-12) || within(want-1e-12) {
		t.Errorf("the radius is not %g", want)
	}
}
