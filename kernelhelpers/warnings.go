package kernelhelpers

import (
	"html"
	"regexp"
	"slices"
	"strings"
)

// warning says how a result falls short.
type warning struct {
	label string // of the result, where there are several
	text  string
}

// String returns the text after its label.
func (w warning) String() string { return strings.TrimPrefix(w.label+": ", ": ") + w.text }

// warnings is a list without repeats.
type warnings []warning

// plus returns the list with more, and leaves it as it is. A text with a label takes the place of the same text without.
func (list warnings) plus(more ...warning) warnings {
	list = slices.Clone(list)
	for _, w := range more {
		switch i := slices.IndexFunc(list, func(old warning) bool { return old.text == w.text }); {
		case i >= 0 && list[i].label == "":
			list[i] = w
		case i < 0 || w.label != "" && !slices.Contains(list, w):
			list = append(list, w)
		}
	}
	return list
}

var numberInText = regexp.MustCompile(`[0-9][0-9.]*(e[-+]?[0-9]+)?`)

// byCause groups the warnings that differ only in their labels and their numbers.
func (list warnings) byCause() (groups []warnings) {
	var causes []string
	for _, w := range list {
		cause := numberInText.ReplaceAllString(w.text, "0")
		if !slices.Contains(causes, cause) {
			causes, groups = append(causes, cause), append(groups, nil)
		}
		i := slices.Index(causes, cause)
		groups[i] = append(groups[i], w)
	}
	return groups
}

// html returns one box, or "" for an empty list. The box states each cause once, with the names of its cases.
// It sets both colours, so that it stands out in a light theme and in a dark one.
func (list warnings) html() string {
	if len(list) == 0 {
		return ""
	}
	return `<div class="sgks-warning" style="background-color:#ffe9b3;color:#3d2b00;border-left:4px solid #d55e00;padding:8px 12px;margin:8px 0;text-align:left">` +
		"<strong>⚠ Warning:</strong> " + strings.Join(apply(list.byCause(), warnings.causeHTML), `<div style="height:6px"></div>`) + "</div>"
}

// causeHTML gives the first warning in full, and folds away those that repeat it with other numbers.
func (list warnings) causeHTML() string {
	var names []string
	for _, w := range list {
		if w.label != "" && !slices.Contains(names, w.label) {
			names = append(names, w.label)
		}
	}
	if !slices.ContainsFunc(list, func(w warning) bool { return w.text != list[0].text }) {
		return html.EscapeString(warning{strings.Join(names, "; "), list[0].text}.String())
	}
	page := html.EscapeString(list[0].String())
	if len(names) > 1 {
		page = html.EscapeString("this concerns "+strings.Join(names, "; ")+".") + "<br>" + page
	}
	others := apply(list[1:], func(w warning) string { return html.EscapeString(w.String()) })
	return page + "<details><summary>The numbers for " + count(len(others), "more case") + "</summary>" + strings.Join(others, "<br>") + "</details>"
}
