package latex

import "testing"

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`50% of a_b & {c} \input`: `50\% of a\_b \& \{c\} \textbackslash{}input`,
		"1.2×10⁻⁵":                `1.2${\times}$10${}^{-5}$`,
		"ξ₁₂² < ν":                `$\xi _{12}{}^{2}$ $<$ $\nu$`,
		"[a]\nb":                  "{[}a] b",
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}
