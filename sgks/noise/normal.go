package noise

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sort"
	"sync"

	"example.com/sgksnb/sgks/internal/vec"
)

// batch is the number of words that are drawn at once. It makes the normal numbers of 99 in 100 paths.
const batch = 1280

// stream is a rand.Source whose first words are drawn at once, each with the normal number that it proposes.
type stream struct {
	words    [batch]uint64
	proposed [batch]float64
	doubtful [batch / 64]uint64
	next     int     // the first word that is unread
	rest     vec.PCG // the words after the batch
}

// Uint64 returns the next word.
func (s *stream) Uint64() uint64 {
	if s.next++; s.next > batch {
		return s.rest.Uint64()
	}
	return s.words[s.next-1]
}

// ziggurat returns the layers by which package rand draws normal numbers (Marsaglia and Tsang, J. Stat. Softw. 5, 2000).
// It reads them off that package, by asking which words it takes at once. It takes 97%.
var ziggurat = sync.OnceValue(func() *[vec.Layers]vec.Layer {
	all, source := new([vec.Layers]vec.Layer), new(stream)
	random := rand.New(source)
	for i := range all {
		draw := func(j int) float64 {
			source.words[0], source.next = uint64(i)<<32|uint64(j), 0
			return random.NormFloat64()
		}
		all[i].Scale = float32(draw(1))
		all[i].Bound = uint32(sort.Search(math.MaxInt32, func(j int) bool { draw(j); return source.next > 1 }))
	}
	return all
})

// normals returns the first count numbers, at most batch, of rand.New(rand.NewPCG(seed1, seed2)).NormFloat64, in memory of the
// stream. It is several times as quick, since it looks only at the doubtful proposals. With many noises this is a large part of a solve.
func (s *stream) normals(count int, seed1, seed2 uint64) []float64 {
	table, edges, random := ziggurat(), wedges(), rand.New(s)
	s.rest, s.next = vec.PCG{High: seed1, Low: seed2}, 0
	s.rest.Propose(s.words[:], s.proposed[:], s.doubtful[:], table)
	x, n := &s.proposed, 0 // the n accepted numbers move to the front
	for group, flags := range &s.doubtful {
		for ; flags != 0 && n < count; flags &= flags - 1 {
			i := 64*group + bits.TrailingZeros64(flags)
			if i < s.next {
				continue
			}
			n += copy(x[n:], x[s.next:i+1]) - 1
			accepted, sure := edges[s.words[i]>>32%vec.Layers].under(x[n], float64(int64(s.words[(i+1)%batch]%(1<<53)))/(1<<53))
			if s.next = i + 2; !sure || i+1 == batch {
				s.next = i
				x[n], accepted = random.NormFloat64(), 1
			}
			n += accepted
		}
	}
	if n < count && s.next < batch {
		n, s.next = n+copy(x[n:], x[s.next:]), batch
	}
	for ; n < count; n++ {
		x[n] = random.NormFloat64()
	}
	return x[:count]
}

// wedge is the part of a layer that the density crosses. Over its value at the outer edge, the density is e^d at x, with d = (outer² − x²)/2.
type wedge struct {
	square float64 // of the outer edge
	height float64 // e^d − 1 at the inner edge, where d is under 0.8
	doubt  float64 // what the series of rise and the roundings of package rand may change
}

// rise returns the series of e^d − 1.
func rise(d float64) float64 { return d + d*d*(1.0/2+d*(1.0/6)+d*d*(1.0/24+d*(1.0/120))) }

// wedges returns that of each layer. The base layer has the tail in its place, and leaves everything in doubt.
var wedges = sync.OnceValue(func() *[vec.Layers]wedge {
	const rounding = 2e-5 // some ten times the effect of that package's single precision
	layers, all := ziggurat(), &[vec.Layers]wedge{{doubt: math.Inf(1)}}
	for i := 1; i < len(all); i++ {
		outer, inner := float64(layers[i].Scale)*(1<<31), float64(layers[i-1].Scale)*(1<<31)*float64(min(i-1, 1))
		top := (outer*outer - inner*inner) / 2
		all[i] = wedge{outer * outer, rise(top), rounding + math.Pow(top, 6)/300}
	}
	return all
})

// under returns 1 if the point at x, and at the fraction u of the height, lies under the density, and else 0.
// Sure is false where only package rand can tell.
func (w *wedge) under(x, u float64) (_ int, sure bool) {
	gap := u*w.height - rise((w.square-x*x)/2)
	return int(math.Float64bits(gap) >> 63), math.Abs(gap) > w.doubt
}
