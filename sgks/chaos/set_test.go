package chaos_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/chaos"
)

// drawSet returns a set in at most 4 variables and of order at most 5, and its definition.
func drawSet(t *rapid.T) (chaos.Set, func(chaos.Index) bool) {
	n, order := rapid.IntRange(0, 4).Draw(t, "variables"), rapid.IntRange(0, 5).Draw(t, "order")
	within := func(budget float64, cost func(v, n int) float64) func(chaos.Index) bool {
		return func(a chaos.Index) bool {
			sum := 0.0
			for v, n := range a {
				sum += cost(v, n)
			}
			return sum <= budget+1e-9
		}
	}
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 0:
		return chaos.TotalOrder(n, order), func(a chaos.Index) bool { return a.Order() <= order }
	case 1:
		limits := rapid.SliceOfN(rapid.IntRange(0, 5), n, n).Draw(t, "limits")
		excess := within(0, func(v, n int) float64 { return float64(max(0, n-limits[v])) })
		return chaos.Limits(order, limits...), func(a chaos.Index) bool { return a.Order() <= order && excess(a) }
	case 2:
		weights := rapid.SliceOfN(rapid.SampledFrom([]float64{0.1, 0.15, 0.2, 0.3, 0.7}), n, n).Draw(t, "weights")
		return chaos.Weighted(float64(order)/10, weights...), within(float64(order)/10, func(v, n int) float64 { return weights[v] * float64(n) })
	}
	q := rapid.SampledFrom([]float64{0.2, 0.5, 0.75, 1}).Draw(t, "q")
	return chaos.Hyperbolic(n, order, q), within(math.Pow(float64(order), q), func(_, n int) float64 { return math.Pow(float64(n), q) })
}

func TestSetsHoldWhatTheirDefinitionsSay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set, belongs := drawSet(t)
		count, a := 0, make(chaos.Index, set.Variables())
		for code := range int(math.Pow(7, float64(len(a)))) {
			for v := range a {
				a[v], code = code%7, code/7
			}
			k, found := set.Find(a)
			if found != belongs(a) || found && !slices.Equal(set.At(k), a) {
				t.Fatalf("%v: Find(%v) gives %d, %t", set, a, k, found)
			}
			if found {
				count++
			}
		}
		if set.Len() != count || set.Size() != float64(count) || set.At(0).Order() != 0 {
			t.Fatalf("%v has Len %d and Size %g, want %d, and starts with %v", set, set.Len(), set.Size(), count, set.At(0))
		}
		for k := 1; k < count; k++ {
			if a, b := set.At(k-1), set.At(k); a.Order() > b.Order() || a.Order() == b.Order() && slices.Compare(a, b) <= 0 {
				t.Fatalf("%v lists %v before %v", set, a, b)
			}
		}
	})
}

func TestWickEvaluatesEveryTerm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set, _ := drawSet(t)
		xi, values := rapid.SliceOfN(rapid.Float64Range(-4, 4), 4, 4).Draw(t, "xi"), make([]float64, set.Len())
		set.Wick(values, xi)
		for k, got := range values {
			near(t, set.At(k).String(), got, set.At(k).Wick(xi), 1e-12)
		}
	})
}

func TestPaperTruncation(t *testing.T) {
	set := chaos.Paper()
	if set.Len() != 61 || set.Variables() != 60 {
		t.Fatalf("got %d terms in %d variables, want 61 in 60", set.Len(), set.Variables())
	}
	for k, want := range map[int]string{0: "1", 1: "ξ0", 40: "ξ39", 41: "H41(ξ40)", 60: "H60(ξ59)"} {
		if got := set.At(k).String(); got != want {
			t.Errorf("term %d is %s, want %s", k, got, want)
		}
	}
	values := make([]float64, 61)
	set.Wick(values, slices.Repeat([]float64{1}, 60))
	near(t, "the last term", values[60], exactHermite(60, 1), 1e-14)
}

func TestNewSetKeepsTheOrderAndDropsRepeats(t *testing.T) {
	set := chaos.NewSet(chaos.Index{0, 3}, chaos.Index{1}, chaos.Index{0, 0}, chaos.Index{1, 0, 0})
	if set.Len() != 3 || set.Variables() != 2 || set.At(1).String() != "H3(ξ1)" {
		t.Errorf("got %v, with term 1 = %v", set, set.At(1))
	}
	if k, ok := set.Find(chaos.Index{1, 0, 0, 0}); k != 2 || !ok {
		t.Errorf("Find gives %d, %t, want 2", k, ok)
	}
}

func TestHugeSetsAreSizedButNotListed(t *testing.T) {
	near(t, "total order 10 in 40 variables", chaos.TotalOrder(40, 10).Size(), 10272278170, 0)
	ones := slices.Repeat([]float64{1}, 40)
	near(t, "the same at order 4, by weights", chaos.Weighted(4, ones...).Size(), 135751, 0)
	for _, set := range []chaos.Set{
		chaos.TotalOrder(1000, 1000), chaos.TotalOrder(math.MaxInt, math.MaxInt), chaos.Weighted(30, ones...),
		chaos.Hyperbolic(500, 60, 0.9), chaos.Limits(100, slices.Repeat([]int{3}, 50)...), chaos.Diagonal(0, 1<<30),
	} {
		if err := panicOf(func() { set.Len() }); !(set.Size() > 1e8) || !errors.Is(err, chaos.ErrTooLarge) {
			t.Errorf("%v has size %g, and Len panics with %v", set, set.Size(), err)
		}
	}
}

func TestBadSetsSayWhy(t *testing.T) {
	for words, set := range map[string]chaos.Set{
		"TotalOrder(-1, 2)":   chaos.TotalOrder(-1, 2),
		"Limits(2, [1 -1])":   chaos.Limits(2, 1, -1),
		"order is NaN":        chaos.Weighted(math.NaN(), 1),
		"weight 1 is 0":       chaos.Weighted(2, 1, 0),
		"0 < q ≤ 1":           chaos.Hyperbolic(2, 2, 1.5),
		"first ≤ last":        chaos.Diagonal(3, 2),
		"every order must be": chaos.NewSet(chaos.Index{-1}),
	} {
		mentions(t, set.Err(), words)
		if set.Len() != 0 || set.IsZero() {
			t.Errorf("the bad set with %q has %d terms, or counts as not chosen", words, set.Len())
		}
	}
	set := chaos.TotalOrder(2, 1)
	mentions(t, panicOf(func() { set.At(3) }), "no term 3")
	mentions(t, panicOf(func() { set.Wick(make([]float64, 3), []float64{1}) }), "2 variables")
}
