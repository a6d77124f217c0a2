package chaos_test

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/chaos"
)

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

// panicOf returns the error that f panics with.
func panicOf(f func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	f()
	return nil
}

func mentions(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

// expect returns E Π H_n(ξ) by the trapezoidal rule, which is exact to round-off for orders up to 200.
func expect(orders ...int) (sum float64) {
	const h = 1.0 / 16
	for x := -36.0; x <= 36; x += h {
		product := math.Exp(-x*x/2) * h / math.Sqrt(2*math.Pi)
		for _, n := range orders {
			product *= chaos.Hermite(n, x)
		}
		sum += product
	}
	return sum
}

func TestHermiteIsOrthonormalUpToOrder200(t *testing.T) {
	orders := []int{0, 1, 2, 3, 10, 60, 171, 198, 199, 200}
	for i, a := range orders {
		near(t, fmt.Sprintf("E H%d²", a), expect(a, a), 1, 1e-12)
		for _, b := range orders[:i] {
			near(t, fmt.Sprintf("E H%d H%d", a, b), expect(a, b), 0, 1e-12)
		}
	}
}

// exactHermite sums He_n(x) = Σ (−1)^k n!/(k! (n−2k)! 2^k) x^(n−2k) in whole numbers.
func exactHermite(n, x int64) float64 {
	sum := new(big.Int)
	for k := int64(0); 2*k <= n; k++ {
		term := new(big.Int).MulRange(n-2*k+1, n)
		term.Quo(term, new(big.Int).MulRange(1, k)).Rsh(term, uint(k))
		term.Mul(term, new(big.Int).Exp(big.NewInt(x), big.NewInt(n-2*k), nil))
		if k%2 == 1 {
			term.Neg(term)
		}
		sum.Add(sum, term)
	}
	norm := new(big.Float).SetInt(new(big.Int).MulRange(1, n))
	value, _ := new(big.Float).Quo(new(big.Float).SetInt(sum), norm.Sqrt(norm)).Float64()
	return value
}

func TestHermiteMatchesWholeNumberArithmetic(t *testing.T) {
	all := make([]float64, 301)
	for _, x := range []int64{-30, -3, 0, 1, 8, 40} {
		chaos.Hermites(all, float64(x))
		for _, n := range []int{0, 1, 2, 5, 60, 200, 300} {
			want := exactHermite(int64(n), x)
			near(t, fmt.Sprintf("H%d(%d)", n, x), chaos.Hermite(n, float64(x)), want, 1e-12*math.Abs(want))
			near(t, "the same from Hermites", all[n], want, 1e-12*math.Abs(want))
		}
	}
	mentions(t, panicOf(func() { chaos.Hermite(-1, 0) }), "negative")
}

func TestTripleMatchesQuadrature(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.IntRange(0, 12)
		a, b, c := order.Draw(t, "a"), order.Draw(t, "b"), order.Draw(t, "c")
		got := chaos.Triple(a, b, c)
		near(t, "the triple product", got, expect(a, b, c), 1e-10*(1+got))
	})
	for _, n := range [][3]int{{60, 60, 60}, {200, 200, 200}, {200, 199, 1}} {
		near(t, fmt.Sprint(n, " over quadrature"), chaos.Triple(n[0], n[1], n[2])/expect(n[:]...), 1, 1e-9)
	}
	// Quadrature cancels here. The leading powers of H100² and H200 give the square root of a binomial.
	binomial, _ := new(big.Int).Binomial(200, 100).Float64()
	near(t, "the top term of H100²", chaos.Triple(200, 100, 100)/math.Sqrt(binomial), 1, 1e-13)
}

func TestIndex(t *testing.T) {
	a := chaos.Index{2, 0, 0, 1}
	if a.Order() != 3 || a.String() != "H2(ξ0)·ξ3" || (chaos.Index{0}).String() != "1" {
		t.Errorf("%v has order %d", a, a.Order())
	}
	near(t, "the Wick polynomial", a.Wick([]float64{3, 7, 7, -2}), (9-1)/math.Sqrt2*-2, 1e-14)
	mentions(t, panicOf(func() { a.Wick([]float64{1}) }), "needs variable 3")
}
