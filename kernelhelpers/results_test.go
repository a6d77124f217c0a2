package kernelhelpers

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// drifting has the exact solution u = e^{−t} sin x + W/2.
func drifting() sgks.Problem {
	return sgks.Problem{Nu: 1, Linear: true, B: 2 * math.Pi, T: 1.5, Initial: math.Sin, Forcing: sgks.Uniform(0.5)}
}

var (
	driftingSolution = sync.OnceValue(func() *sgks.Solution { return Solve(drifting(), sgks.Settings{}) })
	paperSolution    = sync.OnceValue(func() *sgks.Solution { return Solve(sgks.TestProblem(3), sgks.PaperSettings()) })
)

func fieldOf(f func(x, t float64) float64) *sgks.Field {
	x, times := spaced(0, 2, 20), spaced(0, 3, 30)
	return Must(sgks.NewField(x, times, apply(times, func(t float64) []float64 {
		return apply(x, func(x float64) float64 { return f(x, t) })
	})))
}

// follows checks plotted values against a function of the horizontal coordinate.
func follows(t *testing.T, what string, x, y []float64, tolerance float64, want func(x float64) float64) {
	t.Helper()
	if len(x) < 2 || len(x) != len(y) {
		t.Fatalf("%s: %d points and %d values", what, len(x), len(y))
	}
	for i := range x {
		if !(math.Abs(y[i]-want(x[i])) <= tolerance) {
			t.Errorf("%s at %g is %g, want %g", what, x[i], y[i], want(x[i]))
			return
		}
	}
}

func curve(f *Figure, panel, series int) (x, y, low, high []float64) {
	s := f.sheet.Panels[panel].Series()[series]
	return s.X, s.Y, s.Low, s.High
}

func TestFiguresShowTheExactSolution(t *testing.T) {
	sol, path := driftingSolution(), noise.Sample(4, 1.5)
	u := func(x, t float64) float64 { return math.Exp(-t)*math.Sin(x) + path.At(t)/2 }
	pair := Against(sol, path)
	snapshots, traces, movie := Snapshots(sol, path), pair.Traces(0, 1), pair.Animate()
	for k := range 2 {
		x, y, _, _ := curve(snapshots, 1, k)
		follows(t, "snapshot", x, y, 2e-3, func(x float64) float64 { return u(x, 1) })
		x, y, _, _ = curve(traces, 1, k)
		follows(t, "trace", x, y, 2e-3, func(t float64) float64 { return u(1, t) })
		x, y, _, _ = curve(movie, 0, k)
		follows(t, "last frame", x, y, 2e-3, func(x float64) float64 { return u(x, 1.5) })
	}
	x, times, values := pair.Maps().sheet.Panels[1].Map()
	follows(t, "map", x, values[len(times)/2], 2e-3, func(x float64) float64 { return u(x, times[len(times)/2]) })

	x, _, low, _ := curve(Spread(sol, 1), 0, 0)
	follows(t, "lower edge", x, low, 2e-3, func(x float64) float64 { return math.Sin(x)/math.E - 1 })
	x, _, _, high := curve(SpreadTraces(sol, 0), 0, 0)
	follows(t, "upper edge", x, high, 2e-3, math.Sqrt)
	x, y, _, _ := curve(Coefficients(sol, 1, 0), 0, 0)
	follows(t, "coefficient 0", x, y, 2e-3, func(x float64) float64 { return math.Sin(x) / math.E })
}

func TestTraceOfARealizationFollowsThePathBetweenFrames(t *testing.T) {
	sol := Solve(drifting(), sgks.Settings{Frames: 30})
	if n := len(drawingTimes(Realize(sol, noise.Sample(1, 1.5)))); n != 601 {
		t.Errorf("a realization is drawn at %d times", n)
	}
	if n := len(drawingTimes(sol.Variance())); n != len(sol.Times()) {
		t.Errorf("the variance is drawn at %d times", n)
	}
}

