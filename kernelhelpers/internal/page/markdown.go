package page

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldhtml "github.com/yuin/goldmark/renderer/html"

	"example.com/sgksnb/kernelhelpers/internal/mathml"
)

// converter passes HTML through, as Jupyter does; a cleaner then goes over its result.
var converter = goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(goldhtml.WithUnsafe()))

// formula is a piece of TeX found in Markdown.
type formula struct {
	source, tex string // with and without its delimiters
	display     bool
	line        int
}

// While Markdown is converted, a formula's index stands in its place, between two private-use characters.
const markOpen, markClose = "\uf8f0", "\uf8f1"

// mark also matches a mark in a link's address, where it has been percent-encoded.
var mark = regexp.MustCompile(`(?:` + markOpen + `|%EF%A3%B0)(\d+)(?:` + markClose + `|%EF%A3%B1)`)

// punctuatedMark is a mark with the punctuation that must stay on its line.
var punctuatedMark = regexp.MustCompile(`(\(?)` + mark.String() + `([-,.;:!?)]*)`)

// markdown converts Markdown with formulas to clean HTML.
func (r *renderer) markdown(source string) string {
	text, formulas := takeFormulas(source)
	var out strings.Builder
	if err := converter.Convert([]byte(text), &out); err != nil {
		r.warn(0, "the Markdown is shown as source: "+err.Error())
		return preformatted("raw", source)
	}
	return r.clean(out.String(), &cleaner{prose: true, formulas: formulas})
}

var (
	fenceStart  = regexp.MustCompile("^[ \t>]*(```+|~~~+)[^`\n]*(?:\n|$)")
	environment = regexp.MustCompile(`^\\begin(\{[A-Za-z]{1,20}\*?\})`)
	blankLine   = regexp.MustCompile(`\n[ \t>]*\n`)
	quoteMarks  = regexp.MustCompile(`\n[ \t]*(?:> ?)+`)
)

// takeFormulas replaces the formulas outside code by marks, since Markdown would corrupt them.
func takeFormulas(source string) (string, []formula) {
	source = strings.NewReplacer(markOpen, "", markClose, "").Replace(source)
	var text strings.Builder
	var formulas []formula
	line, lineStart, paragraphEnd := 1, 0, 0
	for i := 0; i < len(source); {
		if i >= paragraphEnd {
			paragraphEnd = len(source)
			if at := blankLine.FindStringIndex(source[i:]); at != nil {
				paragraphEnd = i + at[1]
			}
		}
		size, f := 0, formula{}
		if i == lineStart {
			size = fencedCode(source[i:])
		}
		if size == 0 {
			size, f = scan(source[i:], paragraphEnd-i)
		}
		piece := source[i : i+size]
		if f.source == "" {
			text.WriteString(piece)
		} else {
			if strings.HasPrefix(strings.TrimLeft(source[lineStart:i], " \t"), ">") {
				f.tex = quoteMarks.ReplaceAllString(f.tex, "\n")
			}
			f.line = line
			text.WriteString(markOpen + strconv.Itoa(len(formulas)) + markClose)
			formulas = append(formulas, f)
		}
		if last := strings.LastIndexByte(piece, '\n'); last >= 0 {
			line, lineStart = line+strings.Count(piece, "\n"), i+last+1
		}
		i += size
	}
	return text.String(), formulas
}

// fencedCode returns the length of the fenced code block that starts s, or 0.
func fencedCode(s string) int {
	m := fenceStart.FindStringSubmatch(s)
	if m == nil {
		return 0
	}
	size := len(m[0])
	for line := range strings.Lines(s[size:]) {
		size += len(line)
		if fence := strings.Trim(line, " \t>\n"); strings.HasPrefix(fence, m[1]) && strings.Trim(fence, m[1][:1]) == "" {
			break
		}
	}
	return size
}

