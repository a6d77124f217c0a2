package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels of the FFT work on quads: four real parts and then four imaginary parts.
// That layout fixes their width at that of AVX2. Those that take a row in each lane have either width.
// All are written in virtual registers.

const quadBytes = 64

type vector = reg.VecVirtual

// lanes is the width of the virtual registers in the kernel that is being emitted.
var lanes int

func newVector() vector {
	if lanes == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

func broadcast(from operand.Mem) vector {
	v := newVector()
	build.VBROADCASTSD(from, v)
	return v
}

// quad is a vector of complex numbers in registers.
type quad struct{ re, im vector }

// op returns the result of an instruction with two sources, which it takes in the assembler's order.
func op(instruction func(...operand.Op), x, y operand.Op) vector {
	v := newVector()
	instruction(x, y, v)
	return v
}

func fetch(from operand.Mem) vector {
	v := newVector()
	build.VMOVUPD(from, v)
	return v
}

// factor is a vector of complex numbers in registers or in memory.
type factor struct{ re, im operand.Op }

func factorAt(m operand.Mem) factor { return factor{m, m.Offset(quadBytes / 2)} }

// broadcastFactor returns complex number n after base, in every lane.
func broadcastFactor(base reg.Register, n int) factor {
	return factor{broadcast(operand.Mem{Base: base, Disp: 16 * n}), broadcast(operand.Mem{Base: base, Disp: 16*n + 8})}
}

func fetchQuad(from operand.Mem) quad { return quad{fetch(from), fetch(from.Offset(8 * lanes))} }

func (z quad) store(to operand.Mem) {
	build.VMOVUPD(z.re, to)
	build.VMOVUPD(z.im, to.Offset(8*lanes))
}

func (z quad) plus(w quad) quad {
	return quad{op(build.VADDPD, w.re, z.re), op(build.VADDPD, w.im, z.im)}
}

func (z quad) minus(w quad) quad {
	return quad{op(build.VSUBPD, w.re, z.re), op(build.VSUBPD, w.im, z.im)}
}

// turned returns z + iw and z − iw.
func (z quad) turned(w quad) (quad, quad) {
	return quad{op(build.VSUBPD, w.im, z.re), op(build.VADDPD, w.re, z.im)}, quad{op(build.VADDPD, w.im, z.re), op(build.VSUBPD, w.re, z.im)}
}

// times returns z·w, or z times the conjugate of w.
func (z quad) times(w factor, conjugate bool) quad {
	p, first, second := quad{op(build.VMULPD, w.re, z.re), op(build.VMULPD, w.re, z.im)}, build.VFNMADD231PD, build.VFMADD231PD
	if conjugate {
		first, second = second, first
	}
	first(w.im, z.im, p.re)
	second(w.im, z.re, p.im)
	return p
}

func (z quad) scaled(c float64) quad {
	return quad{op(build.VMULPD, constant(c), z.re), op(build.VMULPD, constant(c), z.im)}
}

// addScaled adds c·w to z, in place.
func (z quad) addScaled(c float64, w quad) quad {
	build.VFMADD231PD(constant(c), w.re, z.re)
	build.VFMADD231PD(constant(c), w.im, z.im)
	return z
}

func (z quad) clone() quad {
	c := quad{newVector(), newVector()}
	build.VMOVAPD(z.re, c.re)
	build.VMOVAPD(z.im, c.im)
	return c
}

// constants lists the bits of each vector in the table that writeConstants emits.
var constants []uint64

func constant(c float64) operand.Mem { return constantBits(math.Float64bits(c)) }

func constantBits(bits uint64) operand.Mem {
	i := 0
	for i < len(constants) && constants[i] != bits {
		i++
	}
	if i == len(constants) {
		constants = append(constants, bits)
	}
	return operand.NewDataAddr(operand.NewStaticSymbol("constants"), 64*i)
}

func writeConstants() {
	build.GLOBL("constants", attr.RODATA|attr.NOPTR)
	for i := range 8 * len(constants) {
		build.DATA(8*i, operand.U64(constants[i/8]))
	}
}

// dft returns y_j = Σ x_k·e^{2πijk/n} for n from 2 to 6, or with back its conjugate transpose.
func dft(x []quad, back bool) []quad {
	y := make([]quad, len(x))
	switch len(x) {
	case 2:
		y[0], y[1] = x[0].plus(x[1]), x[0].minus(x[1])
	case 3:
		sum, gap := x[1].plus(x[2]), x[1].minus(x[2])
		y[0] = x[0].plus(sum)
		y[1], y[2] = x[0].addScaled(-0.5, sum).turned(gap.scaled(math.Sqrt(3) / 2))
	case 4:
		even, evenGap, odd, oddGap := x[0].plus(x[2]), x[0].minus(x[2]), x[1].plus(x[3]), x[1].minus(x[3])
		y[0], y[2] = even.plus(odd), even.minus(odd)
		y[1], y[3] = evenGap.turned(oddGap)
	case 5:
		cos1, cos2 := (math.Sqrt(5)-1)/4, -(math.Sqrt(5)+1)/4
		sin1, sin2 := math.Sqrt(10+2*math.Sqrt(5))/4, math.Sqrt(10-2*math.Sqrt(5))/4
		sum1, gap1, sum2, gap2 := x[1].plus(x[4]), x[1].minus(x[4]), x[2].plus(x[3]), x[2].minus(x[3])
		y[0] = x[0].plus(sum1).plus(sum2)
		near := x[0].clone().addScaled(cos1, sum1).addScaled(cos2, sum2)
		far := x[0].addScaled(cos2, sum1).addScaled(cos1, sum2)
		nearGap, farGap := gap1.scaled(sin1).addScaled(sin2, gap2), gap1.scaled(sin2).addScaled(-sin1, gap2)
		y[1], y[4] = near.turned(nearGap)
		y[2], y[3] = far.turned(farGap)
	case 6: // by Good's prime-factor mapping, which needs no twiddles
		var sums, gaps [3]quad
		for k := range 3 {
			sums[k], gaps[k] = x[2*k].plus(x[(2*k+3)%6]), x[2*k].minus(x[(2*k+3)%6])
		}
		even, odd := dft(sums[:], false), dft(gaps[:], false)
		y = []quad{even[0], odd[1], even[2], odd[0], even[1], odd[2]}
	}
	for j := 1; back && 2*j < len(y); j++ {
		y[j], y[len(y)-j] = y[len(y)-j], y[j]
	}
	return y
}

// butterfly returns the transform of the x_k times their twiddles, or with back its conjugate transpose.
// Nil twiddles are 1.
func butterfly(x []quad, twiddle func(k int) factor, back bool) []quad {
	if back {
		x = dft(x, true)
	}
	for k := 1; k < len(x) && twiddle != nil; k++ {
		x[k] = x[k].times(twiddle(k), back)
	}
	if !back {
		x = dft(x, false)
	}
	return x
}

func pointer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// repeat emits the body in a loop that runs as often as the named argument says.
func repeat(count string, body func()) {
	left := pointer(count)
	loop := here(count)
	body()
	build.DECQ(left)
	build.JNZ(loop)
}

// butterflies emits each radix for each value of "how": 1 is back, and 2 more has no twiddles.
func (w *width) butterflies() {
	w.begin("butterflies", "func(z, twiddles *float64, radix, quads, blocks, how int)")
	choose(argument("radix"), 2, 6, func(radix int) {
		choose(argument("how"), 0, 3, func(how int) {
			z, twiddles, pitch, triple, fivefold := pointer("z"), pointer("twiddles"), pointer("quads"), build.GP64(), build.GP64()
			build.IMUL3Q(w.span(2), pitch, pitch)
			build.LEAQ(operand.Mem{Base: pitch, Index: pitch, Scale: 2}, triple)
			build.LEAQ(operand.Mem{Base: pitch, Index: pitch, Scale: 4}, fivefold)
			at := []operand.Mem{{Base: z}, {Base: z, Index: pitch, Scale: 1}, {Base: z, Index: pitch, Scale: 2},
				{Base: z, Index: triple, Scale: 1}, {Base: z, Index: pitch, Scale: 4}, {Base: z, Index: fivefold, Scale: 1}}[:radix]
			twiddle := func(k int) factor { return broadcastFactor(twiddles, k-1) }
			if how >= 2 {
				twiddle = nil
			}
			repeat("blocks", func() {
				repeat("quads", func() {
					var x []quad
					for _, from := range at {
						x = append(x, fetchQuad(from))
					}
					for j, y := range butterfly(x, twiddle, how%2 == 1) {
						y.store(at[j])
					}
					build.ADDQ(w.span(2), z)
				})
				build.LEAQ(at[radix-1], z)
				build.ADDQ(operand.U8(16*(radix-1)), twiddles)
			})
			end()
		})
	})
}

// gather returns the first numbers, and then the second, of the pairs at four places.
func gather(from func(lane int) operand.Mem) (first, second vector) {
	var halves [2]vector
	for i := range halves {
		halves[i] = newVector()
		build.VBROADCASTF128(from(i), halves[i])
		build.VINSERTF128(operand.U8(1), from(i+2), halves[i], halves[i])
	}
	return op(build.VUNPCKLPD, halves[1], halves[0]), op(build.VUNPCKHPD, halves[1], halves[0])
}

// scatter undoes gather.
func scatter(first, second vector, to func(lane int) operand.Mem) {
	for i, unpack := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
		v := op(unpack, second, first)
		build.VMOVUPD(v.AsX(), to(i))
		build.VEXTRACTF128(operand.U8(1), v, to(i+2))
	}
}

