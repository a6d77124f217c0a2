package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomEntries draws up to longest entries for each output row.
func randomEntries(random *rand.Rand, rows, inputs, longest int) (start, a, b []int32, value []float64) {
	start = []int32{0}
	for range rows {
		for range random.IntN(longest + 1) {
			a, b = append(a, random.Int32N(int32(inputs))), append(b, random.Int32N(int32(inputs)))
			value = append(value, 2*random.Float64()-1)
		}
		start = append(start, int32(len(value)))
	}
	return start, a, b, value
}

func checkProduct(space *arena, rows, longest, n, stride int) {
	const inputs = 3
	space.reset()
	start, a, b, value := randomEntries(space.random, rows, inputs, longest)
	dst, u, v := space.matrix(rows, n, stride), space.matrix(inputs, n, stride), space.matrix(inputs, n, stride)
	model := func() {
		for r := range rows {
			for x := range n {
				var sum float64
				for e := start[r]; e < start[r+1]; e++ {
					sum = math.FMA(value[e]*u[int(a[e])*stride+x], v[int(b[e])*stride+x], sum)
				}
				dst[r*stride+x] = sum
			}
		}
	}
	space.check(longest, model, func() { NewSparse(start, a, b, value).Product(dst, u, v, n, stride) }, "rows, n, stride", rows, n, stride)
}

func TestProduct(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		space := newArena(t)
		for _, n := range upTo(110, 217, 400) {
			checkProduct(space, 7, 8, n, n)
			checkProduct(space, 5, 2, n, n+3)
			checkProduct(space, 1, 4, n, n)
		}
		checkProduct(space, 131, 5, 123, 125)
		checkProduct(space, 4, 0, 9, 10)
		checkProduct(space, 0, 0, 9, 10)
	})
}
