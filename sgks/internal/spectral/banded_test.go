package spectral

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
)

// solved returns u at T on the grid, where the Brownian motion is sin t.
func solved(t *testing.T, eq *pde.Equation, points, steps int, banded bool) []float64 {
	t.Helper()
	s, err := newLegendre(t.Context(), eq, points, 3*points/2, banded)
	if err != nil {
		t.Fatal(err)
	}
	h := eq.T / float64(steps)
	method, err := etd.NewMethod(t.Context(), &s.Linear, s.Channels, h)
	if err != nil {
		t.Fatal(err)
	}
	stepper, transform, nodes := etd.NewStepper(1, s.Width(), nil), s.NewTransform(), make([]float64, s.Nodes)
	copy(stepper.State, s.Initial)
	rate := func(dst, u []float64) {
		transform.Squares(nodes, u, 1)
		transform.Flux(dst, nodes, 1)
	}
	var inputs []float64
	signals := []func(float64) float64{math.Sin}
	for _, g := range s.Values {
		signals = append(signals, func(t float64) float64 { return g.Data.At(t) - g.Offset })
	}
	for step := range steps {
		inputs = inputs[:0]
		for _, g := range signals {
			inputs = append(inputs, g(h*float64(step)), g(h*(float64(step)+0.5)), g(h*float64(step+1)))
		}
		stepper.Step(method, inputs, 1, rate)
	}
	x := grid(eq, 100)
	values := make([]float64, len(x))
	s.Sampler(x)(values, stepper.State, 1)
	floats.AddConst(s.Offset, values)
	if n := testing.AllocsPerRun(2, func() { stepper.Step(method, inputs, 1, rate) }); n > 0 {
		t.Errorf("a step allocates %g times", n)
	}
	return values
}

// The two share neither basis, transform nor exponential. The initial value meets hardly any of the conditions.
func TestBandedAgreesWithDense(t *testing.T) {
	type end = [2]pde.Condition
	level := func(float64) float64 { return 50 }
	for name, c := range map[string]struct {
		nu, eta, mean float64
		left, right   end
	}{
		"pinned":                  {nu: 0.05, eta: 0.1},
		"pinned, with dispersion": {nu: 0.05, eta: 1},
		"clamped and hinged":      {0.05, 0.1, 0, end{{U: 1, Value: pde.Own(math.Cos)}, {Ux: 1}}, end{{Uxx: 2, Value: pde.Own(math.Cos)}, {U: 1}}},
		"hinges with a spring":    {0.05, -0.3, 0, end{{U: 1, Ux: -1, Uxx: 1, Value: pde.Own(math.Sin)}, {U: 3, Ux: -2, Uxx: 2}}, end{{U: 1}, {Ux: 1, Uxx: 0.5}}},
		"u is not given":          {0.05, 0.1, 0, end{{Ux: 1}, {Uxx: 1}}, end{{U: 1, Ux: 1}, {Uxx: 1, Value: pde.Own(math.Sin)}}},
		"a large mean":            {5, 0.1, 50, end{{U: 1, Value: pde.Own(level)}, {Ux: 1}}, end{{U: 1, Value: pde.Own(level)}, {Uxx: 1}}},
		"Burgers":                 {0, 0, 0, end{1: {U: 1, Value: pde.Own(func(t float64) float64 { return math.Sin(t-1) / 2 })}}, end{{U: 1, Ux: 2}}},
	} {
		eq := &pde.Equation{Kappa: 0.2, Eta: c.eta, Nu: c.nu, A: -1, B: 4, T: 0.5, Initial: pde.Own(func(x float64) float64 { return c.mean + math.Sin(x)/2 }),
			Sigma: []pde.Profile{pde.Own(math.Cos)}, Ends: pde.Robin, Conditions: [4]pde.Condition{c.left[0], c.left[1], c.right[0], c.right[1]}}
		if c.nu == 0 {
			eq.Kappa = -0.2
		} else if c.left[0].IsZero() {
			eq.Ends = pde.Pinned
		}
		for i := range eq.Conditions {
			eq.Conditions[i].Noise = []float64{0.1 * float64(i)}
		}
		gap := floats.Distance(solved(t, eq, 96, 200, true), solved(t, eq, 96, 200, false), math.Inf(1))
		if !(gap < 1e-6) {
			t.Errorf("%s: the two differ by %.2g", name, gap)
		}
	}
}

// Where the waves are barely resolved, a condition on u_xx must not spoil what the dense system achieves.
func TestBandedIsAsGoodOnFewModes(t *testing.T) {
	hinged := [4]pde.Condition{{U: 1, Noise: []float64{0}}, {Uxx: 1, Noise: []float64{0}}, {U: 1, Noise: []float64{0}}, {Uxx: 1, Noise: []float64{0}}}
	for _, ends := range []pde.Ends{pde.Pinned, pde.Robin} {
		eq := &pde.Equation{Kappa: 1, Eta: 0.3, Nu: 1, B: 55, T: 5, Initial: pde.Own(func(x float64) float64 { return math.Sin(x * math.Pi / 5) }),
			Sigma: []pde.Profile{pde.Own(func(float64) float64 { return 0.1 })}, Ends: ends, Conditions: hinged}
		exact := solved(t, eq, 128, 100, false)
		dense, banded := floats.Distance(solved(t, eq, 64, 100, false), exact, 1), floats.Distance(solved(t, eq, 64, 100, true), exact, 1)
		if !(banded < 1.5*dense) {
			t.Errorf("ends %d: the error is %.2g, and that of the dense system %.2g", ends, banded, dense)
		}
	}
}
