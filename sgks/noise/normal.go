package noise

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sort"
	"sync"
)

// layers is the number of layers of the ziggurat by which package rand draws normal numbers
// (Marsaglia and Tsang, J. Stat. Softw. 5, 2000). A random word picks a layer and a whole number j.
// If |j| is under the layer's bound, as 97% are, the result is j times the layer's scale.
const layers = 128

type layer struct {
	scale float64
	bound int64
}

// replay gives a word that has been drawn already, and then goes on with its generator.
type replay struct {
	word  uint64
	calls int
	state pcg
}

// Uint64 returns the next word.
func (r *replay) Uint64() uint64 {
	if r.calls++; r.calls == 1 {
		return r.word
	}
	r.state = r.state.next()
	return r.state.word()
}

// ziggurat reads the layers off package rand, by asking it which words it takes at once.
var ziggurat = sync.OnceValue(func() (all *[layers]layer) {
	all, source := new([layers]layer), new(replay)
	random := rand.New(source)
	for i := range all {
		draw := func(j int) float64 {
			source.word, source.calls = uint64(i)<<32|uint64(j), 0
			return random.NormFloat64()
		}
		all[i] = layer{draw(1), int64(sort.Search(math.MaxInt32, func(j int) bool { draw(j); return source.calls > 1 }))}
	}
	return all
})

// fillNormal sets x to the first numbers of rand.New(rand.NewPCG(seed1, seed2)).NormFloat64. It is
// about twice as quick, since it takes the usual case in line. With many noises this is a large part of a solve.
func fillNormal(x []float64, seed1, seed2 uint64) {
	table, source := ziggurat(), new(replay)
	random, state := rand.New(source), pcg{seed1, seed2}
	for k := range x {
		state = state.next()
		word := state.word()
		j, l := int64(int32(word)), &table[word>>32%layers]
		if x[k] = float64(j) * l.scale; (j^j>>63)-j>>63 >= l.bound { // |j|, with no branch
			*source = replay{word, 0, state}
			x[k] = random.NormFloat64()
			state = source.state
		}
	}
}

// pcg is the state of a rand.PCG, as a value that can stay in registers. The generator is O'Neill's
// PCG64 DXSM: a linear congruence modulo 2¹²⁸, whose high word is scrambled.
type pcg struct{ high, low uint64 }

func (s pcg) next() pcg {
	const factorHigh, factorLow, stepHigh, stepLow = 0x2360ed051fc65da4, 0x4385df649fccf645, 0x5851f42d4c957f2d, 0x14057b7ef767814f
	high, low := bits.Mul64(s.low, factorLow)
	low, carry := bits.Add64(low, stepLow, 0)
	return pcg{high + s.high*factorLow + s.low*factorHigh + stepHigh + carry, low}
}

func (s pcg) word() uint64 {
	x := (s.high ^ s.high>>32) * 0xda942042e4dd58b5
	return (x ^ x>>48) * (s.low | 1)
}
