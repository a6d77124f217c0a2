package sgks_test

import (
	"context"
	"errors"
	"math"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// fdSolvers are the two ways to run the scheme, with only their errors kept.
var fdSolvers = map[string]func(context.Context, sgks.Problem, sgks.Settings) error{
	"Solve": func(ctx context.Context, p sgks.Problem, s sgks.Settings) error {
		_, err := sgks.Solve(ctx, p, s)
		return err
	},
	"SolvePath": func(ctx context.Context, p sgks.Problem, s sgks.Settings) error {
		_, err := sgks.SolvePath(ctx, p, s, p.Sample(1)...)
		return err
	},
}

// An fdEdit spoils problem 4 or the paper's settings.
type fdEdit struct {
	says string // a part of the message
	edit func(p *sgks.Problem, s *sgks.Settings)
}

func (e fdEdit) apply() (sgks.Problem, sgks.Settings) {
	p, s := sgks.TestProblem(4), sgks.PaperSettings()
	e.edit(&p, &s)
	return p, s
}

func fdFails(t *testing.T, name string, err, kind error, says string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), says) {
		t.Fatalf("%s: got %v, want %v with %q", name, err, kind, says)
	}
	t.Logf("%s: %v", name, err)
}

// fdNumber returns the number that follows some words in a message.
func fdNumber(t *testing.T, err error, words string) float64 {
	t.Helper()
	match := regexp.MustCompile(words + ` ([0-9.]*[0-9](e-?[0-9]+)?)`).FindStringSubmatch(err.Error())
	if match == nil {
		t.Fatalf("no number after %q in %q", words, err)
	}
	value, _ := strconv.ParseFloat(match[1], 64)
	return value
}

func TestPaperInvalidProblems(t *testing.T) {
	type P = *sgks.Problem
	type S = *sgks.Settings
	clamped := [2]sgks.Condition{{U: 1}, {Ux: 1}}
	nan, inf := math.NaN(), math.Inf(1)
	between := func(x float64) float64 { return 0 * math.Sqrt((x-1.01)*(x-1.04)) } // NaN only between round numbers
	for _, c := range []fdEdit{
		{"Kappa", func(p P, _ S) { p.Kappa = nan }},
		{"Eta", func(p P, _ S) { p.Eta = -inf }},
		{"Nu", func(p P, _ S) { p.Nu = inf }},
		{"A is", func(p P, _ S) { p.A = nan }},
		{"B is", func(p P, _ S) { p.B = inf }},
		{"T is", func(p P, _ S) { p.T = nan }},
		{"σ", func(p P, _ S) { p.Forcing = sgks.Uniform(nan) }},
		{"Initial", func(p P, _ S) { p.Initial = math.Log }},
		{"Initial", func(p P, s S) { p.Initial, s.Spacing = between, 0.03 }},
		{"B greater", func(p P, _ S) { p.B = p.A }},
		{"B greater", func(p P, _ S) { p.B = -1 }},
		{"T is", func(p P, _ S) { p.T = 0 }},
		{"T is", func(p P, _ S) { p.T = -1 }},
		{"no initial", func(p P, _ S) { p.Initial = nil }},
		{"Nu", func(p P, _ S) { p.Nu = -0.02 }},
		{"backward", func(p P, _ S) { p.Nu, p.Boundary = 0, sgks.Periodic() }},
		{"dependent", func(p P, _ S) { p.Boundary = sgks.Robin(clamped, [2]sgks.Condition{{U: 1, Ux: 2}, {U: -2, Ux: -4}}) }},
		{"two conditions", func(p P, _ S) { p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1}}, clamped) }},
		{"Value", func(p P, _ S) { p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Value: between}, {Ux: 1}}, clamped) }},
		{"apart", func(p P, _ S) { p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1}, {Ux: 1, Uxx: 0.1}}, clamped) }},
		{"at least 4", func(_ P, s S) { s.Spacing = 10 }},
		{"TimeStep", func(_ P, s S) { s.TimeStep = -1 }},
	} {
		for name, solve := range fdSolvers {
			p, s := c.apply()
			fdFails(t, name, solve(t.Context(), p, s), sgks.ErrInvalid, c.says)
		}
	}
}

