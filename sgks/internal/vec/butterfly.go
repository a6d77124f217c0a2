package vec

import (
	"math"
	"math/cmplx"
)

// The kernels of package fft keep complex numbers in quads: four real parts, then four imaginary parts.

// Quad is the length of a quad.
const Quad = 8

// InQuads returns complex number n of those in quads.
func InQuads(z []float64, n int) complex128 {
	i := n + n&^3
	return complex(z[i], z[i+4])
}

// SetInQuads sets complex number n of those in quads.
func SetInQuads(z []float64, n int, c complex128) {
	i := n + n&^3
	z[i], z[i+4] = real(c), imag(c)
}

// A Pass says what a stage of the FFT gives.
type Pass int

// The passes.
const (
	Forth   Pass = iota // y_j = Σ_k w_k·x_k·e^{2πijk/radix}, with the twiddles w and w_0 = 1
	Squared             // the squares of the real and imaginary parts of that; for Leaves only
	Back                // the conjugate transpose of Forth
)

const mostRadix = 6

// Butterflies transforms z in place. It is so many blocks, each of 2 to 6 parts x_k of so many quads.
// For each block, twiddles holds the real and the imaginary part of each w_k after w_0. If it is nil, all are 1.
func Butterflies(z, twiddles []float64, radix, quads, blocks int, pass Pass) {
	checkButterflies(z, twiddles, radix, quads*Quad, blocks)
	butterfliesKernel(z, twiddles, radix, quads, blocks, pass)
}

func checkButterflies(z, twiddles []float64, radix, part, blocks int) {
	if radix < 2 || radix > mostRadix || part < 1 || blocks < 1 || len(z) < blocks*radix*part || twiddles != nil && len(twiddles) < blocks*2*(radix-1) {
		panic("vec: the butterflies do not fit their twiddles")
	}
}

// Leaves takes each quad of z as the four x_k of a butterfly. Four of those make a group, whose
// twiddles w_1 to w_3 are a quad each, as are its y_0 to y_3 in values. Back goes from values to z.
func Leaves(values, z, twiddles []float64, pass Pass) {
	groups := len(z) / (4 * Quad)
	if groups < 1 || len(z) != groups*4*Quad || len(values) < len(z) || len(twiddles) < groups*3*Quad {
		panic("vec: the leaves do not fit their values or twiddles")
	}
	leavesKernel(values, z, twiddles, groups, pass)
}

// Fold sets number n of dst to a_n·src_n + b_n·conj(src_{last − n}). Factors holds a quad of a and a
// quad of b in turn. Forth takes src as pairs of a real and an imaginary part, and gives quads. Back
// takes quads and gives pairs. Last is a multiple of 4, and src has room for last + 4 numbers.
// For Forth, src is zero after its first count numbers.
func Fold(dst, src, factors []float64, count, last int, pass Pass) {
	quads := len(factors) / (2 * Quad)
	if quads < 1 || last%4 != 0 || 4*quads > last || len(dst) < quads*Quad || len(src) < 2*last+Quad {
		panic("vec: the sequences do not fit the factors of the fold")
	}
	foldKernel(dst, src, factors, max(0, count), last, quads, pass)
}

// unity[n][k] is e^{2πik/n}.
var unity = func() (roots [mostRadix + 1][mostRadix]complex128) {
	for n := range roots {
		for k := range n {
			roots[n][k] = cmplx.Rect(1, 2*math.Pi*float64(k)/float64(n))
		}
	}
	return roots
}()

// butterflyGo transforms the first radix numbers of x.
func butterflyGo(x, w *[mostRadix]complex128, radix int, pass Pass) {
	if pass == Back { // conjugating twice turns the sign of the exponent
		for k := range radix {
			x[k] = cmplx.Conj(x[k])
		}
	} else {
		for k := 1; k < radix; k++ {
			x[k] *= w[k]
		}
	}
	switch in, roots := *x, &unity[radix]; radix {
	case 2:
		x[0], x[1] = in[0]+in[1], in[0]-in[1]
	case 4:
		even, gap, odd, turned := in[0]+in[2], in[0]-in[2], in[1]+in[3], complex(imag(in[3])-imag(in[1]), real(in[1])-real(in[3]))
		x[0], x[1], x[2], x[3] = even+odd, gap+turned, even-odd, gap-turned
	default:
		for j := range radix {
			sum, power := in[0], 0
			for _, value := range in[1:radix] {
				if power += j; power >= radix {
					power -= radix
				}
				sum += value * roots[power]
			}
			x[j] = sum
		}
	}
	for k := 0; k < radix && pass == Back; k++ {
		x[k] = cmplx.Conj(x[k] * w[k])
	}
}

func butterfliesGo(z, twiddles []float64, radix, quads, blocks int, pass Pass) {
	x, w, size := [mostRadix]complex128{}, [mostRadix]complex128{1, 1, 1, 1, 1, 1}, 4*quads
	for block := range blocks {
		for k := 1; k < radix && twiddles != nil; k++ {
			w[k], twiddles = complex(twiddles[0], twiddles[1]), twiddles[2:]
		}
		for n := block * radix * size; n < (block*radix+1)*size; n++ {
			for k := range radix {
				x[k] = InQuads(z, n+k*size)
			}
			butterflyGo(&x, &w, radix, pass)
			for k := range radix {
				SetInQuads(z, n+k*size, x[k])
			}
		}
	}
}

func leavesGo(values, z, twiddles []float64, groups int, pass Pass) {
	x, w := [mostRadix]complex128{}, [mostRadix]complex128{1}
	for leaf := range 4 * groups {
		group, lane := leaf/4, leaf%4
		for k := range 4 {
			if x[k] = InQuads(z, 4*leaf+k); pass == Back {
				x[k] = InQuads(values, 16*group+4*k+lane)
			}
			if k > 0 {
				w[k] = InQuads(twiddles, 12*group+4*(k-1)+lane)
			}
		}
		butterflyGo(&x, &w, 4, pass)
		for k, y := range x[:4] {
			switch pass {
			case Back:
				SetInQuads(z, 4*leaf+k, y)
			case Squared:
				SetInQuads(values, 16*group+4*k+lane, complex(real(y)*real(y), imag(y)*imag(y)))
			default:
				SetInQuads(values, 16*group+4*k+lane, y)
			}
		}
	}
}

func foldGo(dst, src, factors []float64, last, quads int, pass Pass) {
	for n := range 4 * quads {
		a, b := InQuads(factors, n+n&^3), InQuads(factors, n+n&^3+4)
		if pass == Back {
			c := a*InQuads(src, n) + b*cmplx.Conj(InQuads(src, last-n))
			dst[2*n], dst[2*n+1] = real(c), imag(c)
		} else {
			SetInQuads(dst, n, a*complex(src[2*n], src[2*n+1])+b*complex(src[2*(last-n)], -src[2*(last-n)+1]))
		}
	}
}