func TestFieldsThatStartLate(t *testing.T) {
	late := Must(sgks.NewField([]float64{0, 1}, []float64{5, 8}, [][]float64{{0, 1}, {3, 4}}))
	o := Fields("a", late).And("b", late)
	for _, item := range []Displayable{o.Snapshots(), o.Traces(), o.Maps(), o.Animate(), o.Errors(), o.ErrorTable()} {
		holds(t, item.HTML(), "<figure")
	}
	refuses(t, "choose t from 5 to 8", func() { o.Snapshots(1) })
	refuses(t, "no time in common", func() { o.And("c", fieldOf(math.Max)).Snapshots() })
	refuses(t, "two times", func() { Map("", Must(sgks.NewField([]float64{0, 1}, []float64{0}, [][]float64{{0, 1}}))) })
}

func TestEnsembleIsDrawnAndSaved(t *testing.T) {
	m := Ensemble(drifting(), sgks.Settings{}, sgks.Sampling{Paths: 256, Quasi: true})
	x, _, low, _ := curve(Spread(m, 1), 0, 0)
	follows(t, "lower edge", x, low, 0.1, func(x float64) float64 { return math.Sin(x)/math.E - 1 })
	holds(t, oneLine(Parameters(m).Markdown()), "| Paths | 256 |")
	file := filepath.Join(t.TempDir(), "m.csv")
	Save(file, m, Times(1))
	holds(t, string(Must(os.ReadFile(file))), "t,x,mean,variance,mean_error,variance_error\n1,0,", "# paths = 256")
}

func TestErrorFiguresAndTable(t *testing.T) {
	o := Fields("exact", fieldOf(func(_, _ float64) float64 { return 2 })).And("off", fieldOf(func(_, t float64) float64 { return 2 - t/100 }))
	f := o.Errors()
	x, y, _, _ := curve(f, 0, 0)
	follows(t, "Δa", x, y, 1e-12, func(t float64) float64 { return t / 100 })
	x, y, _, _ = curve(f, 1, 0)
	follows(t, "Δr in percent", x, y, 1e-10, func(t float64) float64 { return t / 2 })
	x, y, _, _ = curve(o.ErrorProfiles(2), 0, 0)
	follows(t, "error profile", x, y, 1e-12, func(float64) float64 { return 0.02 })
	holds(t, string(f.SVG()), "ς = 0.01")
	holds(t, oneLine(o.ErrorTable().Markdown()), "| off | 0.01 | 0.02 | 0.03 | 0.01 | 1.5 |")
	holds(t, string(o.And("close", fieldOf(func(_, t float64) float64 { return 2 + t*1e-7 })).Errors().SVG()), "10⁻⁴")
}

func TestClaimsStandBesideMedianAndSpread(t *testing.T) {
	s := &sgks.ErrorSample{Times: spaced(0, 3, 3)}
	for k := range 101 {
		s.Absolute = append(s.Absolute, apply(s.Times, func(t float64) float64 { return t * float64(k) / 1000 }))
		s.Relative = append(s.Relative, []float64{0, float64(k) / 1000, 0, 0})
	}
	list := Samples("cut", s).And("full", s)
	holds(t, oneLine(list.Table(PaperClaims(3)).Markdown()),
		"| Δa at t = 2 | order 10⁻³, up to 0.01 | cut | 0.1 | 0.02 | 0.18 | 0.1 | | | | full | 0.1 |",
		"| slope ς | order 10⁻³ | cut | 0.05 | 0.01 | 0.09 |", "| largest Δr (%) | 4.5 | cut | 5 | 1 | 9 |", "101 paths")
	if text := list.Table(Claims{}).CSV(); strings.Contains(text, "Claimed") || strings.Count(text, "slope ς") != 2 {
		t.Errorf("without claims the CSV is %q", text)
	}
	x, _, _, high := curve(list.Errors(), 0, 1)
	follows(t, "90th percentile", x, high, 1e-3, func(t float64) float64 { return 0.09 * t })
}

func TestRealizationsUseFourSeeds(t *testing.T) {
	f := Realizations(7, func(seed uint64) *Figure {
		return Fields("u", Realize(paperSolution(), noise.Sample(seed, 3))).Snapshots(3)
	})
	for i, title := range []string{"seed 7, t = 3", "seed 8, t = 3", "seed 9, t = 3", "seed 10, t = 3"} {
		_, y, _, _ := curve(f, i, 0)
		if want := noise.Sample(uint64(7+i), 3).At(3); f.Panels()[i].Title.Text != title || math.Abs(y[0]-want) > 1e-3 {
			t.Errorf("panel %q starts at %g, and W(T) is %g", f.Panels()[i].Title.Text, y[0], want)
		}
	}
}

