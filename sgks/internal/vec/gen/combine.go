package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// field returns the address of Diag, Off or X (i = 0, 1, 2) in a list of terms.
func field(terms reg.Register, term, i int) operand.Mem {
	return operand.Mem{Base: terms, Disp: sliceSize * (3*term + i)}
}

// combine emits the sum of block-diagonal operators. It goes down one vector of
// columns at a time with the coefficients in registers. The off-diagonal parts
// are summed unswapped, so that a result takes one swap and not one a term.
func (w *width) combine() {
	w.begin("combine", "func(dst *float64, first, rows, n, stride int, terms *struct{}, count int)")
	dst, terms, pitch, offset, rows, pointer := reg.RDI, reg.RSI, reg.RDX, reg.RBX, reg.R14, reg.R15
	x, straight, crossed := w.v[12], w.v[13], w.v[14]
	w.prepareSweep()
	param("dst", dst)
	param("terms", terms)
	stride("stride", pitch)
	choose(argument("count"), 1, len(inputs), func(count int) {
		for j, input := range inputs[:count] {
			build.MOVQ(field(terms, j, 2), input)
		}
		w.sweep(1, func(_ int, masked bool) {
			for j := range count {
				for i := range 2 {
					build.MOVQ(field(terms, j, i), pointer)
					w.load(w.swept(pointer, 0), w.v[2*j+i], masked)
				}
				w.swapPairs(w.v[2*j+1])
			}
			param("first", offset)
			build.LEAQ(operand.Mem{Base: reg.RAX, Index: offset, Scale: 8}, offset)
			param("rows", rows)
			row := here("row")
			for j, input := range inputs[:count] {
				w.load(operand.Mem{Base: input, Index: offset, Scale: 1}, x, masked)
				accumulate(x, w.v[2*j], straight, j == 0)
				accumulate(x, w.v[2*j+1], crossed, j == 0)
			}
			w.swapPairs(crossed)
			build.VADDPD(crossed, straight, straight)
			w.store(straight, operand.Mem{Base: dst, Index: offset, Scale: 1}, x, masked)
			build.ADDQ(pitch, offset)
			build.DECQ(rows)
			build.JNZ(row)
		})
		end()
	})
}

// combineRow emits the same sums for one row, which cannot reuse a coefficient.
// It takes whole cache lines of one term at a time.
func (w *width) combineRow() {
	const unroll = 4
	w.begin("combineRow", "func(dst *float64, first, column, n int, terms *struct{}, count int)")
	dst, term, first, column, left := reg.RDI, reg.RSI, reg.RDX, reg.RBX, reg.R14
	diag, off, input := inputs[0], inputs[1], inputs[2]
	straight, crossed, x, spare := w.v[:unroll], w.v[unroll:2*unroll], w.v[2*unroll], w.v[2*unroll+1]
	w.prepareSweep()
	param("dst", dst)
	stride("first", first)
	stride("column", column)
	build.ADDQ(first, dst)
	w.sweepBlocks(unroll, func(count int, masked bool) {
		add := func(start bool) {
			for i, offset := range []reg.Register{column, column, first} {
				build.MOVQ(field(term, 0, i), inputs[i])
				build.ADDQ(offset, inputs[i])
			}
			for i := range count {
				w.load(w.swept(input, i), x, masked)
				accumulate(w.source(w.swept(diag, i), spare, masked), x, straight[i], start)
				w.swapPairs(x)
				accumulate(w.source(w.swept(off, i), spare, masked), x, crossed[i], start)
			}
			build.ADDQ(operand.U8(3*sliceSize), term)
			build.DECQ(left)
		}
		param("terms", term)
		param("count", left)
		summed := newLabel("summed")
		add(true)
		build.JZ(summed)
		next := here("term")
		add(false)
		build.JNZ(next)
		place(summed)
		for i := range count {
			build.VADDPD(crossed[i], straight[i], straight[i])
			w.store(straight[i], w.swept(dst, i), spare, masked)
		}
	})
	end()
}
