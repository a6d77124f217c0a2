//go:build unix

package labtest

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
)

// sliders names the cell with the sliders.
const sliders = "kh.Sliders"

// press sends a key to the control with the given label.
func (p page) press(label, key string) {
	p.t.Helper()
	p.do("lab.node('kh.Sliders').querySelector(`[aria-label='${%q}']`).focus()", label)
	must(p.t, chromedp.Do(p.tab, chromedp.KeyEvent(key)))
}

// shows waits for text in the output of the cell with the sliders.
func (p page) shows(text string) {
	p.t.Helper()
	p.until("lab.text(%q).includes(%q)", sliders, text)
}

func (p page) startSliders() {
	p.t.Helper()
	p.run(sliders)
	p.until("lab.node(%q).querySelector('input')?.checkVisibility() && lab.drawn(%q)", sliders, sliders)
}

func (p page) pressStop() {
	p.t.Helper()
	p.do("lab.node(%q).querySelector('button').click()", sliders)
	p.until("lab.idle()")
}

// testSliders moves the sliders of the shipped notebook, in which eta is 0.08 by now.
func testSliders(p page) {
	figure := func() string { return ask[string](p, "lab.node(%q).querySelector('img').src", sliders) }
	p.do("await lab.select(%q)", sliders)
	seen := []string{figure()}
	p.edit("sliders", "true")
	p.run(parameters)
	p.startSliders()
	if figure() != seen[0] {
		p.t.Error("the sliders start from another figure than Run All showed")
	}
	for _, move := range [][2]string{{"κ", "0.105"}, {"η", "0.084"}, {"ν", "0.021"}, {"σ", "1.05"}, {"seed", "2"}} {
		p.press(move[0], kb.ArrowRight)
		p.shows(move[0] + " = " + move[1])
		p.until("!lab.text(%q).includes('Redrawing')", sliders)
		if slices.Contains(seen, figure()) {
			p.t.Errorf("moving %s drew nothing new", move[0])
		}
		seen = append(seen, figure())
	}
	p.snapshot("live")

	p.press("ν", kb.Home)
	p.shows("ν = 0,")
	p.until("lab.node(%q).querySelector('[role=alert]') && !lab.drawn(%q)", sliders, sliders)
	p.snapshot("refused")
	p.do("new MutationObserver(() => lab.announced ||= /Redrawing for .*ν = 0.06,/.test(lab.text(%q))).observe(lab.node(%q), {childList: true, subtree: true})", sliders, sliders)
	p.press("ν", kb.End)
	p.shows("ν = 0.06,")
	p.until("lab.announced && lab.drawn(%q)", sliders)

	p.pressStop()
	p.shows("have stopped")
	p.shows("ν = 0.06,")
	p.snapshot("stopped")
}

// testSlidersGiveWay has the manual's sliders switched on, and in the way of Run All.
func testSlidersGiveWay(p page, s *server) {
	const last = "the last cell"
	path := p.addNotebook(s, "sliders", documented(p.t, "jupyterlab.md")[2], "%%\nfmt.Println(\""+last+"\")")
	p.edit("sliders", "true")
	p.runAll()
	mustContain(p.t, "the output after Run All", p.said(sliders), "gave way")
	p.snapshot("run-all")

	p.startSliders() // and once more while they are live
	old := ask[string](p, "lab.html(%q)", sliders)
	p.run(sliders)
	p.until("lab.node(%q).querySelector('input')?.checkVisibility() && lab.html(%q) !== %q", sliders, sliders, old)
	p.do("lab.node(%q).scrollIntoView({block: 'center'}); await new Promise(resume => setTimeout(resume, 500))", sliders)
	const track = "lab.node(%q).querySelector('[aria-label=seed]').getBoundingClientRect()"
	x, y := ask[int](p, "Math.floor("+track+".right) - 2", sliders), ask[int](p, "Math.floor("+track+".top) + 8", sliders)
	must(p.t, chromedp.Do(p.tab, chromedp.MouseClickXY(float64(x), float64(y))))
	p.shows("seed = 100:")
	p.pressStop()

	for way, stop := range map[string]func(){
		"an interrupt": func() { p.do("lab.start('notebook:interrupt-kernel')") },
		"another cell": func() { p.run(last) },
	} {
		p.startSliders()
		stop()
		p.until("lab.idle()")
		left := ask[string](p, "lab.html(%q)", sliders)
		if !strings.Contains(left, "<img") || strings.Contains(left, "<script") || len(ask[[]string](p, "lab.failures()")) > 0 {
			p.t.Errorf("after %s the cell holds %.500s", way, left)
		}
	}
	p.export()

	inst, err := jupyter.Find(p.t.Context())
	must(p.t, err)
	defer inst.Close()
	out, err := inst.Command(p.t.Context(), "nbconvert", "--execute", "--to", "html", "--stdout", filepath.Join(s.workspace, path)).Output()
	must(p.t, err)
	shown := ask[[]string](p.visit(string(out)), "[...document.querySelectorAll('.jp-RenderedHTML > *')].map(e => e.tagName)")
	if !slices.Equal(shown, []string{"FIGURE"}) {
		p.t.Errorf("with the sliders on, nbconvert shows %q and not just the figure", shown)
	}
}
