package vec

import "math"

// combineGo sums a run of columns term by term in a buffer, since dst may be one of the X.
func combineGo(dst []float64, rows, n, stride int, terms []Term) {
	var buffer [64]float64
	for r := range rows {
		for i := 0; i < n; i += len(buffer) {
			total, first := buffer[:min(len(buffer), n-i)], r*stride+i
			clear(total)
			for j := range terms {
				t := &terms[j]
				addBlocks(total, t.Diag[i:], t.Off[i:], t.X[first:])
			}
			copy(dst[first:], total)
		}
	}
}

func addBlocks(total, diag, off, x []float64) {
	diag, off, x = diag[:len(total)], off[:len(total)], x[:len(total)]
	for i := 1; i < len(total); i += 2 {
		even, odd := x[i-1], x[i]
		total[i-1] += diag[i-1]*even + off[i-1]*odd
		total[i] += diag[i]*odd + off[i]*even
	}
}

func stencilGo(dst, slope, u []float64, w *[5]float64, half float64) {
	w0, w1, w2, w3, w4 := w[0], w[1], w[2], w[3], w[4]
	u0, u1, u2, u3 := u[0], u[1], u[2], u[3]
	slope = slope[:len(dst)]
	for i, u4 := range u[4:][:len(dst)] {
		dst[i] = w0*u0 + w1*u1 + w2*u2 + w3*u3 + w4*u4
		slope[i] = half * (u3 - u1)
		u0, u1, u2, u3 = u1, u2, u3, u4
	}
}

func sumGo(dst []float64, first, n int, c []float64, x [][]float64) {
	dst = dst[first:][:n]
	c0, x0 := c[0], x[0][first:][:n]
	switch len(x) {
	case 1:
		for i := range dst {
			dst[i] = c0 * x0[i]
		}
	case 2:
		c1, x1 := c[1], x[1][first:][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i]
		}
	case 3:
		c1, x1, c2, x2 := c[1], x[1][first:][:n], c[2], x[2][first:][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i] + c2*x2[i]
		}
	case 4:
		c1, x1, c2, x2, c3, x3 := c[1], x[1][first:][:n], c[2], x[2][first:][:n], c[3], x[3][first:][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i] + c2*x2[i] + c3*x3[i]
		}
	}
}

// magnitudeGo returns the largest of the elements' bits without the sign.
func magnitudeGo(x []float64) uint64 {
	var largest uint64
	for _, value := range x {
		largest = max(largest, math.Float64bits(value)&^signBit)
	}
	return largest
}
