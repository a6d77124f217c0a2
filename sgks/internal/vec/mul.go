package vec

// mode says how a product begins and ends.
type mode uint64

const (
	accumulate mode = 1 << iota // start from c instead of zero
	square                      // store the square of the sum
)

// Mul sets c[m×n] to a[m×k]·b[k×n]. The rows of a, b and c lie lda, ldb and ldc
// numbers apart, and c overlaps neither a nor b.
func Mul(m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	mul(0, m, n, k, a, lda, b, ldb, c, ldc)
}

// MulAdd adds a·b to c. The arguments are those of [Mul].
func MulAdd(m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	mul(accumulate, m, n, k, a, lda, b, ldb, c, ldc)
}

// MulSquare sets each element of c to the square of that element of a·b.
// The arguments are those of [Mul].
func MulSquare(m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	mul(square, m, n, k, a, lda, b, ldb, c, ldc)
}

func mul(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	switch {
	case m < 0 || n < 0 || k < 0:
		panic("vec: negative matrix size")
	case m == 0 || n == 0:
	case !holds(c, m, n, ldc):
		panic("vec: c is too short, or ldc is less than n")
	case k == 0:
		for i := 0; i < m && how&accumulate == 0; i++ {
			clear(c[i*ldc:][:n])
		}
	case !holds(a, m, k, lda):
		panic("vec: a is too short, or lda is less than k")
	case !holds(b, k, n, ldb):
		panic("vec: b is too short, or ldb is less than n")
	default:
		mulKernel(how, m, n, k, a, lda, b, ldb, c, ldc)
	}
}
