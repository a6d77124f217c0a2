// Package vec holds the solver's inner loops: dense products, the sparse
// Galerkin product, the stage updates of the time steppers, the butterflies of the
// FFT, banded solves, norms, and random numbers.
//
// Each has an AVX2 kernel and most have one for AVX-512, chosen when the program
// starts. Other processors, and the build tag noasm, get a twin in Go. Matrices are
// row-major and of any size. No kernel allocates, and all panic on slices
// too short for the sizes given.
//
// Every element of a result is summed in one fixed order, so a row does not
// depend on how many rows share the call or on its place among them. The two
// vector widths agree bit for bit; the Go twins may round differently.
package vec

import "math/bits"

// isa is an instruction set that has kernels.
type isa int

const (
	portable isa = iota
	avx2
	avx512
)

// active is the instruction set in use. Only tests change it.
var active = best()

func (s isa) String() string { return [...]string{"go", "avx2", "avx512"}[s] }

// Name returns the kernels in use: "avx512", "avx2" or "go".
func Name() string { return active.String() }

// holds reports whether x has room for rows rows of n numbers, stride apart.
// Both counts must be positive.
func holds(x []float64, rows, n, stride int) bool {
	if stride < n || len(x) < n {
		return false
	}
	hi, last := bits.Mul(uint(rows-1), uint(stride))
	return hi == 0 && last <= uint(len(x)-n)
}
