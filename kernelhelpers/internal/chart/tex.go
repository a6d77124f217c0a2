package chart

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// inDollars matches TeX in a label. Neither sign has a space on its inner side, so that "$5 or $6" is text.
var inDollars = regexp.MustCompile(`\$[^\s$]([^$\n]*[^\s$\\])?\$`)

// formulas returns where each formula of a text starts and ends.
func formulas(s string) (places [][]int) {
	for _, at := range inDollars.FindAllStringIndex(s, -1) {
		if price := at[1] < len(s) && '0' <= s[at[1]] && s[at[1]] <= '9'; !price {
			places = append(places, at)
		}
	}
	return places
}

// words splits a text at the spaces outside its formulas.
func words(s string) []string {
	const tie = "\x00"
	for _, at := range formulas(s) {
		s = s[:at[0]] + strings.ReplaceAll(s[at[0]:at[1]], " ", tie) + s[at[1]:]
	}
	list := strings.Fields(s)
	for i, word := range list {
		list[i] = strings.ReplaceAll(word, tie, " ")
	}
	return list
}

// setLine lays out one line of text. A formula that cannot be set stays as it was typed, and gives an error.
func setLine(s string, size vg.Length) (line box, errs []error) {
	done := 0
	for _, at := range formulas(s) {
		formula, err := setFormula(s[at[0]+1:at[1]-1], size)
		if err != nil {
			errs = append(errs, fmt.Errorf("%s (%w)", s[at[0]:at[1]], err))
			continue
		}
		line.append(setText(s[done:at[0]], typeface, size), 0)
		line.append(formula, 0)
		done = at[1]
	}
	line.append(setText(s[done:], typeface, size), 0)
	return line, errs
}

// Untypeset returns a note for each formula in the titles, labels and legends that is drawn as it was typed.
func (s Sheet) Untypeset() (notes []string) {
	texts := []string{s.Title}
	for _, p := range s.Panels {
		texts = slices.Concat(texts, p.names, []string{p.Plot.Title.Text, p.Plot.X.Label.Text, p.Plot.Y.Label.Text})
		if p.bar != nil {
			texts = append(texts, p.bar.Y.Label.Text)
		}
		for _, series := range p.legend() {
			texts = append(texts, series.Label)
		}
	}
	for _, t := range slices.DeleteFunc(texts, func(t string) bool { return formulas(t) == nil }) {
		_, errs := setLine(t, 10)
		for _, err := range errs {
			if note := "Not typeset: " + err.Error() + "."; !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

// withTeX is gonum's plain text, with formulas. gonum's own text.Latex sets no scripts.
type withTeX struct{ text.Plain }

// Box implements text.Handler.
func (h withTeX) Box(s string, f font.Font) (width, height, depth vg.Length) {
	width, height, depth = h.Plain.Box(s, f)
	if formulas(s) == nil {
		return width, height, depth
	}
	line, _ := setLine(s, f.Size)
	return line.width, max(height, line.height), max(depth, line.depth)
}

// Draw implements text.Handler. Its baselines are those of plain text.
func (h withTeX) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	if formulas(s) == nil {
		h.Plain.Draw(c, s, style, at)
		return
	}
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	if style.Rotation != 0 {
		c.Rotate(style.Rotation)
	}
	lines := h.Lines(s)
	bottom := style.Height(s)*vg.Length(style.YAlign) - style.FontExtents().Ascent
	for i, text := range lines {
		line, _ := setLine(text, style.Font.Size)
		line.draw(c, vg.Point{X: vg.Length(style.XAlign) * line.width, Y: bottom + vg.Length(len(lines)-i)*style.Font.Size})
	}
}
