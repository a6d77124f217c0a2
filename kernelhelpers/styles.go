package kernelhelpers

import (
	"cmp"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
)

// methodStyle gives a method the same colour in every figure. A label names the method if it holds the words.
type methodStyle struct {
	words string
	style int
}

const paperWords, adaptiveWords = "paper", "adaptive"

var methodStyles = []methodStyle{
	{"semi-analytical", 0}, {paperWords, 1}, {adaptiveWords, 2}, {"total order", 3}, {"quasi-Monte Carlo", 5}, {"Monte Carlo", 4},
}

// spareStyles are for the other series beside a method. They spare the colours of the paper's and the adaptive expansion.
var spareStyles = []int{0, 3, 4, 5, 6}

// styled gives each series the style of its method, or else the next in turn. Guides have a cycle of their own.
// Two series of one method share its colour, and differ in dash and marker.
func styled(series []Series) []*chart.Series {
	data := make([]*chart.Series, len(series))
	taken := map[int]int{}
	var others []*chart.Series
	for i, s := range series {
		data[i] = &s.data
		m := slices.IndexFunc(methodStyles, func(m methodStyle) bool { return strings.Contains(cmp.Or(s.method, s.data.Label), m.words) })
		switch {
		case s.fixed:
		case m < 0 || s.data.Guide:
			others = append(others, data[i])
		default:
			s.data.Style = methodStyles[m].style
			s.data.Variant = taken[s.data.Style]
			taken[s.data.Style]++
		}
	}
	spare := slices.DeleteFunc(slices.Clone(spareStyles), func(style int) bool { return taken[style] > 0 })
	next := map[bool]int{}
	for _, s := range others {
		s.Style = next[s.Guide]
		if next[s.Guide]++; len(taken) > 0 && !s.Guide {
			s.Style, s.Variant = spare[s.Style%len(spare)], s.Style/len(spare)
		}
	}
	return data
}
