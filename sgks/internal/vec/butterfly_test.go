package vec

import (
	"math"
	"slices"
	"testing"
)

// agree runs a kernel in Go and with the best instruction set, on matrices of the arena, and compares
// all the memory of the case. Package fft checks the whole transform against its definition.
func (a *arena) agree(t *testing.T, slack float64, kernel func(), sizes ...int) {
	t.Helper()
	var before, want [][]float64
	for _, x := range a.used {
		before = append(before, slices.Clone(x))
	}
	use(t, portable)
	kernel()
	for i, x := range a.used {
		want = append(want, slices.Clone(x))
		copy(x, before[i])
	}
	use(t, best())
	kernel()
	for i, x := range a.used {
		for j, got := range x {
			if !same(got, want[i][j]) && !(math.Abs(got-want[i][j]) <= slack) {
				t.Fatalf("sizes %v: slice %d has %v at %d, want %v", sizes, i, got, j-margin, want[i][j])
			}
		}
	}
	a.reset()
}

func TestFFTKernelsAgreeWithTheirTwins(t *testing.T) {
	a := newArena(t)
	for _, pass := range []Pass{Forth, Squared, Back} {
		for count := 1; count <= 4; count++ {
			values, z, twiddles := a.vector(count*4*Quad), a.vector(count*4*Quad), a.vector(count*3*Quad)
			a.agree(t, 3e-14, func() { Leaves(values, z, twiddles, pass) }, int(pass), count)
			dst, src, factors := a.vector(count*Quad), a.vector(5*Quad), a.vector(count*2*Quad)
			if pass != Back {
				clear(src[2*(3*count+1):])
			}
			a.agree(t, 3e-15, func() { Fold(dst, src, factors, 3*count+1, 16, pass) }, int(pass), count)
			for radix := 2; radix <= mostRadix; radix++ {
				z, twiddles := a.vector(3*radix*count*Quad), a.vector(3*2*(radix-1))
				if count == 2 {
					twiddles = nil
				}
				a.agree(t, 1e-14, func() { Butterflies(z, twiddles, radix, count, 3, pass) }, int(pass), radix, count)
			}
		}
	}
}

func TestBoxMullerAgreesWithPackageMath(t *testing.T) {
	a := newArena(t)
	for range 2 {
		x, y := a.vector(4000), a.vector(4000)
		for i := range x {
			x[i], y[i] = math.Abs(x[i]), math.Abs(y[i])
		}
		const least = 0x1p-53
		copy(x, []float64{least, 1 - least, 0.5, math.Sqrt2 / 2, 1e-9, 0.7071067811865475})
		copy(y, []float64{1 - least, least, 0.5, 0.25, 0.75, 0.125})
		a.agree(t, 1e-14, func() { BoxMuller(x, y) })
	}
}
