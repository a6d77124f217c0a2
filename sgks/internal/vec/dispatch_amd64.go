//go:build !noasm

package vec

import "golang.org/x/sys/cpu"

// The scheduler cannot interrupt assembly. So work is cut into pieces of well
// under a millisecond, and each goes through a Go function that is not inlined,
// at whose entry the goroutine can yield.

const (
	widestStrip = 13 // vectors in a strip of a sparse product
	stripRows   = 64 // rows of a sparse product in one call
	combineRows = 16 // rows of a combination in one call
	// Rows from shortStride apart fall into few sets of the first cache, and go longRows at a time.
	// Past longStride they go alone.
	shortStride, longStride, longRows = 128, 384, 4
)

func best() isa {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512DQ:
		return avx512
	}
	return avx2
}

// shift is the base-2 logarithm of the lanes in a vector.
func (s isa) shift() uint { return uint(s+1) & 3 }

// strips is a row cut into strips whose widths differ by one vector at most.
type strips struct {
	wide, narrow int // how many have one vector more, and how many not
	vectors      int // in a narrow strip; there is always one
	tail         int // lanes of the last vector if it is not full, or else 0
}

// cut divides n numbers into as few strips as it can of at most widest vectors.
func (s isa) cut(n, widest int) strips {
	tail := n & (1<<s.shift() - 1)
	vectors := n>>s.shift() + min(tail, 1)
	if vectors <= widest {
		return strips{0, 1, vectors, tail}
	}
	count := (vectors + widest - 1) / widest
	return strips{vectors % count, count - vectors%count, vectors / count, tail}
}

func (s *Sparse) productKernel(dst, u, v []float64, n, stride int) {
	if active == portable {
		s.productGo(dst, u, v, n, stride)
		return
	}
	plan, rows := active.cut(n, widestStrip), len(s.start)-1
	for i, x := 0, 0; x < n; i++ {
		vectors, tail := plan.vectors, 0
		if i < plan.wide {
			vectors++
		} else if i == plan.wide+plan.narrow-1 {
			tail = plan.tail
		}
		for r := 0; r < rows; r += stripRows {
			productPiece(vectors, tail, min(stripRows, rows-r), &s.start[r], &s.entries[0], &dst[r*stride+x], &u[x], &v[x], stride)
		}
		x += vectors << active.shift()
	}
}

//go:noinline
func productPiece(vectors, tail, rows int, start *int32, entries *entry, dst, u, v *float64, stride int) {
	if active == avx512 {
		productAVX512(vectors, tail, rows, start, entries, dst, u, v, stride)
	} else {
		productAVX2(vectors, tail, rows, start, entries, dst, u, v, stride)
	}
}

func combineKernel(dst []float64, rows, n, stride int, terms []Term) {
	if active == portable {
		combineGo(dst, rows, n, stride, terms)
		return
	}
	if rows >= 4 && stride <= longStride {
		// Rows go down the columns, in blocks that stay in the first cache.
		block := combineRows
		if stride >= shortStride {
			block = longRows
		}
		for r := 0; r < rows; r += block {
			combineBlock(&dst[0], r*stride, min(block, rows-r), n, stride, terms)
		}
		return
	}
	for r := range rows {
		for i := 0; i < n; i += piece {
			combineRow(&dst[0], r*stride+i, i, min(piece, n-i), terms)
		}
	}
}

//go:noinline
func combineBlock(dst *float64, first, rows, n, stride int, terms []Term) {
	if active == avx512 {
		combineAVX512(dst, first, rows, n, stride, &terms[0], len(terms))
	} else {
		combineAVX2(dst, first, rows, n, stride, &terms[0], len(terms))
	}
}

//go:noinline
func combineRow(dst *float64, first, column, n int, terms []Term) {
	if active == avx512 {
		combineRowAVX512(dst, first, column, n, &terms[0], len(terms))
	} else {
		combineRowAVX2(dst, first, column, n, &terms[0], len(terms))
	}
}

// stencilKernel, sumKernel and magnitudeKernel each take one piece.
//
//go:noinline
func stencilKernel(dst, slope, u []float64, w *[5]float64, half float64) {
	switch active {
	case avx512:
		stencilAVX512(&dst[0], &slope[0], &u[0], len(dst), w, half)
	case avx2:
		stencilAVX2(&dst[0], &slope[0], &u[0], len(dst), w, half)
	default:
		stencilGo(dst, slope, u, w, half)
	}
}

//go:noinline
func sumKernel(dst []float64, first, n int, c []float64, x [][]float64) {
	switch active {
	case avx512:
		sumAVX512(&dst[0], first, n, &c[0], &x[0], len(x))
	case avx2:
		sumAVX2(&dst[0], first, n, &c[0], &x[0], len(x))
	default:
		sumGo(dst, first, n, c, x)
	}
}

//go:noinline
func magnitudeKernel(x []float64) uint64 {
	var lanes [8]float64
	switch active {
	case avx512:
		magnitudeAVX512(&lanes, &x[0], len(x))
	case avx2:
		magnitudeAVX2(&lanes, &x[0], len(x))
	default:
		return magnitudeGo(x)
	}
	return magnitudeGo(lanes[:1<<active.shift()])
}

func peakKernel(rounds int) int {
	switch active {
	case avx512:
		peakAVX512(rounds, 0.7)
	case avx2:
		peakAVX2(rounds, 0.7)
	default:
		return peakGo(rounds)
	}
	return 2 * 12 * rounds << active.shift()
}
