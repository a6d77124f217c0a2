package kernelhelpers

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// measuredFile writes f at the points a + i·step for i < n, with a header and seven digits.
func measuredFile(t *testing.T, f func(float64) float64, a, step float64, n int) string {
	text := []byte("x,value\n")
	for i := range n {
		x := a + float64(i)*step
		text = fmt.Appendf(text, "%.7g,%.7g\n", x, f(x))
	}
	file := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func TestSolveFromMeasuredDataMatchesTheFormula(t *testing.T) {
	sigma := func(x float64) float64 { return 0.2 + 0.1*math.Cos(x) }
	wall := func(t float64) float64 { return 0.3 * math.Sin(2*t) }
	initial := func(x float64) float64 { return math.Sin(x) * math.Sin(x) * math.Exp(math.Sin(x)) }
	for _, periodic := range []bool{true, false} {
		var fields []*sgks.Field
		for _, fromFile := range []bool{false, true} {
			u0, s, g := initial, sigma, wall
			if fromFile && periodic {
				u0 = Must(ReadCurve(measuredFile(t, initial, 0, 2*math.Pi/128, 128), Period(2*math.Pi)))
				s = Must(ReadCurve(measuredFile(t, sigma, -math.Pi, 2*math.Pi/64, 65), Period(2*math.Pi)))
			} else if fromFile { // 2π is written as 6.283185, which falls short
				u0 = Must(ReadCurve(measuredFile(t, initial, 0, 2*math.Pi/128, 129)))
				s = Must(ReadCurve(measuredFile(t, sigma, 0, 2*math.Pi/64, 65)))
				g = Must(ReadCurve(measuredFile(t, wall, 0, 0.02, 51)))
			}
			p := sgks.Problem{Kappa: 0.1, Nu: 0.05, B: 2 * math.Pi, T: 1, Initial: u0, Forcing: sgks.Profiles(s)}
			if !periodic {
				p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Value: g}, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}})
			}
			fields = append(fields, SolvePath(p, sgks.Settings{Tolerance: 1e-4}, p.Sample(1)...))
		}
		worst := slices.Max(Must(sgks.Compare(fields[1], fields[0])).Absolute)
		t.Logf("periodic = %v: the solutions differ by %.2g", periodic, worst)
		if worst > 2e-6 {
			t.Error("that is more than the spline's error")
		}
	}
}

func TestUncoveredDomainNamesFileLineAndCause(t *testing.T) {
	short := Must(ReadCurve(measuredFile(t, math.Sin, 0, 0.1, 21)))
	for want, p := range map[string]sgks.Problem{
		"data.csv, line 22: the data end at 2, but the value at 2.0": {B: 2.01, Initial: short},
		"data.csv, line 2: the data start at 0, but the value at -1": {A: -1, B: 1, Initial: math.Sin, Forcing: sgks.Profiles(short)},
		"data.csv, line 22: the data end at 2, but the value at 2.": {B: 1, Initial: math.Sin,
			Boundary: sgks.Robin([2]sgks.Condition{{U: 1, Value: short}, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}})},
	} {
		p.Nu, p.T = 1, 3
		refuses(t, want, func() { Solve(p, sgks.Settings{}) })
		refuses(t, want, func() { Sweep(p, sgks.Settings{}, "eta", 0, 1) })
		if err := Try(func() { Ensemble(p, sgks.Settings{}, sgks.Sampling{Paths: 4}) }); !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("got %v, want ErrInvalid", err)
		}
	}
	file := measuredFile(t, math.Sin, 0, 0.1, 21)
	for period, want := range map[float64]string{1: "line 22: the data span 2", 3: "line 22: the data end at 2", 2: "differs from 0 in line 2", 0: "Period"} {
		refuses(t, want, func() { Must(ReadCurve(file, Period(period))) })
	}
}

func TestReadPath(t *testing.T) {
	source := noise.Sample(3, 2)
	for _, start := range []float64{0, 0.01} {
		path := Must(ReadPath(measuredFile(t, source.At, start, 0.01, 150), 1.005))
		if want := (source.At(1) + source.At(1.01)) / 2; path.Duration() != 1.005 || math.Abs(path.At(1.005)-want) > 1e-6 {
			t.Errorf("the path ends with W(%g) = %g, want %g", path.Duration(), path.At(1.005), want)
		}
		for _, at := range []float64{0, 0.01, 0.37, 1} {
			if math.Abs(path.At(at)-source.At(at)) > 1e-6 {
				t.Errorf("W(%g) = %g, want %g", at, path.At(at), source.At(at))
			}
		}
	}
	if path := Must(ReadPath(measuredFile(t, math.Sin, 0, 1.0/30, 11), 1.0/3)); path.Duration() != 1.0/3 {
		t.Errorf("a last time that is rounded down gives the duration %g", path.Duration())
	}
	refuses(t, "line 12: the data end at t = 1, before T = 2", func() { Must(ReadPath(measuredFile(t, math.Sin, 0, 0.1, 11), 2)) })
	refuses(t, "line 2: W(0) is 1", func() { Must(ReadPath(measuredFile(t, math.Cos, 0, 0.1, 11), 1)) })
	refuses(t, "line 2: the data start at t = 0.5", func() { Must(ReadPath(measuredFile(t, math.Sin, 0.5, 0.1, 11), 1)) })
}
