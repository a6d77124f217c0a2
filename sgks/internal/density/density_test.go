package density

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/chaos"
)

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// exponential returns the expansion of exp(a·ξ − |a|²/2), whose coefficients are a^α/√α!.
func exponential(set chaos.Set, a ...float64) Expansion {
	c := make([]float64, set.Len())
	for k := range c {
		c[k] = 1
		for v, n := range set.At(k) {
			c[k] *= math.Pow(a[v], float64(n)) / math.Sqrt(math.Gamma(float64(n+1)))
		}
	}
	return Expansion{Terms: NewTerms(set), Coefficients: c}
}

func TestFirstOrderIsExactlyGaussian(t *testing.T) {
	e := Expansion{Terms: NewTerms(chaos.TotalOrder(2, 2)), Coefficients: []float64{7, 1, -2, 0, 1e-17, 0}, Gaussian: 4}
	l, want := e.Law(Quick), distuv.Normal{Sigma: 3}
	for _, u := range []float64{-40, -2, 0, 0.3, 12} {
		near(t, "the density", l.Density(u)/want.Prob(u), 1, 1e-12)
		near(t, "the probability above", l.Above(u)/want.CDF(-u), 1, 1e-12)
		near(t, "the quantile", l.Quantile(want.CDF(u)), u, 1e-9)
	}
	near(t, "the skewness", l.Shape().Skewness, 0, 0)
	near(t, "the kurtosis", l.Shape().Kurtosis, 3, 0)
}

func TestLogNormal(t *testing.T) {
	for _, c := range []struct {
		a         []float64
		rule      Rule
		tolerance float64
	}{
		{[]float64{0.3}, Quick, 2e-4}, {[]float64{0.25, -0.15, 0.08, 0.05}, Fine, 2e-4},
		{[]float64{0.15, 0.15, 0.15, 0.15}, Fine, 2e-4}, {[]float64{0.25, -0.15, 0.08, 0.05}, Quick, 1e-3},
	} {
		t.Run(fmt.Sprint(c.a, c.rule.cells), func(t *testing.T) {
			l, s := exponential(chaos.TotalOrder(len(c.a), 7), c.a...).Law(c.rule), 0.0
			for _, a := range c.a {
				s = math.Hypot(s, a)
			}
			want := distuv.LogNormal{Mu: -s * s / 2, Sigma: s}
			near(t, "the skewness", l.Shape().Skewness, want.Skewness(), 5*c.tolerance)
			near(t, "the kurtosis", l.Shape().Kurtosis, 3+want.ExKurtosis(), 50*c.tolerance)
			for _, p := range []float64{0.001, 0.05, 0.3, 0.5, 0.9, 0.999} {
				u := want.Quantile(p)
				near(t, fmt.Sprint("the quantile at ", p), l.Quantile(p), u-1, 3*c.tolerance)
				near(t, "the probability", l.Below(u-1), p, c.tolerance)
				near(t, "the density", l.Density(u-1), want.Prob(u), 15*c.tolerance)
			}
			near(t, "a chance of one in a million, over its value", l.Above(want.Quantile(1-1e-6)-1)/1e-6, 1, 200*c.tolerance)
		})
	}
}

// A sum of squares has no first-order part and is not monotone along any line.
func TestChiSquaredPlusGaussian(t *testing.T) {
	for _, n := range []int{6, 80} {
		indices, c := make([]chaos.Index, n), make([]float64, n+1)
		for v := range indices {
			indices[v], c[v+1] = append(make(chaos.Index, v), 2), math.Sqrt2
		}
		e, k := Expansion{Terms: NewTerms(chaos.NewSet(indices...)), Coefficients: c}, float64(n)
		l, want := e.Law(Fine), distuv.ChiSquared{K: k}
		for _, p := range []float64{0.05, 0.5, 0.95} {
			near(t, "the probability", l.Below(want.Quantile(p)-k), p, 0.01)
		}
		e.Gaussian = 2 * k
		near(t, "the skewness with a Gaussian of equal variance", e.Law(Fine).Shape().Skewness, 1/math.Sqrt(k), 0.03)
	}
}

