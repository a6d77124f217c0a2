package mathml

import (
	"fmt"
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

// parser reads a formula. It gives up by a panic with a failure.
type parser struct {
	rest  string
	depth int
	font  string // the name of the alphabet in force, such as "bb"; empty for the usual italics
	tag   string // of the present row
}

func fail(reason string) { panic(failure(reason)) }

// peek returns the next command or character after any blanks and comments, or "" at the end.
func (p *parser) peek() string {
	for {
		p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
		if !strings.HasPrefix(p.rest, "%") {
			break
		}
		_, p.rest, _ = strings.Cut(p.rest, "\n")
	}
	return firstToken(p.rest)
}

func firstToken(s string) string {
	_, size := utf8.DecodeRuneInString(s)
	if !strings.HasPrefix(s, `\`) {
		return s[:size]
	}
	for size < len(s) && s[size] < utf8.RuneSelf && unicode.IsLetter(rune(s[size])) {
		size++
	}
	if size == 1 {
		_, n := utf8.DecodeRuneInString(s[1:])
		size += n
	}
	return s[:size]
}

func (p *parser) next() string {
	t := p.peek()
	p.rest = p.rest[len(t):]
	return t
}

func (p *parser) accept(token string) bool {
	if p.peek() != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token string) {
	switch t := p.next(); {
	case t == token:
	case t == "":
		fail("missing " + token)
	default:
		fail("misplaced " + t)
	}
}

// enter counts one level of nesting, until the function that it returns is called.
func (p *parser) enter() (leave func()) {
	if p.depth++; p.depth > MaxDepth {
		fail(fmt.Sprintf("nesting deeper than the limit of %d levels", MaxDepth))
	}
	font := p.font
	return func() { p.depth, p.font = p.depth-1, font }
}

// list reads atoms up to whatever ends a group, a cell or a row, or up to the token stop.
func (p *parser) list(stop string) []atom {
	defer p.enter()()
	var atoms []atom
	for {
		switch t := p.peek(); t {
		case "", "}", "&", `\\`, `\right`, `\middle`, `\end`, stop:
			return atoms
		case `\displaystyle`, `\textstyle`, `\scriptstyle`, `\scriptscriptstyle`:
			p.next()
			return append(atoms, styled(t[1:], row(p.list(stop))))
		case `\color`:
			p.next()
			return append(atoms, coloured(p.raw(), row(p.list(stop))))
		case `\over`:
			p.next()
			return []atom{{markup: element("mfrac", row(atoms)+row(p.list(stop)))}}
		case `\choose`:
			p.next()
			return []atom{binomial(row(atoms), row(p.list(stop)))}
		case `\rm`, `\bf`, `\it`, `\cal`, `\sf`, `\tt`:
			p.font = p.next()[1:]
		default:
			if a := p.scripts(p.atom(false)); a.markup != "" {
				atoms = append(atoms, a)
			}
		}
	}
}

// atom reads what a script can attach to. As an argument, a number is one digit.
func (p *parser) atom(argument bool) atom {
	t := p.peek()
	switch {
	case t == "^" || t == "_" || t == "'":
		return atom{markup: element("mrow", "")}
	case t == "{":
		p.next()
		atoms := p.list("")
		p.expect("}")
		return atom{markup: row(atoms)}
	case t[0] == '\\':
		return p.command(p.next())
	case isDigit(t[0]) && !argument:
		n := 1
		for n < len(p.rest) && (isDigit(p.rest[n]) || (p.rest[n] == '.' && n+1 < len(p.rest) && isDigit(p.rest[n+1]))) {
			n++
		}
		t = p.rest[:n]
	}
	p.rest = p.rest[len(t):]
	return p.character(t)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// argument reads the argument of a command or a script.
func (p *parser) argument(of string) string {
	switch p.peek() {
	case "", "}", "&", "^", "_", "'", `\\`, `\right`, `\end`:
		fail("missing argument of " + of)
	case "{":
	default:
		defer p.enter()()
	}
	if a := p.atom(true); a.markup != "" {
		return a.markup
	}
	return element("mrow", "")
}

// raw reads an argument in braces as it stands.
func (p *parser) raw() string {
	if p.peek() != "{" {
		if p.peek() == "" {
			fail("missing {")
		}
		return p.next()
	}
	depth := 0
	for i := 0; i < len(p.rest); i++ {
		switch p.rest[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				text := p.rest[1:i]
				p.rest = p.rest[i+1:]
				return text
			}
		}
	}
	panic(failure("missing }"))
}

// scripts attaches the primes, subscript and superscript that follow to the base.
func (p *parser) scripts(base atom) atom {
	var sub, sup, primes string
	forced := false
	for {
		switch t := p.peek(); {
		case t == `\limits` || t == `\nolimits`:
			forced = p.next() == `\limits`
			base.limits = forced
		case t == "'" && sup == "":
			p.next()
			primes += symbol("′").markup
		case t == "_" && sub == "":
			sub = p.argument(p.next())
		case t == "^" && sup == "":
			sup = p.argument(p.next())
		case t == "_" || t == "^" || t == "'":
			fail("double script " + t + ": use braces")
		default:
			if primes != "" {
				sup = element("mrow", primes+sup)
			}
			if forced {
				base.markup = strings.Replace(base.markup, `movablelimits="true"`, `movablelimits="false"`, 1)
			}
			return attach(base, sub, sup)
		}
	}
}

func attach(base atom, sub, sup string) atom {
	if sub == "" && sup == "" {
		return base
	}
	if base.markup == "" || base.class == glue || base.class == gap {
		base = atom{markup: element("mrow", base.markup)}
	}
	names := [3]string{"msub", "msup", "msubsup"}
	if base.limits {
		names = [3]string{"munder", "mover", "munderover"}
	}
	name := names[2]
	if sup == "" {
		name = names[0]
	} else if sub == "" {
		name = names[1]
	}
	return atom{class: base.class, markup: element(name, base.markup+sub+sup)}
}

// character makes an atom of a number or of one character.
func (p *parser) character(t string) atom {
	r, _ := utf8.DecodeRuneInString(t)
	switch {
	case t == "~":
		return atom{class: glue, markup: blank(0.333)}
	case t == "#" || t == "$":
		fail("misplaced " + t)
	case isDigit(t[0]):
		return atom{markup: element("mn", strings.Map(func(r rune) rune { return letter(p.font, r) }, t))}
	case unicode.IsLetter(r):
		upright := p.font == "rm" || (p.font == "" && unicode.Is(unicode.Greek, r) && unicode.IsUpper(r))
		if t = html.EscapeString(string(letter(p.font, r))); upright {
			return atom{markup: `<mi mathvariant="normal">` + t + "</mi>"}
		}
		return atom{markup: element("mi", t)}
	}
	if better, ok := map[string]string{"-": "−", "*": "∗"}[t]; ok {
		t = better
	}
	return symbol(t)
}
