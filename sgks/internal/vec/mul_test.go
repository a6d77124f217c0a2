package vec

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var products = []struct {
	how mode
	run func(m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int)
}{{0, Mul}, {accumulate, MulAdd}, {square, MulSquare}}

// checkMul compares the three products with their definition.
func checkMul(space *arena, m, n, k, pad int) {
	lda, ldb, ldc := k+pad, n+2*pad, n+3*pad
	for _, product := range products {
		space.reset()
		a, b, c := space.matrix(m, k, lda), space.matrix(k, n, ldb), space.matrix(m, n, ldc)
		model := func() {
			for i := range m {
				for j := range n {
					var sum float64
					if product.how == accumulate {
						sum = c[i*ldc+j]
					}
					for p := range k {
						sum = math.FMA(a[i*lda+p], b[p*ldb+j], sum)
					}
					if product.how == square {
						sum *= sum
					}
					c[i*ldc+j] = sum
				}
			}
		}
		space.check(k, model, func() { product.run(m, n, k, a, lda, b, ldb, c, ldc) }, "how, m, n, k, pad", int(product.how), m, n, k, pad)
	}
}

func TestMulInEveryTile(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		space := newArena(t)
		for _, m := range upTo(5, 9, 14) {
			for _, n := range upTo(116, 229, 240) {
				checkMul(space, m, n, 1+(m+n)%4, (m+n/8)%2)
			}
		}
		checkMul(space, 3, 5, 0, 1)
	})
}

func TestMulAcrossBlocks(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		space := newArena(t)
		for i, s := range [][3]int{{37, 56, 37}, {245, 13, 7}, {5, 701, 3}, {1, 131, 300}, {7, 9, 1031}, {4, 8, 128}, {4, 8, 129}, {121, 17, 131}, {18, 341, 130}} {
			checkMul(space, s[0], s[1], s[2], i%2)
		}
	})
}

func TestRowsDoNotDependOnBatching(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		space := newArena(t)
		rapid.Check(t, func(t *rapid.T) {
			m, n, k := rapid.IntRange(1, 30).Draw(t, "m"), rapid.IntRange(1, 80).Draw(t, "n"), rapid.IntRange(1, 300).Draw(t, "k")
			product := products[rapid.IntRange(0, len(products)-1).Draw(t, "product")]
			space.reset()
			a, b, whole := space.matrix(m, k, k), space.matrix(k, n, n), space.matrix(m, n, n)
			parts := slices.Clone(whole)
			product.run(m, n, k, a, k, b, n, whole, n)
			for i, rows := 0, 0; i < m; i += rows {
				rows = rapid.IntRange(1, m-i).Draw(t, "rows")
				product.run(rows, n, k, a[i*k:], k, b, n, parts[i*n:], n)
			}
			if !slices.EqualFunc(whole, parts, same) {
				t.Fatal("the batches differ from the whole")
			}
		})
	})
}

func TestMulIgnoresWhatCHeld(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		c := []float64{math.NaN(), math.Inf(1)}
		Mul(1, 2, 2, []float64{1, 2}, 2, []float64{3, 4, 5, 6}, 2, c, 2)
		if !slices.Equal(c, []float64{13, 16}) {
			t.Fatalf("got %v, want [13 16]", c)
		}
	})
}
