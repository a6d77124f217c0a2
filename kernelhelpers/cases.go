package kernelhelpers

import (
	"cmp"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// traits is what was asked of one solve, in short phrases such as "η = 0.05".
// A warning names its case by the traits in which the solves of the cell differ.
type traits []string

func traitsOf(kind string, p sgks.Problem, s sgks.Settings) traits {
	list := traits{kind}
	for _, v := range problemParameters(p) {
		name := v.label
		if len(v.name) == 1 {
			name = v.name // A, B and T
		}
		list = append(list, name+" = "+v.value.rounded(numeral.Round, 6))
	}
	var asked traits
	if s.Method != sgks.Automatic {
		asked = append(asked, "method "+s.Method.String())
	}
	if s.Scheme != sgks.Spectral {
		asked = append(asked, s.Scheme.String())
	}
	if !s.Truncation.IsZero() {
		asked = append(asked, s.Truncation.String(), s.Basis.String()+" basis")
	}
	values := []float64{s.Tolerance, float64(s.Points), s.Spacing, s.TimeStep}
	for i, name := range []string{"tolerance", "points", "Δx", "Δt"} {
		if values[i] != 0 {
			asked = append(asked, equals(name, values[i]))
		}
	}
	if asked == nil {
		asked = traits{"default settings"}
	}
	return append(list, asked...)
}

// solveLog holds the solves of a cell, as far as is needed to name those that fall short.
type solveLog struct {
	shared  traits // by all solves; nil before the first
	flagged []flaggedSolve
}

// flaggedSolve is a solve with the text of its warning.
type flaggedSolve struct {
	traits traits
	text   string
}

// add notes a solve, with the warnings that it gave.
func (l *solveLog) add(solve traits, given warnings) {
	if l.shared == nil {
		l.shared = slices.Clone(solve)
	}
	l.shared = slices.DeleteFunc(l.shared, func(trait string) bool { return !slices.Contains(solve, trait) })
	for _, w := range given {
		l.flagged = append(l.flagged, flaggedSolve{solve, w.text})
	}
}

// gaveOnce reports whether just one solve gave the warning.
func (l *solveLog) gaveOnce(text string) bool {
	return len(slices.DeleteFunc(slices.Clone(l.flagged), func(s flaggedSolve) bool { return s.text != text })) == 1
}

// named returns the list with the name of its case before each warning.
// The label that a figure gave it serves as the name, unless that label stands for other warnings too.
func (l *solveLog) named(list warnings) (result warnings) {
	for _, w := range list {
		ambiguous := w.label == "" || slices.ContainsFunc(list, func(o warning) bool { return o.label == w.label && o.text != w.text })
		var cases warnings
		for _, solve := range l.flagged {
			if solve.text == w.text && ambiguous {
				own := slices.DeleteFunc(slices.Clone(solve.traits), func(trait string) bool { return slices.Contains(l.shared, trait) })
				cases = append(cases, warning{cmp.Or(strings.Join(own, ", "), w.label), w.text})
			}
		}
		if cases == nil {
			cases = warnings{w}
		}
		result = result.plus(cases...)
	}
	return result
}
