package sgks_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

// By Cole and Hopf, u = c − 2D·φ_x/φ with φ = 1 + r·e^(−Dt)·cos(x − ct) solves u_t + u u_x = D·u_xx.
func driftingBurgers(v []float64, x, t float64) float64 {
	D, r, c := v[0], v[1]*math.Exp(-v[0]*t), v[2]
	return c + 2*D*r*math.Sin(x-c*t)/(1+r*math.Cos(x-c*t))
}

// Its three inputs interact.
func TestUncertainBurgersHasItsExactMoments(t *testing.T) {
	const nodes = 10
	var inputs []sgks.Input
	var values, weights [3][nodes]float64
	for i, law := range []distuv.Uniform{{Min: 0.2, Max: 0.8}, {Min: 0.2, Max: 0.8}, {Min: -0.6, Max: 0.8}} {
		inputs = append(inputs, sgks.Input{Law: law})
		quad.Legendre{}.FixedLocations(values[i][:], weights[i][:], law.Min, law.Max)
		floats.Scale(1/(law.Max-law.Min), weights[i][:])
	}
	x := []float64{0.4, 2.5, 3.3, 5}
	mean, square := make([]float64, len(x)), make([]float64, len(x))
	for n := range nodes * nodes * nodes {
		a, b, c := n%nodes, n/nodes%nodes, n/nodes/nodes
		for i, at := range x {
			u, w := driftingBurgers([]float64{values[0][a], values[1][b], values[2][c]}, at, 1), weights[0][a]*weights[1][b]*weights[2][c]
			mean[i], square[i] = mean[i]+w*u, square[i]+w*u*u
		}
	}
	build := func(v []float64) sgks.Problem {
		return sgks.Problem{Kappa: -v[0], B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return driftingBurgers(v, x, 0) }}
	}
	for _, c := range []struct {
		tolerance float64
		sgks.Method
	}{{0.01, sgks.Chaos}, {1e-3, sgks.Chaos}, {0.01, sgks.Sampled}} {
		var first []float64
		for _, workers := range []int{1, 3} {
			sol := solveUncertain(t, inputs, build, sgks.Settings{Tolerance: c.tolerance, Method: c.Method, Workers: workers, Frames: 6}, c.Method)
			got := slices.Concat(sol.Mean().Sample(x, 1), sol.Variance().Sample(x, 1))
			for i := range x {
				if miss := max(math.Abs(got[i]-mean[i]), math.Abs(math.Sqrt(got[len(x)+i])-math.Sqrt(square[i]-mean[i]*mean[i]))); miss > c.tolerance {
					t.Errorf("%+v: a moment at x = %g is off by %g", c, x[i], miss)
				}
			}
			if first != nil && !slices.Equal(first, got) {
				t.Errorf("%+v depends on the workers", c)
			}
			first = got
		}
	}
}

// Without noise the snapshot holds the tables of a Gauss rule, and with it a Wiener chaos at each node.
func TestRestoreUncertainGivesTheSameBits(t *testing.T) {
	inputs := []sgks.Input{{Law: distuv.Uniform{Min: 0.2, Max: 0.8}}, {Law: distuv.Uniform{Min: 0.2, Max: 0.8}}, {Law: distuv.Uniform{Min: -0.6, Max: 0.8}}}
	for _, forcing := range []sgks.Forcing{{}, sgks.Profiles(func(x float64) float64 { return 0.05 * math.Cos(x) })} {
		build := func(v []float64) sgks.Problem {
			return sgks.Problem{Kappa: -v[0], B: 2 * math.Pi, T: 1, Forcing: forcing, Initial: func(x float64) float64 { return driftingBurgers(v, x, 0) }}
		}
		s := sgks.Settings{Tolerance: 0.02, Method: sgks.Chaos, Frames: 6}
		sol := solveUncertain(t, inputs, build, s, sgks.Chaos)
		data, err := sol.Snapshot()
		if err != nil {
			t.Fatal(err)
		}
		restored, err := sgks.RestoreUncertain(t.Context(), inputs, build, s, data)
		if err != nil {
			t.Fatal(err)
		}
		var bits [2][]float64
		values := []float64{0.3, 0.7, 0.1}
		for i, sol := range []*sgks.Solution{sol, restored} {
			u, err := sol.RealizeAt(t.Context(), values, sol.Problem().Sample(1)...)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := u.At(2.5, 0.9), driftingBurgers(values, 2.5, 0.9); forcing.Count() == 0 && math.Abs(got-want) > 2*s.Tolerance {
				t.Errorf("a realization is %g, want %g", got, want)
			}
			bits[i] = slices.Concat(sol.Mean().Profile(0.9), sol.Variance().Profile(1), u.Profile(0.9))
		}
		if !slices.Equal(bits[0], bits[1]) {
			t.Errorf("with the forcing %v the restored solution differs", forcing)
		}
	}
}
