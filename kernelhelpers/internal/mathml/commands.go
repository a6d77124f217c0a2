package mathml

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
)

// command reads the arguments of a command and makes its atom, which is empty if nothing is drawn.
func (p *parser) command(token string) atom {
	name := token[1:]
	if s, ok := symbols[name]; ok {
		return p.character(s)
	}
	if s, ok := escapes[name]; ok {
		return symbol(s)
	}
	if ems, ok := spaces[name]; ok {
		if ems >= 1 {
			return atom{class: gap, markup: blank(ems)}
		}
		return atom{class: glue, markup: blank(ems)}
	}
	if limits, ok := functions[name]; ok {
		return named(name, limits)
	}
	if a, ok := accents[name]; ok {
		return a.over(p.argument(token))
	}
	if font, ok := fonts[name]; ok {
		defer func(old string) { p.font = old }(p.font)
		p.font = font
		return atom{markup: p.argument(token)}
	}
	if style, ok := textStyles[name]; ok {
		return atom{markup: p.text(p.raw(), style)}
	}
	if c, ok := classes[name]; ok {
		return atom{class: c, markup: p.argument(token), limits: c == large}
	}
	if m := sizedDelimiter.FindStringSubmatch(name); m != nil {
		return sized(p.delimiter(token), m[1], m[2])
	}
	return p.construct(token)
}

// construct handles the commands that each have a form of their own.
func (p *parser) construct(token string) atom {
	switch name := token[1:]; name {
	case "frac", "dfrac", "tfrac", "cfrac":
		return restyled(name, element("mfrac", p.argument(token)+p.argument(token)))
	case "binom", "dbinom", "tbinom":
		return restyled(name, binomial(p.argument(token), p.argument(token)).markup)
	case "sqrt":
		if !p.accept("[") {
			return atom{markup: element("msqrt", p.argument(token))}
		}
		degree := row(p.list("]"))
		p.expect("]")
		return atom{markup: element("mroot", p.argument(token)+degree)}
	case "left":
		return p.fenced()
	case "begin":
		return p.environment(p.raw())
	case "substack":
		p.expect("{")
		rows := p.rows()
		p.expect("}")
		return p.table(rows, layout{style: "stack"})
	case "operatorname":
		limits := p.accept("*")
		return named(plainText(p.raw()), limits)
	case "overset", "stackrel", "underset":
		script, kind := p.argument(token), "mover"
		if name == "underset" {
			kind = "munder"
		}
		base := p.argument(token)
		return atom{class: classOfMarkup(base), markup: element(kind, base+script)}
	case "xrightarrow", "xleftarrow":
		arrow := `<mo lspace="0" rspace="0">` + symbols[name[1:]] + "</mo>"
		return atom{class: relation, markup: element("mover", arrow+element("mrow", blank(0.4)+p.argument(token)+blank(0.4)))}
	case "not":
		base := p.argument(token)
		if !strings.HasPrefix(base, "<mo ") {
			fail(`\not needs a relation after it`)
		}
		return atom{class: relation, markup: strings.NewReplacer(">=<", ">≠<", ">∈<", ">∉<", ">≡<", ">≢<", "</mo>", "\u0338</mo>").Replace(base)}
	case "bmod":
		return atom{class: binary, markup: element("mi", "mod")}
	case "mod":
		return atom{class: function, markup: element("mrow", blank(0.5)+element("mi", "mod"))}
	case "pmod":
		return atom{markup: element("mrow", blank(0.6)+operator("(")+element("mi", "mod")+blank(0.333)+p.argument(token)+operator(")"))}
	case "boxed":
		return atom{markup: `<mrow class="boxed">` + p.argument(token) + "</mrow>"}
	case "phantom":
		return atom{markup: element("mphantom", p.argument(token))}
	case "vphantom":
		return atom{markup: `<mpadded width="0">` + element("mphantom", p.argument(token)) + "</mpadded>"}
	case "smash":
		return atom{markup: p.argument(token)}
	case "textcolor":
		return coloured(p.raw(), p.argument(token))
	case "hspace":
		return atom{class: glue, markup: blank(length(p.raw()))}
	case "tag":
		bare := p.accept("*")
		if label := p.raw(); bare {
			p.tag = p.text(label, "")
		} else {
			p.tag = p.text("("+label+")", "")
		}
	case "label":
		p.raw()
	case "ref", "eqref":
		fail(token + " is not supported; give the equation a \\tag, and cite that")
	case "nonumber", "notag", "mathstrut":
	default:
		fail(fmt.Sprintf("unknown command %.40s", token))
	}
	return atom{}
}

