package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// These kernels of the FFT have one row in each lane. So they need no shuffle but the transposition.

// transpose emits the transposition of square tiles. The vectors of a tile are a pitch apart, and the tiles a step.
func (w *width) transpose() {
	w.begin("transpose", "func(dst, src *float64, dstPitch, dstStep, srcPitch, srcStep, tiles int)")
	tile := func(name string) (at []operand.Mem, next func()) {
		base, far, pitch, triple, step := pointer(name), build.GP64(), build.GP64(), build.GP64(), build.GP64()
		stride(name+"Pitch", pitch)
		stride(name+"Step", step)
		build.LEAQ(operand.Mem{Base: pitch, Index: pitch, Scale: 2}, triple)
		build.LEAQ(operand.Mem{Base: base, Index: pitch, Scale: 4}, far)
		for _, b := range []operand.Mem{{Base: base}, {Base: far}} {
			at = append(at, b, b.Idx(pitch, 1), b.Idx(pitch, 2), b.Idx(triple, 1))
		}
		return at[:w.lanes], func() { build.ADDQ(step, base); build.ADDQ(step, far) }
	}
	// pick returns the even parts of a and then of b, or the odd ones. Parts are numbers at first, and then pairs.
	pick := func(a, b vector, odd, distance int) vector {
		v := newVector()
		switch {
		case distance == 1:
			return op([]func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD}[odd], b, a)
		case w.lanes == 4:
			build.VPERM2F128(operand.U8(0x20+0x11*odd), b, a, v)
		default:
			build.VSHUFF64X2(operand.U8(0x88+0x55*odd), b, a, v)
		}
		return v
	}
	to, nextDst := tile("dst")
	from, nextSrc := tile("src")
	repeat("tiles", func() {
		var v []vector
		for _, m := range from {
			v = append(v, fetch(m))
		}
		for distance := 1; distance < w.lanes; distance *= 2 {
			for i := range v {
				if j := i + distance; i&distance == 0 {
					v[i], v[j] = pick(v[i], v[j], 0, distance), pick(v[i], v[j], 1, distance)
				}
			}
		}
		for i, m := range to {
			build.VMOVUPD(v[i], m)
		}
		nextDst()
		nextSrc()
	})
	end()
}

func (w *width) laneFold() {
	w.begin("laneFold", foldSignature)
	m := newMirrored()
	ranges(func(direct, reflected bool) {
		var a, b quad
		if direct {
			a = fetchQuad(operand.Mem{Base: m.src})
		}
		if reflected {
			b = fetchQuad(operand.Mem{Base: m.mirror})
		}
		mirroredSum(a, b, func(side int) factor { return broadcastFactor(m.factors, side) }).store(operand.Mem{Base: m.dst})
		build.ADDQ(w.span(2), m.dst)
		build.ADDQ(w.span(2), m.src)
		build.SUBQ(w.span(2), m.mirror)
		build.ADDQ(operand.U8(32), m.factors)
	})
	end()
}

// laneSquares emits the last stage, the squares, and the first stage of the way back, with no store between them.
func (w *width) laneSquares() {
	w.begin("laneSquares", "func(z, twiddles *float64, peaks *[8]float64, leaves int)")
	z, twiddles, peak := pointer("z"), pointer("twiddles"), fetch(constant(0))
	twiddle := func(k int) factor { return broadcastFactor(twiddles, k-1) }
	repeat("leaves", func() {
		x := make([]quad, 4)
		for k := range x {
			x[k] = fetchQuad(w.at(z, 2*k))
		}
		var largest vector
		for j, y := range butterfly(x, twiddle, false) {
			x[j] = quad{op(build.VMULPD, y.re, y.re), op(build.VMULPD, y.im, y.im)}
			if larger := op(build.VMAXPD, x[j].re, x[j].im); j == 0 {
				largest = larger
			} else {
				build.VMAXPD(larger, largest, largest)
			}
		}
		build.VMAXPD(largest, peak, peak) // a NaN is in every node, and so is kept
		for k, y := range butterfly(x, twiddle, true) {
			y.store(w.at(z, 2*k))
		}
		build.ADDQ(w.span(8), z)
		build.ADDQ(operand.U8(48), twiddles)
	})
	build.VMOVUPD(peak, operand.Mem{Base: pointer("peaks")})
	end()
}
