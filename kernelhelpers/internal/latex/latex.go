// Package latex turns plain text into LaTeX that prints the same text.
// The result is ASCII, and compiles with pdflatex and no package.
package latex

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// place is where a piece of LaTeX is valid. Those of the scripts are their opening signs.
type place string

const (
	text        place = "text"
	formula     place = "formula"
	superscript place = "^{"
	subscript   place = "_{"
)

// piece is the LaTeX of one character.
type piece struct {
	place place
	code  string
}

// Escape returns LaTeX for s, on one line. A character that LaTeX has no sign for prints as its number, such as [U+4E2D].
func Escape(s string) string {
	var pieces []piece
	for _, r := range s {
		pieces = spell(pieces, r)
	}
	var out strings.Builder
	last := piece{place: text}
	for _, p := range append(pieces, piece{place: text}) {
		switch {
		case p.place != last.place:
			out.WriteString(passage(last.place, p.place))
		case p.place != text && strings.Contains(last.code, `\`):
			out.WriteByte(' ') // ends the name of a command
		case p.place == text && strings.Contains("-'", p.code) && p.code != "" && p.code == last.code:
			out.WriteString("{}") // -- and '' would each become one sign
		}
		out.WriteString(p.code)
		last = p
	}
	return out.String()
}

// passage leaves one place and enters another.
func passage(from, to place) (code string) {
	switch from {
	case text:
		code = "$"
	case superscript, subscript:
		code = "}"
	}
	switch {
	case to == text:
		return code + "$"
	case to == formula:
		return code
	case from != formula:
		code += "{}" // something for the script to stand on
	}
	return code + string(to)
}

// spell appends the pieces of one character. One that no table holds is taken apart: é is e with an accent, and ﬁ is f and i.
func spell(pieces []piece, r rune) []piece {
	switch parts := decomposed(r); {
	case raised[r] != "":
		return append(pieces, piece{superscript, raised[r]})
	case lowered[r] != "":
		return append(pieces, piece{subscript, lowered[r]})
	case inMath[r] != "":
		return append(pieces, piece{formula, inMath[r]})
	case inText[r] != "":
		return append(pieces, piece{text, inText[r]})
	case r == '`':
		return append(pieces, piece{text, `\textasciigrave{}`})
	case unicode.IsControl(r) || unicode.IsSpace(r):
		return append(pieces, piece{text, " "})
	case r < unicode.MaxASCII:
		return append(pieces, piece{text, string(r)})
	case parts[0] != r:
		for _, part := range parts {
			pieces = spell(pieces, part)
		}
		return pieces
	case len(pieces) > 0 && pieces[len(pieces)-1].accent(r):
		return pieces
	}
	return append(pieces, piece{text, fmt.Sprintf("{[}U+%04X]", r)})
}

// accent puts a combining mark on the piece, and reports whether LaTeX has that mark.
func (p *piece) accent(mark rune) bool {
	letter := len(p.code) == 1 && unicode.IsLetter(rune(p.code[0]))
	switch {
	case p.place == text && letter && textAccents[mark] != "":
		p.code = textAccents[mark] + "{" + p.code + "}"
	case p.place == text && letter && mathAccents[mark] != "":
		*p = piece{formula, mathAccents[mark] + "{" + p.code + "}"}
	case p.place != text && mathAccents[mark] != "":
		p.code = mathAccents[mark] + "{" + p.code + "}"
	default:
		return false
	}
	return true
}

func decomposed(r rune) []rune { return []rune(norm.NFKD.String(string(r))) }
