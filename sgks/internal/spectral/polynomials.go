package spectral

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/legendre"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// polynomials is the first n Legendre polynomials on [a, a + length], scaled to mean square 1.
// A function is a row of their n coefficients, and a set of functions a matrix of such rows.
type polynomials struct {
	n         int
	a, length float64
	plan      *legendre.Plan // of the fast transforms; nil where dense products are quicker
}

// standard returns the points on the scale from −1 to 1.
func (p polynomials) standard(x []float64) []float64 {
	y := make([]float64, len(x))
	for j, at := range x {
		y[j] = 2*(at-p.a)/p.length - 1
	}
	return y
}

// A drawing has gridPoints intervals for every gridModes modes.
const gridPoints, gridModes = 200, 64

// grid returns equally spaced points that are fine enough to draw any of the polynomials' sums.
func (p polynomials) grid(eq *pde.Equation) []float64 {
	return grid(eq, gridPoints*((p.n+gridModes-1)/gridModes))
}

// values returns each polynomial at the points, one row for each.
func (p polynomials) values(x []float64) *mat.Dense {
	m := len(x)
	table, y := make([]float64, p.n*m), p.standard(x)
	for j := range y {
		table[j], table[m+j] = 1, math.Sqrt(3)*y[j]
	}
	link := func(k float64) float64 { return k / math.Sqrt(4*k*k-1) }
	for k := 2; k < p.n; k++ {
		up, down := 1/link(float64(k)), link(float64(k-1))
		row, last, before := table[k*m:][:m], table[(k-1)*m:][:m], table[(k-2)*m:][:m]
		for j := range row {
			row[j] = up * (y[j]*last[j] - down*before[j])
		}
	}
	return mat.NewDense(p.n, m, table)
}

// derive returns the derivatives of the functions.
func (p polynomials) derive(functions *mat.Dense) *mat.Dense {
	rows, _ := functions.Dims()
	result := mat.NewDense(rows, p.n, nil)
	for r := range rows {
		var sums [2]float64
		from, to := functions.RawRowView(r), result.RawRowView(r)
		for k := p.n - 1; k > 0; k-- {
			sums[k%2] += math.Sqrt(float64(2*k+1)) * from[k]
			to[k-1] = 2 / p.length * math.Sqrt(float64(2*k-1)) * sums[k%2]
		}
	}
	return result
}

// trace returns the functional c[0]·u + c[1]·u_x + c[2]·u_xx at the left (side −1) or right (+1) end.
func (p polynomials) trace(side float64, c [3]float64) []float64 {
	row, sign, unit := make([]float64, p.n), 1.0, 2*side/p.length
	for k := range row {
		m := float64(k * (k + 1))
		row[k] = sign * math.Sqrt(float64(2*k+1)) * (c[0] + c[1]*unit*m/2 + c[2]*unit*unit*m*(m-2)/8)
		sign *= side
	}
	return row
}

// gauss returns the Gauss-Legendre rule whose weights sum to 1. The count is a multiple of 4,
// which keeps clear of the wrong weights that gonum v0.17.0 has for 26 nodes.
func (p polynomials) gauss(count int) (x, weights []float64) {
	x, weights = make([]float64, count), make([]float64, count)
	quad.Legendre{}.FixedLocations(x, weights, 0, 1)
	for i := range x {
		x[i] = p.a + p.length*x[i]
	}
	return x, weights
}

// nullSpace returns an orthonormal basis of the functions on which the functionals vanish.
// Its degrees increase one by one. So the huge derivatives of high degrees do not spread their
// round-off to the smooth functions, as they would in the basis that an SVD gives.
func (p polynomials) nullSpace(functionals [][]float64) *mat.Dense {
	m := len(functionals)
	basis := mat.NewDense(p.n-m, p.n, nil)
	// A candidate is its coefficients followed by its functionals. Carrier i is zero in those before i.
	var carriers [][]float64
	for k := range p.n {
		candidate := make([]float64, p.n+m)
		candidate[k] = 1
		for i, f := range functionals {
			candidate[p.n+i] = f[k]
		}
		for i, carrier := range carriers {
			if r := math.Hypot(carrier[p.n+i], candidate[p.n+i]); r > 0 {
				cos, sin := carrier[p.n+i]/r, candidate[p.n+i]/r
				for j := range carrier {
					carrier[j], candidate[j] = cos*carrier[j]+sin*candidate[j], cos*candidate[j]-sin*carrier[j]
				}
			}
		}
		if k < m {
			carriers = append(carriers, candidate)
		} else {
			basis.SetRow(k-m, candidate[:p.n])
		}
	}
	return basis
}

// span is the Space whose rows combine some polynomials.
type span struct {
	polynomials
	functions *mat.Dense
	grid      []float64
}

func (s *span) Width() int      { return s.functions.RawMatrix().Rows }
func (s *span) Grid() []float64 { return s.grid }

func (s *span) Sampler(x []float64) pde.Sampler {
	if len(x) == 0 {
		return func(_, _ []float64, _ int) {}
	}
	return bySample(times(s.functions, s.values(x)).RawMatrix().Data, s.Width(), len(x))
}

// times returns a·b.
func times(a, b *mat.Dense) *mat.Dense {
	x, y := a.RawMatrix(), b.RawMatrix()
	c := make([]float64, x.Rows*y.Cols)
	vec.Mul(x.Rows, y.Cols, x.Cols, x.Data, x.Stride, y.Data, y.Stride, c, y.Cols)
	return mat.NewDense(x.Rows, y.Cols, c)
}

// inner returns the inner products of the rows of a with those of b.
func inner(a, b *mat.Dense) *mat.Dense { return times(a, mat.DenseCopyOf(b.T())) }

// inverse returns the inverse of a, which may be badly scaled but not singular.
func inverse(a *mat.Dense) (*mat.Dense, bool) {
	var result mat.Dense
	// The condition number that Inverse warns of says little about a graded matrix.
	if c, ok := result.Inverse(a).(mat.Condition); ok && math.IsInf(float64(c), 0) {
		return nil, false
	}
	return &result, pde.Finite(vec.MaxAbs(result.RawMatrix().Data))
}
