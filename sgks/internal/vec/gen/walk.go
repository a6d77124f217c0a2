package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// walk emits the running sums in a third of the compiler's instructions. Half a rise is exact, and so its fused sum has the same bits.
func walk() {
	build.TEXT("walkAVX2", attr.NOSPLIT, "func(w, z, normals *float64, scales *[2]float64, h float64, steps int)")
	w, z, normals, offset := pointer("w"), pointer("z"), pointer("normals"), build.GP64()
	value, integral, scales, half, h := build.XMM(), build.XMM(), build.XMM(), build.XMM(), build.XMM()
	build.VMOVSD(operand.Mem{Base: w}, value)
	build.VMOVSD(operand.Mem{Base: z}, integral)
	build.VMOVUPD(operand.Mem{Base: pointer("scales")}, scales)
	build.VMOVSD(constant(0.5), half)
	build.VMOVSD(argument("h"), h)
	build.XORQ(offset, offset)
	repeat("steps", func() {
		rise, area, mean := build.XMM(), build.XMM(), build.XMM()
		build.VMULPD(operand.Mem{Base: normals, Index: offset, Scale: 2}, scales, rise)
		build.VUNPCKHPD(rise, rise, area)
		build.VMOVAPD(value, mean)
		build.VFMADD231SD(rise, half, mean)
		build.VADDSD(area, mean, mean)
		build.VMULSD(h, mean, mean)
		build.VADDSD(rise, value, value)
		build.VADDSD(mean, integral, integral)
		build.ADDQ(operand.U8(8), offset)
		build.VMOVSD(value, operand.Mem{Base: w, Index: offset, Scale: 1})
		build.VMOVSD(integral, operand.Mem{Base: z, Index: offset, Scale: 1})
	})
	build.RET()
}
