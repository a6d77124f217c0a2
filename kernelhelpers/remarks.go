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
	name  string
	value cell
}

// warn records the warnings of results, each once.
func (r *remarks) warn(warnings ...error) {
	for _, w := range warnings {
		if w != nil && !slices.Contains(r.warnings, w.Error()) {
			r.warnings = append(r.warnings, w.Error())
		}
	}
}

// inherit takes over the warnings of other.
func (r *remarks) inherit(other remarks) {
	for _, w := range other.warnings {
		if !slices.Contains(r.warnings, w) {
			r.warnings = append(r.warnings, w)
		}
	}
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
