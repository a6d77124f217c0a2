package noise_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/noise"
)

// checkWhite checks that the numbers drawn for consecutive seeds are independent standard normals.
// Each bound fails by chance with a probability under 1e-5.
func checkWhite(t *testing.T, paths int, draw func(seed uint64) []float64) {
	t.Helper()
	columns := make([][]float64, len(draw(0)))
	for seed := range uint64(paths) {
		for i, v := range draw(seed) {
			columns[i] = append(columns[i], v)
		}
	}
	n := float64(paths)
	for i, a := range columns {
		near(t, fmt.Sprintf("the variance of number %d", i), floats.Dot(a, a)/n, 1, 4.6*math.Sqrt(2/n))
		near(t, fmt.Sprintf("the correlation of number %d between seeds", i), floats.Dot(a[1:], a[:paths-1])/n, 0, 4.6/math.Sqrt(n))
		for j, b := range columns[:i] {
			near(t, fmt.Sprintf("the correlation of numbers %d and %d", i, j), floats.Dot(a, b)/n, 0, 4.6/math.Sqrt(n))
		}
		distance := 0.0
		for k, v := range slices.Sorted(slices.Values(a)) {
			distance = max(distance, math.Abs(distuv.UnitNormal.CDF(v)-(float64(k)+0.5)/n))
		}
		near(t, fmt.Sprintf("the Kolmogorov distance of number %d", i), distance, 0, 2.5/math.Sqrt(n))
	}
}

// Over disjoint intervals, the increments and the mean heights above the chords are independent,
// with variances h and h/12. That fixes the joint law of W and its integral.
func TestPathAndIntegralHaveTheBrownianLaw(t *testing.T) {
	const T = 3.0
	times := []float64{0, 1e-6, 0.001, 0.0025, 0.005, 0.7, 1, 1.00002, 1.0011, 1.0037, 2.123456, T}
	checkWhite(t, 6000, func(seed uint64) (numbers []float64) {
		p := noise.Sample(seed, T)
		for k, b := range times[1:] {
			a := times[k]
			h := b - a
			area := (p.Integral(b)-p.Integral(a))/h - (p.At(a)+p.At(b))/2
			numbers = append(numbers, (p.At(b)-p.At(a))/math.Sqrt(h), area/math.Sqrt(h/12))
		}
		return numbers
	})
}

func TestSampledPathIsRoughAtEveryScale(t *testing.T) {
	p := noise.Sample(1, 3)
	for _, h := range []float64{1e-4, 1e-5, 1e-6} {
		const n = 20000
		sum := 0.0
		for k := range n {
			sum += math.Pow(p.At(0.3+float64(k+1)*h)-p.At(0.3+float64(k)*h), 2)
		}
		near(t, fmt.Sprintf("the quadratic variation at steps of %g, over the time", h), sum/(n*h), 1, 4.6*math.Sqrt(2.0/n))
	}
}

// The coordinates are white, and what they leave of the path is independent of them and has the
// mean square that TruncationError gives.
func TestCoordinatesAndRemainderAreWhite(t *testing.T) {
	const T, modes, at = 3.0, 7, 1.3
	for _, b := range bases {
		t.Run(b.String(), func(t *testing.T) {
			checkWhite(t, 2000, func(seed uint64) []float64 {
				p := noise.Sample(seed, T)
				xi := p.Coordinates(b, T, modes)
				rest := p.At(at) - noise.FromCoordinates(b, T, xi).At(at)
				return append(xi, rest/math.Sqrt(b.TruncationError(modes, T, at)))
			})
		})
	}
}

func TestHighCoordinatesKeepTheirVariance(t *testing.T) {
	const first, last = 400, 1200
	for _, b := range bases {
		xi := noise.Sample(5, 3).Coordinates(b, 3, last)[first:]
		near(t, b.String()+" mean square", floats.Dot(xi, xi)/(last-first), 1, 4.6*math.Sqrt(2.0/(last-first)))
	}
}
