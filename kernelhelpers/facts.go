package kernelhelpers

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// fact is one thing that the line under a figure or a table says of its problem.
type fact struct {
	place int    // in the line
	words string // before the value
	value cell   // or none
}

// The places in the line.
const (
	coefficientPlace = iota + 1
	noisePlace
	endsPlace
	timePlace
	lastPlace
)

// mostListedValues is how many values of one quantity the line lists. More are given by their range.
const mostListedValues = 5

// factsOf states a problem that has its functions.
func factsOf(p sgks.Problem) []fact {
	facts := parameterFacts(problemParameters(p), false)
	if _, amplitudes := p.Forcing.Amplitudes(); amplitudes != nil {
		facts = append(facts, largest("Fourier noise of amplitude up to", amplitudes))
	} else if !isUniform(p) && p.Forcing.Count() > 0 {
		var values []float64
		for j := range p.Forcing.Count() {
			values = append(values, apply(spaced(p.A, p.B, fewestInputIntervals), func(x float64) float64 { return p.Forcing.At(j, x) })...)
		}
		facts = append(facts, largest("σ(x) up to", values))
	}
	if p.Noises() > p.Forcing.Count() {
		facts = append(facts, fact{place: endsPlace, words: "noise at the ends"})
	} else if p.Noises() == 0 && !isUniform(p) {
		facts = append(facts, fact{place: noisePlace, words: "no noise"})
	}
	return facts
}

// largest states the strength of a noise that is not uniform.
func largest(words string, values []float64) fact {
	return fact{noisePlace, words, cell{kind: realCell, number: slices.Max(apply(values, math.Abs)), digits: 3}}
}

// parameterFacts states what recorded parameters tell of a problem. They give only the kind of a noise that is
// not uniform, which is wanted where the problem itself is not at hand.
func parameterFacts(parameters []parameter, kindOfNoise bool) (facts []fact) {
	for _, p := range parameters {
		switch input, uncertain := strings.CutPrefix(p.label, "Uncertain "); {
		case uncertain:
			facts = append(facts, fact{place: lastPlace, words: input + " ~ " + p.value.text + ", stated at its median"})
		case p.label == "Forcing" && kindOfNoise:
			facts = append(facts, fact{place: noisePlace, words: "noise: " + p.value.text})
		case p.label == "Linear":
			facts = append(facts, fact{place: lastPlace, words: "without u·uₓ"})
		default:
			for _, term := range problemTerms {
				if term.place > 0 && term.label == p.label {
					facts = append(facts, fact{term.place, term.symbol + " =", p.value})
				}
			}
		}
	}
	return facts
}

// state adds facts that no file records.
func (r *remarks) state(facts ...fact) { r.stated = union(r.stated, facts) }

// union returns the list with those of more that it lacks, and leaves it as it is.
func union[T comparable](list, more []T) []T {
	list = slices.Clip(list)
	for _, v := range more {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

// facts returns all that is known of the problems behind an item.
func (r remarks) facts() []fact {
	facts := r.stated
	for _, p := range r.problems {
		facts = union(facts, factsOf(p.problem))
	}
	return union(facts, parameterFacts(r.parameters, len(facts) == 0))
}

// problemLine says which problems an item shows, as "κ = 0.1; η = 0 and 0.05; ν = 0.02; σ = 1; T = 3."
// For one that is made of bare numbers it names those that the cell has solved. It is "" if there are none.
func (r remarks) problemLine() string {
	facts, start := r.facts(), ""
	if len(facts) == 0 {
		facts, start = slices.Clone(r.solvedInCell), "Solved in this cell: "
	}
	slices.SortStableFunc(facts, func(a, b fact) int { return cmp.Compare(a.place, b.place) })
	var clauses []string
	previous := 0
	for _, words := range union(nil, apply(facts, func(f fact) string { return f.words })) {
		values := slices.DeleteFunc(slices.Clone(facts), func(f fact) bool { return f.words != words })
		slices.SortFunc(values, func(a, b fact) int { return cmp.Compare(a.value.number, b.value.number) })
		texts := slices.Compact(apply(values, func(f fact) string { return f.value.rounded(numeral.Round, 6) }))
		if n := len(texts); n > mostListedValues {
			texts = []string{texts[0] + " … " + texts[n-1]}
		}
		clause := strings.TrimSpace(words + " " + listed(texts))
		if values[0].place == noisePlace && previous == noisePlace { // kinds of noise exclude each other
			clauses[len(clauses)-1] += " or " + clause
		} else {
			clauses = append(clauses, clause)
		}
		previous = values[0].place
	}
	if clauses == nil {
		return ""
	}
	return start + strings.Join(clauses, "; ") + "."
}

// listed joins texts as "a, b and c".
func listed(texts []string) string {
	if n := len(texts); n > 1 {
		return strings.Join(texts[:n-1], ", ") + " and " + texts[n-1]
	}
	return strings.Join(texts, "")
}

// For says that a figure of bare numbers belongs to the problem. It then states the problem's values below
// its caption, and records them in files, as the figure of a solve does.
func (f *Figure) For(p sgks.Problem) *Figure {
	f.panels()
	f.recordProblem(p, spaced(p.A, p.B, fewestInputIntervals))
	return f
}

// For is [Figure.For] for a table.
func (t *Table) For(p sgks.Problem) *Table {
	t.recordProblem(p, spaced(p.A, p.B, fewestInputIntervals))
	return t
}