func TestTermsAndParameters(t *testing.T) {
	sol := paperSolution()
	holds(t, string(CoefficientSizes(sol, 3).SVG()), "order 1", "Not drawn: 20 values")
	if sizes := apply(LargestTerms(sol, 3, 99).rows, func(row []cell) float64 { return -row[3].number }); len(sizes) != 61 || !slices.IsSorted(sizes) {
		t.Errorf("the sizes are %v", sizes)
	}
	holds(t, oneLine(Parameters(sol, driftingSolution()).Markdown()),
		"| η | 0.05 | 0 |", "| σ | 1 | 0.5 |", "| Boundary | pinned | periodic |", "| Points in x | 100 |", "| Time step | 0.005 |", "| Terms | 61 |", "| Error estimate | |")
}

func TestMissedToleranceStandsAboveEverything(t *testing.T) {
	c := watchCell(t)
	s := sgks.PaperSettings()
	s.Tolerance = 1e-3
	p := sgks.TestProblem(1)
	p.T = 0.3
	sol := Solve(p, s)
	holds(t, c.page(), "tolerance not reached")
	pair := Against(sol, p.Sample(1)...)
	swept, table := Sweep(p, s, "eta", 0)
	for i, item := range []Displayable{
		pair.Snapshots(), pair.Traces(), pair.Profiles(), pair.Errors(), pair.ErrorProfiles(), pair.ErrorTable(), pair.Maps(), pair.Animate(),
		Spread(sol), SpreadTraces(sol), AnimateSpread(sol), Map("u", sol.Variance()), Map("u", sol.Coefficient(1)), Parameters(sol),
		Coefficients(sol, 0.3), CoefficientSizes(sol, 0.3), LargestTerms(sol, 0.3, 3), swept, table,
	} {
		if before, _, found := strings.Cut(item.HTML(), "<figure"); !found || !strings.Contains(before, "tolerance not reached") {
			t.Errorf("item %d has no warning above it", i)
		}
	}
	holds(t, pair.Traces().HTML(), "Wiener chaos: tolerance not reached")
	holds(t, string(Spread(sol).SVG()), `aria-label="⚠ tolerance not reached`)
}

func TestBadEditsAreRefused(t *testing.T) {
	sol, path := paperSolution(), noise.Sample(1, 3)
	edited := func(edit func(*sgks.Problem)) func() {
		return func() {
			p := sgks.TestProblem(1)
			edit(&p)
			Solve(p, sgks.PaperSettings())
		}
	}
	for words, f := range map[string]func(){
		"Nu is -1":                edited(func(p *sgks.Problem) { p.Nu = -1 }),
		"unstable":                edited(func(p *sgks.Problem) { p.Nu = 1 }),
		"a function panicked":     edited(func(p *sgks.Problem) { p.Initial = func(x float64) float64 { return []float64{}[int(x)] } }),
		"choose t from 0 to 3":    func() { Snapshots(sol, path, 1, 4) },
		"t = NaN":                 func() { CoefficientSizes(sol, math.NaN()) },
		"choose x from -10 to 10": func() { SpreadTraces(sol, 11) },
		"before T = 3":            func() { Snapshots(sol, noise.Sample(1, 2), 1) },
		"solution is nil":         func() { Spread((*sgks.Solution)(nil)) },
		"nil or empty":            func() { Map("", &sgks.Field{}) },
		"needs 2":                 func() { Fields("u", sol.Mean()).Errors() },
		"no term 61":              func() { Coefficients(sol, 1, 61) },
		"too many panels":         func() { Spread(sol, spaced(0, 3, 99)...) },
		"no test problem 5":       func() { PaperClaims(5) },
	} {
		refuses(t, words, f)
	}
}

func BenchmarkDraw(b *testing.B) {
	pair := Against(paperSolution(), noise.Sample(1, 3))
	for name, draw := range map[string]func() *Figure{"snapshots": func() *Figure { return pair.Snapshots() }, "maps": pair.Maps, "animation": pair.Animate} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				draw().HTML()
			}
		})
	}
}