func TestPaperInvalidPaths(t *testing.T) {
	p, whole := sgks.TestProblem(1), noise.Sample(1, 3)
	solution := fdSolve(t, p, sgks.PaperSettings())
	for says, paths := range map[string][]noise.Path{"before T": {noise.Sample(1, 2.9)}, "0 paths": nil, "2 paths": {whole, whole}, "empty": {{}}} {
		_, err := sgks.SolvePath(t.Context(), p, sgks.PaperSettings(), paths...)
		fdFails(t, "SolvePath", err, sgks.ErrInvalid, says)
		_, err = solution.Realize(paths...)
		fdFails(t, "Realize", err, sgks.ErrInvalid, says)
	}
}

func TestPaperUnstableStepNamesOneThatWorks(t *testing.T) {
	stiffEnd := [2]sgks.Condition{{U: 1}, {Ux: 1, Uxx: 0.097}}
	for _, c := range []fdEdit{
		{"0.0121", func(_ *sgks.Problem, s *sgks.Settings) { s.TimeStep = 0.02 }},
		{"limit", func(_ *sgks.Problem, s *sgks.Settings) { s.Spacing = 0.1 }},
		{"limit", func(p *sgks.Problem, _ *sgks.Settings) { p.Nu = 0.1 }},
		{"limit", func(p *sgks.Problem, _ *sgks.Settings) { p.Eta = -1 }},
		{"limit", func(p *sgks.Problem, _ *sgks.Settings) { p.Kappa, p.Nu, p.Boundary = -10, 0, sgks.Periodic() }},
		{"limit", func(p *sgks.Problem, _ *sgks.Settings) {
			p.Forcing, p.Boundary = sgks.Uniform(0.01), sgks.Robin(stiffEnd, [2]sgks.Condition{{U: 1}, {Ux: 1}})
		}},
	} {
		for name, solve := range fdSolvers {
			p, s := c.apply()
			err := solve(t.Context(), p, s)
			fdFails(t, name, err, sgks.ErrUnstable, c.says)
			for _, s.TimeStep = range []float64{fdNumber(t, err, "TimeStep to"), 0} {
				if err := solve(t.Context(), p, s); err != nil {
					t.Errorf("%s with a step of %g: %v", name, s.TimeStep, err)
				}
			}
		}
	}
	s := sgks.PaperSettings()
	s.TimeStep = 0.012
	if gap, _ := tableGap(t, fdSolve(t, sgks.TestProblem(4), s).Mean(), 4, "paper_scheme.csv", "mean"); !(gap < 1e-3) {
		t.Errorf("just inside the limit, the mean is off by %g", gap)
	}
}

// Without dispersion, the shortest wave sets the limit.
func TestPaperStabilityLimits(t *testing.T) {
	for _, h := range []float64{0.2, 0.1, 0.05, 0.02} {
		var limits [2]float64
		s := sgks.PaperSettings()
		s.Spacing, s.TimeStep = h, 0.02
		for i := range limits {
			err := fdSolvers["Solve"](t.Context(), sgks.TestProblem(1+2*i), s)
			fdFails(t, "Solve", err, sgks.ErrUnstable, "limit")
			limits[i] = fdNumber(t, err, "which is")
		}
		if want := 2.4 / (16*0.02/math.Pow(h, 4) - 4*0.1/h/h); math.Abs(limits[0]/want-1) > 0.005 || limits[1] > limits[0] {
			t.Errorf("Δx = %g: the limits are %g, want %.3g and less", h, limits, want)
		}
	}
}