// scan returns the length of the formula, code span, escape or byte that starts s,
// and the formula if it is one. The paragraph ends after that many bytes.
func scan(s string, paragraph int) (int, formula) {
	var open, closer string
	switch {
	case s[0] == '`':
		return codeSpan(s[:paragraph]), formula{}
	case strings.HasPrefix(s, "$$"):
		open, closer = "$$", "$$"
	case s[0] == '$':
		open, closer, s = "$", "$", s[:paragraph]
	case s[0] != '\\':
		return 1, formula{}
	case strings.HasPrefix(s, `\\(`):
		open, closer, s = `\\(`, `\\)`, s[:paragraph]
	case strings.HasPrefix(s, `\\[`):
		open, closer, s = `\\[`, `\\]`, s[:paragraph]
	default:
		if m := environment.FindStringSubmatch(s); m != nil {
			end := `\end` + m[1]
			if at := strings.Index(s[:min(len(s), 2*mathml.MaxLength)], end); at >= 0 {
				return at + len(end), formula{source: s[:at+len(end)], tex: s[:at+len(end)], display: true}
			}
		}
		return min(2, len(s)), formula{}
	}
	if open[0] == '\\' {
		s = s[:min(len(s), 2*mathml.MaxLength)]
	}
	end := closing(s, len(open), closer)
	price := open == "$" && end > 0 && end+1 < len(s) && '0' <= s[end+1] && s[end+1] <= '9' && '0' <= s[1] && s[1] <= '9'
	if end < 0 || price {
		return len(open), formula{}
	}
	size := end + len(closer)
	return size, formula{source: s[:size], tex: s[len(open):end], display: open == "$$" || open == `\\[`}
}

// closing finds the closer in s from an offset on, or returns -1. A dollar sign in the
// braces of \text does not close a formula.
func closing(s string, from int, closer string) int {
	depth := 0 // of braces, from a \text on
	for i := from; i < len(s); i++ {
		switch {
		case depth == 0 && strings.HasPrefix(s[i:], closer):
			return i
		case depth == 0 && strings.HasPrefix(s[i:], `\text{`) && strings.Contains(s[i:min(len(s), i+200)], "}"):
			depth, i = 1, i+len(`\text`)
		case s[i] == '\\':
			i++
		case depth > 0 && s[i] == '{':
			depth++
		case depth > 0 && (s[i] == '}' || s[i] == '\n'):
			depth--
		}
	}
	return -1
}

// codeSpan returns the length of the code span that starts s, or of its backticks if nothing closes it.
func codeSpan(s string) int {
	run := func(at int) int { return len(s[at:]) - len(strings.TrimLeft(s[at:], "`")) }
	opening := run(0)
	for i := opening; i < len(s); i++ {
		n := run(i)
		if n == opening {
			return i + n
		}
		i += n
	}
	return opening
}

// typeset returns the HTML of a formula between its punctuation, or its source with a warning.
func (r *renderer) typeset(before string, f formula, after string) string {
	typeset, err := r.macros.Convert(f.tex, f.display)
	if err != nil {
		r.warn(f.line, fmt.Sprintf("the formula %.60s is shown as TeX source: %v", strings.Join(strings.Fields(f.source), " "), err))
		return before + `<code class="tex" title="` + html.EscapeString("Not typeset: "+err.Error()) + `">` + html.EscapeString(f.source) + "</code>" + after
	}
	pieces := typeset.Pieces
	if pieces == nil {
		return before + after
	}
	r.hasMath = true
	if f.display {
		const clause = `<span class="clause">`
		for _, i := range typeset.Clauses {
			pieces[i-1] += "</span>" + clause
		}
		return before + `<span class="equation"><span class="formula">` + clause + strings.Join(pieces, "") + "</span></span>" + typeset.Tag + "</span>" + after
	}
	pieces[0] = before + pieces[0]
	pieces[len(pieces)-1] += typeset.Tag + after
	const unbroken = `<span class="unbroken">`
	return `<span class="formula">` + unbroken + strings.Join(pieces, "</span><wbr>"+unbroken) + "</span></span>"
}
