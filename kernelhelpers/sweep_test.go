package kernelhelpers

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
)

func TestSweepShowsTheExactMoments(t *testing.T) {
	f, table := Sweep(drifting(), sgks.Settings{}, "nu", 0.5, 1, 2)
	g, _ := Sweep(drifting(), sgks.Settings{}, "σ", 0, 1, 2)
	for i, nu := range []float64{0.5, 1, 2} {
		x, y, _, _ := curve(f, 0, i)
		follows(t, "mean", x, y, 2e-3, func(x float64) float64 { return math.Exp(-1.5*nu) * math.Sin(x) })
		x, y, _, _ = curve(g, 1, i)
		follows(t, "deviation", x, y, 2e-3, func(float64) float64 { return float64(i) * math.Sqrt(1.5) })
		if row := table.rows[i]; row[0].number != nu || math.Abs(row[2].number-math.Exp(-1.5*nu)) > 5e-3 {
			t.Errorf("row %d is %v", i, row)
		}
	}
	alone, same := Sweep(drifting(), sgks.Settings{Workers: 1}, "nu", 0.5, 1, 2)
	if alone.HTML() != f.HTML() || same.CSV() != table.CSV() {
		t.Error("the result depends on the number of workers")
	}
}

func TestSweepOfTheFinalTimeKeepsOnePath(t *testing.T) {
	f, table := SweepPath(drifting(), sgks.Settings{}, 5, "T", 0.75, 1.5)
	u := func(x, t float64) float64 { return math.Exp(-t)*math.Sin(x) + drifting().Sample(5)[0].At(t)/2 }
	x, y, _, _ := curve(f, 0, 0)
	follows(t, "u", x, y, 1e-4, func(x float64) float64 { return u(x, 0.75) })
	x, y, _, _ = curve(f, 1, 1)
	follows(t, "change", x, y, 1e-4, func(x float64) float64 { return u(x, 1.5) - u(x, 0.75) })
	if table.rows[0][3].number != 0 || table.rows[1][3].number != max(slices.Max(y), -slices.Min(y)) {
		t.Errorf("the changes are wrong in\n%v", table)
	}
}

func TestSweepSolvesSideBySide(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	p, meeting := drifting(), make(chan struct{})
	met := make(chan struct{})
	end := sync.OnceFunc(func() { close(met) })
	p.Initial = func(x float64) float64 {
		select { // one solve calls it from one goroutine at a time, so a meeting takes two
		case meeting <- struct{}{}:
			end()
		case <-meeting:
		case <-met:
		case <-time.After(time.Minute):
			panic("no other solve came")
		}
		return math.Sin(x)
	}
	if err := Try(func() { SweepPath(p, sgks.Settings{}, 1, "eta", 0, 1) }); err != nil {
		t.Error(err)
	}
}

func TestSweepLeavesOutAnUnstableValue(t *testing.T) {
	p, s := sgks.TestProblem(1), sgks.PaperSettings()
	f, table := SweepPath(p, s, 1, "nu", 0.02, 1)
	if len(f.sheet.Panels[0].Series()) != 1 || len(table.rows) != 2 {
		t.Errorf("want one curve and two rows, got\n%v", table)
	}
	holds(t, f.HTML(), "ν = 1: left out: unstable")
	refuses(t, "ν = 1: unstable", func() { Sweep(p, s, "nu", 1, 2) })
	refuses(t, "ν = −1: invalid input", func() { SweepPath(p, s, 1, "nu", 0.02, -1) })
	refuses(t, "choose from kappa, eta", func() { Sweep(p, s, "etta", 1) })
	refuses(t, "got 0 values", func() { Sweep(p, s, "eta") })
	refuses(t, "whole numbers", func() { Sweep(p, s, "points", 10.5) })
}