func TestPaperBlowUpNamesItsTime(t *testing.T) {
	// Strong noise carries the waves faster and faster, until the step cannot follow.
	p, s := sgks.TestProblem(4), sgks.PaperSettings()
	p.Forcing, p.Boundary = sgks.Uniform(150), sgks.Periodic()
	for name, solve := range fdSolvers {
		err := solve(t.Context(), p, s)
		fdFails(t, name, err, sgks.ErrUnstable, "blew up")
		if when := fdNumber(t, err, "t ="); when < 0.1 || when >= p.T {
			t.Errorf("%s: the time is %g", name, when)
		}
		for _, step := range []float64{fdNumber(t, err, "TimeStep ="), 0} {
			cured := s
			cured.TimeStep = step
			if err := solve(t.Context(), p, cured); err != nil {
				t.Errorf("%s with a step of %g: %v", name, step, err)
			}
		}
	}
	// No step cures a grid that is too coarse, or a linear equation that grows.
	coarse, linear := sgks.TestProblem(4), sgks.TestProblem(4)
	coarse.Kappa, coarse.T, linear.Kappa, linear.T, linear.Linear, s.TimeStep = 3, 6, 3, 6, true, 0
	for name, solve := range fdSolvers {
		fdFails(t, name, solve(t.Context(), coarse, s), sgks.ErrUnstable, "raise Settings.Points")
		fdFails(t, name, solve(t.Context(), linear, s), sgks.ErrUnstable, "shorten T")
	}
}

// fdAllocated returns the bytes that a call allocates.
func fdAllocated(call func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestPaperTooLargeBeforeAllocating(t *testing.T) {
	type P = *sgks.Problem
	type S = *sgks.Settings
	refused := func(name string, c fdEdit) {
		var err error
		p, s := c.apply()
		bytes := fdAllocated(func() { err = fdSolvers[name](t.Context(), p, s) })
		if fdFails(t, name, err, sgks.ErrTooLarge, c.says); bytes > 16<<20 {
			t.Errorf("%s allocated %d bytes before it refused", name, bytes)
		}
	}
	for _, c := range []fdEdit{
		{"MemoryLimit", func(_ P, s S) { s.Points = 1 << 30 }},
		{"MemoryLimit", func(_ P, s S) { s.Spacing = 1e-300 }},
		{"MemoryLimit", func(_ P, s S) { s.Points = 1e6 }},
		{"MemoryLimit", func(_ P, s S) { s.Frames, s.TimeStep = math.MaxInt, 1e-9 }},
		{"MemoryLimit", func(_ P, s S) { s.MemoryLimit = 100_000 }},
		{"and wait about", func(_ P, s S) { s.Spacing, s.TimeStep, s.Frames = 0.008, 0, 6 }},
		{"month", func(_ P, s S) { s.TimeStep = 1e-300 }},
		{"too long", func(p P, s S) { p.Nu, s.TimeStep = 1e308, 0 }},
	} {
		refused("Solve", c)
		refused("SolvePath", c)
	}
	refused("Solve", fdEdit{"terms", func(_ P, s S) { s.Truncation = chaos.TotalOrder(40, 10) }})
	tensor := fdEdit{"tensor", func(p P, s S) {
		p.T, s.Truncation, s.Points, s.MemoryLimit = 0.03, chaos.TotalOrder(4, 7), 10, 4<<20
	}}
	refused("Solve", tensor)
	p, s := tensor.apply()
	s.MemoryLimit = 64 << 20
	fdSolve(t, p, s)
}

func TestPaperPathMemoryIgnoresTheSteps(t *testing.T) {
	p, s, path := sgks.TestProblem(4), sgks.PaperSettings(), noise.Sample(1, 3)
	few := fdAllocated(func() { fdSolvePath(t, p, s, path) })
	s.TimeStep /= 64
	if many := fdAllocated(func() { fdSolvePath(t, p, s, path) }); many > few+64<<10 {
		t.Errorf("%d bytes for 600 steps, and %d for 38,400", few, many)
	}
}

func TestPaperCancellation(t *testing.T) {
	for _, set := range []chaos.Set{chaos.Paper(), chaos.TotalOrder(6, 6), chaos.TotalOrder(8, 7)} {
		for name, solve := range fdSolvers {
			s := sgks.PaperSettings()
			s.TimeStep, s.Truncation, s.Frames = 1e-6, set, 6
			// No case may be refused for its memory or its length: a quick machine would say so before the deadline.
			if s.MemoryLimit = 4 << 30; name == "Solve" && set.Len() > 1000 {
				s.TimeStep = 1e-3
			}
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			err := solve(ctx, sgks.TestProblem(4), s)
			deadline, _ := ctx.Deadline()
			if late := time.Since(deadline); !errors.Is(err, context.DeadlineExceeded) || late > time.Second {
				t.Errorf("%s on %v: returned %v, %v after the deadline", name, set, err, late)
			}
			cancel()
		}
	}
}
