package spectral

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/etd"
)

// factors is τ·form − p·mass with its border, after Gaussian elimination from the highest degree down.
// That needs no pivoting: the Hermitian part of the band is definite while Re p exceeds τ times any growth rate.
type factors struct {
	*band
	tau  float64
	pole complex128
	// above holds the multiples of row i that were taken from the rows i − 1, i − 2, ..., and
	// left what remains of row i in the columns i − 1, i − 2, ..., over its pivot.
	above, left [][halfBand]complex128
	pivots      []complex128   // inverted
	taken       [][]complex128 // the multiples of each row that were taken from an edge
	corner      [][]complex128 // the inverse of what remains of the edges
}

// Resolvent factorises the band.
func (l *band) Resolvent(tau float64, p complex128) etd.Resolvent {
	n, m := len(l.shapes), len(l.border)
	f := &factors{band: l, tau: tau, pole: p, above: make([][halfBand]complex128, n), left: make([][halfBand]complex128, n), pivots: make([]complex128, n)}
	for _, e := range l.border {
		taken := make([]complex128, len(e.form))
		for j, entry := range e.form {
			taken[j] = complex(tau*entry, 0)
		}
		for j, entry := range e.mass {
			taken[j] -= p * complex(entry, 0)
		}
		f.taken = append(f.taken, taken)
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
		f.pivots[i] = 1 / row[halfBand]
		for d := range halfBand {
			f.left[i][d] = row[halfBand-1-d] * f.pivots[i]
		}
		for up := 1; up <= min(halfBand, i-m); up++ {
			other := &rows[(i-up)%len(rows)]
			f.above[i][up-1] = other[halfBand+up] * f.pivots[i]
			for d := range halfBand {
				other[halfBand+up-1-d] -= other[halfBand+up] * f.left[i][d]
			}
		}
		for _, taken := range f.taken {
			for d := 0; d < min(halfBand, i) && i < len(taken); d++ {
				taken[i-1-d] -= taken[i] * f.left[i][d]
			}
		}
	}
	f.corner = invertCorner(f.taken)
	return f.add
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

// add is the etd.Resolvent.
func (f *factors) add(dst, re, im []float64, work []complex128) {
	n, m := len(f.shapes), len(f.border)
	// Going down, b0 to b3 hold what is to be taken from the next four rows.
	var b0, b1, b2, b3 complex128
	for i := n - 1; i >= m; i-- {
		s, a, low := &f.shapes[i], &f.above[i], max(i-4, 0)
		b := complex(s[0]*re[low]+s[1]*re[i-2]+s[2]*re[i], s[0]*im[low]+s[1]*im[i-2]+s[2]*im[i]) - b0
		b0, b1, b2, b3, work[i] = b1+a[0]*b, b2+a[1]*b, b3+a[2]*b, a[3]*b, b*f.pivots[i]
	}
	var misfits [halfBand]complex128
	for r, taken := range f.taken {
		datum := -complex(re[n+r], im[n+r]) / f.pole
		dst[n+r] += real(datum)
		e := &f.border[r]
		misfits[r] = datum*complex(f.tau*e.weight, 0) - blas.Zdotu(len(taken)-m, taken[m:], 1, work[m:], 1)
		misfits[r] += complex(floats.Dot(e.test, re[:len(e.test)]), floats.Dot(e.test, im[:len(e.test)]))
	}
	// Going up, they hold the last four coefficients.
	b0, b1, b2, b3 = 0, 0, 0, 0
	for i, row := range f.corner {
		b0, b1, b2, b3 = 0, b0, b1, b2
		for r, entry := range row {
			b0 += entry * misfits[r]
		}
		dst[i] += real(b0)
	}
	for i := m; i < n; i++ {
		s, a := &f.shapes[i], &f.left[i]
		b0, b1, b2, b3 = work[i]-a[3]*b3-a[2]*b2-a[1]*b1-a[0]*b0, b0, b1, b2
		dst[max(i-4, 0)] += s[0] * real(b0)
		dst[i-2] += s[1] * real(b0)
		dst[i] += s[2] * real(b0)
	}
}
