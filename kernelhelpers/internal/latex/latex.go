// Package latex turns plain text into LaTeX that prints the same text.
package latex

import (
	"slices"
	"strings"
	"unicode"
)

// special holds the characters that mean something else in running text.
// A row of a table may not start with [ or *, so those get braces.
var special = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`,
	'&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`, '{': `\{`, '}': `\}`, '[': `{[}`, '*': `{*}`,
	'–': "--", '—': "---", '…': `\ldots{}`,
}

// symbols holds the characters that need math mode.
var symbols = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ζ': `\zeta`, 'η': `\eta`, 'θ': `\theta`,
	'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'µ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'ο': "o", 'π': `\pi`, 'ρ': `\rho`,
	'σ': `\sigma`, 'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
	'×': `{\times}`, '−': "{-}", '±': `\pm`, '·': `\cdot`, '≤': `\le`, '≥': `\ge`, '≈': `\approx`, '≠': `\ne`, '∞': `\infty`,
	'∇': `\nabla`, '∂': `\partial`, '∫': `\int`, '√': `\surd`, '→': `\to`, '‖': `\|`, '<': "<", '>': ">", '|': "|",
}

var (
	raised, raisedPlain   = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿⁱ"), "0123456789-+ni"
	lowered, loweredPlain = []rune("₀₁₂₃₄₅₆₇₈₉₋₊ₐₑₖₙₜₓᵢⱼᵣ"), "0123456789-+aekntxijr"
)

// Escape returns LaTeX for s, on one line.
func Escape(s string) string {
	var out, formula strings.Builder
	script := "" // the ^{ or _{ that is open
	setScript := func(next string) {
		if script != next {
			if script != "" {
				formula.WriteString("}")
			}
			if next != "" && (script != "" || formula.Len() == 0) {
				formula.WriteString("{}")
			}
			formula.WriteString(next)
			script = next
		}
	}
	flush := func() {
		if setScript(""); formula.Len() > 0 {
			out.WriteString("$" + strings.TrimSpace(formula.String()) + "$")
			formula.Reset()
		}
	}
	for _, r := range s {
		if i := slices.Index(raised, r); i >= 0 {
			setScript("^{")
			formula.WriteByte(raisedPlain[i])
		} else if i := slices.Index(lowered, r); i >= 0 {
			setScript("_{")
			formula.WriteByte(loweredPlain[i])
		} else if symbol, ok := symbols[r]; ok {
			setScript("")
			formula.WriteString(symbol + " ")
		} else if flush(); special[r] != "" {
			out.WriteString(special[r])
		} else if unicode.IsControl(r) {
			out.WriteByte(' ')
		} else {
			out.WriteRune(r)
		}
	}
	flush()
	return out.String()
}
