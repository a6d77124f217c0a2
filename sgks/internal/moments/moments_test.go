package moments

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// collect tallies samples of one frame, each its controls and then its values, in batches of a size.
func collect(s Shape, samples [][]float64, size int) *Sums {
	total, batch := New(s), NewBatch(s)
	for ; len(samples) > 0; samples = samples[batch.Count:] {
		batch.Reset(slices.Repeat([]float64{1}, min(size, len(samples))))
		var controls, values []float64
		for _, sample := range samples[:batch.Count] {
			controls, values = append(controls, sample[:s.Controls]...), append(values, sample[s.Controls:]...)
		}
		batch.Set(0, controls, values)
		total.Add(&batch.Sums)
	}
	return total
}

// estimate draws 16 groups of samples whose controls have variance 4.
func estimate(s Shape, perGroup int, random *rand.Rand, values func(c []float64) []float64) Estimates {
	groups := make([]*Sums, 16)
	for g := range groups {
		samples := make([][]float64, perGroup)
		for r := range samples {
			for range s.Controls {
				samples[r] = append(samples[r], 2*random.NormFloat64())
			}
			samples[r] = append(samples[r], values(samples[r])...)
		}
		groups[g] = collect(s, samples, 7)
	}
	return Estimate(groups, []float64{4})
}

func TestBatchesGiveTheTwoPassMoments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Shape{1, rapid.IntRange(0, 3).Draw(t, "controls"), rapid.IntRange(1, 21).Draw(t, "points")}
		n, level := rapid.IntRange(2, 70).Draw(t, "samples"), rapid.SampledFrom([]float64{0, 1e6}).Draw(t, "level")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		samples, columns := make([][]float64, n), make([][]float64, s.width())
		for r := range samples {
			for i := range columns {
				samples[r] = append(samples[r], level+0.1*random.NormFloat64())
				columns[i] = append(columns[i], samples[r][i])
			}
		}
		got := collect(s, samples, rapid.IntRange(1, 40).Draw(t, "batch"))
		check := func(name string, got, want, tolerance float64) {
			if !(math.Abs(got-want) <= tolerance) {
				t.Fatalf("the %s is %v, want %v", name, got, want)
			}
		}
		for i, column := range columns {
			check("mean", got.row(0, means)[i], stat.Mean(column, nil), 1e-14*(1+level))
			check("variance", got.row(0, squares)[i]/float64(n-1), stat.Variance(column, nil), 1e-15*(1+level))
			for j := range s.Controls {
				check("covariance", got.row(0, products+j)[i]/float64(n-1), stat.Covariance(column, columns[j], nil), 1e-15*(1+level))
			}
		}
	})
}

func TestControlsMakeALinearValueExact(t *testing.T) {
	e := estimate(Shape{1, 3, 2}, 8, rand.New(rand.NewPCG(1, 2)), func(c []float64) []float64 {
		return []float64{5 + c[0] - 2*c[1] + 3*c[2], 0.1}
	})
	if mean, variance := e.Mean[0][0], e.Variance[0][0]; math.Abs(mean-5) > 1e-12 || math.Abs(variance-56) > 1e-11 {
		t.Errorf("mean %v and variance %v, want 5 and 56", mean, variance)
	}
	if e.Mean[0][1] != 0.1 || e.Variance[0][1] != 0 || e.MeanError[0][1] != 0 || e.VarianceError[0][1] != 0 {
		t.Errorf("a constant gives %+v", e)
	}
}

// The value c + c²/4 + z has mean 1 and variance 7.
func TestStandardErrorsMatchTheScatter(t *testing.T) {
	const trials = 400
	for controls := range 2 {
		random := rand.New(rand.NewPCG(3, 4))
		var actual, claimed [2]float64
		for range trials {
			e := estimate(Shape{1, controls, 1}, 32, random, func(c []float64) []float64 {
				c = append(c[:len(c):len(c)], 2*random.NormFloat64())
				return []float64{c[0] + c[0]*c[0]/4 + random.NormFloat64()}
			})
			addSquares(actual[:], 1, []float64{e.Mean[0][0], e.Variance[0][0]}, []float64{1, 7})
			addSquares(claimed[:], 1, []float64{e.MeanError[0][0], e.VarianceError[0][0]}, []float64{0, 0})
		}
		for i, name := range []string{"mean", "variance"} {
			if ratio := math.Sqrt(actual[i] / claimed[i]); !(math.Abs(ratio-1) < 0.15) {
				t.Errorf("%d controls: the error of the %s is %.2f standard errors", controls, name, ratio)
			}
		}
	}
}
