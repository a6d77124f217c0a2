package main

import (
	"math/big"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// leap returns the halves of the factor and of the increment of so many steps of the generator's congruence.
func leap(steps int) (factorHigh, factorLow, stepHigh, stepLow uint64) {
	a, _ := new(big.Int).SetString("2360ed051fc65da44385df649fccf645", 16)
	c, _ := new(big.Int).SetString("5851f42d4c957f2d14057b7ef767814f", 16)
	factor, step := big.NewInt(1), new(big.Int)
	for range steps {
		factor.Mul(factor, a)
		step.Mul(step, a).Add(step, c)
	}
	word := func(n *big.Int, i uint) uint64 {
		return new(big.Int).And(new(big.Int).Rsh(n, 64*i), new(big.Int).SetUint64(1<<64-1)).Uint64()
	}
	return word(factor, 1), word(factor, 0), word(step, 1), word(step, 0)
}

// pcg emits the words of successive states, one in each lane, which then leap over the others.
// It leaves the states of the last words in high and low.
func (w *width) pcg() {
	w.begin("pcg", "func(words *uint64, high, low *[8]uint64, vectors int)")
	const half = 1<<32 - 1
	and, or, xor := build.VANDPD, build.VORPD, build.VXORPD
	plus := func(a operand.Op, b vector) vector { return op(build.VPADDQ, a, b) }
	right := func(v vector, n uint8) vector { return op(build.VPSRLQ, operand.U8(n), v) }
	raised := func(v vector) vector { return op(build.VPSLLQ, operand.U8(32), v) }
	halves := func(a operand.Op, b vector) vector { return op(build.VPMULUDQ, a, b) } // the product of the low halves
	times := func(a, aHigh operand.Op, b vector) vector {                             // modulo 2⁶⁴
		if w.lanes == 8 {
			return op(build.VPMULLQ, a, b)
		}
		return plus(halves(a, b), raised(plus(halves(aHigh, b), halves(a, right(b, 32)))))
	}
	scaled := func(c uint64, v vector) vector { return times(constantBits(c), constantBits(c>>32), v) }

	factorHigh, factorLow, stepHigh, stepLow := leap(w.lanes)
	words, highs, lows := pointer("words"), operand.Mem{Base: pointer("high")}, operand.Mem{Base: pointer("low")}
	high, low := fetch(highs), fetch(lows)
	repeat("vectors", func() {
		x, upper := scaled(0xda942042e4dd58b5, op(xor, high, right(high, 32))), right(low, 32)
		build.VMOVUPD(times(op(or, constantBits(1), low), upper, op(xor, x, right(x, 48))), operand.Mem{Base: words})
		build.VMOVUPD(high, highs)
		build.VMOVUPD(low, lows)

		// Long multiplication in digits of 32 bits, where no sum overflows.
		f0, f1, mask := constantBits(factorLow), constantBits(factorLow>>32), constantBits(half)
		first := plus(constantBits(stepLow&half), halves(f0, low))
		cross := plus(right(first, 32), plus(constantBits(stepLow>>32), halves(f0, upper)))
		second := plus(op(and, mask, cross), halves(f1, low))
		carried := plus(plus(right(cross, 32), right(second, 32)), plus(constantBits(stepHigh), halves(f1, upper)))
		build.VPADDQ(plus(carried, scaled(factorHigh, low)), scaled(factorLow, high), high)
		or(op(and, mask, first), raised(second), low)
		build.ADDQ(w.span(1), words)
	})
	end()
}
