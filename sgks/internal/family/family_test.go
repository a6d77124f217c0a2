package family

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
)

// heat is u_t = D·u_xx from sin x, with D uniform on [0, most]. Its solution is e^(−Dt)·sin x.
func heat(t *testing.T, most, tolerance float64) (*Family, resolution.Options) {
	t.Helper()
	law, err := collocation.NewMarginal(distuv.Uniform{Max: most}.Quantile)
	if err != nil {
		t.Fatal(err)
	}
	o := resolution.Options{Tolerance: tolerance, Frames: 6, Memory: 1 << 30, Progress: func(string, float64) {}}
	f, err := Equations{Laws: collocation.Laws{law}, Blame: func(_ []float64, err error) error { return err },
		Data: func(scores []float64) []float64 { return []float64{law.Value(scores[0])} },
		At: func(scores []float64) (*pde.Equation, error) {
			return &pde.Equation{Kappa: -law.Value(scores[0]), Linear: true, B: 2 * math.Pi, T: 1, Initial: pde.Own(math.Sin)}, nil
		}}.Resolve(t.Context(), o, false)
	if err != nil {
		t.Fatal(err)
	}
	return f, o
}

// miss returns the larger error of a mean and a deviation at t = 1.
func miss(most float64, x, mean, variance []float64) float64 {
	moment := func(n float64) float64 { return -math.Expm1(-n*most) / (n * most) }
	wrongMean, wrongDeviation := slices.Clone(mean), slices.Clone(mean)
	for i := range x {
		wrongMean[i] -= moment(1) * math.Sin(x[i])
		wrongDeviation[i] = math.Sqrt(variance[i]) - math.Sqrt(moment(2)-moment(1)*moment(1))*math.Abs(math.Sin(x[i]))
	}
	return max(pde.MeanDistance(x, wrongMean, nil), pde.MeanDistance(x, wrongDeviation, nil))
}

func TestTheExpansionHasTheExactMoments(t *testing.T) {
	for _, most := range []float64{0.1, 1, 10} {
		for _, tolerance := range []float64{1e-3, 1e-6} {
			f, o := heat(t, most, tolerance)
			e, err := f.Expand(t.Context(), false, nil, o)
			if err != nil || e == nil {
				t.Fatalf("D up to %g: no expansion: %v", most, err)
			}
			if got := miss(most, f.X, e.Mean(f.X, 1), e.Variance(f.X, 1)); !(got <= tolerance && slices.Max(e.Errors) <= tolerance) {
				t.Errorf("D up to %g: off by %g, and %g is stated, for a tolerance of %g", most, got, slices.Max(e.Errors), tolerance)
			}
		}
	}
}

func TestTheSampleHasTheExactMoments(t *testing.T) {
	const most, tolerance = 3, 1e-3
	f, o := heat(t, most, tolerance)
	s, err := f.Model().Sample(t.Context(), sampling.Goal{Tolerance: tolerance, Budget: o.Budget()}, o)
	if err != nil {
		t.Fatal(err)
	}
	if got := miss(most, s.X, s.Mean[6], s.Variance[6]); !(got <= tolerance) {
		t.Errorf("off by %g", got)
	}
}
