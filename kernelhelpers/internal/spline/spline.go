// Package spline interpolates measured values smoothly, and without ringing at a step.
package spline

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mat"
)

// wrapped is how many points of the neighbouring periods a periodic spline is given on each side.
// The effect of an end condition falls by at least half from each point to the next.
const wrapped = 56

// Fit returns the not-a-knot cubic spline through at least two points with increasing x.
// It has two continuous derivatives and an error of order h⁴, except beside a step or a corner in the data.
// There its slopes are limited, and it keeps one derivative.
func Fit(x, y []float64) (*interp.PiecewiseCubic, error) {
	h, secant := make([]float64, len(x)-1), make([]float64, len(x)-1)
	for i := range h {
		h[i] = x[i+1] - x[i]
		secant[i] = (y[i+1] - y[i]) / h[i]
	}
	slopes, err := notAKnot(h, secant)
	if err != nil {
		return nil, errScale
	}
	limit(slopes, h, secant)
	var cubic interp.PiecewiseCubic
	cubic.FitWithDerivatives(x, y, slopes)
	for i := range h {
		if !(math.Abs(cubic.Predict(x[i]+h[i]/2)) <= math.MaxFloat64) {
			return nil, errScale
		}
	}
	return &cubic, nil
}

var errScale = errors.New("the slopes between the points overflow")

// FitPeriodic is Fit for points that repeat with the period, which exceeds their extent.
// The result holds from x[0] to x[0] + period.
func FitPeriodic(x, y []float64, period float64) (*interp.PiecewiseCubic, error) {
	n := len(x)
	longX, longY := make([]float64, n+2*wrapped), make([]float64, n+2*wrapped)
	for k := range longX {
		i := ((k-wrapped)%n + n) % n
		longX[k], longY[k] = x[i]+float64((k-wrapped-i)/n)*period, y[i]
		if k > 0 && !(longX[k] > longX[k-1]) {
			return nil, errScale
		}
	}
	return Fit(longX, longY)
}

// notAKnot returns the slopes at the points, in a time proportional to their number.
// gonum's NotAKnotCubic solves a dense system for them.
func notAKnot(h, secant []float64) ([]float64, error) {
	m := len(h)
	switch m {
	case 1:
		return []float64{secant[0], secant[0]}, nil
	case 2: // the parabola
		c := (secant[1] - secant[0]) / (h[0] + h[1])
		return []float64{secant[0] - c*h[0], secant[0] + c*h[0], secant[1] + c*h[1]}, nil
	}
	a, b := mat.NewTridiag(m+1, nil, nil, nil), mat.NewVecDense(m+1, nil)
	for i := 1; i < m; i++ { // the second derivative is continuous
		w := h[i] / (h[i-1] + h[i])
		a.SetBand(i, i-1, w)
		a.SetBand(i, i, 2)
		a.SetBand(i, i+1, 1-w)
		b.SetVec(i, 3*(w*secant[i-1]+(1-w)*secant[i]))
	}
	// So is the third, at the point next to an end. Outer and inner are the intervals on its two sides.
	end := func(point, next, outer, inner int) {
		w := h[inner] / (h[outer] + h[inner])
		a.SetBand(point, point, w)
		a.SetBand(point, next, 1)
		b.SetVec(point, (3-w)*w*secant[outer]+(1-w)*(1-w)*secant[inner])
	}
	end(0, 1, 0, 1)
	end(m, m-1, m-1, m-2)
	var slopes mat.VecDense
	err := a.SolveVecTo(&slopes, false, b)
	return slopes.RawVector().Data, err
}

// limit holds the slopes at both ends of each interval to 3·|secant| + h·|y″|. The first term is Fritsch and
// Carlson's bound for a monotone cubic. The second is twice what a smooth extremum needs, and vanishes at a step.
func limit(slopes, h, secant []float64) {
	for i := range h {
		most := 3*math.Abs(secant[i]) + h[i]*curvature(h, secant, i)
		for k := i; k <= i+1; k++ {
			slopes[k] = max(-most, min(most, slopes[k]))
		}
	}
}

// curvature returns the least |y″| at the four inner points nearest to interval i, or 0 if y″ changes sign among them.
// It takes three to tell an extremum from a plateau.
func curvature(h, secant []float64, i int) float64 {
	if len(h) < 4 {
		return 0
	}
	first := max(1, min(i-1, len(h)-4))
	lo, hi := math.Inf(1), math.Inf(-1)
	for k := first; k < min(first+4, len(h)); k++ {
		second := 2 * (secant[k] - secant[k-1]) / (h[k-1] + h[k])
		lo, hi = min(lo, second), max(hi, second)
	}
	return max(0, lo, -hi)
}