// named is a function such as sin, or with limits such as max.
func named(name string, limits bool) atom {
	if limits {
		name = strings.NewReplacer("limsup", "lim\u2009sup", "liminf", "lim\u2009inf").Replace(name)
		return atom{function, `<mo movablelimits="true" lspace="0" rspace="0">` + html.EscapeString(name) + "</mo>", true}
	}
	return atom{class: function, markup: `<mi mathvariant="normal">` + html.EscapeString(name) + "</mi>"}
}

func styled(style, markup string) atom {
	level := strings.Count(style, "script")
	return atom{markup: fmt.Sprintf(`<mstyle displaystyle="%t" scriptlevel="%d">%s</mstyle>`, style == "displaystyle", level, markup)}
}

// restyled obeys the first letter of \dfrac, \tfrac and their kin.
func restyled(name, markup string) atom {
	switch name[0] {
	case 'd', 'c':
		return styled("displaystyle", markup)
	case 't':
		return styled("textstyle", markup)
	}
	return atom{markup: markup}
}

func binomial(top, bottom string) atom {
	return atom{markup: fence("(", `<mfrac linethickness="0">`+top+bottom+"</mfrac>", ")")}
}

var colour = regexp.MustCompile(`^([a-zA-Z]+|#[0-9a-fA-F]{3,8})$`)

func coloured(name, markup string) atom {
	if !colour.MatchString(name) {
		fail(fmt.Sprintf("unknown colour %.40s", name))
	}
	return atom{markup: `<mstyle mathcolor="` + name + `">` + markup + "</mstyle>"}
}

var dimension = regexp.MustCompile(`^\s*(-?\d{0,3}\.?\d{1,3})\s*(em|ex|pt|mu|mm|cm|in)\s*$`)

// length converts a dimension to ems.
func length(text string) float64 {
	m := dimension.FindStringSubmatch(text)
	if m == nil {
		fail(fmt.Sprintf("unknown length %.40s", text))
	}
	size, _ := strconv.ParseFloat(m[1], 64) // the pattern has checked it
	return size * map[string]float64{"em": 1, "ex": 0.43, "pt": 0.1, "mu": 1.0 / 18, "mm": 0.285, "cm": 2.85, "in": 7.23}[m[2]]
}

// text typesets the argument of \text, in which dollar signs lead back to mathematics.
func (p *parser) text(source, style string) string {
	defer p.enter()()
	parts := strings.Split(strings.ReplaceAll(source, `\$`, "＄"), "$")
	if len(parts)%2 == 0 {
		fail("missing $")
	}
	var markup strings.Builder
	for i, part := range parts {
		if i%2 == 1 {
			inner := &parser{rest: part, depth: p.depth}
			markup.WriteString(row(inner.list("")))
			inner.expect("")
		} else {
			words := strings.Map(func(r rune) rune { return letter(style, r) }, plainText(part))
			markup.WriteString(element("mtext", html.EscapeString(words)))
		}
	}
	return element("mrow", markup.String())
}

// plainText resolves the braces, escapes and spaces of text. A browser keeps only no-break spaces there.
func plainText(source string) string {
	var text strings.Builder
	for source != "" {
		t := firstToken(source)
		source = source[len(t):]
		switch {
		case t == "{" || t == "}":
		case t == "~" || strings.TrimSpace(t) == "" || (t[0] == '\\' && spaces[t[1:]] > 0):
			text.WriteString("\u00a0")
		case t == "＄":
			text.WriteString("$")
		case t[0] != '\\':
			text.WriteString(t)
		case escapes[t[1:]] != "":
			text.WriteString(escapes[t[1:]])
		default:
			fail(fmt.Sprintf("unknown command %.40s in text", t))
		}
	}
	return text.String()
}
