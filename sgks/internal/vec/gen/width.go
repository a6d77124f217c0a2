package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// width holds all that differs between the instruction sets.
type width struct {
	name  string
	lanes int
	v     []reg.VecPhysical
	// widest[r] is the most vectors in a tile of r rows. Package vec has the same table.
	widest [5]int
	// AVX2 has no mask registers: it cuts a mask out of the table and keeps it on the stack.
	table, mask operand.Mem
}

func newAVX2() *width {
	w := &width{name: "AVX2", lanes: 4, v: vectors(reg.S256, 16), widest: [5]int{1: 14, 6, 4, 3}}
	w.table = build.GLOBL("masks", attr.RODATA|attr.NOPTR)
	for i := range w.lanes {
		build.DATA(8*i, operand.I64(-1))
	}
	for i := range w.lanes {
		build.DATA(8*(w.lanes+i), operand.I64(0))
	}
	return w
}

func newAVX512() *width {
	return &width{name: "AVX512", lanes: 8, v: vectors(reg.S512, 32), widest: [5]int{1: 14, 7, 6, 6}}
}

// vectors returns the first count vector registers of one size.
func vectors(size reg.Spec, count int) []reg.VecPhysical {
	v := make([]reg.VecPhysical, count)
	for i := range v {
		v[i] = reg.Vector.Lookup(reg.Index(i), size).(reg.VecPhysical)
	}
	return v
}

// span returns the size of count vectors in bytes.
func (w *width) span(count int) operand.U32 { return operand.U32(8 * w.lanes * count) }

// at returns the address of vector i after base.
func (w *width) at(base reg.Register, i int) operand.Mem {
	return operand.Mem{Base: base, Disp: int(w.span(i))}
}

// setMask makes masked loads and stores touch the first CX lanes, for CX below
// the width. It overwrites AX, CX and the first vector register.
func (w *width) setMask() {
	if w.lanes == 8 {
		build.MOVL(operand.U32(1), reg.EAX)
		build.SHLL(reg.CL, reg.EAX)
		build.DECL(reg.EAX)
		build.KMOVW(reg.EAX, reg.K1)
		return
	}
	w.mask = build.AllocLocal(32)
	build.LEAQ(w.table, reg.RAX)
	build.NEGQ(reg.RCX)
	build.VMOVUPD(w.at(reg.RAX, 1).Idx(reg.RCX, 8), w.v[0])
	build.VMOVUPD(w.v[0], w.mask)
}

// load reads a vector. Masked lanes are not touched, and become zero.
func (w *width) load(from operand.Mem, to reg.VecPhysical, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(from, to)
	case w.lanes == 8:
		build.VMOVUPD_Z(from, reg.K1, to)
	default:
		build.VMOVUPD(w.mask, to)
		build.VMASKMOVPD(from, to, to)
	}
}

// source returns an operand for the vector at from. It may overwrite spare.
func (w *width) source(from operand.Mem, spare reg.VecPhysical, masked bool) operand.Op {
	if !masked {
		return from
	}
	w.load(from, spare, true)
	return spare
}

// store writes a vector. It may overwrite spare.
func (w *width) store(from reg.VecPhysical, to operand.Mem, spare reg.VecPhysical, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(from, to)
	case w.lanes == 8:
		build.VMOVUPD(from, reg.K1, to)
	default:
		build.VMOVUPD(w.mask, spare)
		build.VMASKMOVPD(from, spare, to)
	}
}

func zero(registers ...reg.VecPhysical) {
	for _, v := range registers {
		build.VXORPD(v, v, v)
	}
}

// accumulate adds x·y to sum, or starts sum with it.
func accumulate(x operand.Op, y, sum reg.VecPhysical, first bool) {
	if first {
		build.VMULPD(x, y, sum)
	} else {
		build.VFMADD231PD(x, y, sum)
	}
}

// swapPairs exchanges each even lane with its odd neighbour.
func (w *width) swapPairs(v reg.VecPhysical) {
	build.VPERMILPD(operand.U8(0x55&(1<<w.lanes-1)), v, v)
}

// sweep walks over the argument "n" numbers: by blocks of unroll vectors, by
// single vectors, then over a masked rest. It owns AX and CX. The code of emit
// handles vector i of a block, which lies at w.swept(base, i).
func (w *width) sweep(unroll int, emit func(i int, masked bool)) {
	w.sweepBlocks(unroll, func(count int, masked bool) {
		for i := range count {
			emit(i, masked)
		}
	})
}

// sweepBlocks is sweep for code that handles a whole block of count vectors.
func (w *width) sweepBlocks(unroll int, emit func(count int, masked bool)) {
	param("n", reg.RCX)
	build.XORL(reg.EAX, reg.EAX)
	for count := unroll; count > 0; count = min(count-1, 1) {
		loop, done := here("sweep"), newLabel("swept")
		build.CMPQ(reg.RCX, operand.U8(count*w.lanes))
		build.JLT(done)
		emit(count, false)
		build.ADDQ(w.span(count), reg.RAX)
		build.SUBQ(operand.U8(count*w.lanes), reg.RCX)
		build.JMP(loop)
		place(done)
	}
	done := newLabel("done")
	build.TESTQ(reg.RCX, reg.RCX)
	build.JZ(done)
	emit(1, true)
	place(done)
}

// prepareSweep sets the mask for sweep. It must come before registers are filled.
func (w *width) prepareSweep() {
	param("n", reg.RCX)
	build.ANDQ(operand.U8(w.lanes-1), reg.RCX)
	w.setMask()
}

// swept returns the address of vector i of the current block of a sweep.
func (w *width) swept(base reg.Register, i int) operand.Mem { return w.at(base, i).Idx(reg.RAX, 1) }
