package kernelhelpers

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func TestOnlyThePapersProblemGetsItsFiguresAndClaims(t *testing.T) {
	watchCell(t)
	for name, edit := range map[string]func(*sgks.Problem){
		"":      func(*sgks.Problem) {},
		"T":     func(p *sgks.Problem) { p.T = 0.3 },
		"kappa": func(p *sgks.Problem) { p.Kappa = 0.11 },
		"start": func(p *sgks.Problem) { p.Initial = func(x float64) float64 { return math.Cos(math.Pi * x / 20) } },
	} {
		p := sgks.TestProblem(3)
		edit(&p)
		sol := Solve(p, sgks.PaperSettings())
		errs := Samples("a", Measure(sol, sgks.Measurement{Paths: 2}))
		captioned := strings.HasPrefix(Spread(sol).Caption("u").InPaper(11).caption, "The paper's figure 11. u")
		claimed := strings.Contains(errs.Table(PaperClaims(3)).String(), "Claimed")
		if captioned != (name == "") || claimed != (name == "") {
			t.Errorf("after an edit of %q: captioned %t, claimed %t", name, captioned, claimed)
		}
		if Spread(sol).InPaper(10).caption != "" || !strings.Contains(errs.Table(Claims{Slope: "mine"}).String(), "mine") {
			t.Errorf("after an edit of %q, another figure's number is given, or the user's claim is not", name)
		}
	}
	refuses(t, "no figure 17", func() { Bars("y", []string{"a"}, []int{1}).InPaper(17) })
}

func TestAnAcknowledgedWarningMovesToTheMetadata(t *testing.T) {
	watchCell(t)
	const words = "tolerance not reached"
	field, dir := Solve(outOfReach(0)).Mean(), t.TempDir()
	_, before := Map("u", field).standalone().Size()
	f := Map("u", field).Acknowledge(words)
	if _, after := f.standalone().Size(); after >= before || len(f.standalone().Warnings) > 0 || strings.Contains(f.HTML(), warningBox) {
		t.Errorf("the figure is %g high, and was %g", after, before)
	}
	for _, extension := range []string{".pdf", ".png", ".svg", ".gif", ".html", ".csv"} {
		file := filepath.Join(dir, "map"+extension)
		Save(file, f)
		holds(t, string(Must(os.ReadFile(file))), "Warning: "+words, "acknowledged = "+words)
	}
	other := Map("u", Solve(ring(wavyNoise()), sgks.Settings{Scheme: sgks.FiniteDifference, Tolerance: 1e-6, Truncation: sgks.PaperSettings().Truncation}).Mean())
	if len(Map("u", field).Acknowledge("another cause").standalone().Warnings) != 1 || len(Grid(2, f, other).standalone().Warnings) != 1 {
		t.Error("want every warning drawn that has not been acknowledged")
	}
	refuses(t, "quote some words", func() { f.Acknowledge(" ") })
	t.Run("pdfinfo", func(t *testing.T) {
		if _, err := exec.LookPath("pdfinfo"); err != nil {
			t.Skip(err)
		}
		out := string(Must(exec.Command("pdfinfo", "-enc", "UTF-8", filepath.Join(dir, "map.pdf")).CombinedOutput()))
		if holds(t, out, "Subject:", "Warning: "+words); strings.Contains(out, "Error") {
			t.Error(out)
		}
	})
}