// Errors of 1e-4 in the coefficients up to order 60 give the polynomial itself a kurtosis over 1e30.
func TestFarTailsDoNotRuinTheMoments(t *testing.T) {
	e, random := exponential(chaos.Limits(62, 60, 2), 0.3, 0.01), rand.New(rand.NewPCG(1, 1))
	for k := range e.Coefficients {
		e.Coefficients[k] += 1e-4 * random.NormFloat64()
	}
	l, want := e.Law(Fine), distuv.LogNormal{Sigma: math.Hypot(0.3, 0.01)}
	near(t, "the skewness", l.Shape().Skewness, want.Skewness(), 0.01)
	near(t, "the kurtosis", l.Shape().Kurtosis, 3+want.ExKurtosis(), 0.1)
}

func TestOnlyTheFirstOrderGoesOnPastTheTrustedRange(t *testing.T) {
	for _, set := range []chaos.Set{chaos.TotalOrder(1, 2), chaos.NewSet(chaos.Index{1}, chaos.Index{2}, chaos.Index{1, 1})} {
		c := []float64{0, 1, 0.1, 1e-6}[:set.Len()]
		l := Expansion{Terms: NewTerms(set), Coefficients: c, Trusted: []float64{2}}.Law(Fine)
		near(t, "the rise from ξ = 3 to 4", l.Quantile(distuv.UnitNormal.CDF(4))-l.Quantile(distuv.UnitNormal.CDF(3)), 1, 0.002)
	}
}

func TestAnyExpansionAgreesWithSampling(t *testing.T) {
	set := chaos.TotalOrder(3, 2)
	terms, wick := NewTerms(set), make([]float64, set.Len())
	random := rand.New(rand.NewPCG(2, 3))
	for range 20 {
		e := Expansion{Terms: terms, Coefficients: make([]float64, set.Len()), Gaussian: float64(random.IntN(2))}
		for k := 1; k < set.Len(); k++ {
			e.Coefficients[k] = random.NormFloat64() * math.Pow(10, -2*random.Float64())
		}
		sample := make([]float64, 50000)
		for i := range sample {
			set.Wick(wick, []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
			for k, c := range e.Coefficients {
				sample[i] += c * wick[k]
			}
			sample[i] += math.Sqrt(e.Gaussian) * random.NormFloat64()
		}
		slices.Sort(sample)
		l := e.Law(Fine)
		for _, p := range []float64{0.25, 0.5, 0.9} {
			near(t, "the probability", l.Below(stat.Quantile(p, stat.Empirical, sample, nil)), p, 0.01)
		}
	}
}

func TestLawIsConsistent(t *testing.T) {
	terms := NewTerms(chaos.Limits(12, 10, 2, 1))
	rapid.Check(t, func(t *rapid.T) {
		e := Expansion{Terms: terms, Coefficients: make([]float64, len(terms.factors)), Gaussian: rapid.SampledFrom([]float64{0, 1e-6, 1, 1e12}).Draw(t, "gaussian")}
		for k, c := range rapid.MapOfN(rapid.IntRange(1, len(terms.factors)-1), rapid.Float64Range(1e-6, 1e3), 1, 6).Draw(t, "terms") {
			e.Coefficients[k] = c
		}
		l, p := e.Law(Quick), rapid.Float64Range(1e-9, 1-1e-9).Draw(t, "p")
		u := l.Quantile(p)
		near(t, "the probability at a quantile", l.Below(u), p, 1e-8)
		near(t, "the two sides", l.Below(u)+l.Above(u), 1, 1e-12)
		h := l.width / 1000
		near(t, "the slope of the probability, in widths", (l.Below(u+h)-l.Below(u-h))*500, l.Density(u)*l.width, 1e-6)
		if !(l.Shape().Kurtosis >= 1+l.Shape().Skewness*l.Shape().Skewness) {
			t.Errorf("no law has the skewness %g and the kurtosis %g", l.Shape().Skewness, l.Shape().Kurtosis)
		}
	})
}

func TestParts(t *testing.T) {
	set := chaos.NewSet(chaos.Index{1}, chaos.Index{0, 2}, chaos.Index{1, 0, 2}, chaos.Index{1, 1})
	got := fmt.Sprint(NewTerms(set).Parts([]float64{100, 1, 2, 4, 8}, 0, 2))
	if want := "{[1 2 0] [13 10 4] [0 1 10 4] [13 10]}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkLaw(b *testing.B) {
	e := exponential(chaos.Weighted(60, append([]float64{0.5}, slices.Repeat([]float64{25}, 16)...)...), append([]float64{2}, slices.Repeat([]float64{0.1}, 16)...)...)
	for name, rule := range map[string]Rule{"fine": Fine, "quick": Quick} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				e.Law(rule).Quantile(0.9)
			}
		})
	}
}
