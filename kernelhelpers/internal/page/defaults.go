package page

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"example.com/sgksnb/kernelhelpers/internal/params"
)

// defaultsOpening starts a block quote that holds only at the notebook's default values.
const defaultsOpening = "At the default values"

// findOverrides lists the parameters that are not at their defaults. Those are the values that a parameters cell records
// in its metadata, so that an edit in JupyterLab counts too. Without a record they are the values in the file.
// A parameter that the record leaves out, such as a folder, has no bearing on the text.
func (r *renderer) findOverrides() {
	var recorded map[string]string
	for _, c := range r.Notebook.Cells {
		if c.Defaults != nil {
			recorded = c.Defaults
		}
	}
	var outdating []params.Parameter
	r.Parameters = slices.Clone(r.Parameters)
	for i := range r.Parameters {
		p := &r.Parameters[i]
		value, bears := recorded[p.Name]
		if bears {
			p.Default = value
		}
		if sameValue(p.Default, p.Value) {
			p.Default = ""
		}
		if p.Default != "" {
			if r.Overrides = append(r.Overrides, *p); bears || recorded == nil {
				outdating = append(outdating, *p)
			}
		}
	}
	r.Head.Changes, r.outdating = assignments(r.Overrides), assignments(outdating)
}

// sameValue reports whether two pieces of Go code are alike, or spell one number.
func sameValue(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && x == y
}

// assignments writes parameters as "T = 10, kappa = 0.3". It cuts a long value, since the head of a page must stay short.
func assignments(list []params.Parameter) string {
	const longest = 40
	texts := make([]string, len(list))
	for i, p := range list {
		if value := []rune(p.Value); len(value) > longest {
			p.Value = string(value[:longest]) + "…"
		}
		texts[i] = p.Name + " = " + p.Value
	}
	return strings.Join(texts, ", ")
}

// defaultsText cleans a block quote that holds only at the default values, and folds it away if the run has others.
func (c *cleaner) defaultsText(n *html.Node) {
	c.children(n)
	quote := `<blockquote class="defaults">` + innerHTML(n) + "</blockquote>"
	if c.outdating != "" {
		quote = `<details class="outdated"><summary>A remark on the default values, which may not hold for ` +
			html.EscapeString(c.outdating) + "</summary>" + quote + "</details>"
	}
	setHTML(n, quote)
}
