package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
)

func TestACoarseResolutionWarnsWithoutAnError(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		wave   float64
		s      sgks.Settings
		coarse bool
	}{
		"the grid drops the wave":       {4, sgks.Settings{Points: 8, TimeStep: 0.01}, true},
		"so does the next grid":         {20, sgks.Settings{Points: 8}, true},
		"differences have a phase lag":  {4, sgks.Settings{Scheme: sgks.FiniteDifference, Points: 24}, true},
		"the grid carries the wave":     {4, sgks.Settings{Points: 16, TimeStep: 0.01}, false},
		"differences follow a slow one": {1, sgks.Settings{Scheme: sgks.FiniteDifference, Points: 64}, false},
	} {
		t.Run(name, func(t *testing.T) {
			// The solution is exp(−νk⁴t)·cos(kx + k³t) + σW, in which ν gives each wave the same decay.
			k := c.wave
			p := sgks.Problem{Eta: 1, Nu: 2.56 / math.Pow(max(k, 4), 4), Linear: true, B: 2 * math.Pi, T: 1, Forcing: sgks.Uniform(0.1),
				Initial: func(x float64) float64 { return math.Cos(k * x) }}
			m := mustEnsemble(t, p, c.s, sgks.Sampling{Paths: 16})
			var loaded sgks.Moments
			if err := loaded.UnmarshalBinary(succeed(m.MarshalBinary())); err != nil {
				t.Fatal(err)
			}
			merged := succeed(m.Merge(mustEnsemble(t, p, c.s, sgks.Sampling{First: 16, Paths: 16})))
			sol, _ := sgks.Solve(t.Context(), p, c.s) // it keeps its default tolerance, and so may return ErrAccuracy
			for i, warning := range []error{fdSolvePath(t, p, c.s, p.Sample(1)...).Warning(), sol.Warning(), sol.Variance().Warning(),
				fdRealize(t, sol, p.Sample(1)...).Warning(), m.Warning(), m.Mean().Warning(), loaded.Warning(), merged.Warning()} {
				if c.coarse != errors.Is(warning, sgks.ErrAccuracy) {
					t.Errorf("result %d has the warning %v", i, warning)
				}
			}
			u := fdSolvePath(t, p, sgks.Settings{}, p.Sample(1)...)
			checkReal(t, "the cure", u.At(1, 1), math.Exp(-p.Nu*k*k*k*k)*math.Cos(k+k*k*k)+0.1*p.Sample(1)[0].At(1), 1e-4)
		})
	}
}

func TestThePapersSettingsGetNoWarning(t *testing.T) {
	t.Parallel()
	for n := 1; n <= 4; n++ {
		if warning := fdSolve(t, sgks.TestProblem(n), sgks.PaperSettings()).Warning(); warning != nil {
			t.Errorf("problem %d: %v", n, warning)
		}
	}
}

// cures does what each piece of advice says.
var cures = map[*regexp.Regexp]func(p *sgks.Problem, s *sgks.Settings, number float64){
	regexp.MustCompile(`shorten T`):                            func(p *sgks.Problem, _ *sgks.Settings, _ float64) { p.T /= 5 },
	regexp.MustCompile(`Method at Automatic`):                  func(_ *sgks.Problem, s *sgks.Settings, _ float64) { s.Method = sgks.Automatic },
	regexp.MustCompile(`Tolerance to ([-+.e\d]*\d)`):           func(_ *sgks.Problem, s *sgks.Settings, v float64) { s.Tolerance = v },
	regexp.MustCompile(`TimeLimit to (\d+)\*time.Second`):      func(_ *sgks.Problem, s *sgks.Settings, v float64) { s.TimeLimit = time.Duration(v) * time.Second },
	regexp.MustCompile(`TimeLimit to (\d+)\*time.Minute`):      func(_ *sgks.Problem, s *sgks.Settings, v float64) { s.TimeLimit = time.Duration(v) * time.Minute },
	regexp.MustCompile(`MemoryLimit to (\d+)<<20`):             func(_ *sgks.Problem, s *sgks.Settings, v float64) { s.MemoryLimit = int64(v) << 20 },
	regexp.MustCompile(`leave Points and TimeStep at 0`):       func(_ *sgks.Problem, s *sgks.Settings, _ float64) { s.Points, s.TimeStep = 0, 0 },
	regexp.MustCompile(`leave it to the solver|zero Settings`): func(_ *sgks.Problem, s *sgks.Settings, _ float64) { *s = sgks.Settings{Tolerance: s.Tolerance} },
}

func TestEachCureWorks(t *testing.T) {
	skipIfShort(t)
	for name, c := range map[string]struct {
		T     float64
		s     sgks.Settings
		cause string
	}{
		"a long time":   {10, sgks.Settings{Method: sgks.Chaos}, "too strongly"},
		"little time":   {3, sgks.Settings{Method: sgks.Chaos, TimeLimit: time.Second / 10}, "take too long"},
		"little memory": {3, sgks.Settings{Method: sgks.Chaos, MemoryLimit: 12 << 20}, "memory"},
		"few points":    {3, sgks.Settings{Points: 12}, "12 modes"},
		"differences":   {3, sgks.Settings{Scheme: sgks.FiniteDifference, Tolerance: 1e-3}, "finite differences"},
		"few paths":     {3, sgks.Settings{Method: sgks.Sampled, Tolerance: 5e-4, TimeLimit: time.Second / 10}, "would take about"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := sgks.TestProblem(3)
			p.T = c.T
			_, missed := sgks.Solve(t.Context(), p, c.s)
			fdFails(t, name, missed, sgks.ErrAccuracy, c.cause)
			applied := 0
			for advice, cure := range cures {
				match := advice.FindStringSubmatch(fmt.Sprint(missed))
				if match == nil {
					continue
				}
				p, s, number := p, c.s, 0.0
				fmt.Sscan(match[len(match)-1], &number)
				cure(&p, &s, number)
				if _, err := sgks.Solve(t.Context(), p, s); err != nil {
					t.Errorf("after %q: %v", match[0], err)
				}
				applied++
			}
			if applied == 0 {
				t.Error("no cure is named")
			}
		})
	}
}

func TestAFunctionMayRefuseItsArgument(t *testing.T) {
	p, calls := sgks.TestProblem(1), 0
	p.Initial = func(x float64) float64 {
		if calls++; calls > 250 {
			panic(fmt.Errorf("%w: no data at %g", sgks.ErrInvalid, x))
		}
		return 0
	}
	_, err := sgks.Solve(t.Context(), p, sgks.Settings{})
	fdFails(t, "Solve", err, sgks.ErrInvalid, "no data")
	_, err = sgks.SolvePath(t.Context(), p, sgks.Settings{}, p.Sample(1)...)
	fdFails(t, "SolvePath", err, sgks.ErrInvalid, "no data")
	_, err = sgks.Ensemble(t.Context(), p, sgks.Settings{}, sgks.Sampling{Paths: 4})
	fdFails(t, "Ensemble", err, sgks.ErrInvalid, "no data")
}
