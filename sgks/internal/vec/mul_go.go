package vec

import (
	"runtime"
	"unsafe"
)

// goDepth keeps a strip of b in the first cache while the rows of a pass it.
const goDepth = 128

// roomy says that there are 32 floating-point registers and a fused multiply-add.
const roomy = runtime.GOARCH == "arm64"

// mulGo works in tiles of 4×4 where these fit in the registers, and else of 2×4.
// A last odd row goes in tiles of 1×8.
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
	tiled := 0 // rows whose columns are done, but for the last n%4
	for ; roomy && tiled+4 <= m; tiled += 4 {
		for j := 0; j+4 <= n; j += 4 {
			add4x4(k, a[tiled*lda:], lda, &b[j], step, c[tiled*ldc+j:], ldc)
		}
	}
	for i := 0; i < m; i += 2 {
		a0, c0 := a[i*lda:][:k], c[i*ldc:][:n]
		j := 0
		if i < tiled {
			j = n &^ 3
		}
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

func add4x4(k int, a []float64, lda int, b *float64, step uintptr, c []float64, ldc int) {
	a0, a1, a2, a3 := a[:k], a[lda:][:k], a[2*lda:][:k], a[3*lda:][:k]
	c0, c1, c2, c3 := (*[4]float64)(c), (*[4]float64)(c[ldc:]), (*[4]float64)(c[2*ldc:]), (*[4]float64)(c[3*ldc:])
	s, t, u, v := loadQuad(c0), loadQuad(c1), loadQuad(c2), loadQuad(c3)
	var offset uintptr
	for p, x := range a0 {
		row := loadQuad((*[4]float64)(unsafe.Add(unsafe.Pointer(b), offset)))
		s, t, u, v = s.plus(x, row), t.plus(a1[p], row), u.plus(a2[p], row), v.plus(a3[p], row)
		offset += step
	}
	s.store(c0)
	t.store(c1)
	u.store(c2)
	v.store(c3)
}

func add2x4(a0, a1 []float64, b *float64, step uintptr, c0, c1 *[4]float64) {
	s, t := loadQuad(c0), loadQuad(c1)
	var offset uintptr
	for p, x := range a0 {
		row := loadQuad((*[4]float64)(unsafe.Add(unsafe.Pointer(b), offset)))
		s = s.plus(x, row)
		// This branch is never taken. Without it the compiler forms all eight
		// products before the first sum, and runs out of registers on amd64.
		if p >= len(a1) {
			break
		}
		t = t.plus(a1[p], row)
		offset += step
	}
	s.store(c0)
	t.store(c1)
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

// quad is four numbers that the compiler keeps in registers, as it does not an array.
type quad struct{ a, b, c, d float64 }

func loadQuad(x *[4]float64) quad { return quad{x[0], x[1], x[2], x[3]} }

func (q quad) store(x *[4]float64) { x[0], x[1], x[2], x[3] = q.a, q.b, q.c, q.d }

// plus returns q + x·r.
func (q quad) plus(x float64, r quad) quad {
	return quad{q.a + x*r.a, q.b + x*r.b, q.c + x*r.c, q.d + x*r.d}
}
