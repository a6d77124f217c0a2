package vec

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

// The triangular matrix times the solution must give back the right-hand side.
func TestRecurSolvesBothSystems(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		numbers := func(n int, size float64) []complex128 {
			z := make([]complex128, n)
			for i := range z {
				z[i] = complex(size*(2*random.Float64()-1), size*(2*random.Float64()-1))
			}
			return z
		}
		for _, count := range upTo(9, piece+3) {
			for _, backward := range []bool{false, true} {
				given, a := numbers(2*(Depth+count), 1), numbers(2*Depth*count, 0.15)
				y := slices.Clone(given)
				Recur(y, a, backward)
				place := func(k, system int) int {
					if backward {
						k = Depth + count - 1 - k
					}
					return 2*k + system
				}
				for i := range y {
					k, system := i/2, i%2
					sum := y[place(k, system)]
					for d := 0; d < Depth && k >= Depth; d++ {
						sum += a[2*(Depth*(k-Depth)+d)+system] * y[place(k-1-d, system)]
					}
					if want := given[place(k, system)]; !(cmplx.Abs(sum-want) < 1e-14) {
						t.Fatalf("%d terms, backward %v: row %d of system %d gives %v, want %v", count, backward, k, system, sum, want)
					}
				}
			}
		}
	})
}
