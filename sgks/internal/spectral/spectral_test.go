package spectral

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/internal/legendre"
	"example.com/sgksnb/sgks/internal/pde"
)

func build(t *testing.T, eq *pde.Equation, points int) *System {
	t.Helper()
	s, err := New(t.Context(), eq, points, points%2 == 0, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// The slowest mode of u_t = −u_xxxx on [0, 1] is known for each kind of end, and none grows.
func TestSlowestMode(t *testing.T) {
	const clampedRoot = 4.730040744862704 // of cos β cosh β = 1
	for name, c := range map[string]struct {
		a, b pde.Condition
		want float64
	}{
		"clamped":      {pde.Condition{U: 1}, pde.Condition{Ux: 1}, -math.Pow(clampedRoot, 4)},
		"hinged":       {pde.Condition{U: 1}, pde.Condition{Uxx: 1}, -math.Pow(math.Pi, 4)},
		"u_x and u_xx": {pde.Condition{Ux: 1}, pde.Condition{Uxx: 1}, 0},
	} {
		for _, points := range []int{24, 64, 128} {
			eq := &pde.Equation{Nu: 1, B: 1, T: 0.01, Initial: pde.Own(math.Sin), Ends: pde.Robin, Conditions: [4]pde.Condition{c.a, c.b, c.a, c.b}}
			l := build(t, eq, points).Linear
			if l.Dense != nil {
				t.Logf("%s, %d modes: not diagonal", name, points)
				if points < 128 {
					t.Fail()
				}
				continue
			}
			if got := slices.Max(l.Diag[:l.Free]); math.Abs(got-c.want) > 1e-7 {
				t.Errorf("%s, %d modes: the slowest rate is %.12g, want %.12g", name, points, got, c.want)
			}
		}
	}
}

// Between hinges, mode m of u_t = −u_xxxx on [0, 20] decays at the rate (mπ/20)⁴.
func TestHundredsOfModesAreDiagonal(t *testing.T) {
	hinge := [4]pde.Condition{{U: 1}, {Uxx: 1}, {U: 1}, {Uxx: 1}}
	l := build(t, &pde.Equation{Nu: 1, B: 20, T: 1, Initial: pde.Own(math.Sin), Ends: pde.Robin, Conditions: hinge}, 260).Linear
	if l.Dense != nil {
		t.Fatal("the linear terms are dense")
	}
	rates := slices.Sorted(slices.Values(l.Diag[:l.Free]))
	for m := 1; m <= 100; m++ {
		got, want := rates[l.Free-m], -math.Pow(float64(m)*math.Pi/20, 4)
		if math.Abs(got/want-1) > 1e-8 {
			t.Errorf("mode %d has the rate %.12g, want %.12g", m, got, want)
		}
	}
}

// For u = sin x the flux is −sin x cos x, by dense products and by the FFT.
func TestFlux(t *testing.T) {
	hinge := [4]pde.Condition{{U: 1}, {Uxx: 1}, {U: 1}, {Uxx: 1}}
	for _, c := range []struct {
		ends   pde.Ends
		points int
	}{{pde.Periodic, 9}, {pde.Periodic, 100}, {pde.Periodic, 250}, {pde.Periodic, 1024}, {pde.Pinned, 37}, {pde.Robin, 40}, {pde.Pinned, leastBanded}} {
		s := build(t, &pde.Equation{Nu: 1, B: 2 * math.Pi, T: 1, Initial: pde.Own(math.Sin), Ends: c.ends, Conditions: hinge}, c.points)
		transform, nodes, row := s.NewTransform(), make([]float64, s.Nodes), make([]float64, s.Width())
		transform.Squares(nodes, s.Initial, 1)
		transform.Flux(row, nodes, 1)
		for _, x := range [][]float64{s.Grid(), grid(s.Equation, 100), {rand.New(rand.NewPCG(1, 1)).Float64()}} {
			values := make([]float64, len(x))
			s.Sampler(x)(values, row, 1)
			for i, at := range x {
				if want := -math.Sin(at) * math.Cos(at); math.Abs(values[i]-want) > 1e-9 {
					t.Fatalf("%+v: the flux at %g is %g, want %g", c, at, values[i], want)
				}
			}
		}
	}
}

// Both conditions hold u_xx, and only their difference says that u = 1.
func TestConditionsThatShareADerivative(t *testing.T) {
	both, other := pde.Condition{U: 3, Ux: 1, Uxx: 1, Value: pde.Own(func(float64) float64 { return 2 })}, pde.Condition{U: 2, Ux: 2, Uxx: 2}
	for _, points := range []int{32, 128, leastBanded} {
		s := build(t, &pde.Equation{Nu: 1, B: 1, T: 1, Initial: pde.Own(math.Sin), Ends: pde.Robin, Conditions: [4]pde.Condition{both, other, other, both}}, points)
		values := make([]float64, 2)
		if s.Sampler([]float64{0, 1})(values, s.Initial, 1); math.Abs(values[0]-1)+math.Abs(values[1]-1) > 1e-9 {
			t.Errorf("%d modes: u is %.12g at the ends, want 1", points, values)
		}
	}
}

// The Legendre coefficients of a step up at y are √(2k + 1)·(P_{k−1}(y) − P_{k+1}(y))/(2(2k + 1)).
func TestProjectionFindsAJump(t *testing.T) {
	const n, y = 64, 0.3
	legendreAt := []float64{1, y}
	for k := 1.0; k < n; k++ {
		legendreAt = append(legendreAt, ((2*k+1)*y*legendreAt[int(k)]-k*legendreAt[int(k)-1])/(k+1))
	}
	for name, plan := range map[string]*legendre.Plan{"dense": nil, "fast": legendre.NewPlan(n, n)} {
		row := polynomials{n, -1, 2, plan}.project(pde.Own(func(x float64) float64 { return (1 + math.Copysign(1, x-y)) / 2 }).Copy(-1, 1))
		for k := 1; k < n; k++ {
			if want := (legendreAt[k-1] - legendreAt[k+1]) / (2 * math.Sqrt(float64(2*k+1))); math.Abs(row[k]-want) > 1e-11 {
				t.Fatalf("%s: coefficient %d is %.14g, want %.14g", name, k, row[k], want)
			}
		}
	}
}

// A short wave in the data sets the least number of modes, unless it has died before it is seen.
func TestLeastPoints(t *testing.T) {
	for nu, want := range map[float64]int{1e-9: 2*50 + 2, 1e-2: 2*1 + 2} {
		c := NewContent(&pde.Equation{Nu: nu, Linear: true, B: 2 * math.Pi, T: 1, Initial: pde.Own(func(x float64) float64 { return math.Sin(x) + 0.01*math.Cos(50*x) })})
		if fewer, enough := c.Lost(want-2, 0.01), c.Lost(want, 0.01); fewer <= 1e-3 || enough > 1e-3 {
			t.Errorf("ν = %g: %d modes lose %g, and two fewer %g", nu, want, enough, fewer)
		}
	}
}
