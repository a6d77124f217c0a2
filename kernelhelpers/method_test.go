package kernelhelpers

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// ring is a small periodic problem with this forcing.
func ring(f sgks.Forcing) sgks.Problem {
	return sgks.Problem{Kappa: 0.1, Nu: 0.1, B: 2 * math.Pi, T: 0.6, Initial: math.Sin, Forcing: f}
}

func wavyNoise() sgks.Forcing {
	return sgks.Profiles(func(x float64) float64 { return 0.5 * math.Cos(x) })
}

// everyView applies each helper that makes a figure or a table of a solution.
func everyView(sol *sgks.Solution) map[string]Displayable {
	p := sol.Problem()
	paths, T := p.Sample(1), p.T
	pair := Against(sol, paths...)
	views := map[string]Displayable{
		"Spread": Spread(sol), "SpreadTraces": SpreadTraces(sol), "AnimateSpread": AnimateSpread(sol),
		"Quantiles": Quantiles(sol, T), "Densities": Densities(sol, 1), "Exceedances": Exceedances(sol, T, 0.5),
		"Covariances": Covariances(sol, T), "Statistics": Statistics(sol, 1),
		"Sensitivities": Sensitivities(sol, 1, T), "OverallSensitivities": OverallSensitivities(sol, T),
		"CoefficientSizes": CoefficientSizes(sol, T), "SizesByOrder": SizesByOrder(sol, T),
		"Coefficients": Coefficients(sol, T), "LargestTerms": LargestTerms(sol, T, 3),
		"Parameters": Parameters(sol, sol), "Map": Map("mean", sol.Mean()),
		"DensitiesOf": DensitiesOf(sol, sgks.Energy(), T), "Graph": Graph(Must(sol.History(sgks.Energy()))),
		"Traces": pair.Traces(), "Errors": pair.Errors(), "ErrorTable": pair.ErrorTable(),
		"Measure": Samples("a", Measure(sol, sgks.Measurement{Paths: 3})).Errors(),
	}
	if len(paths) == 1 {
		views["Snapshots"] = Snapshots(sol, paths[0])
	}
	return views
}

var imageData = regexp.MustCompile(`base64,[^"]*`)

func TestEveryHelperTakesEveryFormOfSolution(t *testing.T) {
	for _, c := range []struct {
		words  string
		form   form
		noise  sgks.Forcing
		method sgks.Method
	}{
		{"Wiener chaos expansion of", expanded, wavyNoise(), sgks.Chaos},
		{"sample of", sampled, wavyNoise(), sgks.Sampled},
		{"exact averages of one solve", shifted, sgks.Uniform(0.5), sgks.Automatic},
		{"one solve, without noise", deterministic, sgks.Forcing{}, sgks.Automatic},
	} {
		t.Run(c.words, func(t *testing.T) {
			cell := watchCell(t)
			p, s := ring(c.noise), sgks.Settings{Method: c.method, Tolerance: 0.005}
			sol := Solve(p, s)
			if formOf(sol) != c.form {
				t.Fatalf("the solution has form %d", formOf(sol))
			}
			views := everyView(sol)
			figure, table := Sweep(p, s, "eta", 0, 0.1)
			views["Sweep"], views["Sweep's table"] = figure, table
			for name, view := range views {
				page := imageData.ReplaceAllString(view.HTML(), "")
				if !strings.Contains(page, methodLabel) || strings.Contains(page, "NaN") || strings.Contains(page, "Not drawn") {
					t.Errorf("%s lacks its method or some numbers: %s", name, page)
				}
				page = strings.ReplaceAll(page, "set Method to Chaos", "")
				if c.form != expanded && strings.Contains(strings.ToLower(page), "chaos") || sol.Paths() > 0 && strings.Contains(page, "Terms") {
					t.Errorf("%s speaks of an expansion: %s", name, page)
				}
			}
			holds(t, views["Spread"].HTML(), "Method: "+c.words)
			holds(t, figure.HTML(), "Method: "+c.words)
			if warned := strings.Contains(cell.page(), "is no expansion"); warned != (sol.Paths() > 0) {
				t.Errorf("measuring a solution of %d paths shows %q", sol.Paths(), cell.page())
			}
			if d := FinalDistance(sol, sol, sgks.Measurement{Paths: 2}); d != 0 {
				t.Errorf("the solution is %g from itself", d)
			}
			Save(filepath.Join(t.TempDir(), "u.npz"), sol)
		})
	}
}

func TestMethodsOfSeveralResultsAreToldInOneSentence(t *testing.T) {
	var each []remarks
	for _, words := range []string{"sample of 512 paths", "solved directly", "sample of 64 paths"} {
		each = append(each, remarks{parameters: []parameter{method(words, sgks.Settings{})}})
	}
	r := merged([]string{"a", "<b>", "c"}, each)
	if got, want := r.methods(), "Method: sample of 64 to 512 paths (a, c); solved directly (<b>)."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	holds(t, r.captionHTML(), "&lt;b&gt;")
}

