package empirical

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/chaos"
)

// u = 1e9 + x·t·exp(aξ₀ − a²/2) + ξ₁ has the coefficients x·t·aⁿ/√n! along ξ₀.
func TestFitFindsKnownCoefficientsWithinItsErrors(t *testing.T) {
	const n, a = 2048, 0.5
	m := &Members{X: []float64{0, 1, 2, 3}, Times: []float64{0, 1, 2, 3}}
	m.Grow(slices.Repeat([]float64{1}, n))
	terms, random, xi := Terms(n, nil, 1), rand.New(rand.NewPCG(1, 2)), make([][]float64, n)
	for i := range xi {
		for range terms.Variables() {
			xi[i] = append(xi[i], random.NormFloat64())
		}
		for frame, at := range m.Times {
			var values []float64
			for _, x := range m.X {
				values = append(values, 1e9+x*at*math.Exp(a*xi[i][0]-a*a/2)+xi[i][1])
			}
			m.Set(frame, i, n, values)
		}
	}
	fit, want := NewFit(m, terms, func(dst []float64, i int) { terms.Wick(dst, xi[i]) }), 1.5*2.5
	errors := fit.Errors(2.5)
	for order := 1; order <= 4; order++ {
		want *= a / math.Sqrt(float64(order))
		k, ok := terms.Find(chaos.Index{order})
		if got := fit.Coefficient(k, []float64{1.5}, 2.5)[0]; !ok || math.Abs(got-want) > 1e-2 || errors[k] > 1e-2 {
			t.Errorf("order %d: got %g ± %g, want %g", order, got, errors[k], want)
		}
	}
}

func TestTermsSuitTheMembers(t *testing.T) {
	for _, members := range []int{16, 512, 4096} {
		for _, motions := range []int{1, 3, 2001} {
			if terms := Terms(members, nil, motions); terms.Len() < 2 || terms.Len() > max(2, members/membersPerTerm) {
				t.Errorf("%d members of %d motions get %d terms", members, motions, terms.Len())
			}
		}
	}
}
