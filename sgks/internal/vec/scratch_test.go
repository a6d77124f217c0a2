package vec

import "testing"

func TestScratchGivesSeparateZerosEveryTime(t *testing.T) {
	for round := range 3 {
		s := NewScratch()
		for _, n := range []int{5, 0, 1000, 13, mostScratch, 2} {
			x := s.Zeros(n)
			if len(x) != n || cap(x) != n || MaxAbs(x) != 0 {
				t.Fatalf("round %d: %d numbers came as %d of %d, up to %g", round, n, len(x), cap(x), MaxAbs(x))
			}
			for i := range x {
				x[i] = 1
			}
		}
		s.Release()
	}
	if allocations := testing.AllocsPerRun(10, func() {
		s := NewScratch()
		s.Zeros(1000)
		s.Release()
	}); allocations != 0 {
		t.Errorf("a scratch that is used again allocates %g times", allocations)
	}
}
