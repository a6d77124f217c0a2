package mathml

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// layout is how an environment sets its rows.
type layout struct {
	style       string // the table's class
	align       string // one of l, c, r per column, repeated; centred if empty
	left, right string // delimiters
	display     bool
}

var environments = map[string]layout{
	"aligned":     {style: "aligned", align: "rl", display: true},
	"align":       {style: "aligned", align: "rl", display: true},
	"split":       {style: "aligned", align: "rl", display: true},
	"eqnarray":    {style: "matrix", align: "rcl", display: true},
	"gathered":    {style: "gathered", display: true},
	"gather":      {style: "gathered", display: true},
	"multline":    {style: "gathered", display: true},
	"equation":    {style: "gathered", display: true},
	"cases":       {style: "cases", align: "l", left: "{"},
	"dcases":      {style: "cases", align: "l", left: "{", display: true},
	"array":       {style: "matrix"},
	"matrix":      {style: "matrix"},
	"smallmatrix": {style: "matrix small"},
	"pmatrix":     {style: "matrix", left: "(", right: ")"},
	"bmatrix":     {style: "matrix", left: "[", right: "]"},
	"Bmatrix":     {style: "matrix", left: "{", right: "}"},
	"vmatrix":     {style: "matrix", left: "|", right: "|"},
	"Vmatrix":     {style: "matrix", left: "‖", right: "‖"},
}

// tableRow is one line of an environment.
type tableRow struct {
	cells [][]atom
	tag   string
	ruled bool // \hline stands above it
}

var rowSpacing = regexp.MustCompile(`^\[[-\d. ]+[a-z]{2}\]`)

// rows reads cells separated by & and rows separated by \\.
func (p *parser) rows() []tableRow {
	outer := p.tag
	var rows []tableRow
	for more := true; more; {
		p.tag = ""
		r := tableRow{ruled: p.accept(`\hline`)}
		r.cells = append(r.cells, p.list(""))
		for p.accept("&") {
			r.cells = append(r.cells, p.list(""))
		}
		r.tag = p.tag
		if more = p.accept(`\\`); more {
			p.rest = p.rest[len(rowSpacing.FindString(p.rest)):]
		}
		if more || len(r.cells) > 1 || len(r.cells[0]) > 0 || r.tag != "" || r.ruled {
			rows = append(rows, r)
		}
	}
	p.tag = outer
	return rows
}

// bareLayout names the environment for several rows or columns that stand in none.
func bareLayout(rows []tableRow) string {
	if slices.ContainsFunc(rows, func(r tableRow) bool { return len(r.cells) > 1 }) {
		fail("misplaced &")
	}
	return "gathered"
}

// environment reads from after \begin{name} to after \end{name}.
func (p *parser) environment(name string) atom {
	l, ok := environments[strings.TrimSuffix(name, "*")]
	if !ok {
		fail(fmt.Sprintf("unknown environment %.40s", name))
	}
	if name == "array" {
		if l.align = strings.Join(strings.Fields(p.raw()), ""); strings.Trim(l.align, "lcr|") != "" {
			fail("the columns of an array are l, c, r and |")
		}
	}
	rows := p.rows()
	p.expect(`\end`)
	if end := p.raw(); end != name {
		fail(fmt.Sprintf(`\begin{%s} ends with \end{%.40s}`, name, end))
	}
	if len(rows) == 1 && rows[0].tag != "" {
		p.tag, rows[0].tag = rows[0].tag, ""
	}
	return p.table(rows, l)
}

// columns returns the classes of the columns that an alignment such as "l|cr" describes.
func columns(align string) []string {
	var classes []string
	for _, r := range align {
		if r != '|' {
			classes = append(classes, "align-"+string(r))
		} else if len(classes) > 0 {
			classes[len(classes)-1] += " bar"
		}
	}
	if classes == nil {
		return []string{"align-c"}
	}
	return classes
}

func (p *parser) table(rows []tableRow, l layout) atom {
	classes := columns(l.align)
	width := 0
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	var markup strings.Builder
	fmt.Fprintf(&markup, `<mtable class="%s" displaystyle="%t">`, l.style, l.display)
	for _, r := range rows {
		if r.ruled {
			markup.WriteString(`<mtr class="ruled">`)
		} else {
			markup.WriteString("<mtr>")
		}
		for i, cell := range r.cells {
			if l.style == "aligned" && i%2 == 1 { // so that a leading = or + has something on its left
				cell = append([]atom{{markup: element("mrow", "")}}, cell...)
			}
			fmt.Fprintf(&markup, `<mtd class="%s">%s</mtd>`, classes[i%len(classes)], element("mrow", row(cell)))
		}
		if r.tag != "" {
			markup.WriteString(strings.Repeat("<mtd></mtd>", width-len(r.cells)) + `<mtd class="row-tag">` + r.tag + "</mtd>")
		}
		markup.WriteString("</mtr>")
	}
	markup.WriteString("</mtable>")
	if l.left != "" {
		return atom{markup: fence(l.left, markup.String(), l.right)}
	}
	return atom{markup: markup.String()}
}
