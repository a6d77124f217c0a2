package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product emits the sparse product on one strip of columns. An entry is two
// int32 rows and a float64 weight.
func (w *width) product() {
	w.begin("product", "func(vectors, tail, rows int, start *int32, entries *struct{}, dst, u, v *float64, stride int)")
	start, entries, rows, pitch := reg.RSI, reg.R8, reg.R9, reg.R10
	dst, u, v := reg.RDI, reg.R11, reg.R12
	entry, last, left, right := reg.RAX, reg.RCX, reg.RBX, reg.RDX
	param("tail", reg.RCX)
	w.setMask()
	param("start", start)
	param("entries", entries)
	param("rows", rows)
	param("dst", dst)
	param("u", u)
	param("v", v)
	stride("stride", pitch)
	locate := func(index operand.Mem, base, to reg.Register) {
		build.MOVLQSX(index, to)
		build.IMULQ(pitch, to)
		build.ADDQ(base, to)
	}
	choose(argument("vectors"), 1, widestStrip, func(vectors int) {
		chooseRagged(func(ragged bool) {
			totals, weight, term, spare := w.v[:vectors], w.v[widestStrip], w.v[widestStrip+1], w.v[widestStrip+2]
			build.Commentf("A strip of %d vectors, ragged: %t", vectors, ragged)
			row, empty := here("row"), newLabel("store")
			for i, to := range []reg.Register{entry, last} {
				build.MOVLQSX(operand.Mem{Base: start, Disp: 4 * i}, to)
				build.SHLQ(operand.U8(4), to)
				build.ADDQ(entries, to)
			}
			zero(totals...)
			build.CMPQ(entry, last)
			build.JEQ(empty)

			next := here("entry")
			locate(operand.Mem{Base: entry}, u, left)
			locate(operand.Mem{Base: entry, Disp: 4}, v, right)
			build.VBROADCASTSD(operand.Mem{Base: entry, Disp: 8}, weight)
			for j, total := range totals {
				masked := ragged && j == vectors-1
				build.VMULPD(w.source(w.at(left, j), spare, masked), weight, term)
				build.VFMADD231PD(w.source(w.at(right, j), spare, masked), term, total)
			}
			build.ADDQ(operand.U8(16), entry)
			build.CMPQ(entry, last)
			build.JNE(next)

			place(empty)
			for j, total := range totals {
				w.store(total, w.at(dst, j), spare, ragged && j == vectors-1)
			}
			build.ADDQ(pitch, dst)
			build.ADDQ(operand.U8(4), start)
			build.DECQ(rows)
			build.JNZ(row)
		})
	})
}

// widestStrip leaves AVX2 three registers to work with. Package vec has the same limit.
const widestStrip = 13
