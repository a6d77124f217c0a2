package spline

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/interp"
)

func sampled(f func(float64) float64, n int, length, jitter float64) (x, y []float64) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for i := range n {
		x = append(x, (float64(i)+jitter*random.Float64())*length/float64(n))
		y = append(y, f(x[i]))
	}
	return x, y
}

func distance(f, g func(float64) float64, a, b float64) (worst float64) {
	for i := range 5001 {
		x := a + (b-a)*float64(i)/5000
		worst = max(worst, math.Abs(f(x)-g(x)))
	}
	return worst
}

func wave(x float64) float64 { return math.Exp(math.Sin(x + 0.3)) }

func TestSmoothDataGiveGonumsSpline(t *testing.T) {
	for _, n := range []int{40, 101} {
		x, y := sampled(wave, n, 9, 0.6)
		var dense interp.NotAKnotCubic
		if err := dense.Fit(x, y); err != nil {
			t.Fatal(err)
		}
		ours, err := Fit(x, y)
		if err != nil {
			t.Fatal(err)
		}
		if d := distance(ours.Predict, dense.Predict, x[0], x[n-1]); d > 1e-12 {
			t.Errorf("%d points: the splines differ by %g", n, d)
		}
	}
}

func TestFourthOrder(t *testing.T) {
	for name, fit := range map[string]func(x, y []float64) (*interp.PiecewiseCubic, error){
		"open":     Fit,
		"periodic": func(x, y []float64) (*interp.PiecewiseCubic, error) { return FitPeriodic(x, y, 2*math.Pi) },
	} {
		var errors []float64
		for _, n := range []int{64, 256} {
			x, y := sampled(wave, n, 2*math.Pi, 0)
			cubic, err := fit(x, y)
			if err != nil {
				t.Fatal(err)
			}
			end := x[n-1]
			if name == "periodic" {
				end = 2 * math.Pi
			}
			errors = append(errors, distance(cubic.Predict, wave, 0, end))
		}
		if order := math.Log(errors[0]/errors[1]) / math.Log(4); order < 3.7 {
			t.Errorf("%s: the errors %g are of order %.2f", name, errors, order)
		}
	}
}

func TestFewPointsGiveALineOrAParabola(t *testing.T) {
	line, _ := Fit([]float64{1, 3}, []float64{2, 6})
	parabola, _ := Fit([]float64{1, 2, 4}, []float64{1, 4, 16})
	if a, b := line.Predict(1.5), parabola.Predict(3); math.Abs(a-3)+math.Abs(b-9) > 1e-14 {
		t.Errorf("got %g and %g, want 3 and 9", a, b)
	}
}

func TestStepsDoNotRing(t *testing.T) {
	for _, c := range [][2][]float64{
		{{0, 1, 2, 3, 4, 5, 6, 7}, {0, 0, 0, 0, 1, 1, 1, 1}},
		{{0, 4.999, 5.001, 10}, {0, 0, 1, 1}},
		{{0, 3, 3.01, 6, 6.01, 10}, {0, 0, 1, 1, 0, 0}},
		{{0, 0.01, 9.99, 10}, {0, 1, 1, 0}},
	} {
		cubic, err := Fit(c[0], c[1])
		if err != nil {
			t.Fatal(err)
		}
		if d := distance(cubic.Predict, func(float64) float64 { return 0.5 }, 0, c[0][len(c[0])-1]); d > 0.5+1e-12 {
			t.Errorf("%v: the curve leaves [0, 1] by %g", c, d-0.5)
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	if _, err := Fit([]float64{0, 1e-300, 1, 2}, []float64{-1e308, 1e308, 0, 0}); err == nil {
		t.Error("no error")
	}
}
