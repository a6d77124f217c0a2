package legendre

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A cosine series at any angle is a short sum over equally spaced ones, weighted by a Kaiser-Bessel
// window, once its coefficients are divided by the window's transform. This is the nonuniform FFT: see
// Plonka, Potts, Steidl and Tasche, Numerical Fourier Analysis (2018), chapter 7.
const (
	// radius is that of the window, in fine nodes. The error falls by 85 with each, and with 8 is near round-off.
	radius = 8
	// bandwidth is where the window's transform ends, in radians per node: at the first alias of the highest mode.
	bandwidth = 1.5 * math.Pi
)

// window returns the weight of a node at the distance d ≤ radius.
func window(d float64) float64 {
	r := math.Sqrt(max(0, radius*radius-d*d))
	if r == 0 {
		return bandwidth / math.Pi
	}
	return math.Sinh(bandwidth*r) / (math.Pi * r)
}

// windowTransform returns I₀(radius·√(bandwidth² − ω²)), by its series.
func windowTransform(omega float64) (sum float64) {
	z := radius * radius * (bandwidth*bandwidth - omega*omega) / 4
	for k, term := 1.0, 1.0; sum+term != sum; k++ {
		sum, term = sum+term, term*z/(k*k)
	}
	return sum
}

// stencil sets the weights of the 2·radius fine nodes about the point y. It returns the place of the
// first in a row that holds the fine nodes by rising θ, and radius mirror images beyond each end.
func (p *Plan) stencil(weights []float64, y float64) (first int) {
	at := math.Acos(max(-1, min(1, y)))/math.Pi*float64(len(p.fine.middle)) + 0.5
	first = int(at)
	for i := range 2 * radius {
		weights[i] = window(at - float64(first+i+1-radius))
	}
	return first
}

// places calls visit for each place of such a row, with the index of its node in the fine transform.
func (p *Plan) places(visit func(place, index int)) {
	m := len(p.fine.middle)
	for index, j := range p.fine.fourier.Order() {
		i := min(2*j, 2*m-1-2*j)
		if visit(radius+i, index); i < radius {
			visit(radius-1-i, index)
		} else if i >= m-radius {
			visit(radius+2*m-1-i, index)
		}
	}
}

// Sampler returns the function that sets dst to the series with these coefficients, at the points y.
// That is safe for concurrent use.
func (p *Plan) Sampler(y []float64) func(dst, coefficients []float64) {
	firsts, weights, m := make([]int, len(y)), make([]float64, 2*radius*len(y)), len(p.fine.middle)
	for i := range y {
		firsts[i] = p.stencil(weights[2*radius*i:], y[i])
	}
	return func(dst, coefficients []float64) {
		t := p.spare.Get().(*Transform)
		defer p.spare.Put(t)
		t.chebyshev(coefficients)
		constant := t.series[0]
		t.series[0] = 0
		floats.Mul(t.series, p.unblur)
		values, row := make([]float64, m), make([]float64, m+2*radius)
		t.values(values)
		p.places(func(place, index int) { row[place] = values[index] })
		for i, first := range firsts {
			dst[i] = constant + floats.Dot(row[first:][:2*radius], weights[2*radius*i:][:2*radius])
		}
	}
}

// Sums returns Σ weight_i·p_k(y_i) for each k.
func (p *Plan) Sums(y, weights []float64) []float64 {
	t, m := p.newTransform(p.fine), len(p.fine.middle)
	values, row, stencil := make([]float64, m), make([]float64, m+2*radius), make([]float64, 2*radius)
	for i, weight := range weights {
		if weight != 0 {
			floats.AddScaled(row[p.stencil(stencil, y[i]):][:2*radius], weight, stencil)
		}
	}
	p.places(func(place, index int) { values[index] += row[place] })
	t.sums(values)
	floats.Mul(t.series, p.unblur)
	t.series[0] /= 2
	p.adjoint().apply(t.series, t.work)
	return floats.MulTo(make([]float64, len(t.series)), t.series, p.norms)
}
