package vec

import (
	"runtime"
	"time"
)

// Peak measures what one core can do with the instruction set in use, in
// GFLOP/s: independent multiply-adds that touch no memory. It takes the best
// of many short runs over a twentieth of a second, to see past other work.
func Peak() float64 {
	var peak float64
	for begin := time.Now(); time.Since(begin) < 50*time.Millisecond; {
		// A run is long enough for a coarse clock, and shorter than a time slice.
		start, operations := time.Now(), 0
		for time.Since(start) < 500*time.Microsecond {
			operations += peakKernel(1 << 14)
		}
		peak = max(peak, float64(operations)/float64(time.Since(start).Nanoseconds()))
	}
	return peak
}

// peakGo returns the number of operations that it did.
func peakGo(rounds int) int {
	runtime.KeepAlive(chains(rounds, 0.7))
	return 2 * 12 * rounds
}

// chains runs 12 independent recurrences. Its result keeps the compiler from dropping them.
//
//go:noinline
func chains(rounds int, x float64) float64 {
	a, b, c, d, e, f, g, h, i, j, k, l := x, x+1, x+2, x+3, x+4, x+5, x+6, x+7, x+8, x+9, x+10, x+11
	for range rounds {
		a, b, c, d, e, f = a*x+x, b*x+x, c*x+x, d*x+x, e*x+x, f*x+x
		g, h, i, j, k, l = g*x+x, h*x+x, i*x+x, j*x+x, k*x+x, l*x+x
	}
	return a + b + c + d + e + f + g + h + i + j + k + l
}
