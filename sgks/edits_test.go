package sgks_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks"
)

// edit is a test problem with other parameters, and its reference moments by time.
type edit struct {
	number  int
	problem sgks.Problem
	times   [][]map[string]float64
}

func readEdits(t testing.TB) (edits []edit) {
	rows := readTable(t, "edits")
	for i, r := range rows {
		if i == 0 || r["edit"] != rows[i-1]["edit"] {
			p := sgks.TestProblem(int(r["problem"]))
			p.Kappa, p.Eta, p.Nu, p.T, p.Forcing = r["kappa"], r["eta"], r["nu"], r["T"], sgks.Uniform(r["sigma"])
			edits = append(edits, edit{number: int(r["edit"]), problem: p})
		}
		e := &edits[len(edits)-1]
		if e.times == nil || r["t"] != rows[i-1]["t"] {
			e.times = append(e.times, nil)
		}
		e.times[len(e.times)-1] = append(e.times[len(e.times)-1], r)
	}
	return edits
}

// statistics is what an ensemble and a solution share.
type statistics interface {
	Mean() *sgks.Field
	Variance() *sgks.Field
	MeanError() *sgks.Field
	VarianceError() *sgks.Field
}

// gap is a distance from the reference, with the standard errors of both sides, in the mean over x.
type gap struct {
	what                     string
	distance, own, reference float64
}

func (e edit) gaps(s statistics) (gaps []gap) {
	mean, variance, meanError, varianceError := s.Mean(), s.Variance(), s.MeanError(), s.VarianceError()
	for _, rows := range e.times {
		at, n := min(rows[0]["t"], e.problem.T), float64(len(rows))
		var x []float64
		for _, r := range rows {
			x = append(x, r["x"])
		}
		m, v, dm, dv := mean.Sample(x, at), variance.Sample(x, at), meanError.Sample(x, at), varianceError.Sample(x, at)
		a, b := gap{what: fmt.Sprintf("mean at t = %.3g", at)}, gap{what: fmt.Sprintf("deviation at t = %.3g", at)}
		for i, r := range rows {
			a.distance, a.own, a.reference = a.distance+math.Abs(m[i]-r["mean"])/n, a.own+dm[i]/n, a.reference+r["mean_se"]/n
			b.distance, b.own, b.reference = b.distance+math.Abs(math.Sqrt(v[i])-r["sd"])/n, b.own+dv[i]/(2*r["sd"])/n, b.reference+r["sd_se"]/n
		}
		gaps = append(gaps, a, b)
	}
	return gaps
}

func TestEnsemblesOfEditsMatchTheReference(t *testing.T) {
	for _, e := range readEdits(t) {
		for _, quasi := range []bool{false, true} {
			if testing.Short() && e.number > 2 {
				continue
			}
			t.Run(fmt.Sprint(e.number, quasi), func(t *testing.T) {
				t.Parallel()
				m := mustEnsemble(t, e.problem, sgks.Settings{Frames: 6}, sgks.Sampling{Paths: 512, Quasi: quasi})
				for _, g := range e.gaps(m) {
					if allowed := 4*math.Hypot(g.own, g.reference) + m.Settings().Tolerance; !(g.distance <= allowed) || g.own > 0.6 {
						t.Errorf("%+v, allowed %.2g", g, allowed)
					}
				}
			})
		}
	}
}

// drawEdit draws a test problem from the whole range of the sliders.
func drawEdit(t *rapid.T) sgks.Problem {
	within := func(name string, lo, hi float64) float64 {
		return lo + (hi-lo)*float64(rapid.IntRange(0, 20).Draw(t, name))/20
	}
	p := sgks.TestProblem(rapid.IntRange(1, 4).Draw(t, "problem"))
	p.Kappa, p.Eta, p.Nu, p.Forcing = within("kappa", 0.3, 0), within("eta", 0.15, 0), within("nu", 0.06, 0.008), sgks.Uniform(within("sigma", 3, 0))
	return p
}

// hardest returns the member of so many whose |W| is largest at T.
func hardest(p sgks.Problem, m sgks.Sampling) int {
	sizes := make([]float64, m.Paths)
	for i := range sizes {
		sizes[i] = math.Abs(m.Sample(p, i)[0].At(p.T))
	}
	return slices.Index(sizes, slices.Max(sizes))
}

// With pinned ends, w = u − σW obeys the energy inequality ‖w(t)‖ ≤ ‖w(0)‖·exp(κ²t/4ν) on every path.
func TestTheHardestMemberIsStableAndResolved(t *testing.T) {
	t.Parallel()
	const cases = 16
	edits := rapid.Custom(drawEdit)
	for seed := range cases {
		p, m := edits.Example(seed), sgks.Sampling{Paths: 1024, Seed: uint64(seed)}
		m.First, m.Paths = hardest(p, m), 1
		member, err := sgks.Ensemble(t.Context(), p, sgks.Settings{}, m)
		if !errors.Is(err, sgks.ErrAccuracy) { // one path gives no standard error
			t.Fatal(err)
		}
		path, u := m.Sample(p, m.First), member.Mean()
		norm := func(at float64) (sum float64) {
			for i := range 200 {
				sum += math.Pow(u.At(p.A+(p.B-p.A)*(float64(i)+0.5)/200, at)-p.Forcing.At(0, 0)*path[0].At(at), 2)
			}
			return math.Sqrt(sum / 200)
		}
		tolerance := member.Settings().Tolerance
		for _, at := range []float64{p.T / 3, p.T} {
			if bound := norm(0)*math.Exp(p.Kappa*p.Kappa/(4*p.Nu)*at) + tolerance; !(norm(at) <= bound) {
				t.Fatalf("‖w(%g)‖ = %g, above %g", at, norm(at), bound)
			}
		}
		exact, err := sgks.SolvePath(t.Context(), p, sgks.Settings{Tolerance: tolerance / 4, Frames: 30}, path...)
		if err != nil {
			t.Fatal(err)
		}
		if e, err := sgks.Compare(u, exact); err != nil || slices.Max(e.Absolute) > 10*tolerance {
			t.Fatalf("the member errs by %g at a tolerance of %g: %v", slices.Max(e.Absolute), tolerance, err)
		}
	}
}

func TestRefinedMembersMergeAndIgnoreWorkers(t *testing.T) {
	t.Parallel()
	p := sgks.TestProblem(3)
	p.Kappa, p.Eta, p.Nu, p.Forcing = 0.24, 0.12, 0.026, sgks.Uniform(3)
	whole := mustEnsemble(t, p, sgks.Settings{Workers: 3}, sgks.Sampling{Paths: 512})
	// The variance is that of σW, and little more.
	if v := whole.Variance().At(0, 3); math.Abs(v-27) > 4*27*math.Sqrt(2.0/512) {
		t.Errorf("the variance is %g", v)
	}
	if one := mustEnsemble(t, p, sgks.Settings{Workers: 1}, sgks.Sampling{Paths: 512}); !slices.Equal(one.Variance().Profile(3), whole.Variance().Profile(3)) {
		t.Error("the result depends on Workers")
	}
	merged, err := mustEnsemble(t, p, sgks.Settings{}, sgks.Sampling{Paths: 200}).Merge(mustEnsemble(t, p, sgks.Settings{}, sgks.Sampling{First: 200, Paths: 312}))
	if err != nil {
		t.Fatal(err)
	}
	if e, _ := sgks.Compare(merged.Variance(), whole.Variance()); slices.Max(e.Absolute) > 1e-11 {
		t.Errorf("the merged variance differs by %g", slices.Max(e.Absolute))
	}
}
