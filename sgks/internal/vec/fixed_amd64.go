//go:build !noasm

package vec

// The kernels on quads, and those of Box and Muller, Distance, Recur and Walk, have one width, which AVX-512 processors run too.

//go:noescape
func butterfliesAVX2(z, twiddles *float64, radix, quads, blocks, how int)

//go:noescape
func leavesAVX2(values, z, twiddles *float64, groups, how int)

//go:noescape
func foldAVX2(dst, src, mirror, factors *float64, direct, both, reflected int)

//go:noescape
func unfoldAVX2(dst, src, mirror, factors *float64, quads int)

//go:noescape
func boxMullerAVX2(x, y *float64, vectors int)

func butterfliesKernel(z, twiddles []float64, radix, quads, blocks int, pass Pass) {
	if active == portable {
		butterfliesGo(z, twiddles, radix, quads, blocks, pass)
		return
	}
	first, how := butterflyArguments(twiddles, pass)
	butterfliesAVX2(&z[0], first, radix, quads, blocks, how)
}

// butterflyArguments returns the twiddles and the pass as the kernels of either width take them.
func butterflyArguments(twiddles []float64, pass Pass) (first *float64, how int) {
	if twiddles == nil {
		return nil, 2 + int(pass/Back)
	}
	return &twiddles[0], int(pass / Back)
}

func leavesKernel(values, z, twiddles []float64, groups int, pass Pass) {
	if active == portable {
		leavesGo(values, z, twiddles, groups, pass)
	} else {
		leavesAVX2(&values[0], &z[0], &twiddles[0], groups, int(pass))
	}
}

func foldKernel(dst, src, factors []float64, count, last, quads int, pass Pass) {
	switch {
	case active == portable:
		foldGo(dst, src, factors, last, quads, pass)
	case pass == Back:
		unfoldAVX2(&dst[0], &src[0], &src[2*last], &factors[0], quads)
	default:
		direct := min(quads, max(0, last-count+1)/4)
		reflected := quads - min(quads, max(direct, (count+3)/4))
		foldAVX2(&dst[0], &src[0], &src[2*last], &factors[0], direct, quads-direct-reflected, reflected)
	}
}

func boxMullerKernel(x, y []float64) {
	if active == portable {
		boxMullerGo(x, y)
	} else {
		boxMullerAVX2(&x[0], &y[0], len(x)/4)
	}
}

//go:noescape
func distanceAVX2(sums *[4]float64, a *float64, c float64, b, x *float64, pairs int)

//go:noinline
func distanceKernel(a []float64, c float64, b, x []float64) float64 {
	var sums [4]float64
	distanceAVX2(&sums, &a[0], c, &b[0], &x[0], len(a)/8)
	return sums[0] + sums[1] + sums[2] + sums[3]
}

//go:noescape
func recurAVX2(y, a *complex128, pitch, count int)

//go:noinline
func recurKernel(y, a []complex128, step int) { recurAVX2(&y[0], &a[0], 16*step, len(a)/(2*Depth)) }

//go:noescape
func walkAVX2(w, z, normals *float64, scales *[2]float64, h float64, steps int)

//go:noinline
func walkKernel(w, z, normals []float64, scales *[2]float64, h float64) {
	walkAVX2(&w[0], &z[0], &normals[0], scales, h, len(normals)/2)
}
