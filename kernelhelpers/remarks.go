package kernelhelpers

import (
	"html"
	"slices"
	"strings"
)

// remarks is the text that travels with a figure, a table or a file.
type remarks struct {
	caption    string
	warnings   warnings
	parameters []parameter
	problems   []*posed
}

// parameter is a named number or text that says how a result was made.
type parameter struct {
	name  string // in a file
	label string // in a table
	value cell
}

// record adds the parameters of one result. Where an earlier result has another value, it keeps both.
func (r *remarks) record(parameters []parameter) {
	for _, p := range parameters {
		if !slices.Contains(r.parameters, p) {
			r.parameters = append(r.parameters, p)
		}
	}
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
	for _, p := range other.problems {
		if !slices.Contains(r.problems, p) {
			r.problems = append(slices.Clip(r.problems), p)
		}
	}
	r.warnings = r.warnings.plus(other.warnings...)
}

// with returns r and other together, and leaves both as they are.
func (r remarks) with(other remarks) remarks {
	r.parameters = slices.Clip(r.parameters)
	r.inherit(other)
	return r
}

// captionHTML returns the caption with a line on the methods, or "" if there is neither.
func (r remarks) captionHTML() string {
	text := html.EscapeString(r.caption)
	if methods := r.methods(); methods != "" {
		text += ` <span class="sgks-method" style="display:block;font-size:85%">` + html.EscapeString(methods) + "</span>"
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
