package mathml

import (
	"fmt"
	"html"
	"regexp"
	"strings"
)

// delimiter reads what follows \left, \big and their kin. A full stop is no delimiter at all.
func (p *parser) delimiter(of string) string {
	t := p.next()
	if name, ok := strings.CutPrefix(t, `\`); ok {
		t = symbols[name] + escapes[name]
	}
	t = strings.NewReplacer("<", "⟨", ">", "⟩").Replace(strings.TrimLeft(t, sided))
	if len([]rune(t)) != 1 || !strings.Contains(`.()[]{}|‖/\⟨⟩⌊⌋⌈⌉↑↓`, t) {
		fail("missing delimiter after " + of)
	}
	return strings.TrimPrefix(t, ".")
}

func stretched(delimiter, attributes string) string {
	if delimiter == "" {
		return blank(0.12)
	}
	return `<mo stretchy="true" symmetric="true" lspace="0" rspace="0"` + attributes + ">" + html.EscapeString(delimiter) + "</mo>"
}

// fence puts markup between delimiters that grow to its height.
func fence(left, markup, right string) string {
	return element("mrow", stretched(left, "")+element("mrow", markup)+stretched(right, ""))
}

// fenced reads from after \left to after \right and its delimiter.
func (p *parser) fenced() atom {
	markup := stretched(p.delimiter(`\left`), "") + element("mrow", row(p.list("")))
	for p.accept(`\middle`) {
		markup += blank(0.167) + stretched(p.delimiter(`\middle`), "") + blank(0.167) + element("mrow", row(p.list("")))
	}
	p.expect(`\right`)
	return atom{markup: element("mrow", markup+stretched(p.delimiter(`\right`), ""))}
}

var sizedDelimiter = regexp.MustCompile(`^([bB]igg?)([lrm]?)$`)

// sized makes a delimiter of one of TeX's four fixed sizes.
func sized(delimiter, size, side string) atom {
	ems := map[string]float64{"big": 1.15, "Big": 1.75, "bigg": 2.35, "Bigg": 2.95}[size]
	a := atom{class: classOf(delimiter)}
	if side != "" {
		a.class = map[string]class{"l": opening, "r": closing, "m": relation}[side]
	}
	// Browsers stretch a delimiter only within a row that holds something rigid too.
	a.markup = element("mrow", stretched(delimiter, fmt.Sprintf(` minsize="%gem" maxsize="%[1]gem"`, ems))+element("mi", ""))
	return a
}

// accent is a mark above or below its argument.
type accent struct {
	mark        string
	wide, below bool
	limits      bool // a brace, which takes its label as a script
}

var accents = map[string]accent{
	"hat": {mark: "ˆ"}, "check": {mark: "ˇ"}, "tilde": {mark: "˜"}, "bar": {mark: "¯"}, "breve": {mark: "˘"},
	"dot": {mark: "˙"}, "ddot": {mark: "¨"}, "acute": {mark: "´"}, "grave": {mark: "`"}, "mathring": {mark: "˚"},
	"vec":            {mark: "→"},
	"widehat":        {mark: "\u0302", wide: true},
	"widetilde":      {mark: "\u0303", wide: true},
	"overrightarrow": {mark: "→", wide: true},
	"overbrace":      {mark: "⏞", wide: true, limits: true},
	"underbrace":     {mark: "⏟", wide: true, below: true, limits: true},
	"overline":       {},
	"underline":      {below: true},
}

func (a accent) over(base string) atom {
	switch {
	case a.mark == "" && a.below:
		return atom{markup: `<mrow class="underline">` + base + "</mrow>"}
	case a.mark == "":
		return atom{markup: `<mrow class="overline">` + base + "</mrow>"}
	case a.below:
		return atom{markup: `<munder accentunder="true">` + base + `<mo stretchy="true">` + a.mark + "</mo></munder>", limits: a.limits}
	}
	attributes := fmt.Sprintf(`stretchy="%t"`, a.wide)
	if a.mark == "→" && !a.wide {
		attributes += ` mathsize="60%"`
	}
	return atom{markup: `<mover accent="true">` + base + "<mo " + attributes + ">" + a.mark + "</mo></mover>", limits: a.limits}
}
