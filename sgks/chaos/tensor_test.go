package chaos_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/chaos"
)

func tensorOf(t rapid.TB, set chaos.Set) *chaos.Tensor {
	t.Helper()
	tensor, err := chaos.NewTensor(context.Background(), set, 1e7)
	if err != nil {
		t.Fatal(err)
	}
	return tensor
}

// checkTensor compares the tensor with a product of one-dimensional means, for every triple of terms.
func checkTensor(t rapid.TB, set chaos.Set, mean func(a, b, c int) float64) {
	tensor, terms := tensorOf(t, set), make([]chaos.Index, set.Len())
	for k := range terms {
		terms[k] = set.At(k)
	}
	for r := range terms {
		row := map[[2]int]float64{}
		for e := tensor.Start[r]; e < tensor.Start[r+1]; e++ {
			if tensor.A[e] > tensor.B[e] || tensor.Value[e] == 0 {
				t.Fatalf("%v: entry %d is out of order or zero", set, e)
			}
			row[[2]int{int(tensor.A[e]), int(tensor.B[e])}] += tensor.Value[e]
		}
		for b := range terms {
			for a := range b + 1 {
				want := float64(min(b-a+1, 2))
				for v := range terms[r] {
					want *= mean(terms[a][v], terms[b][v], terms[r][v])
				}
				if got := row[[2]int{a, b}]; !(math.Abs(got-want) <= 1e-10*(1+want)) {
					t.Fatalf("%v: the entry for %v × %v in %v is %g, want %g", set, terms[a], terms[b], terms[r], got, want)
				}
			}
		}
	}
}

func TestTensorMatchesQuadrature(t *testing.T) {
	var means [6][6][6]float64
	for k := range 6 * 6 * 6 {
		means[k/36][k/6%6][k%6] = expect(k/36, k/6%6, k%6)
	}
	mean := func(a, b, c int) float64 { return means[a][b][c] }
	checkTensor(t, chaos.TotalOrder(4, 4), mean)
	rapid.Check(t, func(t *rapid.T) {
		set, _ := drawSet(t)
		checkTensor(t, set, mean)
	})
	// Sets with holes: the parts of a term need not be terms.
	rapid.Check(t, func(t *rapid.T) {
		index := rapid.Map(rapid.SliceOfN(rapid.IntRange(0, 5), 0, 4), func(a []int) chaos.Index { return a })
		checkTensor(t, chaos.NewSet(rapid.SliceOfN(index, 0, 25).Draw(t, "indices")...), mean)
	})
}

func TestTensorAtHighOrders(t *testing.T) {
	checkTensor(t, chaos.Paper(), chaos.Triple)
	checkTensor(t, chaos.TotalOrder(1, 100), chaos.Triple)
	checkTensor(t, chaos.NewSet(slices.Repeat(chaos.Index{2}, 40), slices.Repeat(chaos.Index{1}, 40)), chaos.Triple)
}

func TestTensorCounts(t *testing.T) {
	for _, c := range []struct{ variables, order, terms, entries int }{
		{4, 4, 70, 2670}, {6, 4, 210, 15932},
		{20000, 1, 20001, 40001}, // 4e12 triples, were each one visited
	} {
		set := chaos.TotalOrder(c.variables, c.order)
		if got := len(tensorOf(t, set).Value); set.Len() != c.terms || got != c.entries {
			t.Errorf("%v has %d terms and %d entries, want %d and %d", set, set.Len(), got, c.terms, c.entries)
		}
	}
}

// A set of twice the order holds the whole product, which then agrees at every point.
func TestTensorMultipliesPolynomials(t *testing.T) {
	set, random := chaos.TotalOrder(3, 6), rand.New(rand.NewPCG(1, 2))
	u, v, wick := make([]float64, set.Len()), make([]float64, set.Len()), make([]float64, set.Len())
	for k := range chaos.TotalOrder(3, 3).Len() {
		u[k], v[k] = random.NormFloat64(), random.NormFloat64()
	}
	tensor := tensorOf(t, set)
	for range 10 {
		xi := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		set.Wick(wick, xi)
		var first, second, product float64
		for r, value := range wick {
			first, second = first+u[r]*value, second+v[r]*value
			for e := tensor.Start[r]; e < tensor.Start[r+1]; e++ {
				a, b := tensor.A[e], tensor.B[e]
				product += value * tensor.Value[e] * (u[a]*v[b] + u[b]*v[a]) / 2
			}
		}
		near(t, fmt.Sprint("the product at ", xi), product, first*second, 1e-10)
	}
}

func TestTensorFailures(t *testing.T) {
	for _, c := range []struct {
		set     chaos.Set
		entries int
	}{
		{chaos.TotalOrder(4, 4), 2669}, {chaos.TotalOrder(40, 10), math.MaxInt},
		{chaos.NewSet(chaos.Index{2000}), 1000}, // overflows
	} {
		if _, err := chaos.NewTensor(t.Context(), c.set, c.entries); !errors.Is(err, chaos.ErrTooLarge) {
			t.Errorf("%v with room for %d entries gives %v, want ErrTooLarge", c.set, c.entries, err)
		}
	}
	if _, err := chaos.NewTensor(t.Context(), chaos.TotalOrder(4, 4), 2670); err != nil {
		t.Errorf("a tensor that just fits gives %v", err)
	}
	_, err := chaos.NewTensor(t.Context(), chaos.Set{}, 100)
	mentions(t, err, "zero Set")
	_, err = chaos.NewTensor(t.Context(), chaos.TotalOrder(1, -1), 100)
	mentions(t, err, "negative")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := chaos.NewTensor(ctx, chaos.TotalOrder(4, 4), 1e6); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gives %v", err)
	}
}

func BenchmarkNewTensor(b *testing.B) {
	for b.Loop() {
		tensorOf(b, chaos.TotalOrder(10, 4))
	}
}
