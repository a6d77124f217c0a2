package spectral

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/vec"
)

// factors is τ·form − p·mass with its border, for two poles p, after Gaussian elimination from the highest degree down.
// That needs no pivoting: the Hermitian part of the band is definite while Re p exceeds τ times any growth rate.
type factors struct {
	*band
	tau   float64
	poles [2]complex128
	// down and up are the two triangular factors, as vec.Recur takes them. Up gives each coefficient times its pivot.
	down, up []complex128
	pivots   [][2]complex128   // inverted, and 1 for the first functions, which the border decides
	taken    [2][][]complex128 // the multiples of each row that were taken from an edge
	corner   [2][][]complex128 // the inverse of what remains of the edges
}

// Resolvents factorises the band.
func (l *band) Resolvents(tau float64, poles [2]complex128) etd.Resolvents {
	n, m := len(l.shapes), len(l.border)
	f := &factors{band: l, tau: tau, poles: poles, down: make([]complex128, 2*halfBand*(n-m)), up: make([]complex128, 2*halfBand*(n-m)),
		pivots: slices.Repeat([][2]complex128{{1, 1}}, n)}
	f.eliminate(0)
	f.eliminate(1)
	return f.add
}

// eliminate fills in the factors of one pole.
func (f *factors) eliminate(pole int) {
	l, tau, p := f.band, f.tau, f.poles[pole]
	n, m := len(l.shapes), len(l.border)
	for _, e := range l.border {
		taken := make([]complex128, len(e.form))
		for j, entry := range e.form {
			taken[j] = complex(tau*entry, 0)
		}
		for j, entry := range e.mass {
			taken[j] -= p * complex(entry, 0)
		}
		f.taken[pole] = append(f.taken[pole], taken)
	}
	var rows [halfBand + 1][2*halfBand + 1]complex128 // those in work, each at its index modulo their number
	for i := n - 1 + halfBand; i >= m; i-- {
		if next := i - halfBand; next >= m {
			for c, mass := range &l.mass[next] {
				rows[next%len(rows)][c] = complex(tau*l.form[next][c]-real(p)*mass, -imag(p)*mass)
			}
		}
		if i >= n {
			continue
		}
		row := &rows[i%len(rows)]
		pivot := 1 / row[halfBand]
		f.pivots[i][pole] = pivot
		var left [halfBand]complex128 // what remains of the row in the columns i − 1, i − 2, ..., over its pivot
		for d := range halfBand {
			left[d], f.up[2*(halfBand*(i-m)+d)+pole] = row[halfBand-1-d]*pivot, row[halfBand-1-d]
		}
		for up := 1; up <= min(halfBand, i-m); up++ {
			other := &rows[(i-up)%len(rows)]
			f.down[2*(halfBand*(n-1-i+up)+up-1)+pole] = other[halfBand+up] * pivot
			for d := range halfBand {
				other[halfBand+up-1-d] -= other[halfBand+up] * left[d]
			}
		}
		for _, taken := range f.taken[pole] {
			if i < len(taken) {
				for d := range min(halfBand, i) {
					taken[i-1-d] -= taken[i] * left[d]
				}
				taken[i] *= pivot
			}
		}
	}
	for i := m; i < n; i++ {
		for d := range min(halfBand, i) {
			f.up[2*(halfBand*(i-m)+d)+pole] *= f.pivots[i-1-d][pole]
		}
	}
	f.corner[pole] = invertCorner(f.taken[pole])
}

// invertCorner inverts the square block with which the rows start. It gives NaN if that is singular.
func invertCorner(rows [][]complex128) (result [][]complex128) {
	m := len(rows)
	a, sizes := mat.NewDense(2*m, 2*m, nil), make([]float64, m)
	for r, row := range rows {
		for _, z := range row[:m] {
			sizes[r] = max(sizes[r], cmplx.Abs(z))
		}
		for c, z := range row[:m] {
			for part, value := range [4]float64{real(z), -imag(z), imag(z), real(z)} {
				a.Set(2*r+part/2, 2*c+part%2, value/sizes[r])
			}
		}
	}
	a, ok := inverse(a)
	for r := range m {
		result = append(result, slices.Repeat([]complex128{cmplx.NaN()}, m))
		for c := 0; c < m && ok; c++ {
			result[r][c] = complex(a.At(2*r, 2*c)/sizes[c], a.At(2*r+1, 2*c)/sizes[c])
		}
	}
	return result
}

var blas gonum.Implementation

// add is the etd.Resolvents.
func (f *factors) add(dst []float64, re, im *[2][]float64, work []complex128) {
	const pad = 2 * halfBand // zeros at each end
	n, m := len(f.shapes), len(f.border)
	clear(work[:pad+2*m])
	clear(work[pad+2*n:][:pad])
	y := work[pad:][:2*n]
	for pole := range 2 {
		re, im := re[pole][:n], im[pole][:n]
		for i := m; i < n; i++ {
			s, low := &f.shapes[i], max(i-4, 0)
			y[2*i+pole] = complex(s[0]*re[low]+s[1]*re[i-2]+s[2]*re[i], s[0]*im[low]+s[1]*im[i-2]+s[2]*im[i])
		}
	}
	vec.Recur(work[pad+2*m:2*pad+2*n], f.down, true)
	for pole := range 2 {
		f.solveBorder(dst, re[pole], im[pole], y[pole:], pole)
	}
	vec.Recur(work[2*m:pad+2*n], f.up, false)
	for i := m; i < n; i++ {
		s, p := &f.shapes[i], &f.pivots[i]
		c := real(p[0]*y[2*i]) + real(p[1]*y[2*i+1])
		dst[max(i-4, 0)] += s[0] * c
		dst[i-2] += s[1] * c
		dst[i] += s[2] * c
	}
}

// solveBorder finds the data and the first coefficients for one pole, whose numbers are every other one of y.
func (f *factors) solveBorder(dst, re, im []float64, y []complex128, pole int) {
	n, m := len(f.shapes), len(f.border)
	var misfits [halfBand]complex128
	for r, taken := range f.taken[pole] {
		datum := -complex(re[n+r], im[n+r]) / f.poles[pole]
		dst[n+r] += real(datum)
		e := &f.border[r]
		misfits[r] = datum*complex(f.tau*e.weight, 0) - blas.Zdotu(len(taken)-m, taken[m:], 1, y[2*m:], 2)
		misfits[r] += complex(floats.Dot(e.test, re[:len(e.test)]), floats.Dot(e.test, im[:len(e.test)]))
	}
	for i, row := range f.corner[pole] {
		for r, entry := range row {
			y[2*i] += entry * misfits[r]
		}
		dst[i] += real(y[2*i])
	}
}
