package kernelhelpers

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

const warningBox = `class="sgks-warning"`

// outOfReach is a quick solve that misses its tolerance.
func outOfReach(eta float64) (sgks.Problem, sgks.Settings) {
	p, s := sgks.TestProblem(3), sgks.PaperSettings()
	p.Eta, p.T, s.Tolerance = eta, 0.3, 1e-3
	return p, s
}

func TestACellHasOneWarningThatNamesItsCases(t *testing.T) {
	c := watchCell(t)
	for _, eta := range []float64{0, 0.02, 0.04} {
		Show(Spread(Solve(outOfReach(eta)), 0.3))
	}
	if n := strings.Count(c.page(), warningBox); n != 1 {
		t.Fatalf("the cell has %d warnings", n)
	}
	holds(t, c.blocks[0], warningBox, "For “η = 0”, “η = 0.02” and “η = 0.04”: ")
	if strings.Contains(c.blocks[0], "κ") || strings.Count(c.page(), reminder) != 2 {
		t.Errorf("want no word of what the cases share, and a reminder above the two later figures: %s", c.blocks[0])
	}
}

func TestAWarningNamesOnlyTheCaseThatFellShort(t *testing.T) {
	c := watchCell(t)
	p, s := outOfReach(0.05)
	Solve(p, s)
	s.Tolerance = 0.5
	Show(Spread(Solve(p, s), 0.3))
	holds(t, c.page(), "</strong> tolerance = 0.001: tolerance not reached")
	if strings.Contains(c.page(), "tolerance = 0.5") || strings.Contains(c.page(), reminder) {
		t.Errorf("the good solve is blamed: %.600s", c.page())
	}
}

func TestOneResultKeepsItsFirstName(t *testing.T) {
	c := watchCell(t)
	sol := Solve(outOfReach(0))
	Show(Fields("mean", sol.Mean()).And("variance", sol.Variance()).Snapshots(0.3), Parameters(sol, driftingSolution()))
	holds(t, c.blocks[0], "</strong> For “mean” and “variance”: tolerance not reached")
}

func TestOnlyTheMilderWarningsOfOneCauseAreFolded(t *testing.T) {
	const mild, worse, worst = "holds to t = 1.5, and reaches 9", "holds to t = 2e-3, and reaches 0.1", "holds to t = 2e-3, and reaches 0.4"
	page := warnings{{"a", mild}, {"b", worse}, {"<b>", worst}, {"c", mild}, {"d", "too coarse"}}.html()
	open, folded, _ := strings.Cut(page, "<details>")
	folded, after, _ := strings.Cut(folded, "</details>")
	holds(t, open, "&lt;b&gt;: "+worst)
	holds(t, folded, "milder numbers, for “a”, “b” and “c”</summary>", "b: "+worse+warningGap+"For “a” and “c”: "+mild)
	holds(t, after, "d: too coarse")
	holds(t, warnings{{"no dispersion", mild}, {"η = 0.05", worse}}.html(), "</strong> η = 0.05: "+worse+warningGap+"no dispersion: "+mild+"</div>")
}

// coarse is a result with a warning that no call has returned.
type coarse struct{ *sgks.Solution }

func (coarse) Warning() error { return errors.New("sgks: the grid is too coarse") }

func TestAWarningNeedsNoError(t *testing.T) {
	p, s := outOfReach(0)
	quiet, _ := sgks.Solve(t.Context(), p, s) // no helper sees the error
	for name, c := range map[string]struct {
		item  *Figure
		words string
	}{
		"solution":   {Quantiles(quiet, 0.3), "tolerance not reached"},
		"field":      {Fields("u", quiet.Mean()).Snapshots(0.3), "u: tolerance not reached"},
		"difference": {Fields("u", quiet.Mean()).And("0", Formula(quiet.Mean(), math.Min)).Differences(), "u: tolerance not reached"},
		"orders":     {SizesByOrder(quiet, 0.3), "tolerance not reached"},
		"any cause":  {Spread(coarse{driftingSolution()}, 1), "the grid is too coarse"},
	} {
		t.Run(name, func(t *testing.T) {
			cell := watchCell(t)
			Show(c.item)
			holds(t, cell.blocks[0], warningBox, c.words)
			holds(t, string(c.item.SVG()), "⚠ "+c.words)
			holds(t, c.item.String(), "Warning: "+c.words)
		})
	}
}

func TestABareNumberBringsItsWarning(t *testing.T) {
	p, s := outOfReach(0)
	quiet, _ := sgks.Solve(t.Context(), p, s)
	zero := Formula(quiet.Mean(), func(_, _ float64) float64 { return 0 })
	for name, use := range map[string]func(){
		"Must":     func() { Must(quiet, nil) },
		"Average":  func() { Average(quiet.Mean(), 0.3) },
		"Distance": func() { Distance(zero, quiet.Mean(), 0.3) },
	} {
		t.Run(name, func(t *testing.T) {
			cell := watchCell(t)
			use()
			holds(t, cell.page(), warningBox, "tolerance not reached")
		})
	}
	cell := watchCell(t)
	if Must[*sgks.Field](nil, nil); cell.page() != "" {
		t.Errorf("a nil result shows %s", cell.page())
	}
}

func TestWithoutUpdatesAWarningIsStillShown(t *testing.T) {
	var shown []string
	Connect(func(page string) { shown = append(shown, page) }, nil, nil)
	defer Connect(nil, nil, nil)
	Must(0, errShort)
	Must(0, errShort)
	Must(0, fmt.Errorf("%w: another", sgks.ErrAccuracy))
	if len(shown) != 2 || !strings.Contains(shown[1], "another") {
		t.Errorf("the cell shows %q", shown)
	}
}

func TestTheBarIsNeverFull(t *testing.T) {
	for fraction, want := range map[float64]string{0: "Probing", 0.9999: "Probing: 99% of all the work", 1: "Probing", 7: "Probing", math.NaN(): "Probing"} {
		if bar := barHTML(sgks.Progress{Stage: "probing", Fraction: fraction}, 3); !strings.Contains(bar, want+" (3 s)") || strings.Contains(bar, "100%") {
			t.Errorf("at %g the bar is %s", fraction, bar)
		}
	}
}
