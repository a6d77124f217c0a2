package kernelhelpers

import (
	"go/scanner"
	"go/token"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

func TestFigureIsAnImageThatAnUntrustedNotebookKeeps(t *testing.T) {
	text := `<script>"x"&`
	page := Plot(text, "y", Line(text, []int{1, 2}, []float64{3, 4})).Title("%s", text).Caption("%s", text).HTML()
	if !regexp.MustCompile(`<img src="data:image/svg\+xml;base64,[^"]+" alt="y against [^"<]+"`).MatchString(page) {
		t.Errorf("no image with a description in %.200q", page)
	}
	if tag := regexp.MustCompile(`<(svg|style|script)`).FindString(page + NewTable(text).Row(text).Caption("%s", text).HTML() + Note("%s", text).HTML()); tag != "" {
		t.Errorf("the output holds %s", tag)
	}
}

func TestFontHasEveryCharacterOfOurLabels(t *testing.T) {
	sources := map[string]string{"": `"⁻⁰⁹ₖ∇"`}
	for _, pattern := range []string{"*.go", "internal/numeral/*.go", "internal/chart/*.go", "../sgks/*.go", "../sgks/chaos/*.go"} {
		for _, file := range Must(filepath.Glob(pattern)) {
			if !strings.HasSuffix(file, "_test.go") {
				sources[file] = string(Must(os.ReadFile(file)))
			}
		}
	}
	for _, file := range Must(filepath.Glob("../notebooks/*.ipynb")) {
		for _, c := range Must(notebook.Read(file)).Cells {
			if c.Kind == notebook.Code {
				sources[file] += c.Source + "\n"
			}
		}
	}
	for file, source := range sources {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile(file, -1, len(source)), []byte(source), nil, 0)
		for _, kind, text := s.Scan(); kind != token.EOF; _, kind, text = s.Scan() {
			for _, r := range text {
				if kind == token.STRING && r > 127 && !chart.HasGlyph(r) {
					t.Errorf("%s: the font lacks %q", file, r)
				}
			}
		}
	}
}

func TestPercentSignsInText(t *testing.T) {
	holds(t, Note("90% of paths").HTML()+Note("5%% more").HTML()+Note("%d%% off", 3).HTML(), "90% of paths", "5% more", "3% off")
}

func TestNumbersInTextAreTypeset(t *testing.T) {
	got := Note("%.2g, %g, %+.1f, %g; %v, %.1e, %s", -5.31e-5, 2e30, -1.0, 0.25, -1e-5, 0.5, "1e-5").HTML()
	holds(t, got, "−5.3×10⁻⁵, 2×10³⁰, −1.0, 0.25; -1e-05, 5.0e-01, 1e-5")
}

func TestFigureSaysWhatItLeavesOut(t *testing.T) {
	f := Plot("x", "y", Line("", []int{1, 2, 3, 4}, []float64{1, math.NaN(), -1, 0})).LogY()
	holds(t, string(f.SVG()), "Not drawn: 1 value (NaN", "Not drawn: 2 values (zero")
}

func TestChangesToAPanelShow(t *testing.T) {
	f := Plot("x", "y", Func("", 0, 1, math.Sin))
	f.Panels()[0].X.Label.Text = "mine"
	f.Panels()[0].Y.Max = 40
	holds(t, string(f.SVG()), `aria-label="mine"`, `aria-label="40"`)
}

func TestConvergenceFitsTheOrder(t *testing.T) {
	s := Line("error", []float64{0.1, 0.2, 0.4, 0.8}, []float64{3e-4, 48e-4, 768e-4, 0})
	guide := s.Slope(4).data
	if y := guide.Y[0]; math.Abs(y/1.5e-4-1) > 1e-9 || math.Abs(guide.Y[len(guide.Y)-1]/y-256) > 1e-6 {
		t.Errorf("the guide is %v", guide.Y)
	}
	zeros := Line("", []int{1, 2}, []int{0, 0})
	holds(t, string(Convergence("h", "e", s.Fitted(), s.Slope(4), zeros.Fitted(), zeros.Slope(2)).SVG()), "error (slope 4.00)", "slope 4", "10⁻³")
}

func TestBadPlotsAndTablesAreRefused(t *testing.T) {
	s := Line("", []int{1}, []int{1})
	for words, f := range map[string]func(){
		"2 x values and 1 y":  func() { Line("a", []int{1, 2}, []int{1}) },
		"nothing to draw":     func() { Plot("x", "y") },
		"a < b":               func() { Func("", 1, math.NaN(), math.Sin) },
		"a function panicked": func() { Func("", 0, 9, func(x float64) float64 { return []float64{0}[int(x)] }) },
		"needs 1 of each":     func() { s.Band(nil, nil) },
		"no panel 1":          func() { Plot("x", "y", s).Panel(1) },
		"out of range":        func() { Plot("x", "y", s).Size(1e9, 3) },
		"figure is empty":     func() { Grid(2, nil) },
		"item 2 is nil":       func() { watchCell(t); Show(Note(""), (*Table)(nil)) },
		"has 1 cell":          func() { NewTable("a", "b").Row(1) },
		"cannot hold a []int": func() { NewTable("a").Row([]int{1}) },
		`column "b" has 1`:    func() { Tabulate([]string{"a", "b"}, []int{1, 2}, []int{1}) },
	} {
		refuses(t, words, f)
	}
}
