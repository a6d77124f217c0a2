//go:build !noasm

package vec

//go:generate go run -C gen . -out ../kernels_amd64.s

// The assembly checks nothing. Pointers are to first elements, strides count
// numbers, and all counts but tail are positive.

// mulAVX2 computes down×across tiles of a product, each of rows×vectors
// vectors. If tail is not zero, across is 1 and the last vector has tail lanes.
//
//go:noescape
func mulAVX2(how mode, rows, vectors, tail, down, across, k int, a *float64, lda int, b *float64, ldb int, c *float64, ldc int)

//go:noescape
func mulAVX512(how mode, rows, vectors, tail, down, across, k int, a *float64, lda int, b *float64, ldb int, c *float64, ldc int)

// productAVX2 computes a strip of some rows of a sparse product.
//
//go:noescape
func productAVX2(vectors, tail, rows int, start *int32, entries *entry, dst, u, v *float64, stride int)

//go:noescape
func productAVX512(vectors, tail, rows int, start *int32, entries *entry, dst, u, v *float64, stride int)

// combineAVX2 computes the rows×n block that starts at index first of dst and of each X.
//
//go:noescape
func combineAVX2(dst *float64, first, rows, n, stride int, terms *Term, count int)

//go:noescape
func combineAVX512(dst *float64, first, rows, n, stride int, terms *Term, count int)

// combineRowAVX2 computes n elements of one row. They start at index first of
// dst and of each X, and at index column of the coefficients.
//
//go:noescape
func combineRowAVX2(dst *float64, first, column, n int, terms *Term, count int)

//go:noescape
func combineRowAVX512(dst *float64, first, column, n int, terms *Term, count int)

//go:noescape
func stencilAVX2(dst, slope, u *float64, n int, w *[5]float64, half float64)

//go:noescape
func stencilAVX512(dst, slope, u *float64, n int, w *[5]float64, half float64)

// sumAVX2 computes n elements from index first on.
//
//go:noescape
func sumAVX2(dst *float64, first, n int, c *float64, x *[]float64, count int)

//go:noescape
func sumAVX512(dst *float64, first, n int, c *float64, x *[]float64, count int)

// magnitudeAVX2 gives each lane's largest magnitude, or NaN if it is not finite.
//
//go:noescape
func magnitudeAVX2(lanes *[8]float64, x *float64, n int)

//go:noescape
func magnitudeAVX512(lanes *[8]float64, x *float64, n int)

// peakAVX2 runs rounds of 12 independent fused multiply-adds.
func peakAVX2(rounds int, x float64)

func peakAVX512(rounds int, x float64)
