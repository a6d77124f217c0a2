package noise

import (
	"math"
	"math/rand/v2"
	"sort"
	"sync"

	"example.com/sgksnb/sgks/internal/vec"
)

// layers is the number of layers of the ziggurat by which package rand draws normal numbers
// (Marsaglia and Tsang, J. Stat. Softw. 5, 2000). A random word picks a layer and a whole number j.
// If |j| is under the layer's bound, as 97% are, the result is j times the layer's scale.
const layers = 128

type layer struct {
	scale float64
	bound int64
}

// batch is the number of words that are drawn at once: few are wasted, and they pay for starting the kernel.
const batch = 256

// stream is a rand.Source that draws its words in batches.
type stream struct {
	state vec.PCG
	words [batch]uint64
	next  int // the first that is unread
}

// peek returns the words that are drawn and unread, of which there are at least two.
func (s *stream) peek() []uint64 {
	if s.next > batch-2 {
		s.state.Fill(s.words[copy(s.words[:], s.words[s.next:]):])
		s.next = 0
	}
	return s.words[s.next:]
}

// Uint64 returns the next word.
func (s *stream) Uint64() uint64 {
	word := s.peek()[0]
	s.next++
	return word
}

// ziggurat reads the layers off package rand, by asking it which words it takes at once.
var ziggurat = sync.OnceValue(func() (all *[layers]layer) {
	all, source := new([layers]layer), new(stream)
	random := rand.New(source)
	for i := range all {
		draw := func(j int) float64 {
			source.words[0], source.next = uint64(i)<<32|uint64(j), 0
			return random.NormFloat64()
		}
		all[i] = layer{draw(1), int64(sort.Search(math.MaxInt32, func(j int) bool { draw(j); return source.next > 1 }))}
	}
	return all
})

// fillNormal sets x to the first numbers of rand.New(rand.NewPCG(seed1, seed2)).NormFloat64. It is several
// times as quick, since it takes the usual cases in line. With many noises this is a large part of a solve.
func (s *stream) fillNormal(x []float64, seed1, seed2 uint64) {
	table, random := ziggurat(), rand.New(s)
	s.state, s.next = vec.PCG{High: seed1, Low: seed2}, batch
	for len(x) > 0 {
		words := s.peek()
		most := min(len(words)-1, len(x))
		n := fillInner(x, words[:most], table)
		if x, s.next = x[n:], s.next+n; n == most {
			continue
		}
		under, sure := wedge(table, words[n]>>32%layers, x[0], float64(words[n+1]%(1<<53))/(1<<53))
		if !sure {
			x[0], x = random.NormFloat64(), x[1:]
		} else if s.next += 2; under {
			x = x[1:]
		}
	}
}

// fillInner sets x from the words up to the first that is not under its layer's bound, and returns how many were.
//
//go:noinline
func fillInner(x []float64, words []uint64, table *[layers]layer) int {
	x = x[:len(words)]
	for k, word := range words {
		j, l := int64(int32(word)), &table[word>>32%layers]
		if x[k] = float64(j) * l.scale; j >= l.bound || -j >= l.bound {
			return k
		}
	}
	return len(words)
}

// wedge tells whether the point at x, and at the fraction u of the height of layer i, lies under the density.
// Sure is false in the base layer, and where only the very roundings of package rand can tell.
func wedge(all *[layers]layer, i uint64, x, u float64) (under, sure bool) {
	const rounding = 2e-5 // some ten times the effect of that package's single precision
	if i == 0 {
		return false, false
	}
	outer, inner := all[i].scale*(1<<31), all[i-1].scale*(1<<31)*float64(min(i-1, 1))
	// Over its value at the outer edge, the density is e^d at x and e^top at the inner edge. Top is under 0.8.
	d, top := (outer*outer-x*x)/2, (outer*outer-inner*inner)/2
	rise := func(d float64) float64 { return d + d*d*(1.0/2+d*(1.0/6)+d*d*(1.0/24+d*(1.0/120))) }
	gap, cube := rise(d)-u*rise(top), top*top*top
	return gap > 0, math.Abs(gap) > rounding+cube*cube*(1.0/300) // the remainders of both series
}
