package vec

import "math"

func combineGo(dst []float64, rows, n, stride int, terms []Term) {
	for r := range rows {
		for i := 0; i < n; i += 2 {
			var even, odd float64
			for j := range terms {
				t := &terms[j]
				x, y := t.X[r*stride+i], t.X[r*stride+i+1]
				even += t.Diag[i]*x + t.Off[i]*y
				odd += t.Diag[i+1]*y + t.Off[i+1]*x
			}
			dst[r*stride+i], dst[r*stride+i+1] = even, odd
		}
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

func sumGo(dst, c []float64, x [][]float64) {
	n := len(dst)
	c0, x0 := c[0], x[0][:n]
	switch len(x) {
	case 1:
		for i := range dst {
			dst[i] = c0 * x0[i]
		}
	case 2:
		c1, x1 := c[1], x[1][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i]
		}
	case 3:
		c1, x1, c2, x2 := c[1], x[1][:n], c[2], x[2][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i] + c2*x2[i]
		}
	case 4:
		c1, x1, c2, x2, c3, x3 := c[1], x[1][:n], c[2], x[2][:n], c[3], x[3][:n]
		for i := range dst {
			dst[i] = c0*x0[i] + c1*x1[i] + c2*x2[i] + c3*x3[i]
		}
	}
}

// magnitudeGo returns the largest of the elements' bits without the sign.
func magnitudeGo(x []float64) uint64 {
	var even, odd uint64
	for ; len(x) >= 2; x = x[2:] {
		even = max(even, math.Float64bits(x[0])&^signBit)
		odd = max(odd, math.Float64bits(x[1])&^signBit)
	}
	if len(x) == 1 {
		even = max(even, math.Float64bits(x[0])&^signBit)
	}
	return max(even, odd)
}
