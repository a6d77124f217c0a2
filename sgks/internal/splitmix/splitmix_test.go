package splitmix

import (
	"math"
	"testing"
)

// These are the first numbers of java.util.SplittableRandom with the seed 0.
func TestKnownNumbers(t *testing.T) {
	for n, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := Next(uint64(n) * Golden); got != want {
			t.Errorf("number %d is %#x, want %#x", n, got, want)
		}
	}
	if low, high := Uniform(0), Uniform(math.MaxUint64); !(0 < low && high < 1) {
		t.Errorf("Uniform spans %g to %g", low, high)
	}
}
