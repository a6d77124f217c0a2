package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// recur emits the recurrence of two complex numbers. It keeps each earlier term y and also i·y, so that
// a product is two multiply-adds. The latest term comes last, since the next must wait for it.
func recur() {
	const depth = 4
	build.TEXT("recurAVX2", attr.NOSPLIT, "func(y, a *complex128, pitch, count int)")
	y, a, pitch, nought := pointer("y"), pointer("a"), pointer("pitch"), fetch(constant(0))
	turn := func(v vector) vector {
		swapped := op(build.VPERMILPD, operand.U8(0b0101), v)
		build.VADDSUBPD(swapped, nought, swapped)
		return swapped
	}
	var plain, turned [depth]vector
	earlier := pointer("y")
	for d := range depth {
		build.SUBQ(pitch, earlier)
		plain[d] = fetch(operand.Mem{Base: earlier})
		turned[d] = turn(plain[d])
	}
	repeat("count", func() {
		sum := fetch(operand.Mem{Base: y})
		for d := depth - 1; d >= 0; d-- {
			c := operand.Mem{Base: a, Disp: 32 * d}
			build.VFNMADD231PD(op(build.VPERMILPD, operand.U8(0b0000), c), plain[d], sum)
			build.VFNMADD231PD(op(build.VPERMILPD, operand.U8(0b1111), c), turned[d], sum)
		}
		build.VMOVUPD(sum, operand.Mem{Base: y})
		for d := depth - 1; d > 0; d-- {
			build.VMOVAPD(plain[d-1], plain[d])
			build.VMOVAPD(turned[d-1], turned[d])
		}
		build.VMOVAPD(sum, plain[0])
		build.VMOVAPD(turn(sum), turned[0])
		build.ADDQ(pitch, y)
		build.ADDQ(operand.U32(32*depth), a)
	})
	end()
}