func TestMustAndSaveStartNoSolve(t *testing.T) {
	cell := watchCell(t)
	var calls atomic.Int64 // every solve reads the initial state many times
	p := sgks.Problem{Kappa: 1, Nu: 1, B: 22, T: 20, Initial: func(x float64) float64 {
		calls.Add(1)
		return math.Sin(2 * math.Pi * x / 22)
	}}
	file := filepath.Join(t.TempDir(), "u.csv")
	for _, s := range []sgks.Settings{{Points: 10, TimeStep: 0.125}, {Points: 12}} {
		u, err := sgks.SolvePath(t.Context(), p, s)
		calls.Store(0)
		Must(Must(u, err).History(sgks.Energy()))
		if Save(file, u); calls.Load() > int64(2*len(u.X())) { // the file records it at those points
			t.Errorf("%+v: %d calls of Initial", s, calls.Load())
		}
		if err != nil {
			continue
		}
		holds(t, string(Must(os.ReadFile(file))), "resolution_check = not made")
		if Show(Map("u", u)); calls.Load() <= int64(2*len(u.X())) {
			t.Errorf("%+v: the figure has not checked the resolution", s)
		}
		Save(file, u)
		holds(t, string(Must(os.ReadFile(file))), "Warning: ", "coarse")
		holds(t, cell.page(), "coarse")
	}
}

// Without a tolerance a solve returns no error, however coarse it is.
func TestMustLosesNoWarning(t *testing.T) {
	p := sgks.Problem{Kappa: 1, Nu: 1, B: 22, T: 20, Forcing: sgks.Uniform(0.01), Initial: func(x float64) float64 { return math.Sin(2 * math.Pi * x / 22) }}
	ctx, paths := t.Context(), p.Sample(1)
	short, paper := outOfReach(0.013)
	dropped, _ := sgks.Solve(ctx, short, paper)
	for _, c := range []struct {
		says string
		use  func()
	}{
		{"too coarse", func() {
			Must(sgks.Ensemble(ctx, p, sgks.Settings{Points: 10, TimeStep: 0.1}, sgks.Sampling{Paths: 32}))
		}},
		{"too coarse", func() {
			Must(sgks.Solve(ctx, p, sgks.Settings{Points: 10, TimeStep: 0.1, Truncation: chaos.TotalOrder(2, 1)}))
		}},
		{"tolerance not reached", func() { Must(dropped.Realize(short.Sample(1)...)) }},
		{"tolerance not reached", func() { Must(dropped.History(sgks.Energy())) }},
		{"tolerance not reached", func() { Must(dropped.Measure(ctx, sgks.Measurement{Paths: 2})) }},
		{"nothing has checked the resolution of 10 points", func() { Must(sgks.SolvePath(ctx, p, sgks.Settings{Points: 10, TimeStep: 0.05}, paths...)) }},
	} {
		cell := watchCell(t)
		c.use()
		holds(t, cell.page(), warningBox, c.says)
	}
	cell := watchCell(t)
	u := Must(sgks.SolvePath(ctx, p, sgks.Settings{Points: 64, TimeStep: 0.05}, paths...))
	Show(Map("u", u))
	Must(u.History(sgks.Energy()))
	Must(sgks.SolvePath(ctx, p, sgks.Settings{}, paths...))
	if Must(sgks.LyapunovSpectrum(ctx, p, sgks.Settings{}, 1, paths...)); strings.Contains(cell.page(), warningBox) {
		t.Errorf("sound results are left with a warning: %.400s", cell.page())
	}
}

func TestAMethodKeepsItsColour(t *testing.T) {
	watchCell(t)
	line := func(label string) Series { return Line(label, []int{1, 2}, []int{3, 4}) }
	got := Plot("x", "y", line("adaptive"), line("mine"), line("paper, cut path"), line("paper, full path"), line("yours")).panels()[0].Series()
	for i, want := range [][2]int{{2, 0}, {0, 0}, {1, 0}, {1, 1}, {3, 0}} {
		if s := got[i]; [2]int{s.Style, s.Variant} != want {
			t.Errorf("%q has the style %d and the variant %d, want %d", s.Label, s.Style, s.Variant, want)
		}
	}
	p, paper := outOfReach(0)
	for want, s := range map[int]sgks.Settings{1: paper, 2: {}} {
		pair := Against(Solve(p, s), noise.Sample(1, p.T))
		if a, b := pair.Snapshots().panels()[0].Series()[1].Style, pair.Errors().panels()[0].Series()[0].Style; a != want || b != want {
			t.Errorf("the realization has the style %d and its error %d, want %d", a, b, want)
		}
	}
}
