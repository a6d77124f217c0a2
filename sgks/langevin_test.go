package sgks_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

var timeBases = []noise.Basis{noise.Drift, noise.Cosine, noise.Haar, noise.Legendre}

// livelyLangevin decays and turns enough, with λ = −0.8 + 2i, for a wrong sign to show.
var livelyLangevin = sgks.Langevin{Kappa: 0.2, Eta: 0.25, Nu: 0.1, K: 2, V0: 1.5, Sigma: 0.7, T: 3}

// succeed returns the result of a call that cannot fail.
func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func checkComplex(t rapid.TB, what string, got, want complex128, tolerance float64) {
	t.Helper()
	if !(cmplx.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func checkReal(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func TestLangevinCoefficientsMatchQuadrature(t *testing.T) {
	checkComplex(t, "the paper's rate", sgks.TestLangevin().Rate(), -0.003+0.002i, 1e-18)
	rapid.Check(t, func(t *rapid.T) {
		l := sgks.Langevin{K: 1, Sigma: 2, T: 2, Nu: rapid.SampledFrom([]float64{1, 1 + 1e-9, 0.2, 3, 300}).Draw(t, "nu"), Kappa: 1,
			Eta: rapid.SampledFrom([]float64{0, 0.3, math.Pi, -150}).Draw(t, "eta")} // π is in resonance with cosine 2
		b, i := rapid.SampledFrom(timeBases).Draw(t, "basis"), rapid.IntRange(0, 63).Draw(t, "mode")
		end := float64(rapid.IntRange(0, 100).Draw(t, "end")) / 50
		part := func(of func(complex128) float64) (sum float64) {
			for a := 0.0; a < end; a += l.T / 64 {
				sum += quad.Fixed(func(s float64) float64 {
					return of(cmplx.Exp(l.Rate()*complex(end-s, 0))) * l.Sigma * b.Mode(i, l.T, s)
				}, a, min(a+l.T/64, end), 24, nil, 0)
			}
			return sum
		}
		want := complex(part(func(z complex128) float64 { return real(z) }), part(func(z complex128) float64 { return imag(z) }))
		checkComplex(t, "the coefficient", l.Coefficient(b, i, end), want, 1e-11)
	})
}

func TestLangevinCoefficientsAddUpToTheVariance(t *testing.T) {
	l, sum := livelyLangevin, 0.0
	for i := range 1024 {
		sum += math.Pow(cmplx.Abs(l.Coefficient(noise.Haar, i, 1.5)), 2)
	}
	checkReal(t, "the variance", l.Variance(1.5), 0.49*(1-math.Exp(-1.6*1.5))/1.6, 1e-15)
	checkReal(t, "the sum of squares", sum, l.Variance(1.5), 1e-5)
	l.Kappa = 0.4
	checkReal(t, "the variance of a neutral wave", l.Variance(2), 0.49*2, 1e-15)
}

func TestLangevinPathSolutionIsTheExpansionOnASeries(t *testing.T) {
	l := livelyLangevin
	for _, b := range timeBases {
		series := noise.Sample(1, l.T).Truncate(b, 8)
		v := succeed(l.SolvePath(t.Context(), series))
		for _, at := range []float64{0, 1, 1.2345, 3} {
			want := l.Mean(at)
			for i, xi := range series.Coordinates(b, l.T, 8) {
				want += complex(xi, 0) * l.Coefficient(b, i, at)
			}
			checkComplex(t, fmt.Sprintf("V(%g) on a %v series", at, b), v.At(at), want, 1e-9)
		}
	}
}

func TestLangevinPathSolutionOnARoughPath(t *testing.T) {
	path := noise.Sample(2, 4) // longer than T, so that its own intervals are not the solver's
	stiff := livelyLangevin
	stiff.K = 6
	for _, l := range []sgks.Langevin{sgks.TestLangevin(), livelyLangevin, stiff} {
		const n = 1 << 17
		want, before := l.Mean(l.T), 0.0
		for k := range n {
			after := path.At(l.T * float64(k+1) / n)
			want += cmplx.Exp(l.Rate()*complex(l.T*(1-(float64(k)+0.5)/n), 0)) * complex(l.Sigma*(after-before), 0)
			before = after
		}
		// The sum itself errs by |λ|h/√12 standard deviations.
		tolerance := 4 * cmplx.Abs(l.Rate()) * l.T / n / math.Sqrt(12) * math.Sqrt(l.Variance(l.T))
		checkComplex(t, fmt.Sprint("V(T) with λ = ", l.Rate()), succeed(l.SolvePath(t.Context(), path)).At(l.T), want, tolerance)
	}
}

func TestLangevinPropagatorIsSecondOrder(t *testing.T) {
	l := livelyLangevin
	for _, b := range []noise.Basis{noise.Cosine, noise.Drift, noise.Legendre} {
		var errs []float64
		for _, step := range []float64{0.01, 0.005, 0.0025} {
			s := succeed(l.Solve(t.Context(), b, 6, step))
			sum := cmplx.Abs(s.Mean().At(2) - l.Mean(2))
			for i := range s.Modes() {
				sum += cmplx.Abs(s.Coefficient(i).At(2) - l.Coefficient(b, i, 2))
			}
			errs = append(errs, sum)
		}
		checkReal(t, b.String()+" order", math.Log2(errs[0]/errs[1]), 2, 0.05)
		checkReal(t, b.String()+" order at shorter steps", math.Log2(errs[1]/errs[2]), 2, 0.05)
	}
}

// Mid-way the error is that of the truncated noise, √(T/40)/π. At T the cosine series meets
// the path, and with exact coefficients next to nothing is left.
func TestLangevinErrorsInThePapersCase(t *testing.T) {
	const paths = 400
	l := sgks.TestLangevin()
	s := succeed(l.Solve(t.Context(), noise.Cosine, 40, 0.005))
	var middle, end float64
	for seed := range uint64(paths) {
		path := noise.Sample(seed, l.T)
		exact := succeed(l.SolvePath(t.Context(), path))
		e := succeed(succeed(s.Realize(path)).Compare(exact))
		closed := succeed(l.SolvePath(t.Context(), path.Truncate(noise.Cosine, 40)))
		middle, end = math.Hypot(middle, e.Absolute[300]), math.Hypot(end, cmplx.Abs(closed.At(3)-exact.At(3)))
		checkReal(t, "the relative error", e.Relative[300], e.Absolute[300]/cmplx.Abs(exact.At(1.5)), 1e-12)
	}
	checkReal(t, "the error at t = 1.5", middle/math.Sqrt(paths), 0.087, 0.012)
	checkReal(t, "the error at t = 3", end/math.Sqrt(paths), 9e-6, 2e-6)
}

func TestLangevinFieldsAreThePartsOfTheWave(t *testing.T) {
	l := livelyLangevin
	v := succeed(l.SolvePath(t.Context(), noise.Sample(3, l.T)))
	for _, x := range []float64{0, 1.5, 2 * math.Pi} {
		checkComplex(t, "u", complex(v.Real().At(x, 2), v.Imag().At(x, 2)), v.At(2)*cmplx.Rect(1, 2*x), 1e-14)
	}
}

func TestLangevinRefusesAnUnstableStepAndNamesAGoodOne(t *testing.T) {
	for _, l := range []sgks.Langevin{
		{Nu: 0.005, K: 20, V0: 1, Sigma: 1, T: 3},
		{Eta: 0.1, K: 10, V0: 1, Sigma: 1, T: 3},
	} {
		_, err := l.Solve(t.Context(), noise.Cosine, 4, 0.005)
		if !errors.Is(err, sgks.ErrUnstable) {
			t.Fatalf("λ = %g gives %v, want ErrUnstable", l.Rate(), err)
		}
		step := succeed(strconv.ParseFloat(regexp.MustCompile(`use ([^,]+),`).FindStringSubmatch(err.Error())[1], 64))
		checkComplex(t, "the mean at the step named", succeed(l.Solve(t.Context(), noise.Cosine, 4, step)).Mean().At(3), l.Mean(3), 2e-3)
	}
}

func TestLangevinFailures(t *testing.T) {
	good, path := sgks.TestLangevin(), noise.Sample(1, 3)
	edited := func(edit func(*sgks.Langevin)) error {
		l := good
		edit(&l)
		_, err := l.SolvePath(t.Context(), path)
		return err
	}
	solved := func(b noise.Basis, modes int, step float64) error {
		_, err := good.Solve(t.Context(), b, modes, step)
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, stoppedSolve := good.Solve(cancelled, noise.Cosine, 4, 0)
	_, stoppedPath := good.SolvePath(cancelled, path)
	_, short := succeed(good.Solve(t.Context(), noise.Haar, 4, 0)).Realize(noise.Sample(1, 2))
	_, mismatch := succeed(good.SolvePath(t.Context(), path)).Compare(succeed(livelyLangevin.SolvePath(t.Context(), path)))
	for _, c := range []struct {
		got, want error
		words     string
	}{
		{edited(func(l *sgks.Langevin) { l.Eta = math.NaN() }), sgks.ErrInvalid, "Eta is NaN"},
		{edited(func(l *sgks.Langevin) { l.Sigma = math.Inf(1) }), sgks.ErrInvalid, "Sigma is +Inf"},
		{edited(func(l *sgks.Langevin) { l.T = 0 }), sgks.ErrInvalid, "T is 0"},
		{edited(func(l *sgks.Langevin) { l.Nu = -1 }), sgks.ErrInvalid, "Nu is -1"},
		{edited(func(l *sgks.Langevin) { l.K = -1 }), sgks.ErrInvalid, "K is -1"},
		{edited(func(l *sgks.Langevin) { l.Kappa = 1000 }), sgks.ErrUnstable, "t = 0.2"},
		{edited(func(l *sgks.Langevin) { l.Nu = 1e300 }), sgks.ErrTooLarge, "too fast"},
		{solved(9, 4, 0), sgks.ErrInvalid, "no basis 9"},
		{solved(noise.Cosine, -1, 0), sgks.ErrInvalid, "modes is -1"},
		{solved(noise.Cosine, 4, math.NaN()), sgks.ErrInvalid, "step is NaN"},
		{solved(noise.Cosine, 400, 0.005), sgks.ErrInvalid, "cannot follow"},
		{solved(noise.Cosine, 4, 1e-300), sgks.ErrTooLarge, "longer step"},
		{short, sgks.ErrInvalid, "longer one"},
		{mismatch, sgks.ErrInvalid, "same K and T"},
		{stoppedSolve, context.Canceled, ""},
		{stoppedPath, context.Canceled, ""},
	} {
		if !errors.Is(c.got, c.want) || !strings.Contains(c.got.Error(), c.words) {
			t.Errorf("got %v, want %v with %q", c.got, c.want, c.words)
		}
	}
}

func ExampleLangevin() {
	ctx, l := context.Background(), sgks.TestLangevin()
	series := noise.Sample(1, l.T).Truncate(noise.Cosine, 40)
	exact, err := l.SolvePath(ctx, series)
	if err != nil {
		panic(err)
	}
	expansion, err := l.Solve(ctx, noise.Cosine, 40, 0.005)
	if err != nil {
		panic(err)
	}
	got, err := expansion.Realize(series)
	if err != nil {
		panic(err)
	}
	errs, err := got.Compare(exact)
	if err != nil {
		panic(err)
	}
	fmt.Printf("V(3) = %.3f, largest error %.0e\n", got.At(3), slices.Max(errs.Absolute))
	// Output: V(3) = (1.632+0.007i), largest error 2e-03
}
