package etd

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/internal/vec"
)

// Implicit is an operator L that is known by its resolvents, as a banded one with boundary conditions is.
//
// Its exponential is the Padé approximant of type (d − 1, d), r(z) = Σ_p a_p/(z − p), which is of order
// 2d − 1, at most 1 in the left half-plane, and 0 at infinity (Ehle, SIAM J. Math. Anal. 4, 1973).
// The φ-functions of r have the same poles: φ_k(z) = Σ_p a_p/(p^k·(z − p)). So a stage costs one solve for
// each conjugate pair of poles, however the spectrum leaves the real axis.
type Implicit interface {
	// Resolvents returns (τL − p)⁻¹ for two poles, with Re p > 0. Two fill a vector register.
	Resolvents(tau float64, poles [2]complex128) Resolvents
	// Phase returns the largest angle through which e^{τL} turns a wave that it does not damp away,
	// or the e-foldings by which it amplifies one, if that is more.
	Phase(tau float64) float64
}

// Resolvents adds to dst the real parts of the images of two rows re + i·im, one for each pole. Work has two
// numbers for each in a row, and 4·vec.Depth more. It allocates nothing, and is safe for concurrent use.
type Resolvents func(dst []float64, re, im *[2][]float64, work []complex128)

// The degrees d, both multiples of 4, so that the poles in the upper half-plane pair up.
// A step leaves its error, 4% of the modes near z = −28 and far less of the
// slow ones, to the convergence study. A flow must be as good as exact on what it is given: rows that are
// as smooth as its own result.
var stepPade, flowPade = padeOnce(4), padeOnce(8)

// flowPhase is the largest |z| on the imaginary axis at which the approximant of a flow is good to 1e-9.
const flowPhase = 3

// pade holds the poles in the upper half-plane, and twice their residues.
type pade struct{ poles, residues []complex128 }

func padeOnce(d int) func() pade { return sync.OnceValue(func() pade { return newPade(d) }) }

func newPade(d int) (r pade) {
	above, below := []float64{1}, []float64{1} // the coefficients of the two polynomials
	for j := range d {
		factor := float64((2*d - 1 - j) * (j + 1))
		above, below = append(above, above[j]*float64(d-1-j)/factor), append(below, -below[j]*float64(d-j)/factor)
	}
	horner := func(c []float64, z complex128) (value, slope complex128) {
		for j := d; j >= 0; j-- {
			value, slope = value*z+complex(c[j], 0), slope*z+value
		}
		return value, slope
	}
	companion := mat.NewDense(d, d, nil)
	for j := range d {
		if companion.Set(j, d-1, -below[j]/below[d]); j > 0 {
			companion.Set(j, j-1, 1)
		}
	}
	var eigen mat.Eigen
	eigen.Factorize(companion, mat.EigenNone)
	for _, p := range eigen.Values(nil) {
		if imag(p) > 0 {
			r.poles = append(r.poles, p)
		}
	}
	// Residues that fit the poles as they were rounded keep r(0) = 1 to the last digits.
	for _, p := range r.poles {
		residue, _ := horner(above, p)
		for _, q := range r.poles {
			if residue *= -cmplx.Conj(q) / (p - cmplx.Conj(q)) * -q; q != p {
				residue /= p - q
			}
		}
		r.residues = append(r.residues, 2*residue)
	}
	return r
}

// fractions is the function unit + Re Σ weights[i]·(z − poles[i])⁻¹ of z = τL.
type fractions struct {
	unit, tau      float64
	poles, weights []complex128
	resolvents     []Resolvents // of each two poles
}

// rationalPhis returns the functions of the approximant at τL.
func (l *Linear) rationalPhis(r pade, tau float64) (p phis) {
	f := fractions{unit: -1, tau: tau, poles: r.poles, weights: r.residues}
	for poles := range slices.Chunk(r.poles, 2) {
		f.resolvents = append(f.resolvents, l.Implicit.Resolvents(tau, [2]complex128(poles)))
	}
	for k := range p {
		p[k].rational = new(f)
		f.unit, f.weights = 0, make([]complex128, len(r.poles))
		for i, pole := range r.poles {
			f.weights[i] = p[k].rational.weights[i] / pole
		}
	}
	return p
}

// mixFractions returns unit·I + Σ c[k]·p[k].
func mixFractions(p phis, unit float64, c [4]float64) *fractions {
	f := *p[0].rational
	f.unit, f.weights = unit, make([]complex128, len(f.poles))
	for k := range p {
		f.unit += c[k] * p[k].rational.unit
		for i, weight := range p[k].rational.weights {
			f.weights[i] += complex(c[k], 0) * weight
		}
	}
	return &f
}

// timesL returns the product with L of a function that has no unit, from z/(z − p) = 1 + p/(z − p).
func (f fractions) timesL() *fractions {
	weights := make([]complex128, len(f.poles))
	for i, pole := range f.poles {
		f.unit += real(f.weights[i]) / f.tau
		weights[i] = f.weights[i] * pole / complex(f.tau, 0)
	}
	f.weights = weights
	return &f
}

// solveRoom is the work space of the solves on one row.
type solveRoom struct {
	re, im [2][]float64
	work   []complex128
}

func newSolveRoom(width int) *solveRoom {
	rows := func() [2][]float64 { return [2][]float64{make([]float64, width), make([]float64, width)} }
	return &solveRoom{rows(), rows(), make([]complex128, 2*width+4*vec.Depth)}
}

// add adds to dst the images of up to four rows x under functions of the same τL, less their units.
func (room *solveRoom) add(dst []float64, functions []*fractions, x [][]float64) {
	var re, im [4]float64
	for pair, resolvents := range functions[0].resolvents {
		for pole := range 2 {
			for k, f := range functions {
				re[k], im[k] = real(f.weights[2*pair+pole]), imag(f.weights[2*pair+pole])
			}
			vec.Sum(room.re[pole], re[:len(x)], x...)
			vec.Sum(room.im[pole], im[:len(x)], x...)
		}
		resolvents(dst, &room.re, &room.im, room.work)
	}
}

// apply returns the image of one row.
func (f *fractions) apply(row []float64) []float64 {
	image := make([]float64, len(row))
	vec.Sum(image, []float64{f.unit}, row)
	newSolveRoom(len(row)).add(image, []*fractions{f}, [][]float64{row})
	return image
}

// mostRepeats bounds the work of a flow on waves that turn on and on, as convolution bounds its pieces.
const mostRepeats = 1 << 10

// rationalChange returns e^z − 1 at z = τL/repeats, which is short enough for the approximant.
func (l *Linear) rationalChange(tau float64) (change operator, repeats int) {
	repeats = int(max(1, min(mostRepeats, math.Ceil(l.Implicit.Phase(tau)/flowPhase))))
	return l.rationalPhis(flowPade(), tau/float64(repeats))[0], repeats
}