func TestAFittedCoefficientBringsItsWarning(t *testing.T) {
	watchCell(t)
	p := ring(wavyNoise().Scale(4))
	p.T = 2
	sol := Solve(p, sgks.Settings{Method: sgks.Sampled, Tolerance: 0.005})
	if sol.Warning() != nil || sol.Coefficient(1).Warning() == nil {
		t.Fatalf("want a sound sample with a rough coefficient, got %v and %v", sol.Warning(), sol.Coefficient(1).Warning())
	}
	for _, view := range []Displayable{Coefficients(sol, p.T, 1), CoefficientSizes(sol, p.T), SizesByOrder(sol, p.T), LargestTerms(sol, p.T, 9)} {
		holds(t, view.HTML(), warningBox, "this coefficient is fitted")
	}
	if page := Spread(sol).HTML(); strings.Contains(page, warningBox) {
		t.Error("the moments are blamed too")
	}
}

func TestErrorsAreDrawnWhereTheyShow(t *testing.T) {
	watchCell(t)
	p := ring(wavyNoise())
	few := Ensemble(p, sgks.Settings{}, sgks.Sampling{Paths: 16})
	band := Spread(few, p.T).sheet.Panels[0].Series()[1]
	for i, e := range few.MeanError().Profile(p.T) {
		if math.Abs(band.High[i]-band.Low[i]-4*e) > 1e-12 || band.Label != errorBandLabel {
			t.Fatalf("the band %q is %g wide where the standard error is %g", band.Label, band.High[i]-band.Low[i], e)
		}
	}
	if n := len(Spread(Solve(p, sgks.Settings{Tolerance: 1e-4}), p.T).sheet.Panels[0].Series()); n != 1 {
		t.Errorf("an accurate solution has %d series", n)
	}
	p.T = 2
	figure, _ := Sweep(p, sgks.Settings{Truncation: chaos.TotalOrder(1, 1)}, "sigma", 0.01, 2)
	if lines := figure.sheet.Panels[0].Series(); lines[0].Low != nil || lines[1].Low == nil {
		t.Error("want a band about the first-order mean for the strong noise alone")
	}
}

func TestAFailedExpansionIsNotDrawn(t *testing.T) {
	watchCell(t)
	p, s := ring(sgks.Uniform(2)), sgks.Settings{Truncation: chaos.TotalOrder(1, 1), Tolerance: 1e-3}
	p.T = 3
	sol := Solve(p, s)
	last := lastSound(sol)
	exact := Solve(p, sgks.Settings{})
	if early, late := Distance(sol.Mean(), exact.Mean(), last), Distance(sol.Mean(), exact.Mean(), p.T); !(last > 0 && early < 0.05 && late > 0.1) {
		t.Fatalf("the mean errs by %g at t = %g, where it is last drawn, and by %g at T", early, last, late)
	}
	for _, f := range []*Figure{Spread(sol, last, p.T), Quantiles(sol, last, p.T), Densities(sol, 1, last, p.T)} {
		if f.sheet.Panels[0].Series() == nil || f.sheet.Panels[1].Series() != nil || !strings.Contains(f.about, "has failed") {
			t.Errorf("want only the first panel drawn: %s", f.about)
		}
	}
	if end := slices.Max(SpreadTraces(sol).sheet.Panels[0].Series()[0].X); end != last {
		t.Errorf("the trace ends at %g, not %g", end, last)
	}
	holds(t, AnimateSpread(sol).sheet.Notes[0], "has failed")
	holds(t, Statistics(sol, 1).HTML(), "has failed")
	for _, sigmas := range [][]float64{{0.01, 2}, {2}} {
		figure, table := Sweep(p, s, "sigma", sigmas...)
		if holds(t, table.HTML()+figure.HTML(), "left out. The expansion has failed"); len(figure.sheet.Panels[0].Series()) != len(sigmas)-1 {
			t.Errorf("the sweep over %g draws the failed mean", sigmas)
		}
	}
	pair := Against(sol, p.Sample(1)...)
	for _, view := range []Displayable{pair.Errors(), pair.Errors().Panel(0), pair.ErrorProfiles(), pair.ErrorTable(), Samples("a", Measure(sol, sgks.Measurement{Paths: 3})).Errors()} {
		holds(t, view.HTML(), warningBox, "tolerance not reached")
	}
}

func TestAnInterruptReachesTheSolveOfARealization(t *testing.T) {
	watchCell(t)
	sol := Solve(ring(wavyNoise()), sgks.Settings{Method: sgks.Sampled, Tolerance: 0.01})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, use := range map[string]func(){
		"Realize":       func() { Realize(sol, sol.Problem().Sample(1)...) },
		"FinalDistance": func() { FinalDistance(sol, sol, sgks.Measurement{Paths: 1 << 20}) },
		"Densities":     func() { Densities(sol, 1) },
	} {
		if err := try(ctx, use); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}
