package kernelhelpers

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// savedAt returns the CSV file of an item at the times.
func savedAt[T Overlay | *sgks.Field | *sgks.Solution | *sgks.Moments](t *testing.T, item T, times ...float64) string {
	file := filepath.Join(t.TempDir(), "saved.csv")
	Save(file, item, Times(times...))
	return string(Must(os.ReadFile(file)))
}

func namesFrames(t *testing.T, at float64, texts map[string]string, want bool) {
	t.Helper()
	for name, text := range texts {
		if got := strings.Contains(imageData.ReplaceAllString(text, ""), "Frames"); got != want {
			t.Errorf("%s at t = %g names Frames: %t", name, at, got)
		}
	}
}

func TestAChaoticPathBetweenDistantFrames(t *testing.T) {
	p := sgks.Problem{Kappa: 1, Nu: 1, B: 100, T: 1e4, Initial: func(x float64) float64 {
		return math.Cos(2*math.Pi*x/100) * (1 + math.Sin(2*math.Pi*x/100))
	}}
	s := sgks.Settings{Points: 128, TimeStep: 0.25}
	coarse := SolvePath(p, s)
	s.Frames = 40000
	fine := SolvePath(p, s)
	views := func(u *sgks.Field, at float64) map[string]string {
		cell, o := watchCell(t), Fields("fine", fine).And("u", u)
		Average(u, at)
		return map[string]string{
			"Average": cell.page(), "Snapshots": o.Snapshots(at).HTML(), "Profiles": o.Profiles(0, at).HTML(),
			"ErrorProfiles": o.ErrorProfiles(at).HTML(), "ErrorTable": o.ErrorTable(at).Markdown(),
			"Profile": Plot("x", "u", Profile("u", u, at)).HTML(), "a field's file": savedAt(t, u, at), "an overlay's file": savedAt(t, o, at),
		}
	}
	const at = 5008
	namesFrames(t, at, views(coarse, at), true)
	namesFrames(t, at, views(fine, at), false)
	namesFrames(t, p.T/2, views(coarse, p.T/2), false)
	o := Fields("u", coarse)
	namesFrames(t, math.NaN(), map[string]string{"Snapshots": o.Snapshots().HTML(), "Maps": o.Maps().HTML(), "Animate": o.Animate().HTML(), "a file": savedAt(t, coarse)}, false)

	var gap float64
	for _, x := range spaced(0, p.B, 1000)[1:] {
		gap += math.Abs(coarse.At(x, at)-fine.At(x, at)) / 1000
	}
	if t.Logf("the gap is %g", gap); gap < 0.3 {
		t.Errorf("the two are only %g apart", gap)
	}
	cell := watchCell(t)
	isNear(t, "the distance", Distance(coarse, fine, at), gap, gap/50)
	holds(t, cell.page(), "t = 5008", "Frames")
	isNear(t, "the table's distance", Fields("fine", fine).And("u", coarse).ErrorTable(at).rows[0][1].number, gap, gap/50)
	holds(t, o.Snapshots(at, at+1).HTML(), "u: ", "t = 5009 too")
}

// The wave turns once from frame to frame, and so seems to stand still.
func TestEveryViewOfASolutionWarnsBetweenFrames(t *testing.T) {
	p := sgks.Problem{Eta: 1, Linear: true, B: 2 * math.Pi, T: 12 * math.Pi, Initial: math.Sin, Forcing: sgks.Uniform(0.1)}
	for _, c := range []struct {
		frames int
		at     float64
		warns  bool
	}{{6, 3, true}, {6, p.T / 2, false}, {1200, 3, false}} {
		watchCell(t)
		s, at := sgks.Settings{Frames: c.frames, Tolerance: 0.01}, c.at
		sol, m := Solve(p, s), Ensemble(p, s, sgks.Sampling{Paths: 32})
		texts := map[string]string{"a solution's file": savedAt(t, sol, at), "an ensemble's file": savedAt(t, m, at)}
		for name, item := range map[string]Displayable{
			"Spread": Spread(sol, at), "an ensemble's Spread": Spread(m, at), "Snapshots": Snapshots(sol, noise.Sample(1, p.T), at),
			"Quantiles": Quantiles(sol, at), "Densities": Densities(sol, 1, at), "Exceedances": Exceedances(sol, at, 0),
			"Covariances": Covariances(sol, at), "Statistics": Statistics(sol, 1, at), "Sensitivities": Sensitivities(sol, 1, at),
			"OverallSensitivities": OverallSensitivities(sol, at), "SensitivityTable": SensitivityTable(sol, at), "CoefficientSizes": CoefficientSizes(sol, at),
			"SizesByOrder": SizesByOrder(sol, at), "Coefficients": Coefficients(sol, at), "LargestTerms": LargestTerms(sol, at, 2),
		} {
			texts[name] = item.HTML()
		}
		if got := Against(sol, p.Sample(1)...).fields[0].Settings().Frames; got < c.frames {
			t.Errorf("the reference has %d frames, and the solution %d", got, c.frames)
		}
		if c.frames == 6 { // measured errors are known at no time in between
			texts["measured errors"] = Samples("a", Measure(sol, sgks.Measurement{Paths: 2})).Table(Claims{}, at).HTML()
		}
		namesFrames(t, at, texts, c.warns)
	}
}
