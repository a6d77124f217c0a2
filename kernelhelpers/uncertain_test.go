package kernelhelpers

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

var waveInputs = []sgks.Input{{Name: "ν", Law: distuv.Uniform{Min: 0.5, Max: 2}}, {Name: "a1 <b>", Law: distuv.Normal{Mu: 1, Sigma: 0.2}}}

func uncertainWave(sigma float64) func([]float64) sgks.Problem {
	return func(v []float64) sgks.Problem {
		p := sgks.Problem{Nu: v[0], Linear: true, B: 2 * math.Pi, T: 1, Initial: func(x float64) float64 { return v[1] * math.Cos(x) }}
		if sigma != 0 {
			p.Forcing = sgks.Profiles(func(x float64) float64 { return sigma * math.Cos(x) })
		}
		return p
	}
}

func TestEveryHelperTakesUncertainInputs(t *testing.T) {
	for _, c := range []struct {
		sigma  float64
		method sgks.Method
		says   string
	}{{0, sgks.Automatic, "polynomial chaos of"}, {0.3, sgks.Automatic, "polynomial chaos of"}, {0.3, sgks.Sampled, " draws"}} {
		s := sgks.Settings{Method: c.method, Frames: 6}
		if c.method == sgks.Sampled {
			s.Tolerance, s.TimeLimit = 0.03, time.Second/3
		}
		sol, path := SolveUncertain(waveInputs, uncertainWave(c.sigma), s), noise.Sample(1, 1)
		if _, ok := sol.Inputs()[0].Law.(distuv.Uniform); !ok {
			t.Errorf("the law has become a %T", sol.Inputs()[0].Law)
		}
		for _, f := range []*Figure{Spread(sol, 1), SpreadTraces(sol, 1), Densities(sol, 1, 0, 1), Quantiles(sol, 1), Covariances(sol, 1),
			CoefficientSizes(sol, 1), SizesByOrder(sol, 1), Coefficients(sol, 1), OverallSensitivities(sol, 1), DensitiesOf(sol, sgks.Energy(), 1)} {
			if !strings.Contains(f.methods(), c.says) && !strings.Contains(f.methods(), "fitted") {
				t.Errorf("%s is made by %q", f.about, f.methods())
			}
		}
		holds(t, Sensitivities(sol, 1, 1).HTML(), "by input")
		holds(t, Snapshots(sol, path, 1).HTML(), "at the median ν = 1.25")
		holds(t, SensitivityTable(sol, 0, 1).HTML(), ">ν<", "a1 &lt;b&gt;", c.says)
		holds(t, LargestTerms(sol, 1, 9).Markdown(), "ψ₁(ν)", "ψ₁(a1 ")
		holds(t, Parameters(sol).Markdown(), "Uniform(Min 0.5, Max 2)", "the medians")
		holds(t, Statistics(sol, 1).HTML(), c.says)
		if e := FinalError(sol, sgks.Measurement{Paths: 4}); e > 2*sol.Settings().Tolerance {
			t.Errorf("the error is %g", e)
		}
		file := filepath.Join(t.TempDir(), "solution.csv")
		Save(file, sol, Times(1))
		holds(t, string(Must(os.ReadFile(file))), "input ν = Uniform(Min 0.5, Max 2)", "ψ1(ν)")
		Save(file, sol.Mean(), Times(1))
		holds(t, string(Must(os.ReadFile(file))), "input ν = Uniform(Min 0.5, Max 2)")
		if u := RealizeAt(sol, []float64{1, 1.2}, sol.Problem().Sample(1)...); math.Abs(u.At(0, 0)-1.2) > 1e-6 {
			t.Errorf("a realization starts at %g", u.At(0, 0))
		}
	}
}

func TestAnUncertainSolveIsReusedAndNeverStale(t *testing.T) {
	usual := slowSolve
	t.Setenv(storeVariable, t.TempDir())
	slowSolve = 0
	defer func() { slowSolve = usual }()

	solve := func(inputs []sgks.Input, build func([]float64) sgks.Problem, method sgks.Method) (numbers []float64, solved bool) {
		sol, err := solveUncertainOnce(t.Context(), inputs, build, sgks.Settings{Method: method, Tolerance: 0.02, Frames: 6, TimeLimit: time.Second / 3, Progress: func(sgks.Progress) { solved = true }})
		if err != nil {
			t.Fatal(err)
		}
		if law, ok := sol.Inputs()[0].Law.(distuv.Uniform); !ok || law != inputs[0].Law {
			t.Errorf("solved: %t, and the law is %#v", solved, sol.Inputs()[0].Law)
		}
		u := RealizeAt(sol, []float64{1, 1}, sol.Problem().Sample(1)...)
		return slices.Concat(sol.Mean().Profile(1), sol.Variance().Profile(0.4), sol.MeanError().Profile(1), u.Profile(1), Must(sol.Sensitivity(1, 1)).Inputs), solved
	}
	for method, sigma := range map[sgks.Method]float64{sgks.Automatic: 0, sgks.Chaos: 0.3, sgks.Sampled: 0} {
		first, _ := solve(waveInputs, uncertainWave(sigma), method)
		if again, solved := solve(waveInputs, uncertainWave(sigma), method); solved || !slices.Equal(again, first) {
			t.Errorf("%v: the second call solved: %v, or differs", method, solved)
		}
	}
	// No edit changes the problem at the medians.
	wider := []sgks.Input{waveInputs[0], {Name: waveInputs[1].Name, Law: distuv.Normal{Mu: 1, Sigma: 0.21}}}
	if _, solved := solve(wider, uncertainWave(0), sgks.Automatic); !solved {
		t.Error("an edit of a law went unseen")
	}
	for name, edit := range map[string]func(p *sgks.Problem, a float64){
		"a number":   func(p *sgks.Problem, _ float64) { p.Eta = 1e-9 },
		"a function": func(p *sgks.Problem, a float64) { p.Initial = func(x float64) float64 { return a*math.Cos(x) + 1e-9 } },
	} {
		if _, solved := solve(waveInputs, func(v []float64) sgks.Problem {
			p := uncertainWave(0)(v)
			if v[1] > 1.5 {
				edit(&p, v[1])
			}
			return p
		}, sgks.Automatic); !solved {
			t.Errorf("an edit of %s far out in a law went unseen", name)
		}
	}
}
