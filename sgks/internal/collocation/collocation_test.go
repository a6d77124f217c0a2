package collocation

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func laws(t *testing.T, all ...distuv.Quantiler) (l Laws) {
	t.Helper()
	for _, law := range all {
		m, err := NewMarginal(law.Quantile)
		if err != nil {
			t.Fatal(err)
		}
		l = append(l, m)
	}
	return l
}

func each(at func(scores []float64) float64) func(context.Context, [][]float64) ([]float64, error) {
	return func(_ context.Context, nodes [][]float64) (values []float64, err error) {
		for _, scores := range nodes {
			values = append(values, at(scores))
		}
		return values, nil
	}
}

func TestUniformAndNormalLawsGiveLegendreAndHermite(t *testing.T) {
	l, got := laws(t, distuv.Uniform{Min: 2, Max: 4}, distuv.Normal{Mu: 5, Sigma: 3}), make([]float64, 4)
	for _, z := range []float64{-2.5, -0.3, 0, 1.1} {
		y := l[0].Value(z) - 3
		for i, want := range [][]float64{
			{1, math.Sqrt(3) * y, math.Sqrt(5) * (3*y*y - 1) / 2, math.Sqrt(7) * (5*y*y - 3) * y / 2},
			{1, z, (z*z - 1) / math.Sqrt(2), (z*z - 3) * z / math.Sqrt(6)},
		} {
			if l[i].Polynomials(got, z); !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("law %d at the score %g: got %v, want %v", i, z, got, want)
			}
		}
	}
}

// The moments of exp(a·y₁ + b·y₂) are products of moment generating functions.
func TestAnExponentialHasItsExactMoments(t *testing.T) {
	const goal = 1e-6
	l := laws(t, distuv.Uniform{Min: -1, Max: 1}, distuv.UnitNormal)
	for _, c := range [][2]float64{{0.1, 0.5}, {2, 0.1}, {1, 0.3}} {
		at := func(scores []float64) float64 { return math.Exp(floats.Dot(c[:], l.Values(scores))) }
		in, err := l.Grow(t.Context(), Function{
			At:    each(at),
			Norms: func(value []float64) []float64 { return []float64{math.Abs(value[0])} },
		}, goal, 500)
		if err != nil || in.Errors[0] > goal {
			t.Fatalf("%v: error %v, %v", c, in.Errors, err)
		}
		moment := func(n float64) float64 { return math.Sinh(n*c[0]) / (n * c[0]) * math.Exp(n*n*c[1]*c[1]/2) }
		coefficients := in.Coefficients(slices.Collect(slices.Chunk(in.Values, 1)), len(in.Terms))
		if mean, root := coefficients[0], floats.Norm(coefficients, 2); math.Abs(mean-moment(1)) > goal || math.Abs(root-math.Sqrt(moment(2))) > goal {
			t.Errorf("%v: mean %g and root mean square %g, want %g and %g", c, mean, root, moment(1), math.Sqrt(moment(2)))
		}
		scores := []float64{0.7, -0.4}
		if got := floats.Dot(in.Weights(l, scores), in.Values); math.Abs(got-at(scores)) > 10*goal {
			t.Errorf("%v: the interpolant is %g, want %g", c, got, at(scores))
		}
	}
}

func TestAQuantileFunctionMustRise(t *testing.T) {
	if _, err := NewMarginal(func(p float64) float64 { return 1 - p }); err == nil || !strings.Contains(err.Error(), "fall") {
		t.Errorf("got %v", err)
	}
}

func TestAtomsHaveTheirProbabilities(t *testing.T) {
	steps := func(p float64) float64 { return math.Floor(p/0.6) + math.Floor(p/(0.6+1e-6)) + math.Floor(p/(1-1e-6)) }
	m, err := NewMarginal(steps)
	if want := []float64{0.6, 0.6 + 1e-6, 1 - 1e-6}; err != nil || m.Degree() != 3 || !floats.EqualApprox(m.Cuts(), want, 1e-14) {
		t.Errorf("the cuts are %v, want %v (%v)", m.Cuts(), want, err)
	}
	if l := laws(t, distuv.Gamma{Alpha: 0.01, Beta: 1}, distuv.UnitUniform); l[0].Discrete() || l[1].Discrete() {
		t.Error("a continuous law is taken for a discrete one")
	}
}

// The upper tail of Beta(1, b) is (1 − x)^b.
func TestTailsFollowTheDistributionFunction(t *testing.T) {
	law := distuv.Beta{Alpha: 1, Beta: 1000}
	quantile := Checked(law.Quantile, law.CDF)
	for _, rest := range []float64{0.3, 1e-3, 1e-7, 1e-11} {
		if got, want := quantile(1-rest), 1-math.Pow(rest, 1e-3); math.Abs(got/want-1) > 1e-3 {
			t.Errorf("the quantile of 1 − %g is %g, want %g", rest, got, want)
		}
	}
	clipped := Checked(func(p float64) float64 { return max(-3, distuv.UnitNormal.Quantile(p)) }, distuv.UnitNormal.CDF)
	if got := clipped(1e-9); got != -3 {
		t.Errorf("a clipped tail gives %g", got)
	}
}
