//go:build unix

package labtest

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
)

// firstSolve names the first cell of the shipped notebook that solves and draws.
const firstSolve = "kh.Show"

func testEdit(p page) {
	before := ask[[]string](p, "lab.figures()")
	p.do("await lab.select(%q)", firstSolve)
	p.until("lab.drawn(%q)", firstSolve)
	p.snapshot("before")
	p.edit("eta", "0.08")
	p.runAll()
	after := ask[[]string](p, "lab.figures()")
	if len(before) < 3 || len(after) != len(before) {
		p.t.Fatalf("%d figures before the edit and %d after", len(before), len(after))
	}
	if after[0] == before[0] {
		p.t.Error("the first figure did not change with eta")
	}
	p.do("await lab.select(%q)", firstSolve)
	p.until("lab.drawn(%q)", firstSolve)
	p.snapshot("after")
}

// mustPlay fails unless the page's animation shows four different pictures.
func (p page) mustPlay() {
	p.t.Helper()
	const animation = `document.querySelector("img[alt^=Animation]")`
	p.until(animation + "?.naturalWidth")
	p.do(animation + ".scrollIntoView({block: 'center'})")
	// Only the animation is left to change: no scrolling, no blinking cursor.
	p.do("document.activeElement.blur(); await new Promise(resume => setTimeout(resume, 1000))")
	var seen [][]byte
	for deadline := time.Now().Add(20 * time.Second); len(seen) < 4; time.Sleep(100 * time.Millisecond) {
		picture, err := chromedp.Run(p.tab, chromedp.CaptureScreenshot())
		must(p.t, err)
		if !slices.ContainsFunc(seen, func(old []byte) bool { return bytes.Equal(old, picture) }) {
			seen = append(seen, picture)
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("the animation showed only %d pictures", len(seen))
		}
	}
	p.snapshot("playing")
}

func testAnimation(p page) {
	p.do("await lab.select('Animate')")
	p.mustPlay()
}

func testBadEdit(p page) {
	good := ask[string](p, "lab.value('nu')")
	rerun := func(nu string) string {
		p.edit("nu", nu)
		p.run(parameters)
		p.run(firstSolve)
		p.until("lab.idle()")
		return strings.TrimSpace(p.said(firstSolve))
	}
	said := rerun("-1")
	p.snapshot("message")
	if strings.Count(said, "Error: ") != 1 || strings.Count(said, "exit status") != 1 || !strings.Contains(said, "-1") || strings.Count(said, "\n") > 3 ||
		strings.Contains(said, "goroutine") || strings.Contains(said, ".go:") {
		p.t.Errorf("ν = −1 gave:\n%s", said)
	}
	if ask[int](p, "lab.drawn(%q)", firstSolve) > 0 {
		p.t.Error("the old figure stands beside the message")
	}
	if said := rerun(good); strings.Contains(said, "Error") {
		p.t.Errorf("after the repair the cell says %s", said)
	}
	p.until("lab.drawn(%q)", firstSolve)
}

func testTypo(p page, s *server) {
	const typo = "math.Sine"
	p.addNotebook(s, "typo", "func wave(x float64) float64 { return math.Cos(x) * math.Exp(x) }", "%%\nfmt.Println(wave(math.Sine(1)))")
	p.do("lab.start('notebook:run-all-cells')")
	p.until("lab.idle() && lab.text(%q).includes('undefined')", typo)
	p.snapshot("message")
	if said := p.said(typo); strings.Count(said, "undefined") != 1 || !strings.Contains(said, "undefined: math.Sine") {
		p.t.Errorf("the typo gave:\n%s", said)
	}
}

func testDark(p page) {
	p.do("await jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})")
	p.until("document.body.dataset.jpThemeLight === 'false' && !document.getElementById('jupyterlab-splash')")
	if found := ask[[]string](p, "lab.illegible()"); len(found) > 0 {
		p.t.Errorf("hard to read in the dark theme: %.100q", found)
	}
	p.do("await lab.select('Table('); lab.node('Table(').querySelector('table').scrollIntoView({block: 'center'})")
	p.snapshot("table")
}

// longCell takes an hour unless eta is 0, and then a few seconds.
const longCell = `%%
m := sgks.Sampling{Paths: 10_000_000}
s := sgks.Settings{Progress: func(sgks.Progress) { slow() }}
if eta == 0 { m.Paths = 64 }
kh.Show(kh.Spread(kh.Ensemble(sgks.TestProblem(3), s, m), 3))`

// slowCell holds a solve back for long enough to show its bar, on any machine.
const slowCell = `var slow = sync.OnceFunc(func() { time.Sleep(1500 * time.Millisecond) })`

func testInterrupt(p page, s *server) {
	const cell, bar = "kh.Ensemble", "lab.node(%q).querySelector('.sgks-progress')"
	p.addNotebook(s, "long", slowCell, longCell)
	p.do("lab.start('notebook:run-all-cells')")
	// The limit is for the solver. A machine that is busy with other tests gets three tries.
	for try := 1; ; try++ {
		p.until(bar+"?.innerText.includes('(3 s)')", cell)
		if outputs := ask[int](p, "lab.count(%q)", cell); outputs != 1 {
			p.t.Errorf("the bar takes %d outputs, and is not updated in place", outputs)
		}
		p.snapshot("bar")
		took := ask[int](p, "lab.interrupt()")
		if p.t.Logf("the interrupt took %d ms", took); took < 1000 {
			break
		} else if try == 3 {
			p.t.Fatal("no interrupt took effect within a second")
		}
		p.run(cell)
	}
	p.snapshot("interrupted")
	mustContain(p.t, "the interrupted cell", p.said(cell), "Interrupted.")
	if ask[bool](p, "Boolean("+bar+")", cell) {
		p.t.Error("the bar outlived the interrupt")
	}

	p.edit("eta", "0")
	p.run(parameters)
	p.run(cell)
	p.until(bar, cell)
	p.until("lab.idle() && lab.drawn(%q)", cell)
	if said := p.said(cell); strings.Contains(said, "Interrupted") || len(ask[[]string](p, "lab.failures()")) > 0 {
		p.t.Errorf("the next run says %s", said)
	}
	p.snapshot("clean")
	p.export()
}
