package pde

// A Sampler evaluates count rows, which lie one after the other, at the points that it was made for.
// It sets dst[r·points+i] to row r at point i, and is safe for concurrent use.
type Sampler func(dst, rows []float64, count int)

// Space turns rows of numbers into functions of x.
type Space interface {
	// Width returns the length of a row.
	Width() int
	// Grid returns increasing points from A to B, fine enough to draw any row. Callers must not change it.
	Grid() []float64
	// Sampler returns the evaluation at any points of [A, B].
	Sampler(x []float64) Sampler
}
