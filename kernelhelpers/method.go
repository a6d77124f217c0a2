package kernelhelpers

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/sgks"
)

// form is the way in which Solve has made a solution.
type form int

const (
	deterministic form = iota // one solve, as nothing is random
	expanded                  // a Wiener chaos expansion
	polynomial                // an expansion in uncertain inputs, and in any noise
	sampled                   // solves on many paths
	shifted                   // one solve without noise, which uniform noise only lifts and shifts on a periodic domain
)

func formOf(sol *sgks.Solution) form {
	switch {
	case sol.Paths() > 1:
		return sampled
	case sol.Paths() == 1:
		return shifted
	case len(sol.Inputs()) > 0:
		return polynomial
	case sol.Problem().Noises() == 0 && !expands(sol.Settings()):
		return deterministic
	}
	return expanded
}

// expands reports whether the settings of a result are those of an expansion with more than the mean.
func expands(s sgks.Settings) bool { return s.Method == sgks.Chaos && s.Truncation.Len() > 1 }

// realizationName is what a legend calls a realization.
func (f form) realizationName() string {
	return [...]string{deterministic: "solution without noise", expanded: "Wiener chaos", polynomial: "polynomial chaos", sampled: "path solve to the tolerance", shifted: "one solve, lifted and shifted"}[f]
}

// methodLabel marks the parameter that says how a result was made. Figures and tables show it under their caption.
const methodLabel = "Method"

// method returns that parameter. Its words hold one number at most.
func method(words string, s sgks.Settings) parameter {
	if s.Scheme == sgks.FiniteDifference {
		words += ", by finite differences"
	}
	return parameter{"method", methodLabel, cell{text: words}}
}

func expansionWords(s sgks.Settings) string {
	return "Wiener chaos expansion of " + count(s.Truncation.Len(), "term")
}

func sampleMethod(size int, inputs []sgks.Input, s sgks.Settings) parameter {
	if len(inputs) > 0 {
		return method("sample of "+count(size, "draw"), s)
	}
	return method("sample of "+count(size, "path"), s)
}

// resultMethod says where the moments of a result come from.
func resultMethod(result Random) []parameter {
	s := result.Settings()
	switch r := result.(type) {
	case *sgks.Moments:
		return []parameter{method("ensemble of "+count(r.Paths(), "path"), s)}
	case *sgks.Solution:
		if formOf(r) == polynomial {
			return []parameter{method("polynomial chaos of "+count(r.Terms().Len(), "term"), s)}
		} else if len(r.Inputs()) > 0 || formOf(r) == sampled {
			return []parameter{sampleMethod(r.Paths(), r.Inputs(), s)}
		}
		return []parameter{method([...]string{
			deterministic: "one solve, without noise", expanded: expansionWords(s), shifted: "exact averages of one solve, lifted and shifted",
		}[formOf(r)], s)}
	}
	return nil
}

// settingsMethod is what the settings of a field or a statistic tell of its making, which is not the number of paths.
// It comes after the uncertain inputs, if there are any.
func settingsMethod(s sgks.Settings, inputs []sgks.Input) []parameter {
	switch {
	case len(inputs) > 0 && s.Method == sgks.Chaos:
		return append(inputParameters(inputs), method("polynomial chaos", s))
	case len(inputs) > 0:
		return append(inputParameters(inputs), method("solved draw by draw", s))
	case expands(s):
		return []parameter{method(expansionWords(s), s)}
	case s.Method == sgks.Sampled:
		return []parameter{method("solved path by path", s)}
	}
	return []parameter{method("solved directly", s)}
}

// expansionRemarks are those of a solution for a figure of its terms or its Sobol indices, which exact averages do not give.
func expansionRemarks(sol *sgks.Solution) remarks {
	r := resultRemarks(sol)
	if formOf(sol) == shifted {
		r.replace(method("lifts and shifts of one solve, expanded or sampled", sol.Settings()))
	}
	return r
}

// replace gives the parameter of that name a new value.
func (r *remarks) replace(p parameter) {
	r.parameters[slices.IndexFunc(r.parameters, func(old parameter) bool { return old.name == p.name })] = p
}

// mostNamedCases is how many labels stand before one method. More are only counted.
const mostNamedCases = 4

var wholeNumber = regexp.MustCompile(`[0-9]+`)

// methods says in a sentence how the results were made, or is "". Methods that differ only in size share a range.
func (r remarks) methods() string {
	type group struct {
		labels []string
		sizes  []int
	}
	var kinds []string
	groups := map[string]*group{}
	for _, p := range r.parameters {
		if p.label != methodLabel {
			continue
		}
		kind := wholeNumber.ReplaceAllString(p.value.text, "#")
		if groups[kind] == nil {
			kinds, groups[kind] = append(kinds, kind), &group{}
		}
		g := groups[kind]
		size, _ := strconv.Atoi(wholeNumber.FindString(p.value.text)) // 0 if there is none
		g.sizes = append(g.sizes, size)
		if label := strings.TrimSuffix(strings.TrimSuffix(p.name, "method"), ": "); label != "" && !strings.HasPrefix(kind, label+" ") && !slices.Contains(g.labels, label) {
			g.labels = append(g.labels, label)
		}
	}
	if kinds == nil {
		return ""
	}
	return methodLabel + ": " + strings.Join(apply(kinds, func(kind string) string {
		g := groups[kind]
		sizes := strings.Join(slices.Compact([]string{strconv.Itoa(slices.Min(g.sizes)), strconv.Itoa(slices.Max(g.sizes))}), " to ")
		words := strings.Replace(kind, "#", sizes, 1)
		switch n := len(g.labels); {
		case len(kinds) == 1 || n == 0:
			return words
		case n > mostNamedCases:
			return fmt.Sprintf("%s (%d cases)", words, n)
		}
		return words + " (" + strings.Join(g.labels, ", ") + ")"
	}), "; ") + "."
}
