package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// supported lists the instruction sets of this processor, the Go twins first.
func supported() []isa { return []isa{portable, avx2, avx512}[:best()+1] }

func use(t testing.TB, s isa) {
	active = s
	t.Cleanup(func() { active = best() })
}

// eachISA runs a test on every instruction set of this processor.
func eachISA(t *testing.T, test func(t *testing.T)) {
	for _, s := range supported() {
		t.Run(s.String(), func(t *testing.T) {
			use(t, s)
			test(t)
		})
	}
}

// guard fills the gaps around and between rows. It spoils any sum that reads
// it, and no arithmetic reproduces its bits, since it is a signalling NaN.
var guard = math.Float64frombits(0x7ff4_dead_0000_beef)

const margin = 16

// arena lays out matrices with guards around them. Every other case puts their
// ends against unreadable pages instead, where the system has these.
type arena struct {
	t      testing.TB
	random *rand.Rand
	pages  [][]float64
	used   [][]float64 // the matrices of this case, with their margins
	cases  int
}

func newArena(t testing.TB) *arena { return &arena{t: t, random: rand.New(rand.NewPCG(1, 2))} }

// reset starts a new case, reusing the memory of the last.
func (a *arena) reset() {
	a.used = a.used[:0]
	a.cases++
}

// matrix returns random rows in the shortest slice that holds them.
func (a *arena) matrix(rows, n, stride int) []float64 {
	size, after, i := 0, a.cases%2*margin, len(a.used)
	if rows > 0 && n > 0 {
		size = (rows-1)*stride + n
	}
	need := margin + size + after
	if i == len(a.pages) {
		a.pages = append(a.pages, nil)
	}
	if len(a.pages[i]) < need {
		a.pages[i] = fenced(a.t, 2*need)
	}
	whole := a.pages[i][len(a.pages[i])-need:]
	a.used = append(a.used, whole)
	for j := range whole {
		whole[j] = guard
	}
	x := whole[margin : margin+size : margin+size]
	for r := 0; r < rows && n > 0; r++ {
		for j := range n {
			x[r*stride+j] = 2*a.random.Float64() - 1
		}
	}
	return x
}

func (a *arena) vector(n int) []float64 { return a.matrix(1, n, n) }

// check runs model, which writes the expected result with fused multiply-adds,
// and then kernel on the same input, and compares all the memory of the case.
// The assembly must give the model's very bits. The Go twins may differ by the
// rounding of a sum of so many terms of size 1, in the model's outputs only.
func (a *arena) check(terms int, model, kernel func(), names string, sizes ...int) {
	a.t.Helper()
	var before, want [][]float64
	for _, x := range a.used {
		before = append(before, slices.Clone(x))
	}
	model()
	for i, x := range a.used {
		want = append(want, slices.Clone(x))
		copy(x, before[i])
	}
	kernel()
	for i, x := range a.used {
		for j, got := range x {
			written := !same(want[i][j], before[i][j])
			near := math.Abs(got-want[i][j]) <= 1e-15*float64(terms+1)*(1+math.Abs(got))
			if !same(got, want[i][j]) && !(active == portable && written && near) {
				a.t.Fatalf("%s = %v: slice %d has %v at %d, want %v", names, sizes, i, got, j-margin, want[i][j])
			}
		}
	}
}

func same(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }

// upTo returns 0 to last, and then the extra sizes.
func upTo(last int, extra ...int) []int {
	sizes := make([]int, last+1)
	for i := range sizes {
		sizes[i] = i
	}
	return append(sizes, extra...)
}
