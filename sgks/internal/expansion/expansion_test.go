package expansion

import (
	"errors"
	"math"
	"testing"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// known returns the expansion of u = x + x·W(t) + t·(ξ₀² − 1)/√2 on [0, 1] × [0, 2], in two time modes.
func known(tail bool) *Expansion {
	eq := &pde.Equation{B: 1, T: 2, Initial: pde.Own(math.Abs), Sigma: []pde.Profile{pde.Own(math.Abs)}}
	x := trajectory.Nodal(pde.Evenly(0, 1, 100))
	tr := &trajectory.Trajectory{View: trajectory.PlainView(eq, x, [][]float64{x}), Times: pde.Evenly(0, 2, 6)}
	for _, t := range tr.Times {
		frame := make([]float64, 4*len(x))
		for i := range x {
			frame[i], frame[3*len(x)+i] = x[i], t
		}
		tr.Frames = append(tr.Frames, frame)
	}
	return New(eq, tr, chaos.NewSet(chaos.Index{1}, chaos.Index{0, 1}, chaos.Index{2}), noise.Cosine, tail, []float64{3})
}

// The integrals of the first two cosine modes on [0, 2].
func integrals(t float64) (m0, m1 float64) {
	return t / math.Sqrt2, 2 / math.Pi * math.Sin(math.Pi*t/2)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestMoments(t *testing.T) {
	const x, y, time = 0.373, 0.9, 1.1
	m0, m1 := integrals(time)
	for tail, w := range map[bool]float64{true: time, false: m0*m0 + m1*m1} { // the variance of W
		e := known(tail)
		for k, want := range []float64{x, x * m0, x * m1, time} {
			near(t, "a coefficient", e.Coefficient(k, []float64{x}, time)[0], want, 1e-12)
			near(t, "one of all coefficients", e.CoefficientsAt(x, time)[k], want, 1e-12)
		}
		near(t, "the variance", e.Variance([]float64{x}, time)[0], x*x*w+time*time, 1e-12)
		near(t, "the covariance", e.Covariance(x, y, time), x*y*w+time*time, 1e-12)
		near(t, "the variance of the tail", e.TailVariances(x, time)[0], x*x*(w-m0*m0-m1*m1), 1e-12)
		near(t, "the size of a term", e.Sizes(time)[2], m1/math.Sqrt(3), 1e-4)
		near(t, "the number of modes", float64(e.Modes()), 2, 0)
	}
}

func TestOnlyTheTailFollowsTheWholePath(t *testing.T) {
	const x, time = 0.373, 1.1
	path := noise.Sample(1, 2)
	xi := path.Coordinates(noise.Cosine, 2, 2)
	m0, m1 := integrals(time)
	for tail, w := range map[bool]float64{true: path.At(time), false: xi[0]*m0 + xi[1]*m1} {
		r, err := known(tail).Realize([][]noise.Path{{path}})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the realization", r.Values([]float64{x}, time)[0], x+x*w+time*(xi[0]*xi[0]-1)/math.Sqrt2, 1e-12)
	}
}

func TestUnlikelyPaths(t *testing.T) {
	path := func(xi ...float64) []noise.Path { return []noise.Path{noise.FromCosine(2, xi)} }
	r, err := known(true).Realize([][]noise.Path{path(2.9, 10), path(-3.1)})
	if err != nil {
		t.Fatal(err)
	}
	inside, _ := r.Untrusted(0)
	if outside, _ := r.Untrusted(1); inside != -1 || outside != 0 {
		t.Errorf("the variables past the trusted range are %d and %d, want -1 and 0", inside, outside)
	}
	if _, err := known(true).Realize([][]noise.Path{path(1e80)}); !errors.Is(err, pde.ErrInvalid) {
		t.Errorf("a path that overflows gives %v", err)
	}
}
