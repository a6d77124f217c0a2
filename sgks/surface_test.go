package sgks_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/sgksnb/sgks"
)

func TestTheHeightOfDecayingWaves(t *testing.T) {
	p := sgks.Problem{Kappa: -0.1, Nu: 0.01, Linear: true, A: 1, B: 1 + 2*math.Pi, T: 1,
		Initial: func(x float64) float64 { return 3 + math.Cos(x) + math.Sin(4*x) }}
	u := sure(sgks.SolvePath(t.Context(), p, sgks.Settings{Tolerance: 1e-8}))
	h := u.Height()
	for _, x := range []float64{p.A, 1.2345, 4, p.B} {
		want := math.Exp(-0.11)*math.Sin(x) - math.Exp(-1.6-2.56)*math.Cos(4*x)/4
		if got := h.At(x, 1); math.Abs(got-want) > 1e-7 {
			t.Errorf("h(%g, 1) = %g, want %g", x, got, want)
		}
	}
	square := quad.Fixed(func(x float64) float64 { return math.Pow(h.At(x, 1), 2) }, p.A, p.B, 40, nil, 0) / (p.B - p.A)
	if widths := sure(u.History(sgks.Width())).Value; math.Abs(math.Sqrt(square)-widths[len(widths)-1]) > 1e-7 {
		t.Errorf("the height has the deviation %g, and the width is %g", math.Sqrt(square), widths[len(widths)-1])
	}
	if q, ok := h.Problem(); !ok || q.Kappa != p.Kappa || math.Abs(h.Profile(1)[3]-h.At(h.X()[3], 1)) > 1e-12 {
		t.Error("the height has lost its problem, or its profile differs from its values")
	}
}

func TestTheHeightOfASlopeThatIsNotPeriodic(t *testing.T) {
	h := sure(sgks.NewField([]float64{0, 0.1, 0.5, 0.7, 1}, []float64{0}, [][]float64{{0, 0.01, 0.25, 0.49, 1}})).Height()
	for _, x := range []float64{0, 0.3, 1} {
		if got, want := h.At(x, 0), (x*x*x-x)/3+1.0/12; math.Abs(got-want) > 1e-14 {
			t.Errorf("h(%g) = %g, want %g", x, got, want)
		}
	}
}

// A linear surface with white noise has w² ∝ Σ(1 − e^(−2k²t))/k².
func TestTheGrowthExponentOfALinearSurfaceLiesWithinItsError(t *testing.T) {
	const modes, length = 12, 60
	p := sgks.Problem{Kappa: -1, Linear: true, B: length, T: 12, Initial: func(float64) float64 { return 0 },
		Forcing: sgks.FourierNoise(0, length, modes, func(k float64) float64 { return k })}
	logWidth := func(t float64) (sum float64) {
		for j := range modes {
			k := 2 * math.Pi * float64(j+1) / length
			sum -= math.Expm1(-2*k*k*t) / (k * k)
		}
		return math.Log(sum) / 2
	}
	width := sure(sure(sgks.Solve(t.Context(), p, sgks.Settings{Method: sgks.Sampled, Tolerance: 0.05, Frames: 6})).History(sgks.Width()))
	e := sure(width.Exponent(1.9, 12))
	if want := (logWidth(12) - logWidth(2)) / math.Log(6); e.From != 2 || math.Abs(e.Value-want) > 3*e.Error || e.Error > 0.03 {
		t.Errorf("got %+v, want %g", e, want)
	}
	for _, span := range [][2]float64{{0, 12}, {6, 2}, {2, 13}, {2, 2.1}, {math.NaN(), 4}} {
		if _, err := width.Exponent(span[0], span[1]); !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("from %g to %g: %v", span[0], span[1], err)
		}
	}
}
