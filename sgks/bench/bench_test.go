package main

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

func TestDurationsKeepTwoDigits(t *testing.T) {
	for seconds, want := range map[float64]string{
		0: "–", 0.00361: "3.6 ms", 0.01: "10 ms", 0.0996: "0.10 s", 0.347: "0.35 s", 9.97: "10 s", 924: "920 s",
	} {
		if got := duration(seconds); got != want {
			t.Errorf("%g seconds show as %q, want %q", seconds, got, want)
		}
	}
}

func TestTableNamesWhatIsMissing(t *testing.T) {
	tb := newTable("Title", "a", "b", "c", "d", "e")
	tb.compare("quick", 1, "peer", 5)
	tb.compare("alone", 1, "peer", 0)
	tb.ok("peer", errors.New("no\nPython"))
	want := `## Title

| a | b | c | d | e |
| --- | --- | --- | --- | --- |
| quick | 1.0 s | peer | 5.0 s | 5.0 |
| alone | 1.0 s | peer | – | – |

Not measured: peer: no Python
`
	if got := tb.String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestWrongNamesListTheRightOnes(t *testing.T) {
	if _, err := choose("targets,pears"); err == nil || !strings.Contains(err.Error(), "peers") {
		t.Errorf("a wrong part gives %v", err)
	}
	if err := printJob(t.Context(), "?", ""); err == nil || !strings.Contains(err.Error(), "ensemble-2") {
		t.Errorf("a wrong job gives %v", err)
	}
}

func TestSmallJobsRun(t *testing.T) {
	if testing.Short() {
		t.Skip("solves for a second or two")
	}
	all := jobs()
	for _, g := range growths {
		if err := all[g.job(g.size)](t.Context()); err != nil {
			t.Errorf("%s: %v", g.job(g.size), err)
		}
	}
}

// The table comes from NumPy, so this also shows that both languages pose the same problem.
func TestPeriodicProblemMatchesItsReference(t *testing.T) {
	reference, err := readReference("peers/periodic.csv")
	if err != nil {
		t.Fatal(err)
	}
	solution, err := sgks.Solve(t.Context(), periodicProblem(), sgks.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if mean, variance := largestErrors(solution, reference); !(mean <= meanTarget && variance <= varianceTarget) {
		t.Errorf("the mean is off by %.1e and the variance by %.1e", mean, variance)
	}
}

// Without noise, some corners of the inputs need more modes than the rest, which must not spoil the interpolation.
func TestUncertainStudiesMatchTheirReference(t *testing.T) {
	reference, err := readStatistics("peers/uncertain.json")
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range studies {
		r, err := s.solve(t.Context(), sgks.Settings{Tolerance: 2e-3}, reference[s.name])
		if err != nil || !r.accurate() || !strings.Contains(r.Sizes, "terms") {
			t.Errorf("%s: %+v, %v", s.name, r, err)
		}
	}
}

func TestCellTimesAddUp(t *testing.T) {
	var c cell
	if err := json.Unmarshal([]byte(`{
		"metadata": {"execution": {"iopub.status.busy": "2026-01-01T00:00:01.000000Z", "iopub.status.idle": "2026-01-01T00:00:02.500000Z"}},
		"outputs": [{"data": {}}, {"text": ["seconds 0.25 0.125\n"]}]}`), &c); err != nil {
		t.Fatal(err)
	}
	if got, err := c.times(); err != nil || math.Abs(got[0]-1.125) > 1e-12 || got[3] != 1.5 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTurnsKeepTheQuickestRows(t *testing.T) {
	calls, failures := 0, 0
	best := inTurns(func() []result {
		calls++
		return []result{{Seconds: float64(calls)}, {Seconds: 1 / float64(calls)}}
	}, func() []result { failures++; return nil })
	if best[0][0].Seconds != 1 || best[0][1].Seconds != 1.0/turns || best[1] != nil || failures != 1 {
		t.Errorf("got %v, after %d failures", best, failures)
	}
}
