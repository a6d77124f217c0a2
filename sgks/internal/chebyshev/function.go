package chebyshev

import (
	"encoding/binary"
	"io"
	"iter"
	"math"
	"sort"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// Function is a piecewise polynomial on an interval.
type Function struct {
	// Extreme is the value of largest size that was met.
	Extreme float64
	// Error estimates the mean distance from the original. It is 0 unless that is noisy, or rough everywhere.
	Error float64

	pieces []piece // from left to right
}

// piece is Σ series[k]·T_k(y), where y runs from −1 at a to 1 at b.
type piece struct {
	a, b     float64
	series   []float64
	integral []float64 // the series of an antiderivative
}

// Constant returns the function that has one value on [a, b].
func Constant(value, a, b float64) *Function {
	return &Function{Extreme: value, pieces: []piece{piece{a: a, b: b, series: []float64{value}}.integrated()}}
}

// IsConstant reports whether the function has one value, up to round-off.
func (f *Function) IsConstant() bool { return len(f.pieces) == 1 && len(f.pieces[0].series) == 1 }

// integrated returns the piece with its integral, from ∫T_k = T_{k+1}/2(k + 1) − T_{k−1}/2(k − 1).
func (p piece) integrated() piece {
	p.integral = make([]float64, len(p.series)+1)
	for k, c := range p.series {
		c *= (p.b - p.a) / 2
		if p.integral[k+1] += c / float64(min(k+1, 2)*(k+1)); k > 1 {
			p.integral[k-1] -= c / float64(2*(k-1))
		}
	}
	return p
}

// sum returns a series of the piece at x, by Clenshaw's recurrence.
func (p *piece) sum(series []float64, x float64) float64 {
	y, b, next := 2*(x-p.a)/(p.b-p.a)-1, 0.0, 0.0
	for k := len(series) - 1; k > 0; k-- {
		b, next = series[k]-next+2*y*b, b
	}
	return series[0] - next + y*b
}

// values sets dst to the piece at the points x. Four recurrences at a time keep the processor from waiting on one.
func (p *piece) values(dst, x []float64) {
	scale, c := 4/(p.b-p.a), p.series
	for ; len(x) >= 4; dst, x = dst[4:], x[4:] {
		y0, y1, y2, y3 := (x[0]-p.a)*scale-2, (x[1]-p.a)*scale-2, (x[2]-p.a)*scale-2, (x[3]-p.a)*scale-2
		var b0, b1, b2, b3, n0, n1, n2, n3 float64
		for k := len(c) - 1; k > 0; k-- {
			b0, n0 = c[k]-n0+y0*b0, b0
			b1, n1 = c[k]-n1+y1*b1, b1
			b2, n2 = c[k]-n2+y2*b2, b2
			b3, n3 = c[k]-n3+y3*b3, b3
		}
		dst[0], dst[1], dst[2], dst[3] = c[0]-n0+y0/2*b0, c[0]-n1+y1/2*b1, c[0]-n2+y2/2*b2, c[0]-n3+y3/2*b3
	}
	for i, at := range x {
		dst[i] = p.sum(c, at)
	}
}

// find returns the number of the piece that holds x, or of the nearest.
func (f *Function) find(x float64) int {
	return sort.Search(len(f.pieces)-1, func(i int) bool { return x < f.pieces[i].b })
}

// At returns the value at x.
func (f *Function) At(x float64) float64 {
	p := &f.pieces[f.find(x)]
	return p.sum(p.series, max(p.a, min(p.b, x)))
}

// pastJump, as a part of the interval, is further than the pieces leave a jump in doubt.
const pastJump = 1e-9

// Limit returns the limit at x from the right, for a side of 1, or from the left, for −1.
func (f *Function) Limit(x, side float64) float64 {
	d := side * pastJump * (f.pieces[len(f.pieces)-1].b - f.pieces[0].a)
	if p := &f.pieces[f.find(x+2*d)]; p.a <= x && x <= p.b {
		return p.sum(p.series, x)
	}
	return 2*f.At(x+d) - f.At(x+2*d)
}

// Mean returns the mean over [a, b].
func (f *Function) Mean(a, b float64) (mean float64) {
	for i := f.find(a); i < len(f.pieces) && f.pieces[i].a < b; i++ {
		p := &f.pieces[i]
		from, to := max(a, p.a), min(b, p.b)
		if len(p.series) == 1 { // which then loses no digits
			mean += p.series[0] * ((to - from) / (b - a))
		} else {
			mean += (p.sum(p.integral, to) - p.sum(p.integral, from)) / (b - a)
		}
	}
	return mean
}

// Narrow yields the ends of each piece that is narrower than a width, from left to right.
func (f *Function) Narrow(width float64) iter.Seq2[float64, float64] {
	return func(yield func(a, b float64) bool) {
		for _, p := range f.pieces {
			if p.b-p.a < width && !yield(p.a, p.b) {
				return
			}
		}
	}
}

// gaussNodes integrate a piece times one period of a wave, or the square of a piece, to round-off.
const gaussNodes = 24

var gauss = sync.OnceValues(func() (x, w []float64) {
	x, w = make([]float64, gaussNodes), make([]float64, gaussNodes)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	if x[0] > x[1] { // the weights are symmetric
		sort.Float64s(x)
	}
	return x, w
})

// Rule is a function at the nodes of a quadrature, which increase. The Weights add up to 1.
type Rule struct{ X, Weights, Values []float64 }

// Rule returns a quadrature for the mean, from the first of the edges to the last, of the function times any other
// that has at most one period between two edges.
func (f *Function) Rule(edges ...float64) Rule {
	nodes, weights := gauss()
	last := len(edges) - 1
	room := gaussNodes * (last + f.find(edges[last]) - f.find(edges[0]))
	r := Rule{make([]float64, 0, room), make([]float64, 0, room), make([]float64, 0, room)}
	for k, a := range edges[:last] {
		for i := f.find(a); i < len(f.pieces) && f.pieces[i].a < edges[k+1]; i++ {
			p, first := &f.pieces[i], len(r.X)
			from, to := max(a, p.a), min(edges[k+1], p.b)
			for j, node := range nodes {
				r.X, r.Weights = append(r.X, from+(to-from)*node), append(r.Weights, weights[j]*(to-from)/(edges[last]-edges[0]))
			}
			r.Values = append(r.Values, nodes...)
			p.values(r.Values[first:], r.X[first:])
		}
	}
	return r
}

// Spread returns the mean of the values, their mean distance from it, and their variance.
func (r Rule) Spread() (mean, distance, variance float64) {
	for i, v := range r.Values {
		mean += r.Weights[i] * (v - r.Values[0])
	}
	for i, v := range r.Values {
		d := v - r.Values[0] - mean
		distance, variance = distance+r.Weights[i]*math.Abs(d), variance+r.Weights[i]*d*d
	}
	return r.Values[0] + mean, distance, variance
}

// Digest writes all the numbers of the function to a hash.
func (f *Function) Digest(hash io.Writer) {
	for _, p := range f.pieces {
		_ = binary.Write(hash, binary.LittleEndian, append([]float64{p.a, p.b, float64(len(p.series))}, p.series...)) // a hash cannot fail
	}
}
