package noise_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/noise"
)

var bases = []noise.Basis{noise.Drift, noise.Cosine, noise.Haar, noise.Legendre}

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

// panics checks that f panics with an error that holds the words.
func panics(t *testing.T, words string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if err, ok := recover().(error); !ok || !strings.Contains(err.Error(), words) {
			t.Errorf("got the panic %v, want an error with %q", err, words)
		}
	}()
	f()
}

// integrate integrates over [0, end] in pieces that end where the first 64 Haar modes on [0, T] jump.
func integrate(f func(float64) float64, T, end float64) (sum float64) {
	for k := 0.0; k*T/64 < end; k++ {
		sum += quad.Fixed(f, k*T/64, min((k+1)*T/64, end), 24, nil, 0)
	}
	return sum
}

func TestBasesAreOrthonormal(t *testing.T) {
	const T = 2.5
	modes := []int{0, 1, 2, 3, 6, 11, 12, 13, 14, 31, 32, 63}
	for _, b := range bases {
		for _, i := range modes {
			for _, j := range modes {
				want := 0.0
				if i == j {
					want = 1
				}
				got := integrate(func(s float64) float64 { return b.Mode(i, T, s) * b.Mode(j, T, s) }, T, T)
				if math.Abs(got-want) > 1e-12 {
					t.Errorf("%v modes %d and %d have the product %g, want %g", b, i, j, got, want)
				}
			}
		}
	}
}

func TestIntegralsMatchQuadrature(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, i := rapid.SampledFrom(bases).Draw(t, "basis"), rapid.IntRange(0, 63).Draw(t, "mode")
		T := rapid.Float64Range(0.1, 10).Draw(t, "T")
		end := T * float64(rapid.IntRange(0, 1000).Draw(t, "end")) / 1000
		near(t, "the integral", b.Integral(i, T, end), integrate(func(s float64) float64 { return b.Mode(i, T, s) }, T, end), 1e-12)
		near(t, "the double integral", b.DoubleIntegral(i, T, end),
			integrate(func(s float64) float64 { return (end - s) * b.Mode(i, T, s) }, T, end), 1e-11)
	})
}

func TestModesAreTheNamedFunctions(t *testing.T) {
	near(t, "cosine 0", noise.Cosine.Mode(0, 4, 1), 0.5, 1e-15)
	near(t, "cosine 5", noise.Cosine.Mode(5, 3, 1.1), math.Sqrt(2.0/3)*math.Cos(5*math.Pi*1.1/3), 1e-14)
	near(t, "Haar 1, first half", noise.Haar.Mode(1, 4, 1), 0.5, 0)
	near(t, "Haar 3, last quarter", noise.Haar.Mode(3, 4, 3.5), -math.Sqrt(0.5), 1e-15)
	near(t, "Haar 3, outside", noise.Haar.Mode(3, 4, 1), 0, 0)
	near(t, "Legendre 3", noise.Legendre.Mode(3, 2, 1.5), math.Sqrt(3.5)*(2.5*0.125-1.5*0.5), 1e-14)
}

// The drift basis must make the coefficients of Z = ∫W orthogonal, with the eigenvalues of its covariance.
func TestDriftBasisIsTheKarhunenLoeveBasis(t *testing.T) {
	const n = 200
	s, w := make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(s, w, 0, 1)
	covariance := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range n {
			a, b := min(s[i], s[j]), max(s[i], s[j])
			covariance.SetSym(i, j, math.Sqrt(w[i]*w[j])*a*a*(3*b-a)/6)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, false) {
		t.Fatal("no eigenvalues")
	}
	for i := range 5 {
		for j := range 5 {
			got := integrate(func(s float64) float64 {
				return noise.Drift.DoubleIntegral(i, 1, s) * noise.Drift.DoubleIntegral(j, 1, s)
			}, 1, 1)
			want := 0.0
			if i == j {
				want = eigen.Values(nil)[n-1-i]
			}
			near(t, "a product of two coefficients of Z", got, want, 1e-10)
		}
	}
}

func TestTruncationErrorInClosedForm(t *testing.T) {
	const T = 3.0
	for _, b := range bases {
		near(t, "the error with no modes", b.TruncationError(0, T, 1.2), 1.2, 1e-15)
		near(t, "the error at t = 0", b.TruncationError(9, T, 0), 0, 0)
		if rest := b.TruncationError(4000, T, 1.2); rest > 2e-4 {
			t.Errorf("4000 %v modes leave %g: the basis is not complete", b, rest)
		}
	}
	for _, b := range bases[1:] {
		near(t, "a Brownian bridge", b.TruncationError(1, T, 1), 1*(T-1)/T, 1e-15)
		near(t, "the error at T", b.TruncationError(40, T, T), 0, 1e-14)
	}
	// 16 Haar modes leave a bridge on each of 16 intervals.
	near(t, "Haar at a node", noise.Haar.TruncationError(16, T, 5*T/16), 0, 1e-14)
	near(t, "Haar between nodes", noise.Haar.TruncationError(16, T, 5.5*T/16), T/16/4, 1e-14)
	near(t, "40 cosine modes", math.Sqrt(noise.Cosine.TruncationError(40, T, 1.5)), math.Sqrt(T/(math.Pi*math.Pi*40)), 1e-3)
	mean := integrate(func(s float64) float64 { return noise.Legendre.TruncationError(10, T, s) }, T, T) / T
	near(t, "Legendre, averaged over t", mean, T*(1.0/19+1.0/21)/8, 1e-13)
}

func TestTruncationErrorSumsTheModes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, n := rapid.SampledFrom(bases).Draw(t, "basis"), rapid.IntRange(0, 300).Draw(t, "modes")
		at := rapid.Float64Range(0, 2).Draw(t, "t")
		want := at
		for i := range n {
			want -= b.Integral(i, 2, at) * b.Integral(i, 2, at)
		}
		near(t, "the error", b.TruncationError(n, 2, at), want, 1e-13)
	})
}

func TestBasisMisuse(t *testing.T) {
	panics(t, "count from 0", func() { noise.Cosine.Mode(-1, 1, 0.5) })
	panics(t, "outside [0, 1]", func() { noise.Haar.Integral(1, 1, 1.5) })
	panics(t, "outside", func() { noise.Haar.Integral(1, 1, math.NaN()) })
	panics(t, "positive", func() { noise.Drift.DoubleIntegral(1, 0, 0) })
	panics(t, "unknown basis", func() { noise.Basis(9).Mode(0, 1, 0) })
	panics(t, "negative", func() { noise.Cosine.TruncationError(-1, 1, 0) })
}
