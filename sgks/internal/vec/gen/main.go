// Command gen writes the assembly of package vec. A kernel is described
// once and emitted for each vector width. Run it with go generate in that package.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!noasm")
	for _, w := range []*width{newAVX2(), newAVX512()} {
		lanes = w.lanes
		w.mul()
		w.product()
		w.combine()
		w.combineRow()
		w.stencil()
		w.sum()
		w.magnitude()
		w.peak()
		w.butterflies()
		w.transpose()
		w.laneFold()
		w.laneSquares()
		w.propose()
	}
	lanes = 4
	leaves()
	fold()
	unfold()
	boxMuller()
	distance()
	recur()
	walk()
	prefetch()
	writeConstants()
	build.Generate()
}

// begin opens a function. Package vec declares it, and go vet compares the two.
func (w *width) begin(name, signature string) {
	build.TEXT(name+w.name, attr.NOSPLIT, signature)
}

// end returns from a function.
func end() {
	build.VZEROUPPER()
	build.RET()
}

// param loads the named argument into r.
func param(name string, r reg.Register) {
	build.Load(build.Param(name), r)
}

// stride loads the named count of numbers into r, in bytes.
func stride(name string, r reg.Register) {
	param(name, r)
	build.SHLQ(operand.U8(3), r)
}

// argument returns the place of the named argument on the stack.
func argument(name string) operand.Mem {
	b, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

var labels int

// newLabel returns a label that is not yet placed.
func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, labels))
}

// place puts a label at the next instruction.
func place(l operand.LabelRef) { build.Label(string(l)) }

// here places a new label.
func here(name string) operand.LabelRef {
	l := newLabel(name)
	place(l)
	return l
}

// choose branches on x, known to lie in [lo, hi], to the code that emit writes
// for its value. That code must not fall through.
func choose(x operand.Op, lo, hi int, emit func(int)) {
	if lo == hi {
		emit(lo)
		return
	}
	middle, upper := (lo+hi)/2, newLabel("above")
	build.CMPQ(x, operand.U8(middle))
	build.JGT(upper)
	choose(x, lo, middle, emit)
	place(upper)
	choose(x, middle+1, hi, emit)
}

// chooseRagged branches on whether the argument "tail" is zero, and returns
// from the function after the code that emit writes for either case.
func chooseRagged(emit func(ragged bool)) {
	choose(argument("tail"), 0, 1, func(i int) {
		emit(i == 1)
		end()
	})
}
