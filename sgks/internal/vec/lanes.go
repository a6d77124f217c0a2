package vec

// The Lane kernels of package fft work on Lanes rows at once. A sequence of them holds number 0 of every row, then
// number 1, and so on. Each row gets the bits that the kernels on quads give it, and those serve where Lanes is 0.

// MostLanes is the largest value of Lanes on any processor.
const MostLanes = 8

// Lanes returns the numbers in a vector register, or 0 if there are no vector kernels.
func Lanes() int { return [...]int{portable: 0, avx2: 4, avx512: MostLanes}[active] }

// Transpose sets dst[j·dstStride + i] to src[i·srcStride + j], for i < rows and j < columns. They must not overlap.
func Transpose(dst []float64, dstStride int, src []float64, srcStride, rows, columns int) {
	if !holds(dst, columns, rows, dstStride) || !holds(src, rows, columns, srcStride) {
		panic("vec: a matrix is too short to transpose")
	}
	lanes := Lanes()
	if lanes == 0 || rows < lanes || columns < lanes {
		for i := range rows {
			for j, value := range src[i*srcStride:][:columns] {
				dst[j*dstStride+i] = value
			}
		}
		return
	}
	// Square tiles go along the longer side. The last of a side may overlap the one before.
	long, short, dstAlong, dstAcross, srcAlong, srcAcross := columns, rows, dstStride, 1, 1, srcStride
	if rows > columns {
		long, short, dstAlong, dstAcross, srcAlong, srcAcross = rows, columns, 1, dstStride, srcStride, 1
	}
	for i := 0; i < short; i += lanes {
		for j := 0; j < long; {
			across, along := min(i, short-lanes), min(j, long-lanes)
			tiles := min(long-along, piece) / lanes
			transposeKernel(dst[across*dstAcross+along*dstAlong:], src[across*srcAcross+along*srcAlong:], dstStride, lanes*dstAlong, srcStride, lanes*srcAlong, tiles)
			j = along + tiles*lanes
		}
	}
}

// LaneFold is Fold on sequences of complex numbers. Factors holds a_n and b_n in turn.
// Src has room for last + 1 numbers, and is zero after its first count.
func LaneFold(dst, src []float64, factors []complex128, count, last int) {
	n, size := len(factors)/2, 2*Lanes()
	if n < 1 || n > last || len(dst) < n*size || len(src) < (last+1)*size {
		panic("vec: the sequences do not fit the factors of the fold")
	}
	direct := min(n, max(0, last-count+1))
	both := min(n, max(direct, count)) - direct
	laneFoldKernel(dst, src, src[last*size:], factors, direct, both, n-direct-both)
}

// LaneButterflies is Butterflies on a sequence, with parts of so many complex numbers.
func LaneButterflies(z, twiddles []float64, radix, numbers, blocks int, pass Pass) {
	checkButterflies(z, twiddles, radix, numbers*2*Lanes(), blocks)
	laneButterfliesKernel(z, twiddles, radix, numbers, blocks, pass)
}

// LaneSquares is LaneButterflies on blocks of four numbers, Squared and then Back.
// It sets peaks to the largest square in each row.
func LaneSquares(z, twiddles []float64, peaks *[MostLanes]float64) {
	leaves := len(twiddles) / 6
	checkButterflies(z, twiddles, 4, 2*Lanes(), leaves)
	laneSquaresKernel(z, twiddles, peaks, leaves)
}
