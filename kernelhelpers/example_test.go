package kernelhelpers_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	kh "example.com/sgksnb/kernelhelpers"
	"example.com/sgksnb/sgks"
)

// decay has the solution u = exp(−νt)·sin x + σW.
func decay(nu, sigma float64) sgks.Problem {
	return sgks.Problem{Nu: nu, Linear: true, B: 2 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Uniform(sigma)}
}

// The mean at the crest is 1/e, and the variance is σ²t.
func ExampleSolve() {
	sol := kh.Solve(decay(1, 0.5), sgks.Settings{})
	fmt.Printf("%.3f %.3f\n", sol.Mean().At(math.Pi/2, 1), kh.Average(sol.Variance(), 1))
	// Output: 0.368 0.250
}

// The mean of exp(−ν) over [1, 2] is 1/e − 1/e².
func ExampleSolveUncertain() {
	inputs := []sgks.Input{{Name: "ν", Law: distuv.Uniform{Min: 1, Max: 2}}}
	sol := kh.SolveUncertain(inputs, func(v []float64) sgks.Problem { return decay(v[0], 0) }, sgks.Settings{Frames: 6})
	fmt.Printf("%.3f\n", sol.Mean().At(math.Pi/2, 1))
	// Output: 0.233
}

func ExampleDistance() {
	p := decay(1, 0.5)
	paths := p.Sample(7)
	u := kh.SolvePath(p, sgks.Settings{}, paths...)
	exact := kh.Formula(u, func(x, t float64) float64 { return math.Exp(-t)*math.Sin(x) + 0.5*paths[0].At(t) })
	fmt.Println(kh.Distance(u, exact, p.T) < u.Settings().Tolerance)
	// Output: true
}

// Outside a notebook, Show prints a table as Markdown.
func ExampleShow() {
	kh.Show(kh.Tabulate([]string{"Δt", "error"}, []float64{0.2, 0.1}, []float64{0.016, 0.001}).Caption("Fourth order."))
	// Output:
	// |  Δt | error |
	// | --: | ----: |
	// | 0.2 | 0.016 |
	// | 0.1 | 0.001 |
	//
	// Fourth order.
}

// A file records the problem of what it holds.
func ExampleSave() {
	folder := kh.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder)
	file := filepath.Join(folder, "spread.csv")
	kh.Save(file, kh.Spread(kh.Solve(decay(2, 0.5), sgks.Settings{})), kh.Param("run", 3))
	for line := range strings.Lines(string(kh.Must(os.ReadFile(file)))) {
		if strings.HasPrefix(line, "# nu") || strings.HasPrefix(line, "# run") {
			fmt.Println(strings.TrimSpace(line))
		}
	}
	// Output:
	// # nu = 2
	// # run = 3
}

// The largest mean is exp(−ν).
func ExampleSweep() {
	_, table := kh.Sweep(decay(1, 0.5), sgks.Settings{}, "nu", 1, 2)
	for _, row := range strings.Split(table.Digits(2).Markdown(), "\n")[:4] {
		fmt.Println(strings.Join(strings.Split(row, "|")[:5], "|") + "|")
	}
	// Output:
	// |   ν | Least mean | Largest mean | Largest deviation |
	// | --: | ---------: | -----------: | ----------------: |
	// |   1 |      −0.37 |         0.37 |               0.5 |
	// |   2 |      −0.14 |         0.14 |               0.5 |
}

func ExampleTry() {
	sol := kh.Solve(decay(1, 0.5), sgks.Settings{})
	fmt.Println(kh.Try(func() { kh.Spread(sol, 2) }))
	// Output: Spread: t = 2 is outside the solution: choose t from 0 to 1
}
