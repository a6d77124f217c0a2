package npz

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// names returns a name for each label. Each run of characters that are neither letters nor digits becomes an underscore.
// Labels that only their signs tell apart have those spelled out: eta_0_1 and eta_minus_0_1. So has a label such as
// "eta = -0.1: steps" whose part before the colon is one of them. A name that is still taken gets a number: u, u_2, u_3.
func names(labels []string) []string {
	owner := func(label string) string { before, _, _ := strings.Cut(label, ": "); return before }
	spelling, signed := map[string]string{}, map[string]bool{} // by plain name
	for _, label := range labels {
		for _, text := range []string{label, owner(label)} {
			if earlier, ok := spelling[plain(text)]; ok && earlier != spelled(text) {
				signed[plain(text)] = true
			}
			spelling[plain(text)] = spelled(text)
		}
	}
	all, first := make([]string, len(labels)), map[string]int{}
	for i, label := range labels {
		if all[i] = plain(label); signed[all[i]] || signed[plain(owner(label))] {
			all[i] = spelled(label)
		}
		if _, taken := first[all[i]]; !taken {
			first[all[i]] = i
		}
	}
	for i, base := range all { // numbered names come last, so that none takes another label's own
		for n := 2; first[all[i]] != i; n++ {
			all[i] = base + "_" + strconv.Itoa(n)
			if _, taken := first[all[i]]; !taken {
				first[all[i]] = i
			}
		}
	}
	return all
}

func plain(label string) string {
	words := strings.FieldsFunc(label, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) })
	if len(words) == 0 {
		return "array"
	}
	return strings.Join(words, "_")
}

var (
	hyphen = regexp.MustCompile(`(\pL\pL)-(\pL)`)
	signs  = strings.NewReplacer("-", " minus ", "−", " minus ", "+", " plus ", "<", " under ", ">", " over ", "≤", " at most ", "≥", " at least ")
)

func spelled(label string) string {
	return plain(signs.Replace(hyphen.ReplaceAllString(label, "$1 $2")))
}
