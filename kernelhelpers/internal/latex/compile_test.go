package latex

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"

	"example.com/sgksnb/kernelhelpers/internal/latex/latextest"
)

// TestEveryCharacterCompiles sets each character alone, twice, and beside a letter, a script and an accent.
func TestEveryCharacterCompiles(t *testing.T) {
	var characters []rune
	for _, known := range []map[rune]string{inText, inMath, raised, lowered, textAccents, mathAccents} {
		characters = slices.AppendSeq(characters, maps.Keys(known))
	}
	// Latin and Greek; punctuation, scripts and letterlike signs; mathematical operators; a mathematical alphabet.
	for _, block := range [][2]rune{{0, 0x3ff}, {0x2000, 0x218f}, {0x2200, 0x22ff}, {0x1d400, 0x1d433}} {
		for r := block[0]; r <= block[1]; r++ {
			characters = append(characters, r)
		}
	}
	slices.Sort(characters)
	var body strings.Builder
	for _, r := range slices.Compact(characters) {
		line := Escape(strings.ReplaceAll("@ @@ a@a ξ@₁² ²@ ₁@ @\u0302 @\u0304\u0307 !@", "@", string(r)))
		if strings.ContainsFunc(line, func(r rune) bool { return r >= unicode.MaxASCII }) {
			t.Errorf("%U gives %q, which is not ASCII", r, line)
		}
		body.WriteString(line + "\n\n")
	}
	latextest.Compile(t, body.String())
}
