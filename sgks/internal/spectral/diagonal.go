package spectral

import (
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

const (
	// largestDiagonal is the number of modes up to which finding the eigenvectors pays.
	// With more, the fastest rates tend to drown in round-off, and the attempt is wasted.
	largestDiagonal = 512
	// worstCondition bounds the factor by which the eigenvectors may amplify round-off.
	// Strong dispersion or advection between walls makes them nearly parallel.
	worstCondition = 1e6
	// An eigenvalue of the resolvent that is under faintest of the largest possible is only round-off.
	faintest = 1e-14
)

// diagonal is a change of basis in which the linear terms act on single numbers and on complex pairs.
type diagonal struct {
	diag, off   []float64
	modes       *mat.Dense // the new basis, as rows
	coordinates *mat.Dense // its inverse
}

// diagonalise returns the eigenvectors of l, which multiplies rows from the right, padded to the width.
// It takes them from the inverse of l − shift, whose largest eigenvalues are the slow modes that matter.
func diagonalise(l *mat.Dense, width int, shift float64) (diagonal, bool) {
	n, _ := l.Dims()
	if n > largestDiagonal {
		return diagonal{}, false
	}
	shifted := mat.DenseCopyOf(l.T())
	for i := range n {
		shifted.Set(i, i, shifted.At(i, i)-shift)
	}
	resolvent, ok := inverse(shifted)
	var eigen mat.Eigen
	if !ok || !eigen.Factorize(resolvent, mat.EigenRight) {
		return diagonal{}, false
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)

	d := diagonal{make([]float64, width), make([]float64, width), mat.NewDense(width, width, nil), nil}
	front, back := 0, n-1 // pairs fill the rows from the front, and real modes from the back
	for k, mu := range eigen.Values(nil) {
		lambda := complex(shift, 0) + 1/mu
		switch {
		case cmplx.IsInf(lambda) || cmplx.IsNaN(lambda) || cmplx.Abs(mu)*shift < faintest:
			return diagonal{}, false
		case imag(mu) == 0:
			d.diag[back] = real(lambda)
			for i := range n {
				d.modes.Set(back, i, real(vectors.At(i, k)))
			}
			back--
		case imag(mu) > 0:
			d.diag[front], d.diag[front+1] = real(lambda), real(lambda)
			d.off[front], d.off[front+1] = -imag(lambda), imag(lambda)
			for i := range n {
				d.modes.Set(front, i, real(vectors.At(i, k)))
				d.modes.Set(front+1, i, -imag(vectors.At(i, k)))
			}
			front += 2
		}
	}
	for i := n; i < width; i++ {
		d.modes.Set(i, i, 1)
	}
	d.coordinates, ok = inverse(d.modes)
	return d, ok && mat.Norm(d.coordinates, 2) < worstCondition
}
