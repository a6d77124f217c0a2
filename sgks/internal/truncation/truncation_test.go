package truncation

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/propagator"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// planner probes a small neutral wave on [0, 2π] up to T = 1.
func planner(t *testing.T, height float64, sigma func(float64) float64) (*Planner, *propagator.Engine) {
	eq := &pde.Equation{Kappa: 0.01, Nu: 0.01, B: 2 * math.Pi, T: 1, Sigma: []pde.Profile{pde.Own(sigma)},
		Initial: pde.Own(func(x float64) float64 { return height * math.Cos(x) })}
	eq.Galilean = eq.IsGalilean()
	system, err := spectral.New(t.Context(), eq, 8, false, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	view, err := trajectory.NewView(t.Context(), system, 1, 1e-9)
	if err != nil {
		t.Fatal(err)
	}
	e := &propagator.Engine{System: system, View: view, Schedule: timestep.NewSchedule(1, 240, 12), Strengths: eq.Strengths(), Memory: 1 << 30, Progress: func(float64) {}}
	p, err := NewPlanner(t.Context(), e, propagator.Floor(0), 12)
	if err != nil {
		t.Fatal(err)
	}
	return p, e
}

// A constant σ carries the wave by a·ξ, where a_v = σ∫M_v and |a|² = σ²t³/3. So term α holds the share
// e^{−|a|²}·Π a_v^{2α_v}/α_v! of its mean square, and what a plan leaves out is known.
func TestPlansPredictTheirError(t *testing.T) {
	const height = 1e-4
	for _, sigma := range []float64{0.3, 1, 4} {
		p, e := planner(t, height, func(float64) float64 { return sigma })
		for _, target := range []float64{3e-2, 1e-2, 3e-3} {
			plan, ok, err := p.Choose(t.Context(), target*height, 12)
			if err != nil || !ok {
				t.Fatalf("σ = %g, target %g: no plan: %v", sigma, target, err)
			}
			worst := 0.0
			for _, time := range e.Schedule.Times() {
				share := func(index chaos.Index) float64 {
					product := 1.0
					for v, n := range index {
						product *= math.Pow(sigma*e.Basis.DoubleIntegral(v, 1, time), float64(2*n)) / math.Gamma(float64(n+1))
					}
					return product
				}
				outer, inner := 0.0, 0.0
				for _, index := range propagator.NewGrid(plan.Nodes, plan.Floor).Indices() {
					outer += share(index)
				}
				for k := range plan.Inner.Len() {
					inner += share(plan.Inner.At(k))
				}
				missing := 1 - outer*inner*math.Exp(-sigma*sigma*time*time*time/3)
				worst = max(worst, 2/math.Pi*math.Sqrt(max(missing, 0))) // the mean of |cos x| is 2/π
			}
			// A plan is a prediction, which discounts high orders. Its caller leaves a margin of over 1.5.
			if worst > 1.5*target || worst < target/10 && plan.Inner.Len() > leastInnerTerms+1 {
				t.Errorf("σ = %g: nodes %v and %d inner terms leave out %.3g, for a target of %g", sigma, plan.Nodes, plan.Inner.Len(), worst, target)
			}
		}
	}
}

// From rest, σ = ε cos x gives u ≈ σW + ½ε² sin 2x·∫W² dt, up to a slow decay. So the term in ξ_i ξ_k has
// the size ε²·(2/π)·∫M_i M_k, and 1/√2 of that if i = k.
func TestPairsAreThoseOfPerturbationTheory(t *testing.T) {
	const epsilon, samples = 0.01, 1000
	p, e := planner(t, 0, func(x float64) float64 { return epsilon * math.Cos(x) })
	for _, i := range []int{2, 4, 20} {
		want := 0.0
		for n := range samples {
			want += math.Pow(epsilon*e.Basis.Integral(i, 1, (float64(n)+0.5)/samples), 2) * math.Sqrt2 / math.Pi / samples
		}
		if got := p.pairs.size(12, i, i); math.Abs(got/want-1) > 0.1 {
			t.Errorf("mode %d with itself has the size %.3g, want %.3g", i, got, want)
		}
	}
}
