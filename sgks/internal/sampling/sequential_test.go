package sampling

import (
	"context"
	"math"
	"testing"
	"time"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
)

var quiet = resolution.Options{Memory: 1 << 30, TimeLimit: time.Hour, Progress: func(string, float64) {}}

// model returns the field f(x, W₀(t), W₁(t)) on [0, 1]², at one unit of work for each draw.
func model(f func(x, w0, w1 float64) float64) *Model {
	return &Model{Design: Design{Motions: 2, T: 1}, X: pde.Evenly(0, 1, 8), Times: pde.Evenly(0, 1, 6), Block: 24, Work: 1, Bias: make([]float64, 7),
		Solve: func(_ context.Context, draws []Draw) (Values, float64, error) {
			return func(x []float64, t float64) (values []float64) {
				for _, d := range draws {
					for _, at := range x {
						values = append(values, f(at, d.Paths[0].At(t), d.Paths[1].At(t)))
					}
				}
				return values
			}, 0, nil
		}}
}

// cos(x + W) has the mean e^{−t/2}·cos x, and the mean square (1 + e^{−2t}·cos 2x)/2.
func TestASampleMeetsItsToleranceOrForecastsTheWork(t *testing.T) {
	m := model(func(x, w, _ float64) float64 { return math.Cos(x + w) })
	short, err := m.Sample(t.Context(), Goal{Tolerance: 2e-3, Budget: 600, UseAll: true}, quiet)
	if err != nil || short.Count != 512 || short.Needed <= 600 {
		t.Fatalf("%+v, %v", short, err)
	}
	s, err := m.Sample(t.Context(), Goal{Tolerance: 2e-3, Budget: 1e6}, quiet)
	if err != nil {
		t.Fatal(err)
	}
	if ratio := float64(s.Count) / short.Needed; ratio < 0.25 || ratio > 4 {
		t.Errorf("it took %d draws, after a forecast of %.0f", s.Count, short.Needed)
	}
	for k, at := range s.Times {
		mean, deviation := make([]float64, len(s.X)), make([]float64, len(s.X))
		for i, x := range s.X {
			mean[i] = math.Exp(-at/2) * math.Cos(x)
			deviation[i] = math.Sqrt(s.Variance[k][i]) - math.Sqrt(max(0, (1+math.Exp(-2*at)*math.Cos(2*x))/2-mean[i]*mean[i]))
		}
		if e := max(pde.MeanDistance(s.X, s.Mean[k], mean), pde.MeanDistance(s.X, deviation, nil)); e > 2*2e-3 || s.Errors[k] > 2e-3 {
			t.Errorf("at t = %g the error is %g, and %g is stated", at, e, s.Errors[k])
		}
	}
}

func TestAHopelessSampleStopsEarly(t *testing.T) {
	m := model(func(x, w, _ float64) float64 { return math.Cos(x + 1e6*w) })
	if s, err := m.Sample(t.Context(), Goal{Tolerance: 1e-5, Budget: 1e4}, quiet); err != nil || s.Count > hopelessShare*1e4 || s.Needed < 1e7 {
		t.Errorf("%d draws, and a forecast of %g: %v", s.Count, s.Needed, err)
	}
}

// W₀ + x·W₀·W₁ has the variance t + x²t², all of which involves W₀.
func TestTotalsOfAProduct(t *testing.T) {
	m := model(func(x, w0, w1 float64) float64 { return w0 + x*w0*w1 })
	var variance [][]float64
	for _, at := range m.Times {
		var row []float64
		for _, x := range m.X {
			row = append(row, at+x*x*at*at)
		}
		variance = append(variance, row)
	}
	totals, err := m.Totals(t.Context(), variance, 1e6, quiet)
	if err != nil {
		t.Fatal(err)
	}
	// The square of a product of two normal numbers has a deviation of √8 times its mean.
	relative := 3 * math.Sqrt(8.0/mostPairs)
	if a, b := totals[0][6][8], totals[1][6][8]; math.Abs(a/2-1) > relative || math.Abs(b-1) > relative || totals[1][6][0] != 0 {
		t.Errorf("got %g and %g, want 2 and 1", a, b)
	}
}
