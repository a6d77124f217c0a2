package qmc

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The expected values are from scipy.stats.qmc.Sobol(64, scramble=False), times 2¹⁶.
func TestPointsAgreeWithSciPy(t *testing.T) {
	for index, want := range map[uint32][]uint32{
		540:   {14400, 6336, 33984, 58944, 24256, 9536, 29248},
		32768: {1, 65535, 36949, 47689, 31409, 33359, 19423},
	} {
		for i, d := range []int{0, 1, 2, 7, 15, 31, 63} {
			if got := sobol(d, index) >> 16; got != want[i] {
				t.Errorf("point %d, coordinate %d is %d, want %d", index, d, got, want[i])
			}
		}
	}
	var sum uint64
	for index := range uint32(1 << 16) {
		for d := range Dimensions {
			sum += uint64(sobol(d, index)>>16) * uint64(d+1) * uint64(index%251)
		}
	}
	if sum != 558147879631580 {
		t.Errorf("the weighted sum over 65,536 points is %d", sum)
	}
}

func TestScrambledPointsStayEvenlySpread(t *testing.T) {
	const n = 256
	for _, first := range []uint32{0, 5 * n, 1<<32 - n} {
		var strips [Dimensions][n]bool
		var squares [n]bool
		xi := make([]float64, Dimensions)
		cell := func(d, count int) int { return int(float64(count) * distuv.UnitNormal.CDF(xi[d])) }
		for k := range uint32(n) {
			Normals(xi, 7, first+k)
			for d := range xi {
				strips[d][cell(d, n)] = true
			}
			squares[16*cell(0, 16)+cell(1, 16)] = true
		}
		for d := range strips {
			if slices.Contains(strips[d][:], false) {
				t.Errorf("from point %d on, coordinate %d misses an interval", first, d)
			}
		}
		if slices.Contains(squares[:], false) {
			t.Errorf("from point %d on, the first two coordinates miss a square", first)
		}
	}
}

func TestOnePointIsStandardNormalOverKeys(t *testing.T) {
	const n = 20000
	for _, index := range []uint32{0, 12345} {
		a, b, xi := make([]float64, n), make([]float64, n), make([]float64, 2)
		for key := range a {
			Normals(xi, uint64(key), index)
			a[key], b[key] = xi[0], xi[1]
		}
		for name, z := range map[string]float64{
			"mean":                    stat.Mean(a, nil),
			"variance":                (stat.Variance(a, nil) - 1) / math.Sqrt2,
			"kurtosis":                stat.ExKurtosis(a, nil) / math.Sqrt(24),
			"correlation":             stat.Correlation(a, b, nil),
			"correlation across keys": stat.Correlation(a[1:], a[:n-1], nil),
		} {
			if z *= math.Sqrt(n); math.Abs(z) > 4 {
				t.Errorf("point %d: the %s is off by %.1f standard errors", index, name, z)
			}
		}
	}
}

// Nested scrambling integrates a smooth function with an error near n^(−3/2), against n^(−1/2).
func TestErrorFallsFasterThanOneOverN(t *testing.T) {
	rms := func(n uint32) (sum float64) {
		xi := make([]float64, 2)
		for key := range uint64(32) {
			mean := 0.0
			for k := range n {
				Normals(xi, key, k)
				mean += math.Exp(-xi[0]*xi[0]-xi[1]*xi[1]) / float64(n)
			}
			sum += (mean - 1.0/3) * (mean - 1.0/3) / 32
		}
		return math.Sqrt(sum)
	}
	if order := math.Log(rms(64)/rms(4096)) / math.Log(64); order < 1.15 {
		t.Errorf("the order is %.2f", order)
	}
}
