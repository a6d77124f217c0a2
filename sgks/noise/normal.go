package noise

import (
	"math"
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
	rand.PCG
}

// Uint64 returns the next word.
func (r *replay) Uint64() uint64 {
	if r.calls++; r.calls == 1 {
		return r.word
	}
	return r.PCG.Uint64()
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
	table, source := ziggurat(), &replay{PCG: *rand.NewPCG(seed1, seed2)}
	random := rand.New(source)
	for k := range x {
		word := source.PCG.Uint64()
		j, l := int64(int32(word)), &table[word>>32%layers]
		if x[k] = float64(j) * l.scale; uint64(j+l.bound-1) >= uint64(2*l.bound-1) || l.bound == 0 {
			source.word, source.calls = word, 0
			x[k] = random.NormFloat64()
		}
	}
}
