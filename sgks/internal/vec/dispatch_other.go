//go:build !amd64 || noasm

package vec

func best() isa { return portable }

func mulKernel(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	mulGo(how, m, n, k, a, lda, b, ldb, c, ldc)
}

func (s *Sparse) productKernel(dst, u, v []float64, n, stride int) { s.productGo(dst, u, v, n, stride) }

func combineKernel(dst []float64, rows, n, stride int, terms []Term) {
	combineGo(dst, rows, n, stride, terms)
}

func stencilKernel(dst, slope, u []float64, w *[5]float64, half float64) {
	stencilGo(dst, slope, u, w, half)
}

func sumKernel(dst []float64, first, n int, c []float64, x [][]float64) { sumGo(dst, first, n, c, x) }

func magnitudeKernel(x []float64) uint64 { return magnitudeGo(x) }

func peakKernel(rounds int) int { return peakGo(rounds) }

func butterfliesKernel(z, twiddles []float64, radix, quads, blocks int, pass Pass) {
	butterfliesGo(z, twiddles, radix, quads, blocks, pass)
}

func leavesKernel(values, z, twiddles []float64, groups int, pass Pass) {
	leavesGo(values, z, twiddles, groups, pass)
}

func foldKernel(dst, src, factors []float64, _, last, quads int, pass Pass) {
	foldGo(dst, src, factors, last, quads, pass)
}

func boxMullerKernel(x, y []float64) { boxMullerGo(x, y) }

func prefetchKernel([]float64) {}

// With no Lanes, nothing may call these.

const noLanes = "vec: there are no lanes"

func transposeKernel(_, _ []float64, _, _, _, _, _ int) { panic(noLanes) }

func laneFoldKernel(_, _, _ []float64, _ []complex128, _, _, _ int) { panic(noLanes) }

func laneButterfliesKernel(_, _ []float64, _, _, _ int, _ Pass) { panic(noLanes) }

func laneSquaresKernel(_, _ []float64, _ *[MostLanes]float64, _ int) { panic(noLanes) }

func proposeKernel(_ []uint64, _ []float64, _ []uint64, _ *[Layers]Layer, _, _ *[MostLanes]uint64) {
	panic(noLanes)
}

func distanceKernel(_ []float64, _ float64, _, _ []float64) float64 { panic(noLanes) }

func recurKernel(_, _ []complex128, _ int) { panic(noLanes) }

func walkKernel(_, _, _ []float64, _ *[2]float64, _ float64) { panic(noLanes) }
