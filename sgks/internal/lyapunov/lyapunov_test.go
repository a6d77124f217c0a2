package lyapunov

import (
	"errors"
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
)

var quiet = resolution.Options{Memory: 1 << 30, Progress: func(string, float64) {}}

// Burgers' equation between walls that hold u = 0 decays to rest, where the exponents are those of the heat equation.
func TestExponentsOfADecayAreTheEigenvaluesAtRest(t *testing.T) {
	for _, viscosity := range []float64{0.5, 2} {
		eq := &pde.Equation{Kappa: -viscosity, B: math.Pi, T: 60 / viscosity, Initial: pde.Own(math.Sin), Ends: pde.Robin, Conditions: [4]pde.Condition{{U: 1}, {}, {U: 1}, {}}}
		r, err := Find(t.Context(), eq, quiet, 3, nil)
		if err != nil || r.Missed > 0 {
			t.Fatalf("%+v, %v", r, err)
		}
		for i, got := range r.Exponents {
			if want := -viscosity * float64((i+1)*(i+1)); math.Abs(got/want-1) > smoothShare {
				t.Errorf("viscosity %g: exponent %d is %g, want %g", viscosity, i, got, want)
			}
		}
	}
}

func TestTooFewModesAreRefused(t *testing.T) {
	o := quiet
	o.Points = 16
	if _, err := Find(t.Context(), &pde.Equation{Kappa: 1, Nu: 1, B: 22, T: 10, Initial: pde.Own(math.Sin)}, o, 8, nil); !errors.Is(err, pde.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
