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
	"example.com/sgksnb/sgks/chaos"
)

// kind is a kind of problem, as an edit of ripple and of the settings.
type kind struct {
	name string
	edit func(p *sgks.Problem, s *sgks.Settings)
}

// walls makes the ends hinges, and gives the left one this condition on u.
func walls(left sgks.Condition) func(*sgks.Problem, *sgks.Settings) {
	left.U = 1
	return func(p *sgks.Problem, _ *sgks.Settings) {
		p.Boundary = sgks.Robin([2]sgks.Condition{left, {Uxx: 1}}, [2]sgks.Condition{{U: 1}, {Uxx: 1}})
	}
}

// Each kind goes through each door. A new way to state a problem gets a row here, and a new call a row in doors.
var kinds = []kind{
	{"a profile", func(*sgks.Problem, *sgks.Settings) {}},
	{"no noise", func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.Forcing{} }},
	{"uniform noise", func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.Uniform(0.2) }},
	{"many profiles", func(p *sgks.Problem, _ *sgks.Settings) {
		p.Forcing = sgks.Profiles(apply(spaced(1, 9, 8), func(k float64) func(float64) float64 {
			return func(x float64) float64 { return 0.1 * math.Sin(k*x) / k }
		})...)
	}},
	{"Fourier noise", fourierNoise},
	{"Fourier noise between walls", func(p *sgks.Problem, s *sgks.Settings) { fourierNoise(p, s); walls(sgks.Condition{})(p, s) }},
	{"linear", func(p *sgks.Problem, _ *sgks.Settings) { p.Linear = true }},
	{"pinned ends", func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Pinned() }},
	{"a moving wall", walls(sgks.Condition{Value: math.Sin})},
	{"a shaken wall", walls(sgks.Condition{Noise: []float64{0, 0.1}})},
	{"a random wall", walls(sgks.Condition{Random: func(_ float64, w []float64) float64 { return 0.1 * math.Sin(w[0]) }})},
	{"Burgers", func(p *sgks.Problem, _ *sgks.Settings) {
		p.Kappa, p.Nu, p.Boundary = -0.5, 0, sgks.Robin([2]sgks.Condition{{U: 1}}, [2]sgks.Condition{{U: 1}})
	}},
	{"measured data", func(p *sgks.Problem, _ *sgks.Settings) {
		p.Initial = Must(ReadCurve("testdata/film.csv", Period(p.B)))
	}},
	{"sampled", func(_ *sgks.Problem, s *sgks.Settings) { s.Method = sgks.Sampled }},
	{"finite differences", func(_ *sgks.Problem, s *sgks.Settings) {
		s.Scheme, s.Points, s.Truncation = sgks.FiniteDifference, 48, chaos.TotalOrder(4, 2)
	}},
}

func fourierNoise(p *sgks.Problem, _ *sgks.Settings) {
	p.Forcing = sgks.FourierNoise(p.A, p.B, 6, func(k float64) float64 { return 0.1 * math.Exp(-k/4) })
}

// visit is one kind of problem on its way through the doors, with the results that the others are held against.
type visit struct {
	*testing.T
	kind    string
	p       sgks.Problem
	s       sgks.Settings
	sol     *sgks.Solution
	path    *sgks.Field
	moments *sgks.Moments
}

const doorTolerance = 0.02

var doorSampling = sgks.Sampling{Paths: 32, Seed: 1, Quasi: true}

// agree allows each of two fields twice the tolerance.
func (v visit) agree(what string, got, want *sgks.Field) {
	v.Helper()
	if gap := Distance(got, want, v.p.T); !(gap < 4*doorTolerance) {
		v.Errorf("%s is off by %g", what, gap)
	}
}

// twice makes a solve with a store, and checks that the second call gets the same from there: a solve would replace the entry.
func (v visit) twice(solve func() *sgks.Solution) *sgks.Solution {
	v.Helper()
	usual, folder := slowSolve, v.TempDir()
	v.Setenv(storeVariable, folder)
	slowSolve = 0
	defer func() { slowSolve = usual }()
	entries := func() []os.FileInfo {
		return apply(Must(os.ReadDir(folder)), func(e os.DirEntry) os.FileInfo { return Must(e.Info()) })
	}
	first, kept := solve(), entries()
	again := solve()
	// One path is quickly solved again, and data that depend on W get new arguments on every path.
	if len(kept) == 0 && first.Paths() != 1 && v.kind != "a random wall" || !slices.EqualFunc(kept, entries(), os.SameFile) {
		v.Errorf("the second call solved again, with %d entries in the store", len(kept))
	}
	if !slices.Equal(again.Variance().Profile(v.p.T), first.Variance().Profile(v.p.T)) || !slices.Equal(again.Mean().Profile(v.p.T), first.Mean().Profile(v.p.T)) {
		v.Error("the second call gave another result")
	}
	return again
}

