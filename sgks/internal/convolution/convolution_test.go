package convolution

import (
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/internal/etd"
)

func modulus(row []float64) float64 { return 2 / math.Pi * math.Hypot(row[0], row[1]) }

// kernelsOfOneMode returns lift·e^{rate·τ} in closed form, and from the flow of a diagonal and of a dense operator.
func kernelsOfOneMode(t *rapid.T, lift, rate complex128, reach, tolerance float64) []*Kernel {
	a, b, source := real(rate), imag(rate), lift*rate
	kernels := []*Kernel{Exponential(lift, rate, 0, reach, tolerance)}
	for _, l := range []etd.Linear{{Width: 2, Free: 2, Diag: []float64{a, a}, Off: []float64{-b, b}}, {Width: 2, Free: 2, Dense: []float64{a, b, -b, a}}} {
		channels := []etd.Channel{{Lift: []float64{1, 0}, Source: []float64{0, 0}},
			{Lift: []float64{real(lift), imag(lift)}, Source: []float64{real(source), imag(source)}}}
		both, err := New(t.Context(), &l, channels, reach, tolerance, modulus)
		if err != nil || both[0].Len() != 1 {
			t.Fatalf("got %v, or a constant kernel with lags", err)
		}
		kernels = append(kernels, both[1])
	}
	return kernels
}

func drawRate(t *rapid.T) complex128 {
	decay := math.Pow(10, rapid.Float64Range(-2, 6).Draw(t, "log decay"))
	if decay < 2 && rapid.Bool().Draw(t, "growing") {
		decay = -decay
	}
	return complex(-decay, decay*rapid.Float64Range(-5, 5).Draw(t, "turns"))
}

// By Itô's isometry, the error of the response to white noise is that of the kernel in L².
func TestKernelsMeetTheirTolerance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lift, rate, tolerance := complex(0.6, -0.8), drawRate(t), math.Pow(10, rapid.Float64Range(-6, -2).Draw(t, "log tolerance"))
		for i, k := range kernelsOfOneMode(t, lift, rate, 1, tolerance) {
			value, squares := complex(k.Rows[0], k.Rows[1]), 0.0
			for p := 1; p < k.Len(); p++ {
				const parts = 16
				h, slope := (k.Lags[p]-k.Lags[p-1])/parts, complex(k.Rows[2*p], k.Rows[2*p+1])
				for part := range parts {
					s := (float64(part) + 0.5) * h
					squares += h * math.Pow(cmplx.Abs(value+slope*complex(s, 0)-lift*cmplx.Exp(rate*complex(k.Lags[p-1]+s, 0))), 2)
				}
				value += slope * complex(parts*h, 0)
			}
			if got := 2 / math.Pi * math.Sqrt(squares); got > tolerance || k.Lags[k.Len()-1] != 1 {
				t.Fatalf("kernel %d is off by %.2g, and ends at %g", i, got, k.Lags[k.Len()-1])
			}
		}
	})
}

// The response to the path W = t is lift·(e^{rate·t} − 1)/rate.
func TestResponseToASmoothPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lift, rate, at := complex(0.6, -0.8), drawRate(t), rapid.Float64Range(0, 1).Draw(t, "t")
		for i, k := range kernelsOfOneMode(t, lift, rate, 1, 1e-6) {
			integrals, row := k.Times(nil, at), make([]float64, 2)
			for l, s := range integrals {
				integrals[l] = s * s / 2
			}
			AddRows(row, Weights(integrals, at), k.Rows)
			if got, want := complex(row[0], row[1]), lift*(cmplx.Exp(rate*complex(at, 0))-1)/rate; cmplx.Abs(got-want) > 2e-6 {
				t.Fatalf("kernel %d gives %v, want %v", i, got, want)
			}
		}
	})
}

func TestAFourierModeKeepsItsVarianceAtAnyTolerance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := drawRate(t)
		rate = complex(-math.Abs(real(rate)), imag(rate))
		k := Exponential(1e-9i, rate, 0, 1, 1)
		got, want := k.Covariance(1, k.Rows, k.Rows, 2)+k.Covariance(1, k.Rows[1:], k.Rows[1:], 2), 1e-18*math.Expm1(2*real(rate))/(2*real(rate))
		if math.Abs(got/want-1) > 0.05 {
			t.Fatalf("the variance is %.3g of the Ornstein-Uhlenbeck process's", got/want)
		}
	})
}
