//go:build !noasm

package vec

// widest[s][r] is the most vectors in a tile of r rows, as generated.
var widest = [...][5]int{avx2: {1: 14, 6, 4, 3}, avx512: {1: 14, 7, 6, 6}}

// A large product goes block by block. Cutting k changes no bit of the result,
// since the next block's sums start from the stored ones.
const (
	blockRows    = 120
	blockColumns = 336
	blockDepth   = 128
)

func mulKernel(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	if active == portable {
		mulGo(how, m, n, k, a, lda, b, ldb, c, ldc)
		return
	}
	for j := 0; j < n; j += blockColumns {
		for p := 0; p < k; p += blockDepth {
			part := how
			if p > 0 {
				part |= accumulate
			}
			if p+blockDepth < k {
				part &^= square
			}
			for i := 0; i < m; i += blockRows {
				mulBlock(part, min(blockRows, m-i), min(blockColumns, n-j), min(blockDepth, k-p), a[i*lda+p:], lda, b[p*ldb+j:], ldb, c[i*ldc+j:], ldc)
			}
		}
	}
}

// mulBlock covers c with bands of four rows, and the rest with lower bands of wider tiles.
func mulBlock(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for i := 0; i < m; {
		rows, down := 4, (m-i)/4
		switch left := m - i; {
		case left < 4:
			rows, down = left, 1
		case left == 5: // 3 + 2, since a single row waits for its loads
			rows, down = 3, 1
		case left%4 == 1:
			down--
		}
		plan := active.cut(n, widest[active][rows])
		j := 0
		if plan.wide > 0 {
			mulTiles(how, rows, plan.vectors+1, 0, down, plan.wide, k, &a[i*lda], lda, &b[0], ldb, &c[i*ldc], ldc)
			j = plan.wide * (plan.vectors + 1) << active.shift()
		}
		if full := plan.narrow - min(plan.tail, 1); full > 0 {
			mulTiles(how, rows, plan.vectors, 0, down, full, k, &a[i*lda], lda, &b[j], ldb, &c[i*ldc+j], ldc)
			j += full * plan.vectors << active.shift()
		}
		if plan.tail > 0 {
			mulTiles(how, rows, plan.vectors, plan.tail, down, 1, k, &a[i*lda], lda, &b[j], ldb, &c[i*ldc+j], ldc)
		}
		i += rows * down
	}
}

//go:noinline
func mulTiles(how mode, rows, vectors, tail, down, across, k int, a *float64, lda int, b *float64, ldb int, c *float64, ldc int) {
	if active == avx512 {
		mulAVX512(how, rows, vectors, tail, down, across, k, a, lda, b, ldb, c, ldc)
	} else {
		mulAVX2(how, rows, vectors, tail, down, across, k, a, lda, b, ldb, c, ldc)
	}
}
