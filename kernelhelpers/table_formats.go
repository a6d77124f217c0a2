package kernelhelpers

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/sgksnb/kernelhelpers/internal/latex"
	"example.com/sgksnb/kernelhelpers/internal/numeral"
)

// shown returns the header and the rows as a reader sees them, with each text escaped and one notation to a column.
func (t *Table) shown(escape func(string) string) [][]string {
	lines := [][]string{apply(t.header, escape)}
	notations := make([]numeral.Notation, len(t.header))
	for j := range notations {
		var reals []float64
		for _, row := range t.rows {
			if row[j].kind == realCell {
				reals = append(reals, row[j].number)
			}
		}
		notations[j] = numeral.Common(reals)
	}
	for i, row := range t.rows {
		line := make([]string, len(row))
		for j, c := range row {
			if t.unlike {
				notations[j] = numeral.Common([]float64{c.number, 1})
			}
			line[j] = escape(c.rounded(notations[j], t.digits))
		}
		if i > 0 && slices.Equal(row[:t.grouped], t.rows[i-1][:t.grouped]) {
			clear(line[:t.grouped])
		}
		lines = append(lines, line)
	}
	return lines
}

// alignment returns right for each column of numbers and left for the others.
func (t *Table) alignment(left, right string) []string {
	sides := make([]string, len(t.header))
	for j := range sides {
		if sides[j] = left; t.numeric(j) {
			sides[j] = right
		}
	}
	return sides
}

// HTML returns the warnings, the table and its caption. The table takes its colours from the page.
func (t *Table) HTML() string { return t.warnings.html() + t.bodyHTML() }

func (t *Table) bodyHTML() string {
	var b strings.Builder
	b.WriteString(`<figure class="sgks-table" style="margin:8px 0"><div style="max-width:100%;overflow:auto"><table style="border-collapse:collapse;margin:0">`)
	styles := t.alignment("text-align:left", "text-align:right")
	for i, line := range t.shown(html.EscapeString) {
		start, tag, rule, end := "<tr>", "td", "", "</tr>"
		if i == 0 {
			start, tag, rule, end = "<thead><tr>", "th", ";border-bottom:1px solid #888", "</tr></thead><tbody>"
		}
		b.WriteString(start)
		for j, text := range line {
			if i > 0 && t.rows[i-1][j].kind != textCell {
				text = `<span style="white-space:nowrap">` + text + "</span>"
			}
			fmt.Fprintf(&b, `<%s style="%s;padding:3px 10px%s">%s</%[1]s>`, tag, styles[j], rule, text)
		}
		b.WriteString(end)
	}
	return b.String() + "</tbody></table></div>" + t.captionHTML() + "</figure>"
}

func escapeMarkdown(s string) string {
	var b strings.Builder
	for _, r := range oneLine(s) {
		if strings.ContainsRune("\\|*_`[]<>&$~#", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

// Markdown returns the warnings, the table in GitHub's dialect, and its caption.
func (t *Table) Markdown() string {
	var b strings.Builder
	for _, w := range t.warnings {
		b.WriteString("> **Warning:** " + escapeMarkdown(w.String()) + "\n\n")
	}
	lines, sides := t.shown(escapeMarkdown), t.alignment("-", ":")
	widths := make([]int, len(t.header))
	for _, line := range lines {
		for j, text := range line {
			widths[j] = max(widths[j], 3, utf8.RuneCountInString(text))
		}
	}
	for i, line := range lines {
		for j, text := range line {
			if sides[j] == ":" {
				fmt.Fprintf(&b, "| %*s ", widths[j], text)
			} else {
				fmt.Fprintf(&b, "| %-*s ", widths[j], text)
			}
		}
		b.WriteString("|\n")
		if i == 0 {
			for j, side := range sides {
				b.WriteString("| " + strings.Repeat("-", widths[j]-1) + side + " ")
			}
			b.WriteString("|\n")
		}
	}
	if caption := t.fullCaption(); caption != "" {
		b.WriteString("\n" + escapeMarkdown(caption) + "\n")
	}
	return b.String()
}

// fullCaption is the caption, and then the line on the problems and the methods.
func (t *Table) fullCaption() string { return strings.TrimSpace(t.caption + " " + t.source()) }

// String returns the table as Markdown.
func (t *Table) String() string { return t.Markdown() }

// LaTeX returns a table environment that needs no package. Greek letters, mathematical signs and scripts become formulas.
// A character that LaTeX lacks prints as its number, such as [U+4E2D].
func (t *Table) LaTeX() string {
	var b strings.Builder
	b.WriteString("\\begin{table}\n\\centering\n")
	if caption := t.fullCaption(); caption != "" {
		b.WriteString("\\caption{" + latex.Escape(caption) + "}\n")
	}
	for _, w := range t.warnings {
		b.WriteString("\\textbf{Warning:} " + latex.Escape(w.String()) + "\\par\\medskip\n")
	}
	b.WriteString("\\begin{tabular}{" + strings.Join(t.alignment("l", "r"), "") + "}\n\\hline\n")
	for i, line := range t.shown(latex.Escape) {
		b.WriteString(strings.Join(line, " & ") + " \\\\\n")
		if i == 0 {
			b.WriteString("\\hline\n")
		}
	}
	return b.String() + "\\hline\n\\end{tabular}\n\\end{table}\n"
}
