package mathml

import (
	"fmt"
	"strings"
)

// maxExpansions bounds the work on one formula, since a macro may call itself.
const maxExpansions = 2000

// Macros holds the commands that a notebook's formulas define, for those that follow.
// The zero value is ready to use.
type Macros struct {
	defined map[string]macro
}

type macro struct {
	arguments int
	body      string
}

// expand obeys and removes the definitions in tex, and replaces the calls of macros.
func (m *Macros) expand(tex string) string {
	var done strings.Builder
	last := "" // the token that done ends with
	p := &parser{rest: tex}
	for expansions := 0; p.rest != ""; {
		t := firstToken(p.rest)
		p.rest = p.rest[len(t):]
		called, isMacro := m.defined[t]
		switch {
		case t == "%":
			_, p.rest, _ = strings.Cut(p.rest, "\n")
			done.WriteString(" ")
		case t == `\newcommand` || t == `\renewcommand` || t == `\def` || t == `\DeclareMathOperator`:
			m.define(p, t)
		case isMacro:
			body := called.call(p)
			if expansions++; expansions > maxExpansions || done.Len()+len(body)+len(p.rest) > MaxLength {
				fail(fmt.Sprintf("the macro %.40s expands past the limit of %d calls or %d bytes", t, maxExpansions, MaxLength))
			}
			p.rest = closed(body) + p.rest
			done.WriteString(closed(last)[len(last):])
			last = ""
		default:
			done.WriteString(t)
			last = t
		}
	}
	return done.String()
}

// define reads the definition that follows the command by.
func (m *Macros) define(p *parser, by string) {
	starred := p.accept("*")
	name := strings.TrimSpace(p.raw())
	if len(name) < 2 || name[0] != '\\' || firstToken(name) != name {
		fail(by + " needs the name of a command")
	}
	var d macro
	for by == `\def` && p.accept("#") {
		if d.arguments++; p.next() != fmt.Sprint(d.arguments) {
			fail(`the arguments of \def are #1, #2 and so on`)
		}
	}
	if p.accept("[") {
		count := p.next()
		if count == "" || !isDigit(count[0]) || !p.accept("]") || p.peek() == "[" {
			fail(by + " takes a count of arguments such as [2], and no default")
		}
		d.arguments = int(count[0] - '0')
	}
	d.body = p.raw()
	if by == `\DeclareMathOperator` && starred {
		d.body = `\operatorname*{` + d.body + "}"
	} else if by == `\DeclareMathOperator` {
		d.body = `\operatorname{` + d.body + "}"
	}
	if m.defined == nil {
		m.defined = map[string]macro{}
	}
	m.defined[name] = d
}

// call reads the macro's arguments, and returns its body with them in place.
// It stops once that is too long to be accepted.
func (d macro) call(p *parser) string {
	arguments := make([]string, d.arguments)
	for i := range arguments {
		arguments[i] = closed(p.raw())
	}
	var text strings.Builder
	for i := 0; i < len(d.body) && text.Len() <= MaxLength; i++ {
		if d.body[i] == '#' && i+1 < len(d.body) && d.body[i+1] >= '1' && int(d.body[i+1]-'1') < len(arguments) {
			i++
			before := d.body[:i-1]
			text.WriteString(closed(before)[len(before):] + arguments[d.body[i]-'1'])
		} else {
			text.WriteByte(d.body[i])
		}
	}
	return text.String()
}

// closed keeps a command at the end of tex from running into letters that follow.
func closed(tex string) string {
	if at := strings.LastIndexByte(tex, '\\'); at >= 0 && firstToken(tex[at:]) == tex[at:] {
		return tex + " "
	}
	return tex
}
