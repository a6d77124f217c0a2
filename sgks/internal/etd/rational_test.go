package etd

import (
	"math"
	"math/cmplx"
	"testing"
)

// scalar is the Implicit operator that multiplies one complex number, held as a row of two, by itself.
type scalar complex128

func (s scalar) Resolvents(tau float64, poles [2]complex128) Resolvents {
	return func(dst []float64, re, im *[2][]float64, _ []complex128) {
		for i, p := range poles {
			// The row's two parts are themselves complex here, and [[a, b], [−b, a]] − p has a plain inverse.
			a, b := complex(tau*real(s), 0)-p, complex(tau*imag(s), 0)
			x, y := complex(re[i][0], im[i][0]), complex(re[i][1], im[i][1])
			dst[0] += real((a*x + b*y) / (a*a + b*b))
			dst[1] += real((a*y - b*x) / (a*a + b*b))
		}
	}
}

func (s scalar) Phase(tau float64) float64 { return tau * max(math.Abs(imag(s)), real(s)) }

func implicit(lambda complex128) *Linear { return &Linear{Width: 2, Free: 2, Implicit: scalar(lambda)} }

func (r pade) at(z complex128) (sum complex128) {
	for i, p := range r.poles {
		sum += (r.residues[i]/(z-p) + cmplx.Conj(r.residues[i])/(z-cmplx.Conj(p))) / 2
	}
	return sum
}

func TestPadeApproximants(t *testing.T) {
	gap := func(r pade, z complex128) float64 { return cmplx.Abs(r.at(z) - cmplx.Exp(z)) }
	if order := math.Log2(gap(stepPade(), 0.8i) / gap(stepPade(), 0.4i)); math.Abs(order-8) > 0.1 {
		t.Errorf("the error of a step falls as z to the power %.2f, want 8", order)
	}
	if got := gap(flowPade(), flowPhase*1i); got > 1e-9 {
		t.Errorf("a flow is off by %.2g", got)
	}
	for _, r := range []pade{stepPade(), flowPade()} {
		if got := gap(r, 0); got > 1e-11 {
			t.Errorf("r(0) misses 1 by %.2g", got)
		}
		for y := 1.0; y < 1e9; y *= 1.1 {
			if size := cmplx.Abs(r.at(complex(0, y))); size > 1+1e-11 {
				t.Fatalf("|r(%.3gi)| is %.15g", y, size)
			}
		}
	}
}

// v′ = λ(v + t²), whose solution from 0 is 2(e^{λt} − 1 − λt)/λ² − t², in ten steps.
func TestImplicitChannel(t *testing.T) {
	for _, lambda := range []complex128{-0.3 + 0.2i, 1 + 2i, -1e9 + 3e8i} {
		m, err := NewMethod(t.Context(), implicit(lambda), []Channel{{Lift: []float64{1, 0}, Source: []float64{1, 0}}}, 0.1)
		if err != nil {
			t.Fatal(err)
		}
		s := NewStepper(1, 2, nil)
		for k := 0.0; k < 10; k++ {
			s.Step(m, []float64{k * k / 100, (k + 0.5) * (k + 0.5) / 100, (k + 1) * (k + 1) / 100}, 1, nil)
		}
		exact := 2 * (cmplx.Exp(lambda) - 1 - lambda) / (lambda * lambda) // of u = v + t²
		if got := complex(s.State[0], s.State[1]); cmplx.Abs(got-exact) > 1e-9 {
			t.Errorf("λ = %g: got %g, want %g", lambda, got, exact)
		}
	}
}

// A flow must follow a wave through many turns, which one approximant cannot.
func TestImplicitFlowFollowsATurningWave(t *testing.T) {
	const lambda = -0.5 + 40i
	flow, pushes, err := NewFlow(t.Context(), implicit(lambda), [][]float64{{1, 0}}, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	v := flow.Twice().Advance([]float64{0, 0}, flow.DoubledPush(pushes[0], nil))
	if got, want := complex(v[0], v[1]), cmplx.Exp(lambda)-1; cmplx.Abs(got-want) > 1e-8 {
		t.Errorf("got %g, want %g", got, want)
	}
}
