package latex

import "testing"

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`50% of a_b & {c} \input`: `50\% of a\_b \& \{c\} \textbackslash{}input`,
		"1.2×10⁻⁵":                `1.2${\times}$10${}^{-5}$`,
		"ξ₁₂² < ν":                `$\xi_{12}{}^{2}$ $<$ $\nu$`,
		"[a]\nb":                  "{[}a] b",
		"⟨u⟩ ℓ ϕ u′":              `$\langle$u$\rangle$ $\ell$ $\phi$ u${}^{\prime}$`,
		"Itô ū ξ̂ Ẇ":              `It\^{o} \={u} $\hat{\xi}$ \.{W}`,
		"µm ½ Aᵀ u′ᵃ":             `$\mu$m 1$/$2 A${}^{T}$ u${}^{\prime a}$`,
		"--set 中":                 "-{}-set {[}U+4E2D]",
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}
