package etd

import (
	"math"
	"math/cmplx"
	"testing"
)

// pair returns the operator that multiplies one complex number by lambda, in both explicit forms.
func pair(lambda complex128) map[string]*Linear {
	a, b := real(lambda), imag(lambda)
	return map[string]*Linear{
		"diagonal": {Width: 2, Free: 2, Diag: []float64{a, a}, Off: []float64{-b, b}},
		"dense":    {Width: 2, Free: 2, Dense: []float64{a, b, -b, a}},
	}
}

// v′ = λv + v² has the solution λ/((λ/v₀ + 1)·e^{−λt} − 1).
func TestFourthOrder(t *testing.T) {
	const lambda, start = -1 + 5i, 0.8 + 0.3i
	exact := lambda / ((lambda/start+1)*cmplx.Exp(-lambda) - 1)
	forms := pair(lambda)
	forms["implicit"] = implicit(lambda)
	for name, l := range forms {
		var errs []float64
		for _, steps := range []int{40, 80} {
			m, err := NewMethod(t.Context(), l, nil, 1/float64(steps))
			if err != nil {
				t.Fatal(err)
			}
			s := NewStepper(1, 2, nil)
			s.State[0], s.State[1] = real(start), imag(start)
			square := func(dst, u []float64) { dst[0], dst[1] = u[0]*u[0]-u[1]*u[1], 2*u[0]*u[1] }
			for range steps {
				s.Step(m, nil, 0, square)
			}
			errs = append(errs, cmplx.Abs(complex(s.State[0], s.State[1])-exact))
			if n := testing.AllocsPerRun(10, func() { s.Step(m, nil, 0, square) }); n > 0 {
				t.Errorf("%s: a step allocates %g times", name, n)
			}
		}
		if order := math.Log2(errs[0] / errs[1]); math.Abs(order-4) > 0.1 {
			t.Errorf("%s: the errors %.3g fall at order %.2f", name, errs, order)
		}
	}
}

// v′ = λv + t² is solved exactly in one step, however stiff.
func TestAParabolaDrivesExactly(t *testing.T) {
	for _, lambda := range []complex128{-0.3 + 0.2i, 2 + 7i, -1e9 + 3e8i} {
		exact := 1 + (2*cmplx.Exp(lambda)-2-2*lambda-lambda*lambda)/(lambda*lambda*lambda)
		for name, l := range pair(lambda) {
			m, err := NewMethod(t.Context(), l, []Channel{{Lift: []float64{1, 0}, Source: []float64{1, 0}}}, 1)
			if err != nil {
				t.Fatal(err)
			}
			s := NewStepper(1, 2, nil)
			s.Step(m, []float64{0, 0.25, 1}, 1, nil)
			if got := complex(s.State[0], s.State[1]); cmplx.Abs(got-exact) > 1e-13 {
				t.Errorf("%s, λ = %g: got %g, want %g", name, lambda, got, exact)
			}
		}
	}
}

// A slow mode must keep its digits beside a mode that is 1e13 times faster.
func TestDenseFlowKeepsSlowModes(t *testing.T) {
	l := &Linear{Width: 2, Free: 2, Dense: []float64{-1, 0, 1, -1e13}}
	flow, _, err := NewFlow(t.Context(), l, nil, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	if got := flow.Twice().Advance([]float64{1, 0}, []float64{0, 0})[0]; math.Abs(got-1/math.E) > 1e-14 {
		t.Errorf("got %.17g, want 1/e", got)
	}
}

// Amplification is what a step does to v′ = z·v + w·v.
func TestAmplificationIsThatOfAStep(t *testing.T) {
	const w = 0.3 + 1.7i
	for _, z := range []complex128{0, 0.2 - 0.5i, -30 + 8i} {
		m, err := NewMethod(t.Context(), pair(z)["dense"], nil, 1)
		if err != nil {
			t.Fatal(err)
		}
		s := NewStepper(1, 2, nil)
		s.State[0] = 1
		s.Step(m, nil, 0, func(dst, u []float64) { dst[0], dst[1] = real(w)*u[0]-imag(w)*u[1], real(w)*u[1]+imag(w)*u[0] })
		r := Amplification(z)
		if got, want := r[0]+w*(r[1]+w*(r[2]+w*(r[3]+w*r[4]))), complex(s.State[0], s.State[1]); cmplx.Abs(got-want) > 1e-13 {
			t.Errorf("z = %g: got %g, want %g", z, got, want)
		}
	}
}
