package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The bits of the argument "how".
const (
	startFromC = 1 << iota
	storeSquare
)

// The general registers of the dense product.
var (
	step           = reg.RAX // counts from -k up to 0
	rowsOfA        = []reg.Register{reg.R8, reg.R9, reg.R10, reg.R11}
	lda, ldb, ldc  = reg.RDI, reg.RDX, reg.RSI
	rowOfB, rowOfC = reg.RBX, reg.RCX
	topOfB, topOfC = reg.R12, reg.R13
	down, across   = reg.R14, reg.R15 // tiles to go
)

// mul emits the dense product over a grid of equal tiles, each held in
// registers while k runs. A nonzero tail masks each tile's last vector.
func (w *width) mul() {
	w.begin("mul", "func(how uint64, rows, vectors, tail, down, across, k int, a *float64, lda int, b *float64, ldb int, c *float64, ldc int)")
	param("tail", reg.RCX)
	w.setMask()
	stride("lda", lda)
	stride("ldb", ldb)
	stride("ldc", ldc)
	param("b", topOfB)
	param("c", topOfC)
	param("across", across)
	choose(argument("rows"), 1, len(rowsOfA), func(rows int) {
		choose(argument("vectors"), 1, w.widest[rows], func(vectors int) {
			chooseRagged(func(ragged bool) { tile{w, rows, vectors, ragged}.grid() })
		})
	})
}

// tile is a block of c that fits in the registers.
type tile struct {
	*width
	rows, vectors int
	ragged        bool
}

func (t tile) total(i, j int) reg.VecPhysical { return t.v[i*t.vectors+j] }
func (t tile) totals() []reg.VecPhysical      { return t.v[:t.rows*t.vectors] }
func (t tile) spares() []reg.VecPhysical      { return t.v[t.rows*t.vectors:] }
func (t tile) masked(j int) bool              { return t.ragged && j == t.vectors-1 }

// grid goes down each column of tiles in turn, so that a strip of b stays in the cache.
func (t tile) grid() {
	build.Commentf("Tiles of %d×%d vectors, ragged: %t", t.rows, t.vectors, t.ragged)
	column := here("column")
	param("a", rowsOfA[0])
	param("k", step)
	build.LEAQ(operand.Mem{Base: rowsOfA[0], Index: step, Scale: 8}, rowsOfA[0])
	build.MOVQ(topOfC, rowOfC)
	param("down", down)

	next := here("tile")
	for i := 1; i < t.rows; i++ {
		build.LEAQ(operand.Mem{Base: rowsOfA[i-1], Index: lda, Scale: 1}, rowsOfA[i])
	}
	t.start()
	build.MOVQ(topOfB, rowOfB)
	param("k", step)
	build.NEGQ(step)
	inner := here("inner")
	t.update()
	build.ADDQ(ldb, rowOfB)
	build.INCQ(step)
	build.JNZ(inner)
	t.finish()
	build.LEAQ(operand.Mem{Base: rowsOfA[t.rows-1], Index: lda, Scale: 1}, rowsOfA[0])
	build.DECQ(down)
	build.JNZ(next)

	build.ADDQ(t.span(t.vectors), topOfB)
	build.ADDQ(t.span(t.vectors), topOfC)
	build.DECQ(across)
	build.JNZ(column)
}

// start fills the totals with zero or with c.
func (t tile) start() {
	started := newLabel("started")
	zero(t.totals()...)
	build.TESTQ(operand.U32(startFromC), argument("how"))
	build.JZ(started)
	build.MOVQ(rowOfC, rowOfB)
	for i := range t.rows {
		for j := range t.vectors {
			t.load(t.at(rowOfB, j), t.total(i, j), t.masked(j))
		}
		build.ADDQ(ldc, rowOfB)
	}
	place(started)
}

// update adds one column of a times one row of b. The shorter of the two is
// held in registers and the longer passes through one.
func (t tile) update() {
	passing, held := t.spares()[0], t.spares()[1:]
	broadcast := func(i int, to reg.VecPhysical) {
		build.VBROADCASTSD(operand.Mem{Base: rowsOfA[i], Index: step, Scale: 8}, to)
	}
	if t.vectors < t.rows {
		for j := range t.vectors {
			t.load(t.at(rowOfB, j), held[j], t.masked(j))
		}
		for i := range t.rows {
			broadcast(i, passing)
			for j := range t.vectors {
				build.VFMADD231PD(held[j], passing, t.total(i, j))
			}
		}
		return
	}
	for i := range t.rows {
		broadcast(i, held[i])
	}
	for j := range t.vectors {
		if t.rows == 1 {
			build.VFMADD231PD(t.source(t.at(rowOfB, j), passing, t.masked(j)), held[0], t.total(0, j))
			continue
		}
		t.load(t.at(rowOfB, j), passing, t.masked(j))
		for i := range t.rows {
			build.VFMADD231PD(passing, held[i], t.total(i, j))
		}
	}
}

// finish stores the totals or their squares, and moves down in c.
func (t tile) finish() {
	plain := newLabel("store")
	build.TESTQ(operand.U32(storeSquare), argument("how"))
	build.JZ(plain)
	for _, v := range t.totals() {
		build.VMULPD(v, v, v)
	}
	place(plain)
	for i := range t.rows {
		for j := range t.vectors {
			t.store(t.total(i, j), t.at(rowOfC, j), t.spares()[0], t.masked(j))
		}
		build.ADDQ(ldc, rowOfC)
	}
}
