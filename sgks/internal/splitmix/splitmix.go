// Package splitmix is the generator SplitMix64, used as a hash: its n-th number from a seed is
// Mix(seed + n·Golden), whatever others were asked for (Steele, Lea and Flood, OOPSLA 2014).
// The standard library lacks it. Paths are made from it, and so its numbers must never change.
package splitmix

// Golden is the increment of the state: 2⁶⁴ over the golden ratio.
const Golden = 0x9e3779b97f4a7c15

// Mix returns the number that belongs to a state.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Next returns the first number from a seed.
func Next(seed uint64) uint64 { return Mix(seed + Golden) }

// Uniform maps the leading 52 bits of a number into (0, 1).
func Uniform(x uint64) float64 { return (float64(int64(x>>12)) + 0.5) / (1 << 52) }
