// Package qmc gives scrambled Sobol points as standard normal numbers. A point is a function of a
// key and its index alone, so that points can be made in any order and on any machine.
//
// The digits of coordinate d of point n are Σ_k n_k·v_{d,k} modulo 2, over the bits n_k of n, with the
// direction numbers v of Joe and Kuo. They are scrambled as in Owen, Randomly permuted (t, m, s)-nets
// and (t, s)-sequences (1995), and then go through the normal quantile. Gonum has no Sobol points.
package qmc

import (
	"math"
	"math/bits"
	"sync"

	"example.com/sgksnb/sgks/internal/splitmix"
)

// Dimensions is the most coordinates that a point can have.
const Dimensions = 64

// digits is the number of binary digits of an index, and of a coordinate before scrambling.
const digits = 32

// directions[d][k] is what bit k of the index adds, modulo 2, to the digits of coordinate d.
var directions = sync.OnceValue(func() *[Dimensions][digits]uint32 {
	var all [Dimensions][digits]uint32
	for k := range digits {
		all[0][k] = 1 << (digits - 1 - k)
	}
	for d, start := range starts {
		v, degree := &all[d+1], len(start.initial)
		for k, m := range start.initial {
			v[k] = m << (digits - 1 - k)
		}
		for k := degree; k < digits; k++ {
			v[k] = v[k-degree] >> degree
			for back := 1; back <= degree; back++ {
				v[k] ^= v[k-back] * (start.polynomial >> (degree - back) & 1)
			}
		}
	}
	return &all
})

// Normals sets xi, of at most Dimensions numbers, to a point of the sequence that belongs to the key.
// Over random keys, the numbers of one point are independent and standard normal. For one key, the
// 2^m points from any multiple of 2^m on put one value of each coordinate in each of 2^m equally
// likely intervals.
func Normals(xi []float64, key uint64, index uint32) {
	for d := range xi {
		xi[d] = math.Sqrt2 * math.Erfinv(2*scramble(sobol(d, index), Hash(key, uint64(d)))-1)
	}
}

// sobol returns the digits of one coordinate of a point.
func sobol(d int, index uint32) (x uint32) {
	for v := &directions()[d]; index != 0; index &= index - 1 {
		x ^= v[bits.TrailingZeros32(index)]
	}
	return x
}

// scramble is Owen's nested scrambling: each digit is flipped or not, by a hash of the digits before
// it. Twenty random digits and a half are appended, so the result lies strictly between 0 and 1.
func scramble(x uint32, key uint64) float64 {
	marked := 1<<digits | uint64(x) // the leading 1 tells prefixes of different lengths apart
	for k := range digits {
		x ^= uint32(splitmix.Mix(key+splitmix.Golden*(marked>>(k+1)))>>63) << k
	}
	return splitmix.Uniform(uint64(x)<<digits | splitmix.Mix(key+splitmix.Golden*marked)>>digits)
}

// Hash derives the nth of any number of unrelated keys from one.
func Hash(key, n uint64) uint64 { return splitmix.Mix(splitmix.Next(key) + splitmix.Golden*(n+1)) }
