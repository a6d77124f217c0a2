package sgks_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// banded is a number of points for which a nonlinear problem with ends has banded operators.
const banded = 384

// profileGap returns the largest difference at T between a field and a function.
func profileGap(u *sgks.Field, exact func(x, t float64) float64) (gap float64) {
	_, _, T := u.Domain()
	for i, value := range u.Profile(T) {
		gap = max(gap, math.Abs(value-exact(u.X()[i], T)))
	}
	return gap
}

func TestBandedStepsAreOfFourthOrder(t *testing.T) {
	level := [2]sgks.Condition{{U: 1, Value: func(float64) float64 { return -4 }}, {Ux: 1}}
	pulse := pulseProblem(0)
	pulse.Forcing, pulse.Boundary = sgks.Forcing{}, sgks.Robin(level, level)

	const d, c = 0.5, 0.6
	front := func(x, t float64) float64 { return c - math.Tanh((x-c*t)/(2*d)) }
	burgers := sgks.Problem{Kappa: -d, A: -25, B: 25, T: 2, Initial: func(x float64) float64 { return front(x, 0) },
		Boundary: sgks.Robin(held(c+1), [2]sgks.Condition{{Ux: 1}})}

	for _, c := range []struct {
		name  string
		p     sgks.Problem
		exact func(x, t float64) float64
		steps float64
	}{{"a pulse with dispersion", pulse, steadyPulse, 480}, {"a front", burgers, front, 24}} {
		var errs [2]float64
		for i := range errs {
			errs[i] = profileGap(fdSolvePath(t, c.p, sgks.Settings{Points: banded, TimeStep: c.p.T / c.steps / float64(i+1), Frames: 6}), c.exact)
		}
		if order := math.Log2(errs[0] / errs[1]); !(order > 3.8) || errs[1] > 1e-6 {
			t.Errorf("%s: the errors %.2g fall at order %.2f", c.name, errs, order)
		}
	}
}

// The stochastic convolution, which the banded operator gives by other means, carries much of this solution.
func TestBandedPathMatchesDense(t *testing.T) {
	for name, ends := range map[string]sgks.Boundary{
		"pinned": sgks.Pinned(),
		"Robin":  sgks.Robin([2]sgks.Condition{{U: 1, Random: sinW}, {Uxx: 1, Noise: []float64{1}}}, [2]sgks.Condition{{U: 1, Ux: 1, Value: math.Sin}, {Ux: 1}}),
	} {
		p, path := sgks.TestProblem(4), noise.Sample(1, 1)
		p.B, p.T, p.Forcing, p.Boundary = 8, 1, sgks.Profiles(math.Cos), ends
		dense := fdSolvePath(t, p, sgks.Settings{Points: 96, TimeStep: 1.0 / 150, Frames: 30}, path)
		u := fdSolvePath(t, p, sgks.Settings{Points: banded, TimeStep: 1.0 / 150, Frames: 30}, path)
		for _, at := range []float64{0.4321, 1} {
			gap := 0.0
			for i, value := range dense.Profile(at) {
				gap += math.Abs(value-u.At(dense.X()[i], at)) / float64(len(dense.X()))
			}
			// The convolution of a run with a fixed step is good to a hundredth over the number of steps.
			checkReal(t, name+": the mean difference", gap, 0, 0.01/150)
		}
	}
}

func TestBandedResultsIgnoreTheWorkers(t *testing.T) {
	p := sgks.TestProblem(4)
	p.T = 0.3
	var ensembles, expansions [2][]float64
	for i := range 2 {
		s := sgks.Settings{Points: banded, TimeStep: 0.05, Frames: 6, Workers: 1 + 2*i}
		m, err := sgks.Ensemble(t.Context(), p, s, sgks.Sampling{Paths: 40})
		if err != nil {
			t.Fatal(err)
		}
		s.Truncation = chaos.TotalOrder(3, 2)
		ensembles[i], expansions[i] = m.Variance().Profile(p.T), fdSolve(t, p, s).Variance().Profile(p.T)
	}
	if !slices.Equal(ensembles[0], ensembles[1]) || !slices.Equal(expansions[0], expansions[1]) {
		t.Error("the variance depends on the number of workers")
	}
	dense := fdSolve(t, p, sgks.Settings{Points: 128, TimeStep: 0.05, Frames: 6, Truncation: chaos.TotalOrder(3, 2)}).Variance()
	checkReal(t, "the variance of the expansion", expansions[0][len(expansions[0])/2], dense.At(10, p.T), 1e-8)
}

func TestBandedMemoryIsInProportionToThePoints(t *testing.T) {
	var bytes [2]float64
	for i, points := range []int{960, 3840} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		fdSolvePath(t, sgks.TestProblem(4), sgks.Settings{Points: points, TimeStep: 0.1, Frames: 6}, noise.Sample(1, 3)).Profile(3)
		runtime.ReadMemStats(&after)
		bytes[i] = float64(after.TotalAlloc - before.TotalAlloc)
	}
	checkReal(t, fmt.Sprintf("the growth of %.3g bytes", bytes), bytes[1]/bytes[0], 4, 1)
}
