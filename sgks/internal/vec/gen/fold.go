package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mirrored holds the pointers of the two kernels that pair each number of a sequence with its mirror image.
type mirrored struct{ dst, src, mirror, factors reg.Register }

func newMirrored() mirrored {
	return mirrored{pointer("dst"), pointer("src"), pointer("mirror"), pointer("factors")}
}

// sum returns the first factor times a plus the second times the conjugate of b. Either may be empty.
func (m mirrored) sum(a, b quad) quad {
	return mirroredSum(a, b, func(side int) factor { return factorAt(operand.Mem{Base: m.factors, Disp: side * quadBytes}) })
}

func mirroredSum(a, b quad, factors func(side int) factor) (sum quad) {
	if a.re != nil {
		sum = a.times(factors(0), false)
	}
	if b.re == nil {
		return sum
	}
	w := factors(1)
	if a.re == nil {
		sum = quad{op(build.VMULPD, w.re, b.re), op(build.VMULPD, w.im, b.re)}
	} else {
		build.VFMADD231PD(w.re, b.re, sum.re)
		build.VFMADD231PD(w.im, b.re, sum.im)
	}
	build.VFMADD231PD(w.im, b.im, sum.re)
	build.VFNMADD231PD(w.re, b.im, sum.im)
	return sum
}

func (m mirrored) next() {
	build.ADDQ(operand.U8(quadBytes), m.dst)
	build.ADDQ(operand.U8(quadBytes), m.src)
	build.SUBQ(operand.U8(quadBytes), m.mirror)
	build.ADDQ(operand.U32(2*quadBytes), m.factors)
}

// pairs returns the places of four complex numbers from base on, forwards or backwards.
func pairs(base reg.Register, step int) func(int) operand.Mem {
	return func(lane int) operand.Mem { return operand.Mem{Base: base, Disp: 16 * step * lane} }
}

// ranges emits three loops: where only the sequence counts, where both do, and where only its mirror image does.
func ranges(body func(direct, reflected bool)) {
	for _, count := range []string{"direct", "both", "reflected"} {
		skip := newLabel("skip")
		build.CMPQ(argument(count), operand.U8(0))
		build.JEQ(skip)
		repeat(count, func() { body(count != "reflected", count != "direct") })
		place(skip)
	}
}

const foldSignature = "func(dst, src, mirror, factors *float64, direct, both, reflected int)"

func fold() {
	build.TEXT("foldAVX2", attr.NOSPLIT, foldSignature)
	m := newMirrored()
	ranges(func(direct, reflected bool) {
		var a, b quad
		if direct {
			a.re, a.im = gather(pairs(m.src, 1))
		}
		if reflected {
			b.re, b.im = gather(pairs(m.mirror, -1))
		}
		m.sum(a, b).store(operand.Mem{Base: m.dst})
		m.next()
	})
	end()
}

func unfold() {
	build.TEXT("unfoldAVX2", attr.NOSPLIT, "func(dst, src, mirror, factors *float64, quads int)")
	m := newMirrored()
	// backwards returns the first number at the mirror, and the three before it.
	backwards := func(offset int) vector {
		v := fetch(operand.Mem{Base: m.mirror, Disp: offset - quadBytes})
		build.VBLENDPD(operand.U8(1), operand.Mem{Base: m.mirror, Disp: offset}, v, v)
		build.VPERMPD(operand.U8(0b01_10_11_00), v, v)
		return v
	}
	repeat("quads", func() {
		sum := m.sum(fetchQuad(operand.Mem{Base: m.src}), quad{backwards(0), backwards(quadBytes / 2)})
		scatter(sum.re, sum.im, pairs(m.dst, 1))
		m.next()
	})
	end()
}
