//go:build !noasm

package vec

// These kernels have one width, which AVX-512 processors run too.

//go:noescape
func butterfliesAVX2(z, twiddles *float64, radix, quads, blocks, back int)

//go:noescape
func leavesAVX2(values, z, twiddles *float64, groups, how int)

//go:noescape
func foldAVX2(dst, src, mirror, factors *float64, quads int)

//go:noescape
func unfoldAVX2(dst, src, mirror, factors *float64, quads int)

//go:noescape
func boxMullerAVX2(x, y *float64, vectors int)

func butterfliesKernel(z, twiddles []float64, radix, quads, blocks int, pass Pass) {
	if active == portable {
		butterfliesGo(z, twiddles, radix, quads, blocks, pass)
	} else {
		butterfliesAVX2(&z[0], &twiddles[0], radix, quads, blocks, int(pass/Back))
	}
}

func leavesKernel(values, z, twiddles []float64, groups int, pass Pass) {
	if active == portable {
		leavesGo(values, z, twiddles, groups, pass)
	} else {
		leavesAVX2(&values[0], &z[0], &twiddles[0], groups, int(pass))
	}
}

func foldKernel(dst, src, factors []float64, last, quads int, pass Pass) {
	switch {
	case active == portable:
		foldGo(dst, src, factors, last, quads, pass)
	case pass == Back:
		unfoldAVX2(&dst[0], &src[0], &src[2*last], &factors[0], quads)
	default:
		foldAVX2(&dst[0], &src[0], &src[2*last], &factors[0], quads)
	}
}

func boxMullerKernel(x, y []float64) {
	if active == portable {
		boxMullerGo(x, y)
	} else {
		boxMullerAVX2(&x[0], &y[0], len(x)/4)
	}
}
