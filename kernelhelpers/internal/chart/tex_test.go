package chart

import (
	"slices"
	"strings"
	"testing"
)

func TestScriptsAndFractionsStandWhereTeXPutsThem(t *testing.T) {
	line, errs := setLine(`a $u_x^2 + \frac{1}{N}$ b`, 10)
	at := map[string]piece{}
	for _, p := range line.pieces {
		at[p.text] = p
	}
	u, x, two, one, n := at["u"], at["x"], at["2"], at["1"], at["N"]
	if errs != nil || u.at.Y != 0 || x.at.Y >= 0 || two.at.Y <= 0 || x.at.X <= u.at.X || x.face.Font.Size >= u.face.Font.Size ||
		one.at.Y <= 0 || n.at.Y >= 0 || at[""].points == nil || at[" b"].at.X <= n.at.X {
		t.Errorf("%v: %+v", errs, at)
	}
	if u.face.Font.Typeface != slantedTypeface || two.face.Font.Typeface != typeface {
		t.Error("want letters slanted, and digits upright")
	}
}

func TestEveryLabelTakesTeXOrSaysWhyNot(t *testing.T) {
	s := sheet(NewPanel(`$\xi$`, `$\sqrt{\langle \hat u^2 \rangle}$`, line(`$\eta = \sum_{i=1}^N 10^{-i}$`, 1, 2)),
		NewMap("$5 or $6", "t", `$\nosuch$`, []float64{0, 1}, []float64{0, 1}, [][]float64{{0, 1}, {2, 3}}))
	s.Title = `$\begin{pmatrix} a \end{pmatrix}$`
	svg := string(s.SVG())
	for text, want := range map[string]bool{`"ξ"`: true, `"η"`: true, `"⟨"`: true, `\xi`: false, `\eta`: false, `\sqrt`: false, "$5 or $6": true, `$\nosuch$`: true} {
		if strings.Contains(svg, text) != want {
			t.Errorf("want %s drawn: %t", text, want)
		}
	}
	if notes := s.Untypeset(); len(notes) != 2 || !strings.Contains(notes[0], "takes only") || !strings.Contains(notes[1], `unknown command \nosuch`) {
		t.Errorf("the notes are %q", notes)
	}
	if got := wrap(textStyle(10), "one $a + b$ two", 5); !slices.Equal(got, []string{"one", "$a + b$", "two"}) {
		t.Errorf("wrapped as %q", got)
	}
}

func TestAPanelKeepsTheLetterOfItsAuthor(t *testing.T) {
	s := sheet(NewPanel("x", "y", line("", 1, 2)), NewPanel("x", "y", line("", 1, 2)))
	s.Panels[0].Plot.Title.Text, s.Panels[1].Plot.Title.Text = "(a) mean", "spread"
	if svg := string(s.SVG()); !strings.Contains(svg, `"(a) mean"`) || !strings.Contains(svg, `"(b) spread"`) {
		t.Error("want each letter once")
	}
}
