package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// everything prints what each method of a solution gives.
func everything(t *testing.T, sol *sgks.Solution) string {
	p, s := sol.Problem(), sol.Settings()
	x, at := p.A+0.3*(p.B-p.A), 0.77*p.T
	u, _ := sol.Realize(p.Sample(3)...)
	return fmt.Sprintln(s.Method, s.Points, s.TimeStep, s.Frames, s.Tolerance, s.Nodes, s.Truncation, sol.Paths(), sol.Warning(), sol.Horizon(), sol.ErrorEstimate(),
		sol.Mean().Profile(at), sol.Variance().Profile(at), sol.MeanError().At(x, at), sol.VarianceError().At(x, at), sol.Covariance(x, p.B, at),
		sol.CoefficientsAt(x, at), u.Profile(at), succeed(sol.Distribution(x, at)).Quantile(0.9), succeed(sol.Sensitivity(x, at)))
}

func TestRestoreGivesTheSameBits(t *testing.T) {
	t.Parallel()
	mild, two := sgks.TestProblem(3), sgks.TestProblem(2)
	mild.Forcing, two.Forcing, two.T = sgks.Uniform(0.3), sgks.Profiles(math.Sin, math.Cos), 0.5
	for name, c := range map[string]struct {
		p sgks.Problem
		s sgks.Settings
	}{
		"chaos":     {mild, sgks.Settings{}},
		"given":     {mild, sgks.Settings{Truncation: chaos.TotalOrder(3, 2), Tolerance: 1e-5}},
		"paper":     {mild, sgks.PaperSettings()},
		"sampled":   {two, sgks.Settings{Method: sgks.Sampled, Tolerance: 0.01}},
		"cut short": {mild, sgks.Settings{Method: sgks.Sampled, Tolerance: 1e-5, TimeLimit: time.Second}},
	} {
		t.Run(name, func(t *testing.T) {
			sol, warning := sgks.Solve(t.Context(), c.p, c.s)
			data := succeed(sol.Snapshot())
			again, err := sgks.Restore(t.Context(), c.p, c.s, data)
			if fmt.Sprint(err) != fmt.Sprint(warning) || errors.Is(err, sgks.ErrAccuracy) != (warning != nil) {
				t.Fatalf("got %v, want %v", err, warning)
			}
			if got, want := everything(t, again), everything(t, sol); got != want {
				t.Errorf("got %.300s\nwant %.300s", got, want)
			}
			for _, bad := range [][]byte{nil, data[:len(data)/2], append([]byte{data[0] + 1}, data[1:]...)} {
				if _, err := sgks.Restore(t.Context(), c.p, c.s, bad); !errors.Is(err, sgks.ErrInvalid) {
					t.Errorf("%d bad bytes gave %v", len(bad), err)
				}
			}
		})
	}
}
