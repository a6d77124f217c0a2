package kernelhelpers

import (
	"html"
	"strings"
)

// remarks is the text that travels with a figure, a table or a file.
type remarks struct {
	caption    string
	warnings   warnings
	parameters []parameter
	problems   []*recordedProblem
	// stated are facts of problems that no file records, and solvedInCell those that stand in where there are no others.
	stated, solvedInCell []fact
	acknowledged         []string // the texts of the warnings that a picture need not show
}

// parameter is a named number or text that says how a result was made.
type parameter struct {
	name  string // in a file
	label string // in a table
	value cell
}

// record adds the parameters of one result. Where an earlier result has another value, it keeps both.
func (r *remarks) record(parameters []parameter) {
	r.parameters = union(r.parameters, parameters)
}

// comments returns the warnings and the parameters, a line each, for a file.
func (r remarks) comments() []string {
	lines := apply(r.warnings, func(w warning) string { return "Warning: " + oneLine(w.String()) })
	for _, p := range r.parameters {
		lines = append(lines, oneLine(p.name+" = "+p.value.exact()))
	}
	return lines
}

// warn records the warnings of results, each once.
func (r *remarks) warn(errs ...error) {
	for _, err := range errs {
		if err != nil {
			r.warnings = r.warnings.plus(warning{text: bare{err}.Error()})
		}
	}
}

// inherit takes over the warnings and the parameters of other.
func (r *remarks) inherit(other remarks) {
	r.record(other.parameters)
	r.state(other.stated...)
	r.problems, r.acknowledged = union(r.problems, other.problems), union(r.acknowledged, other.acknowledged)
	r.warnings = r.warnings.plus(other.warnings...)
}

// with returns r and other together, and leaves both as they are.
func (r remarks) with(other remarks) remarks {
	r.inherit(other)
	return r
}

// source says what was solved, and how.
func (r remarks) source() string { return strings.TrimSpace(r.problemLine() + " " + r.methods()) }

// captionHTML returns the caption with a line on the problems and the methods, or "" if there is neither.
func (r remarks) captionHTML() string {
	text := html.EscapeString(r.caption)
	if source := r.source(); source != "" {
		text += ` <span class="sgks-method" style="display:block;font-size:85%">` + html.EscapeString(source) + "</span>"
	}
	if text == "" {
		return ""
	}
	return `<figcaption style="margin-top:4px;max-width:880px">` + text + "</figcaption>"
}

func (r remarks) warningsText(prefix string) string {
	var b strings.Builder
	for _, w := range r.warnings {
		b.WriteString(prefix + "Warning: " + oneLine(w.String()) + "\n")
	}
	return b.String()
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }
