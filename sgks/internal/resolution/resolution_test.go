package resolution

import (
	"errors"
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/timestep"
)

func choose(t *testing.T, eq *pde.Equation, tolerance float64, memory int64) (*Choice, error) {
	t.Helper()
	study, err := NewStudy(eq, Options{Memory: memory, Progress: func(string, float64) {}}, true, 1)
	if err != nil {
		t.Fatal(err)
	}
	return study.Search(t.Context(), Request{Paths: Pilots(eq, false), Tolerance: tolerance, Share: 0.2, Frames: 6, MostGrowth: ForStatistics})
}

// coleHopf solves u_t + u u_x = u_xx/4, and starts with a steep front.
func coleHopf(x, t float64) float64 {
	r := 0.95 * math.Exp(-t/4)
	return r * math.Sin(x) / (2 + 2*r*math.Cos(x))
}

var burgers = &pde.Equation{Kappa: -0.25, B: 2 * math.Pi, T: 1, Initial: pde.Own(func(x float64) float64 { return coleHopf(x, 0) })}

func TestTheErrorFoundBoundsTheTrueOne(t *testing.T) {
	var last Level
	for _, tolerance := range []float64{1e-3, 1e-6, 1e-9} {
		c, err := choose(t, burgers, tolerance, 1<<30)
		if err != nil {
			t.Fatal(err)
		}
		if c.Chaotic || c.Predictable != 1 || c.Bias > tolerance || c.Points < last.Points || c.Steps < last.Steps {
			t.Errorf("tolerance %g: got %+v after %v", tolerance, c, last)
		}
		view := c.Solver.View
		x, want := view.Grid(), make([]float64, len(view.Grid()))
		_, err = c.Solver.Run(t.Context(), Pilots(burgers, false), nil, timestep.Unlimited, func(frame int, rows []float64) bool {
			for i := range x {
				want[i] = coleHopf(x[i], c.Times[frame])
			}
			if got := pde.MeanDistance(x, view.Solutions(nil, rows, nil), want); frame > 0 && (got > c.Errors[frame] || got < c.Errors[frame]/10) {
				t.Errorf("tolerance %g, frame %d: the error is %.2g, and its estimate %.2g", tolerance, frame, got, c.Errors[frame])
			}
			return true
		})
		if last = c.Level; err != nil {
			t.Fatal(err)
		}
	}
}

// At length 22 the largest Lyapunov exponent is 0.048 (Cvitanović, Davidchack and Siminos, 2010).
func TestChaosIsRecognised(t *testing.T) {
	eq := &pde.Equation{Kappa: 1, Nu: 1, B: 22, T: 600, Initial: pde.Own(func(x float64) float64 {
		return math.Cos(2*math.Pi*x/22) + math.Sin(4*math.Pi*x/22+1)
	})}
	c, err := choose(t, eq, 1e-2, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	if !c.Chaotic || c.Predictable > 300 {
		t.Errorf("chaotic is %v, and the run is predictable up to %g", c.Chaotic, c.Predictable)
	}
}

// The mean size of a Gaussian is √(2/π) of its deviation, and each pair of waves adds (1 − e^{−2k²})/2k² to the variance.
func TestSurveyFindsTheSizeOfRoughNoise(t *testing.T) {
	eq, variance := &pde.Equation{Kappa: -1, Linear: true, B: 2 * math.Pi, T: 1, Initial: pde.Own(func(float64) float64 { return 0 }), Rough: true}, 0.0
	for k := 1.0; k <= 10; k++ {
		for _, w := range []pde.Wave{{Amplitude: 1, K: k}, {Amplitude: 1i, K: k}} {
			eq.Waves, eq.Sigma = append(eq.Waves, w), append(eq.Sigma, pde.Own(w.At))
		}
		variance -= math.Expm1(-2*k*k) / (2 * k * k)
	}
	study, err := NewStudy(eq, Options{Memory: 1 << 30}, true, 1)
	if err != nil {
		t.Fatal(err)
	}
	survey, err := study.Survey(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if want := math.Sqrt(2 / math.Pi * variance); math.Abs(survey.Scale/want-1) > 0.01 || survey.Tolerance(100) != 0.005 {
		t.Errorf("the scale is %g, want %g, and the tolerance %g, want 0.005", survey.Scale, want, survey.Tolerance(100))
	}
}

func TestASearchWithoutRoomIsRefused(t *testing.T) {
	if _, err := choose(t, burgers, 1e-3, 1000); !errors.Is(err, pde.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
