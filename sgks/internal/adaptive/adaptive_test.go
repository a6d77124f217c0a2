package adaptive

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/noise"
)

// burgers returns u_t + u u_x = u_xx/2 + σ dW/dt with the Cole-Hopf solution v = a·sin x/(1 + a·cos x), a = e^{−t/2}/2.
func burgers(sigma float64) (*pde.Equation, func(x, t float64) float64) {
	v := func(x, t float64) float64 { return math.Sin(x) / (2*math.Exp(t/2) + math.Cos(x)) }
	return &pde.Equation{Kappa: -0.5, B: 2 * math.Pi, T: 1, Initial: pde.Own(func(x float64) float64 { return v(x, 0) }),
		Sigma: []pde.Profile{pde.Own(func(float64) float64 { return sigma })}, Galilean: true}, v
}

func options(tolerance float64) resolution.Options {
	return resolution.Options{Tolerance: tolerance, Memory: 1 << 30, Progress: func(string, float64) {}}
}

// pathError returns the mean error at t = 1 of the expansion of burgers. On every path, u = v(x − σ∫W, t) + σW.
func pathError(t *testing.T, r *Result, sigma float64) (sum float64) {
	const paths = 40
	_, v := burgers(sigma)
	x := r.Grid()
	for seed := range uint64(paths) {
		path, exact := noise.Sample(seed, 1), make([]float64, len(x))
		for i := range x {
			exact[i] = v(x[i]-sigma*path.Integral(1), 1) + sigma*path.At(1)
		}
		u, err := r.Realize([][]noise.Path{{path}})
		if err != nil {
			t.Fatal(err)
		}
		sum += pde.MeanDistance(x, u.Values(nil, 1), exact) / paths
	}
	return sum
}

func TestExpandMeetsEachTolerance(t *testing.T) {
	eq, _ := burgers(0.8)
	terms := 0
	for _, tolerance := range []float64{1e-2, 1e-3, 1e-4} {
		r, err := Expand(t.Context(), eq, options(tolerance), Request{})
		if err != nil {
			t.Fatal(err)
		}
		if sum := pathError(t, r, 0.8); sum > tolerance || r.Terms.Len() <= terms {
			t.Errorf("at %g, %d terms err by %g", tolerance, r.Terms.Len(), sum)
		}
		terms = r.Terms.Len()
	}
}

func TestCheapDeclinesStrongNoise(t *testing.T) {
	for sigma, worth := range map[float64]bool{0.3: true, 60: false} {
		eq, _ := burgers(sigma)
		c, err := NewCheap(t.Context(), eq, options(1e-4), noise.Drift, nil)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := c.Expand(t.Context()); err != nil || (r != nil) != worth {
			t.Errorf("σ = %g: an expansion was made: %v, with the error %v", sigma, r != nil, err)
		}
	}
}

func TestSimilarServesOnlyWhereThePlanSuffices(t *testing.T) {
	eq, _ := burgers(0.5)
	r, err := Expand(t.Context(), eq, options(1e-3), Request{})
	if err != nil {
		t.Fatal(err)
	}
	strong, _ := burgers(2.5)
	if similar, err := r.Similar(t.Context(), strong, 1); similar != nil || err != nil {
		t.Errorf("five times the noise: got an expansion (%v), and %v", similar != nil, err)
	}
	weak, _ := burgers(0.4)
	similar, err := r.Similar(t.Context(), weak, 1)
	if similar == nil || similar.Terms.Len() != r.Terms.Len() {
		t.Fatalf("weaker noise has no expansion in the same terms: %v", err)
	}
	if sum := pathError(t, similar, 0.4); sum > 1e-3 {
		t.Errorf("the error is %g", sum)
	}
}
