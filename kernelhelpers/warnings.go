package kernelhelpers

import (
	"cmp"
	"html"
	"regexp"
	"slices"
	"strconv"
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
		"<strong>⚠ Warning:</strong> " + strings.Join(apply(list.byCause(), warnings.causeHTML), warningGap) + "</div>"
}

const warningGap = `<div style="height:6px"></div>`

// openCases is how many wordings of one cause stand in full. Milder ones are folded away.
const openCases = 2

// causeHTML gives each wording once, after the names of its cases, and the worst first.
func (list warnings) causeHTML() string {
	texts := union(nil, apply(list, func(w warning) string { return w.text }))
	slices.SortStableFunc(texts, func(a, b string) int {
		return cmp.Or(cmp.Compare(numberAfter(horizonInText, a), numberAfter(horizonInText, b)), cmp.Compare(numberAfter(errorInText, b), numberAfter(errorInText, a)))
	})
	lines := apply(texts, func(text string) string {
		names := list.names(text)
		if len(names) > 1 {
			names = []string{"For " + quoted(names)}
		}
		return html.EscapeString(warning{strings.Join(names, ""), text}.String())
	})
	if len(lines) <= openCases {
		return strings.Join(lines, warningGap)
	}
	summary := strings.TrimSuffix("The same warning with milder numbers, for "+quoted(list.names(texts[1:]...)), ", for ")
	return lines[0] + "<details><summary>" + html.EscapeString(summary) + "</summary>" + strings.Join(lines[1:], warningGap) + "</details>"
}

// names returns the labels of the warnings that have one of the texts.
func (list warnings) names(texts ...string) (names []string) {
	for _, w := range list {
		if w.label != "" && slices.Contains(texts, w.text) {
			names = union(names, []string{w.label})
		}
	}
	return names
}

// quoted lists names so that none reads as part of the sentence, as "no dispersion" would.
func quoted(names []string) string {
	return listed(apply(names, func(name string) string { return "“" + name + "”" }))
}

// A warning is worse than another if its result holds up to an earlier time, or else errs by more.
var (
	horizonInText = regexp.MustCompile(`\bt = (` + numberInText.String() + `)`)
	errorInText   = regexp.MustCompile(`(?:reaches|errors of up to) (` + numberInText.String() + `)`)
)

// numberAfter returns the number that the pattern finds in the text, or 0.
func numberAfter(pattern *regexp.Regexp, text string) (v float64) {
	if m := pattern.FindStringSubmatch(text); m != nil {
		v, _ = strconv.ParseFloat(strings.TrimSuffix(m[1], "."), 64)
	}
	return v
}
