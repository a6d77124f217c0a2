// Package chebyshev copies a function of one variable into piecewise Chebyshev series, as Chebfun does
// (Pachón, Platte and Trefethen, IMA J. Numer. Anal. 30, 2010). It knows no PDE.
//
// A piece is split until its last coefficients are round-off, and its series also gives the function at dense samples
// that took no part in the fit. So the pieces close in on every jump, pulse and short wave, and their widths tell
// the function's finest scale. The copy is safe for concurrent use, and has exact integrals.
package chebyshev

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// samples puts a point within the middle four fifths of any feature that is 1/10,000 of the interval wide.
	// They are equally spaced, from an irrational share of the spacing on, so that no round number is among them.
	samples, firstSample = 12288, math.Sqrt2 - 1
	// degree is that of a piece, which then holds about two periods of a wave. Its last few coefficients stand for its error.
	degree, lastFew = 32, 4
	// cut is where a piece is split. It is off centre, since functions have their holes at round numbers.
	cut = 0.5 - 1/(100*math.Pi)

	epsilon = 0x1p-52
	// accuracy is the error that one piece may add to the mean over the interval, relative to the function.
	accuracy = 200 * epsilon
	// An error under noisy, relative to the function, that a split leaves in both halves is noise in its values.
	noisy = 1e-6
	// mostPieces bounds the work on a function that is rough everywhere. It is enough for 20,000 periods.
	mostPieces = 1 << 14
	// A function has a pole where it exceeds every sample poleGrowth times, on a piece under poleWidth of the interval.
	poleGrowth, poleWidth = 1e6, 1e-9
)

// Evaluator replaces each of the points by the value of a function there.
type Evaluator func(x []float64)

// NotFinite is the error of a function whose Value at X is NaN or infinite, or which grows without bound there.
type NotFinite struct{ X, Value float64 }

// Error writes what follows the function's name.
func (e NotFinite) Error() string { return fmt.Sprintf("(%g) is %g", e.X, e.Value) }

// resolver is the state of one call of Resolve.
type resolver struct {
	f             Evaluator
	a, b          float64
	x, values     []float64 // the dense samples
	extreme, size float64   // the value of largest size so far, and the largest size among the samples
	work          []float64
}

// fit is a piece, with the largest error that it is known to have.
type fit struct {
	piece
	miss float64
	good bool // that is round-off
}

// Resolve returns the copy of f on [a, b]. Its error is a NotFinite.
func Resolve(f Evaluator, a, b float64) (*Function, error) {
	scratch := vec.NewScratch()
	defer scratch.Release()
	r := &resolver{f: f, a: a, b: b, x: scratch.Zeros(samples), values: scratch.Zeros(samples), work: scratch.Zeros(samples)}
	for i := range r.x {
		r.x[i] = a + (b-a)*((float64(i)+firstSample)/samples)
	}
	// From left to right, so that a refusal names the point where the function stops being finite. Holes favour the middle.
	if err := cmp.Or(r.evaluate(r.work[:1], []float64{a}), r.evaluate(r.values, r.x), r.evaluate(r.work[:2], []float64{a + (b-a)/2, b})); err != nil {
		return nil, err
	}
	r.size = math.Abs(r.extreme)
	whole, err := r.fit(a, b)
	var done []fit
	for queue := []fit{whole}; len(queue) > 0 && err == nil; queue = queue[1:] {
		p := queue[0]
		if p.good || len(done)+len(queue) >= mostPieces {
			done = append(done, p)
			continue
		}
		left, errLeft := r.fit(p.a, p.a+cut*(p.b-p.a))
		right, errRight := r.fit(left.b, p.b)
		if err = cmp.Or(errLeft, errRight); p.miss < noisy*r.size && min(left.miss, right.miss) > p.miss/4 {
			done = append(done, left, right)
		} else {
			queue = append(queue, left, right)
		}
	}
	if err != nil {
		return nil, err
	}
	return r.assemble(done), nil
}

// evaluate sets the values at the points x.
func (r *resolver) evaluate(values, x []float64) error {
	copy(values, x)
	if r.f(values); vec.MaxAbs(values) <= math.Abs(r.extreme) {
		return nil
	}
	for i, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return NotFinite{x[i], v}
		} else if math.Abs(v) > math.Abs(r.extreme) {
			r.extreme = v
		}
	}
	return nil
}

// lobatto returns the points (1 − cos(πj/n))/2 of [0, 1], and the matrix [point][coefficient] of the series through them.
// They include both ends, so that no jump hides between two pieces.
var lobatto = sync.OnceValues(func() (points, matrix []float64) {
	const n = degree
	halved := func(i int) float64 { return 1 / float64(2-min(i%n, 1)) }
	for j := range n + 1 {
		points = append(points, (1+math.Sin(math.Pi*float64(2*j-n)/(2*n)))/2)
		for k := range n + 1 {
			matrix = append(matrix, 2.0/n*halved(j)*halved(k)*math.Cos(math.Pi*float64(k*(n-j)%(2*n))/n))
		}
	}
	return points, matrix
})

// fit returns the series on [a, b].
func (r *resolver) fit(a, b float64) (fit, error) {
	points, matrix := lobatto()
	var x, values [degree + 1]float64
	for j, point := range points {
		x[j] = min(b, a+(b-a)*point)
	}
	x[degree] = b
	p := fit{piece: piece{a: a, b: b, series: make([]float64, degree+1)}}
	if err := r.evaluate(values[:], x[:]); err != nil {
		return p, err
	}
	first, local, variation := values[0], vec.MaxAbs(values[:]), floats.Distance(values[1:], values[:degree], 1)
	if b-a < poleWidth*(r.b-r.a) && local > poleGrowth*r.size && r.size > 0 {
		return p, NotFinite{a, math.Copysign(math.Inf(1), r.extreme)}
	}
	floats.AddConst(-first, values[:]) // a constant then has no other coefficient
	vec.Mul(1, degree+1, degree+1, values[:], degree+1, matrix, degree+1, p.series, degree+1)
	p.series[0] += first
	p.miss = vec.MaxAbs(p.series[degree+1-lastFew:])
	for n := degree; n > 0 && math.Abs(p.series[n]) <= epsilon*local; n-- {
		p.series = p.series[:n]
	}
	// Rounding x moves a steep function by its slope times that.
	allowed := (accuracy*math.Abs(r.extreme)*(r.b-r.a) + 8*epsilon*max(math.Abs(r.a), math.Abs(r.b))*variation) / (b - a)
	if p.miss <= max(allowed, noisy*r.size) {
		p.miss = max(p.miss, r.missAtSamples(p.piece))
	}
	p.good = p.miss <= allowed
	return p, nil
}

// missAtSamples returns the largest error of a piece at the dense samples.
func (r *resolver) missAtSamples(p piece) float64 {
	lo, _ := slices.BinarySearch(r.x, p.a)
	hi, _ := slices.BinarySearch(r.x, p.b)
	p.values(r.work, r.x[lo:hi])
	floats.Sub(r.work[:hi-lo], r.values[lo:hi])
	return vec.MaxAbs(r.work[:hi-lo])
}

// assemble returns the function of these pieces.
func (r *resolver) assemble(fits []fit) *Function {
	slices.SortFunc(fits, func(p, q fit) int { return cmp.Compare(p.a, q.a) })
	f := &Function{Extreme: r.extreme}
	for _, p := range fits {
		if f.pieces = append(f.pieces, p.integrated()); !p.good {
			f.Error += p.miss * (p.b - p.a) / (r.b - r.a)
		}
	}
	return f
}
