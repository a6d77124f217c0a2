package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// seriesTerms brings each series below under the round-off, on its reduced interval.
const seriesTerms = 11

// series returns Σ c(n)·xⁿ, as two interleaved Horner sums in x², which halves the wait for each product.
func series(x, square vector, c func(n int) float64) vector {
	var sums [2]vector
	for n := seriesTerms - 1; n >= 0; n-- {
		if sums[n%2] == nil {
			sums[n%2] = fetch(constant(c(n)))
		} else {
			build.VFMADD213PD(constant(c(n)), square, sums[n%2])
		}
	}
	build.VFMADD231PD(x, sums[1], sums[0])
	return sums[0]
}

// boxMuller emits two passes: the radius √(−2 log x), and then its turn by the angle 2πy.
func boxMuller() {
	build.TEXT("boxMullerAVX2", attr.NOSPLIT, "func(x, y *float64, vectors int)")
	times := func(a, b operand.Op) vector { return op(build.VMULPD, a, b) }
	x := pointer("x")
	repeat("vectors", func() {
		// x = 2^e·m with m in [√½, √2), and log m = 2 artanh s with s = (m − 1)/(m + 1).
		const bias, mantissa = 1023, 52
		u, e, m := fetch(operand.Mem{Base: x}), build.YMM(), build.YMM()
		build.VPADDQ(constantBits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2)), u, e)
		build.VPSRLQ(operand.U8(mantissa), e, e)
		build.VPSLLQ(operand.U8(mantissa), e, m)
		build.VPSUBQ(m, u, m)
		build.VPADDQ(constant(1), m, m)
		build.VPOR(constant(1<<mantissa), e, e)
		build.VSUBPD(constant(1<<mantissa+bias), e, e)
		s := op(build.VDIVPD, op(build.VADDPD, constant(1), m), op(build.VSUBPD, constant(1), m))
		s2 := times(s, s)
		sum := times(s, series(s2, times(s2, s2), func(n int) float64 { return -4 / float64(2*n+1) }))
		build.VFMADD231PD(constant(-2*math.Ln2), e, sum)
		build.VSQRTPD(sum, sum)
		build.VMOVUPD(sum, operand.Mem{Base: x})
		build.ADDQ(operand.U8(32), x)
	})
	x, y := pointer("x"), pointer("y")
	repeat("vectors", func() {
		// The series are those of half the angle, less a quarter turn.
		half := times(constant(math.Pi), op(build.VSUBPD, constant(0.5), fetch(operand.Mem{Base: y})))
		h2 := times(half, half)
		h4 := times(h2, h2)
		taylor := func(first int) vector {
			return series(h2, h4, func(n int) float64 { return float64(1-n%2*2) / math.Gamma(float64(2*n+first+1)) })
		}
		sin, cos, radius := times(half, taylor(1)), taylor(0), fetch(operand.Mem{Base: x})
		build.VMOVUPD(times(times(op(build.VSUBPD, cos, sin), op(build.VADDPD, cos, sin)), radius), operand.Mem{Base: x})
		build.VMOVUPD(times(times(sin, cos), times(constant(-2), radius)), operand.Mem{Base: y})
		build.ADDQ(operand.U8(32), x)
		build.ADDQ(operand.U8(32), y)
	})
	end()
}
