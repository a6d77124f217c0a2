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

// Record is what a run saves: the terms of an expansion, or paths, at some times.
//
// The part that is as rough in time as the noise is kept out of the frames, so that they can be
// interpolated. A solution is its row plus Σ_j Noise[j]·W_j(t), plus Σ_c Data[c].Row·Data[c].Value(t).
// For a chaos term, W_j is M_i in the first-order term of variable i·J + j and zero in the others,
// and the data belong to the constant term alone.
type Record struct {
	Space  Space
	Times  []float64   // from 0 to T, with the multiples of T/6 among them
	Frames [][]float64 // for each time, the rows one after the other
	Noise  [][]float64 // one row for each Brownian motion
	Data   []Datum     // may be empty, if the frames hold the data
}

// Datum is a deterministic boundary value and the row that it multiplies.
type Datum struct {
	Value func(t float64) float64
	Row   []float64
}
