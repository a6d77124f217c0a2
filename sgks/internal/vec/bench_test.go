package vec

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func numbers(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rand.Float64() - 0.5
	}
	return x
}

// measure reports the rate of work, which does so many floating-point operations,
// and its share of the peak. Like the peak, the rate is the best of short runs.
func measure(b *testing.B, name string, operations int, work func()) {
	for _, s := range supported() {
		b.Run(s.String()+"/"+name, func(b *testing.B) {
			use(b, s)
			peak, rate := Peak(), 0.0
			start, done := time.Now(), 0
			for b.Loop() {
				work()
				if done += operations; done > 5e6 {
					rate = max(rate, float64(done)/float64(time.Since(start).Nanoseconds()))
					start, done = time.Now(), 0
				}
			}
			b.ReportMetric(rate, "GFLOP/s")
			b.ReportMetric(100*rate/peak, "%peak")
		})
	}
}

func BenchmarkMul(b *testing.B) {
	for _, s := range [][3]int{
		{1, 56, 37}, {1, 36, 56}, {2, 56, 37}, {3, 56, 37}, {5, 56, 37}, {8, 56, 37},
		{25, 56, 37}, {30, 56, 37}, {32, 56, 37}, {32, 36, 56}, {32, 72, 45}, {32, 44, 72}, {32, 55, 37}, {120, 72, 45},
		{32, 48, 5000}, {1, 800, 530}, {32, 800, 530}, {32, 512, 512}, {800, 800, 800},
	} {
		m, n, k := s[0], s[1], s[2]
		x, y, z := numbers(m*k), numbers(k*n), numbers(m*n)
		measure(b, fmt.Sprintf("m=%d,n=%d,k=%d", m, n, k), 2*m*n*k, func() { Mul(m, n, k, x, k, y, n, z, n) })
	}
}

func BenchmarkMulSquare(b *testing.B) {
	const m, n, k = 32, 56, 37
	x, y, z := numbers(m*k), numbers(k*n), numbers(m*n)
	measure(b, "hot", m*n*(2*k+1), func() { MulSquare(m, n, k, x, k, y, n, z, n) })
}

func BenchmarkProduct(b *testing.B) {
	for _, size := range [][2]int{{30, 56}, {120, 72}, {500, 400}} {
		rows, n := size[0], size[1]
		s := NewSparse(randomEntries(rand.New(rand.NewPCG(1, 2)), rows, rows, 12))
		dst, u := numbers(rows*n), numbers(rows*n)
		measure(b, fmt.Sprintf("rows=%d,n=%d", rows, n), 3*len(s.entries)*n, func() { s.Product(dst, u, u, n, n) })
	}
}

func BenchmarkCombine(b *testing.B) {
	for _, size := range [][3]int{{2, 32, 36}, {4, 32, 36}, {6, 32, 44}, {4, 32, 38}, {4, 1, 36}, {4, 32, 1024}} {
		terms, rows, n := make([]Term, size[0]), size[1], size[2]
		for j := range terms {
			terms[j] = Term{numbers(n), numbers(n), numbers(rows * n)}
		}
		dst := numbers(rows * n)
		measure(b, fmt.Sprintf("terms=%d,rows=%d,n=%d", len(terms), rows, n), 4*len(terms)*rows*n, func() { Combine(dst, rows, n, n, terms) })
	}
}

func BenchmarkFlat(b *testing.B) {
	const n = 4000
	x, y, z, u, w := numbers(n), numbers(n), numbers(n), numbers(n+4), numbers(5)
	measure(b, "Stencil", 11*n, func() { Stencil(x, y, u, (*[5]float64)(w), 0.5) })
	measure(b, "Sum", 5*n, func() { Sum(x, w[:3], y, z, u) })
	measure(b, "MaxAbs", n, func() { MaxAbs(x) })
}
