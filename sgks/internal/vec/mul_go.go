package vec

import "unsafe"

// goDepth keeps a strip of b in the first cache while the rows of a pass it.
const goDepth = 128

// mulGo works in tiles of 2×4, whose sums and operands fit the 15 floating-point
// registers that Go has on amd64. A last odd row goes in tiles of 1×8.
func mulGo(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for i := 0; i < m && how&accumulate == 0; i++ {
		clear(c[i*ldc:][:n])
	}
	for p := 0; p < k; p += goDepth {
		addGo(m, n, min(goDepth, k-p), a[p:], lda, b[p*ldb:], ldb, c, ldc)
	}
	for i := 0; i < m && how&square != 0; i++ {
		row := c[i*ldc:][:n]
		for j, x := range row {
			row[j] = x * x
		}
	}
}

// addGo adds a·b to c.
func addGo(m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	step := uintptr(ldb) * 8
	for i := 0; i < m; i += 2 {
		a0, c0 := a[i*lda:][:k], c[i*ldc:][:n]
		j := 0
		if i+1 == m {
			for ; j+8 <= n; j += 8 {
				add1x8(a0, &b[j], step, (*[8]float64)(c0[j:]))
			}
			for ; j+4 <= n; j += 4 {
				var unused [4]float64
				add2x4(a0, a0, &b[j], step, (*[4]float64)(c0[j:]), &unused)
			}
			for ; j < n; j++ {
				c0[j], _ = add2x1(a0, a0, &b[j], step, c0[j], 0)
			}
			return
		}
		a1, c1 := a[(i+1)*lda:][:k], c[(i+1)*ldc:][:n]
		for ; j+4 <= n; j += 4 {
			add2x4(a0, a1, &b[j], step, (*[4]float64)(c0[j:]), (*[4]float64)(c1[j:]))
		}
		for ; j < n; j++ {
			c0[j], c1[j] = add2x1(a0, a1, &b[j], step, c0[j], c1[j])
		}
	}
}

// The tiles walk down b by offsets in bytes, because the compiler cannot drop
// the bounds checks of a strided loop. mul has checked the whole matrix.

func add2x4(a0, a1 []float64, b *float64, step uintptr, c0, c1 *[4]float64) {
	s0, s1, s2, s3 := c0[0], c0[1], c0[2], c0[3]
	t0, t1, t2, t3 := c1[0], c1[1], c1[2], c1[3]
	a1 = a1[:len(a0)]
	var offset uintptr
	for p, x := range a0 {
		y, row := a1[p], (*[4]float64)(unsafe.Add(unsafe.Pointer(b), offset))
		s0, t0 = s0+x*row[0], t0+y*row[0]
		s1, t1 = s1+x*row[1], t1+y*row[1]
		s2, t2 = s2+x*row[2], t2+y*row[2]
		s3, t3 = s3+x*row[3], t3+y*row[3]
		offset += step
	}
	c0[0], c0[1], c0[2], c0[3] = s0, s1, s2, s3
	c1[0], c1[1], c1[2], c1[3] = t0, t1, t2, t3
}

func add1x8(a []float64, b *float64, step uintptr, c *[8]float64) {
	s0, s1, s2, s3, s4, s5, s6, s7 := c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
	var offset uintptr
	for _, x := range a {
		row := (*[8]float64)(unsafe.Add(unsafe.Pointer(b), offset))
		s0, s1, s2, s3 = s0+x*row[0], s1+x*row[1], s2+x*row[2], s3+x*row[3]
		s4, s5, s6, s7 = s4+x*row[4], s5+x*row[5], s6+x*row[6], s7+x*row[7]
		offset += step
	}
	c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7] = s0, s1, s2, s3, s4, s5, s6, s7
}

func add2x1(a0, a1 []float64, b *float64, step uintptr, s, t float64) (float64, float64) {
	a1 = a1[:len(a0)]
	var offset uintptr
	for p, x := range a0 {
		z := *(*float64)(unsafe.Add(unsafe.Pointer(b), offset))
		s, t = s+x*z, t+a1[p]*z
		offset += step
	}
	return s, t
}