// saves writes an item in each format, and checks that the file states the problem.
func saves[T *Figure | *Table | *sgks.Field | *sgks.Solution | *sgks.Moments](v visit, item T, formats string) {
	for _, format := range strings.Fields(formats) {
		file := filepath.Join(v.TempDir(), "saved."+format)
		Save(file, item)
		content := string(Must(os.ReadFile(file)))
		holds(v.T, content, map[string]string{"npz": "kappa.npy", "csv": "# kappa = ", "png": "kappa = ", "svg": "kappa = ", "pdf": "kappa = ",
			"html": "kappa = ", "gif": "GIF8", "md": "; T = ", "tex": "; T = "}[format])
		if format == "csv" && strings.Contains(content, "NaN") {
			v.Errorf("a %T is saved with NaN", item)
		}
	}
}

var doors = []struct {
	name string
	pass func(v visit)
}{
	{"solves", func(v visit) {
		v.agree("the ensemble's mean", v.moments.Mean(), v.sol.Mean())
		v.agree("the ensemble's variance", v.moments.Variance(), v.sol.Variance())
		v.agree("a realization", Realize(v.sol, v.p.Sample(1)...), v.path)
		if gap := FinalError(v.sol, sgks.Measurement{Paths: 2}); !(gap < 4*doorTolerance) {
			v.Errorf("the measured error is %g", gap)
		}
	}},
	{"Lyapunov", func(v visit) {
		exponent := func() float64 { return TableOf(Lyapunov(v.p, v.s, 1, v.p.Sample(1)...)).rows[0][1].number }
		if v.s.Scheme != sgks.Spectral {
			refuses(v.T, "need the Spectral scheme", func() { exponent() })
		} else if got := exponent(); !(got < 2) { // the linear terms grow at under 0.1, and u_x stays above −2
			v.Errorf("the largest exponent is %g", got)
		}
	}},
	{"store", func(v visit) {
		v.agree("the stored mean", v.twice(func() *sgks.Solution { return Solve(v.p, v.s) }).Mean(), v.sol.Mean())
	}},
	{"uncertain inputs", func(v visit) {
		if testing.Short() && v.kind != kinds[0].name {
			v.Skip("1,500 draws of every kind take too long under the race detector")
		}
		inputs := []sgks.Input{{Name: "κ", Law: distuv.Uniform{Min: v.p.Kappa - 0.01, Max: v.p.Kappa + 0.01}}}
		sol := v.twice(func() *sgks.Solution {
			return SolveUncertain(inputs, func(values []float64) sgks.Problem {
				p := v.p
				p.Kappa = values[0]
				return p
			}, v.s)
		})
		v.agree("the mean over κ", sol.Mean(), v.sol.Mean())
	}},
	{"cluster", func(v visit) {
		c := Cluster{Folder: v.TempDir(), Local: true, Parts: 2}
		for call := range 2 {
			names := written(c.Folder, func() {
				sameMoments(v.T, c.Ensemble(v.p, v.s, doorSampling), v.moments)
				_, table := c.Sweep(v.p, v.s, "T", v.p.T)
				if got, want := table.rows[0][2].number, slices.Max(v.sol.Mean().Profile(v.p.T)); math.Abs(got-want) > 1e-12 {
					v.Errorf("the sweep's largest mean is %g, want %g", got, want)
				}
				_, table = c.SweepPath(v.p, v.s, 1, "T", v.p.T)
				if got, want := table.rows[0][2].number, slices.Max(v.path.Profile(v.p.T)); math.Abs(got-want) > 1e-12 {
					v.Errorf("the sweep's largest u is %g, want %g", got, want)
				}
			})
			if (call == 0) != (len(names) > 0) {
				v.Errorf("call %d wrote the parts %q", call, names)
			}
		}
	}},
	{"files", func(v visit) {
		saves(v, v.sol, "csv npz")
		saves(v, v.path, "csv npz")
		saves(v, v.moments, "csv npz")
		saves(v, Spread(v.sol, v.p.T).Size(3, 2), "csv npz png svg pdf gif html")
		saves(v, Parameters(v.sol), "md tex")
	}},
	{"figures", func(v visit) {
		T, path := v.p.T, Fields("u", v.path)
		for i, f := range []*Figure{ProblemFigure(v.p, 1), Map("u", v.path), path.Snapshots(T), Against(v.sol, v.p.Sample(1)...).Errors(),
			Spread(v.moments, T), SpreadTraces(v.sol, 1), Quantiles(v.sol, T), Coefficients(v.sol, T), Graph(Must(v.sol.Spectrum(0, T)))} {
			if d := f.dataset(); d.length == 0 || len(f.SVG()) == 0 || strings.Contains(f.String(), "NaN") {
				v.Errorf("figure %d shows %d points: %v", i, d.length, f)
			}
		}
	}},
}

func TestEveryKindOfProblemGoesThroughEveryDoor(t *testing.T) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			watchCell(t)
			v := visit{kind: k.name, p: ripple(), s: sgks.Settings{Tolerance: doorTolerance, Frames: 6, TimeLimit: 10 * time.Second}}
			k.edit(&v.p, &v.s)
			if err := Try(func() {
				v.sol, v.path, v.moments = Solve(v.p, v.s), SolvePath(v.p, v.s, v.p.Sample(1)...), Ensemble(v.p, v.s, doorSampling)
			}); err != nil {
				t.Fatal(err)
			}
			for _, door := range doors {
				t.Run(door.name, func(t *testing.T) {
					v.T = t
					if err := Try(func() { door.pass(v) }); err != nil {
						t.Error(err)
					}
				})
			}
		})
	}
}
