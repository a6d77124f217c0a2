//go:build unix

package labtest

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	kh "example.com/sgksnb/kernelhelpers"
)

// mathJax is where Debian's libjs-mathjax puts the program that an exported page loads from the network.
const mathJax = "/usr/share/javascript/mathjax/MathJax.js"

// click clicks, with the mouse, on the element of the selector that has the text.
func (p page) click(selector, text string) {
	p.t.Helper()
	const element, middle = "lab.find(%q, %q)", "(box => Math.round(box.%s + box.%s/2))"
	p.until(element, selector, text)
	x := ask[int](p, fmt.Sprintf(middle, "x", "width")+"("+element+".getBoundingClientRect())", selector, text)
	y := ask[int](p, fmt.Sprintf(middle, "y", "height")+"("+element+".getBoundingClientRect())", selector, text)
	must(p.t, chromedp.Do(p.tab, chromedp.MouseEvent("mouseMoved", float64(x), float64(y)), chromedp.MouseClickXY(float64(x), float64(y))))
}

// exportByMenu returns the file of File ▸ Save and Export Notebook As ▸ HTML, with the dialog left as it opens.
func (p page) exportByMenu() string {
	p.t.Helper()
	p.do("lab.download = undefined")
	p.click(".lm-MenuBar-itemLabel", "File")
	p.click(".lm-Menu-itemLabel", "Save and Export Notebook As")
	p.click(".lm-Menu-itemLabel", "HTML")
	p.until("lab.download || document.querySelector('.jp-Dialog input')?.checked") // older servers cannot sanitize, and do not ask
	if !ask[bool](p, "Boolean(lab.download)") {
		p.click(".jp-Dialog button", "Ok")
		p.until("lab.download")
	}
	return ask[string](p, "lab.download")
}

// export opens JupyterLab's own HTML export, which must hold every figure and no trace of a running cell.
func (p page) export() page {
	p.t.Helper()
	figures := len(ask[[]string](p, "lab.figures()"))
	exported := p.visit(p.exportByMenu())
	drawn := ask[int](exported, "[...document.querySelectorAll('.jp-OutputArea img')].filter(img => img.naturalWidth > 0).length")
	if drawn != figures || drawn == 0 {
		p.t.Errorf("the export draws %d of %d figures", drawn, figures)
	}
	if left := ask[[]string](exported, "[...document.querySelectorAll('.jp-OutputArea :is(.sgks-progress, script, input)')].map(e => e.outerHTML)"); len(left) > 0 {
		p.t.Errorf("the export holds %.300q", left)
	}
	return exported
}

func testExport(p page) {
	const tables = "document.querySelectorAll('.jp-OutputArea table').length"
	want := ask[int](p, "lab.tables()")
	exported := p.export()
	if got := ask[int](exported, tables); got != want || got == 0 {
		p.t.Errorf("the export has %d of %d tables", got, want)
	}
	if !ask[bool](exported, "[...document.querySelectorAll('.jp-InputArea .kd')].some(e => e.textContent === 'func')") {
		p.t.Error("the export does not colour Go")
	}
	mustKeepTheProse(exported)
	exported.snapshot("top")
	exported.mustPlay()
}

// mustKeepTheProse checks the headings, the links and the formulas of an export.
func mustKeepTheProse(exported page) {
	const prose = "[...document.querySelectorAll('.jp-RenderedMarkdown')].map(e => e.innerText).join()"
	if !ask[bool](exported, "Boolean(document.querySelector('.jp-RenderedMarkdown h2') && document.querySelector('a[href^=\"https://arxiv\"]'))") ||
		ask[bool](exported, "/<\\/?(h\\d|p|img)\\b|base64/.test(document.body.innerText)") {
		exported.t.Errorf("the export has lost its headings or links, or shows tags: %.500s", ask[string](exported, prose))
	}
	exported.t.Run("formulas", func(t *testing.T) {
		if _, err := os.Stat(mathJax); err != nil {
			t.Skipf("there is no local MathJax: %v", err)
		}
		p := exported.in(t)
		p.until("document.querySelector('.MJXc-display') && !document.querySelector('.MathJax_Preview:not(:empty)') && !MathJax.Hub.queue.running")
		if text := ask[string](p, prose); ask[bool](p, "/[$\\\\]/.test(%q) || Boolean(document.querySelector('.mjx-merror, .mjx-noError'))", text) {
			t.Errorf("some TeX is not typeset: %.1500s", text)
		}
	})
}

// testSavedExport exports a notebook that holds its outputs, which needs no kernel.
func testSavedExport(p page, s *server) {
	const active = `<script>window.ran = true</script><img src="none" onerror="window.ran = true">` +
		`<a href="javascript:void 0">a</a><a href=" DATA:text/html,b">b</a><iframe srcdoc="c"></iframe>`
	text, _ := json.Marshal("## A heading\n\n[The paper](https://arxiv.org/abs/1910.03022) has $a < b$ and\n\n$$u_t = -u u_x + \\sigma \\dot W.$$")
	line := kh.Plot("x", "y", kh.Line("", []int{0, 1}, []int{0, 1}))
	shown, _ := json.Marshal(kh.Grid(2, line, line).HTML() + kh.NewTable("a").Row(1).HTML())
	scripted, _ := json.Marshal(active)
	must(p.t, os.WriteFile(filepath.Join(s.workspace, "saved.ipynb"), fmt.Appendf(nil, `{"nbformat": 4, "nbformat_minor": 4,
		"metadata": {"kernelspec": {"name": "gonb", "display_name": "Go (gonb)", "language": "go"}}, "cells": [
		{"cell_type": "markdown", "metadata": {}, "source": %s},
		{"cell_type": "code", "metadata": {}, "execution_count": 1, "source": "", "outputs": [
			{"output_type": "display_data", "metadata": {}, "data": {"text/html": %s}},
			{"output_type": "display_data", "metadata": {}, "data": {"text/html": %s}}]}]}`, text, shown, scripted), 0o644))
	p.do("await lab.open('saved.ipynb')")
	exported := p.visit(p.exportByMenu())
	mustKeepTheProse(exported)
	if !ask[bool](exported, "document.querySelector('figure picture img')?.naturalWidth > 0 && Boolean(document.querySelector('figure th'))") {
		p.t.Error("the export lacks the figure or the table")
	}
	if ask[bool](exported, "Boolean(window.ran || document.querySelector('.jp-OutputArea :is(script, iframe, [onerror], a[href])'))") {
		p.t.Errorf("the export is not sanitized: %.600s", ask[string](exported, "[...document.querySelectorAll('.jp-RenderedHTML')].at(-1).innerHTML"))
	}
}
