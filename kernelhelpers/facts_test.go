package kernelhelpers

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks"
)

func TestTheLineStatesEveryKindOfProblem(t *testing.T) {
	watchCell(t)
	walls := ring(sgks.Forcing{})
	walls.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Noise: []float64{1}}, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}})
	for want, problems := range map[string][]sgks.Problem{
		"σ = 2.5":                                {ring(sgks.Uniform(2.5))},
		"σ = 1 and 2":                            {ring(sgks.Uniform(2)), ring(sgks.Uniform(1))},
		"σ(x) up to 0.5":                         {ring(wavyNoise())},
		"no noise or σ = 1":                      {ring(sgks.Forcing{}), ring(sgks.Uniform(1))},
		"Fourier noise of amplitude up to 0.333": {ring(sgks.FourierNoise(0, 2*math.Pi, 3, func(k float64) float64 { return k / 9 }))},
		"noise at the ends":                      {walls},
	} {
		table := NewTable("a")
		for _, p := range problems {
			table.For(p)
		}
		holds(t, table.HTML(), ">κ = 0.1; η = 0; ν = 0.1; "+want+"; T = 0.6.<")
	}
}

func TestBareNumbersStateWhatTheCellSolved(t *testing.T) {
	cell := watchCell(t)
	p := ring(sgks.Forcing{})
	for _, p.Eta = range []float64{0.2, 0} {
		SolvePath(p, sgks.Settings{})
	}
	Show(NewTable("a"), Map("u", SolvePath(p, sgks.Settings{})))
	holds(t, cell.blocks[0], ">Solved in this cell: κ = 0.1; η = 0 and 0.2; ν = 0.1; no noise; T = 0.6.<")
	holds(t, cell.blocks[1], ">κ = 0.1; η = 0; ν = 0.1; no noise; T = 0.6. Method: ")
}

func TestAMomentNamesTheMethodOfItsSolution(t *testing.T) {
	watchCell(t)
	s := sgks.Settings{Tolerance: 0.01}
	for _, r := range []Random{
		Solve(ring(sgks.Uniform(0.5)), s), Solve(ring(sgks.Forcing{}), s), Solve(ring(wavyNoise()), s),
		Must(sgks.Solve(t.Context(), ring(wavyNoise()), sgks.Settings{Tolerance: 0.01, Method: sgks.Sampled})),
		Ensemble(ring(wavyNoise()), s, sgks.Sampling{Paths: 16}),
	} {
		want := Spread(r).methods()
		for _, moment := range []*sgks.Field{r.Mean(), r.Variance()} {
			if got := Map("moment", moment).methods(); got != want {
				t.Errorf("the map has %q, and the spread %q", got, want)
			}
		}
		if sol, ok := r.(*sgks.Solution); ok && sol.Paths() > 0 {
			holds(t, Map("u", Realize(sol, sol.Problem().Sample(1)...)).methods(), "solved path by path")
		}
	}
}

func TestExponentsStandBesideTheirLaws(t *testing.T) {
	s := &sgks.Statistic{Variable: "t", At: []float64{0, 1, 8, 64}, Value: []float64{0, 1, 2, 16}, Error: []float64{0, 0.03, 0.08, 0}}
	table := Exponents(s, []float64{1, 8, 64}, Func("root", 1, 64, math.Sqrt))
	for i, want := range [][]float64{{1, 8, 1.0 / 3, 0.05 / math.Log(8), 0.5}, {8, 64, 1, 0.04 / math.Log(8), 0.5}} {
		for j, c := range table.rows[i] {
			if math.Abs(c.number-want[j]) > 1e-12 {
				t.Errorf("row %d has %g under %q, want %g", i, c.number, table.header[j], want[j])
			}
		}
	}
	refuses(t, "two ends of a span", func() { Exponents(s, []float64{1}) })
}