// leaves emits the last stage, whose butterflies each lie within one quad, and so are transposed in fours.
func leaves() {
	build.TEXT("leavesAVX2", attr.NOSPLIT, "func(values, z, twiddles *float64, groups, how int)")
	const squares, back = 1, 2
	choose(argument("how"), 0, back, func(how int) {
		values, z, twiddles := pointer("values"), pointer("z"), pointer("twiddles")
		twiddle := func(k int) factor { return factorAt(operand.Mem{Base: twiddles, Disp: quadBytes * (k - 1)}) }
		columns := func(offset int) func(int) operand.Mem {
			return func(lane int) operand.Mem { return operand.Mem{Base: z, Disp: quadBytes*lane + 8*offset} }
		}
		repeat("groups", func() {
			x := make([]quad, 4)
			if how == back {
				for j := range x {
					x[j] = fetchQuad(operand.Mem{Base: values, Disp: quadBytes * j})
				}
				x = butterfly(x, twiddle, true)
				for k := 0; k < 4; k += 2 {
					scatter(x[k].re, x[k+1].re, columns(k))
					scatter(x[k].im, x[k+1].im, columns(k+4))
				}
			} else {
				for k := 0; k < 4; k += 2 {
					x[k].re, x[k+1].re = gather(columns(k))
					x[k].im, x[k+1].im = gather(columns(k + 4))
				}
				for j, y := range butterfly(x, twiddle, false) {
					if how == squares {
						y = quad{op(build.VMULPD, y.re, y.re), op(build.VMULPD, y.im, y.im)}
					}
					y.store(operand.Mem{Base: values, Disp: quadBytes * j})
				}
			}
			build.ADDQ(operand.U32(4*quadBytes), values)
			build.ADDQ(operand.U32(4*quadBytes), z)
			build.ADDQ(operand.U32(3*quadBytes), twiddles)
		})
		end()
	})
}
