package kernelhelpers

import (
	"html"
	"slices"
	"strings"
)

// remarks is the text that travels with a figure, a table or a file.
type remarks struct {
	caption    string
	warnings   []string
	parameters []parameter
}

// parameter is a named number or text that says how a result was made.
type parameter struct {
	name  string // in a file
	label string // in a table
	value cell
}

// says reports whether r holds the warning, perhaps after a label.
func (r remarks) says(warning string) bool {
	return slices.ContainsFunc(r.warnings, func(w string) bool { return strings.HasSuffix(w, warning) })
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
	lines := apply(r.warnings, func(w string) string { return "Warning: " + oneLine(w) })
	for _, p := range r.parameters {
		lines = append(lines, oneLine(p.name+" = "+p.value.exact()))
	}
	return lines
}

// warn records the warnings of results, each once.
func (r *remarks) warn(warnings ...error) {
	for _, w := range warnings {
		if w != nil {
			r.inherit(remarks{warnings: []string{bare{w}.Error()}})
		}
	}
}

// inherit takes over the warnings and the parameters of other.
func (r *remarks) inherit(other remarks) {
	r.record(other.parameters)
	for _, w := range other.warnings {
		if !r.says(w) {
			r.warnings = append(r.warnings, w)
		}
	}
}

// with returns r and other together, and leaves both as they are.
func (r remarks) with(other remarks) remarks {
	r.warnings, r.parameters = slices.Clip(r.warnings), slices.Clip(r.parameters)
	r.inherit(other)
	return r
}

// warningsHTML sets both colours, so that the warnings stand out in a light theme and in a dark one.
func (r remarks) warningsHTML() string {
	var b strings.Builder
	for _, w := range r.warnings {
		b.WriteString(`<div class="sgks-warning" style="background-color:#ffe9b3;color:#3d2b00;border-left:4px solid #d55e00;padding:8px 12px;margin:8px 0;text-align:left">`)
		b.WriteString("<strong>⚠ Warning:</strong> " + html.EscapeString(w) + "</div>")
	}
	return b.String()
}

func (r remarks) warningsText(prefix string) string {
	var b strings.Builder
	for _, w := range r.warnings {
		b.WriteString(prefix + "Warning: " + oneLine(w) + "\n")
	}
	return b.String()
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }
