package latex

import "strings"

// Every command here is one of the LaTeX kernel, and prints in its default fonts.

// inText holds the characters that need a command in running text.
// A row of a table may not start with [ or *, so those get braces.
var inText = table(`
	\ \textbackslash{}  ~ \textasciitilde{}  ^ \textasciicircum{}  & \&  % \%  $ \$  # \#  _ \_  { \{  } \}  [ {[}  * {*}
	" \texttt{"}  – {--}  — {---}  ‐ -  ‑ -  … \ldots{}  ’ '  ” {''}  „ {,,}  ¡ \textexclamdown{}  ¿ \textquestiondown{}
	‘ \textquoteleft{}  “ \textquotedblleft{}  § \S{}  ¶ \P{}  © \copyright{}  £ \pounds{}  € \texteuro{}  ‰ \textperthousand{}
	ß \ss{}  æ \ae{}  Æ \AE{}  œ \oe{}  Œ \OE{}  ø \o{}  Ø \O{}  ł \l{}  Ł \L{}  ı \i{}
	Α A  Β B  Ε E  Ζ Z  Η H  Ι I  Κ K  Μ M  Ν N  Ο O  Ρ P  Τ T  Χ X`)

// inMath holds the characters that need math mode. A sign that can touch a number has braces, and so no space around it.
var inMath = table(`
	α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ϵ \epsilon  ζ \zeta  η \eta  θ \theta  ϑ \vartheta  ι \iota  κ \kappa
	λ \lambda  μ \mu  ν \nu  ξ \xi  ο o  π \pi  ϖ \varpi  ρ \rho  ϱ \varrho  σ \sigma  ς \varsigma  τ \tau  υ \upsilon
	φ \varphi  ϕ \phi  χ \chi  ψ \psi  ω \omega
	Γ \Gamma  Δ \Delta  ∆ \Delta  Θ \Theta  Λ \Lambda  Ξ \Xi  Π \Pi  Σ \Sigma  Υ \Upsilon  Φ \Phi  Ψ \Psi  Ω \Omega
	ℓ \ell  ℏ \hbar  ℜ \Re  ℑ \Im  ℵ \aleph  ℘ \wp  ∞ \infty  ∇ \nabla  ∂ \partial  ∅ \emptyset  ∀ \forall  ∃ \exists  ¬ \neg
	ℝ \mathbf{R}  ℂ \mathbf{C}  ℕ \mathbf{N}  ℤ \mathbf{Z}  ℚ \mathbf{Q}  ℙ \mathbf{P}  𝔼 \mathbf{E}  ℒ \mathcal{L}  ℱ \mathcal{F}  𝒪 \mathcal{O}  𝒩 \mathcal{N}
	× {\times}  − {-}  ± \pm  ∓ \mp  · \cdot  ⋅ \cdot  ÷ \div  ∘ \circ  ∗ \ast  ⋆ \star  • \bullet  ⋄ \diamond  ⊗ \otimes  ⊕ \oplus  ⊙ \odot
	∩ \cap  ∪ \cup  ∧ \wedge  ∨ \vee  ∖ \setminus  † \dagger  ‡ \ddagger  ⁄ /  ∕ /
	< <  > >  ≤ \le  ≥ \ge  ⩽ \le  ⩾ \ge  ≪ \ll  ≫ \gg  ≈ \approx  ≠ \ne  ≡ \equiv  ∼ \sim  ≃ \simeq  ≅ \cong  ≍ \asymp  ∝ \propto  ≔ :=
	≲ \stackrel{<}{\scriptstyle\sim}  ≳ \stackrel{>}{\scriptstyle\sim}  ⊥ \perp  ∥ \parallel  ∣ \mid
	∈ \in  ∉ \notin  ∋ \ni  ⊂ \subset  ⊃ \supset  ⊆ \subseteq  ⊇ \supseteq
	→ \to  ← \leftarrow  ↔ \leftrightarrow  ↑ \uparrow  ↓ \downarrow  ↗ \nearrow  ↘ \searrow  ⇒ \Rightarrow  ⇐ \Leftarrow  ⇔ \Leftrightarrow  ↦ \mapsto
	∫ \int  ∮ \oint  ∑ \sum  ∏ \prod  √ \surd  ✓ \surd  ⋯ \cdots  ∠ \angle  △ \triangle
	| |  ‖ \|  ⟨ \langle  ⟩ \rangle  〈 \langle  〉 \rangle  ⌊ \lfloor  ⌋ \rfloor  ⌈ \lceil  ⌉ \rceil`)

// raised and lowered hold what stands in a superscript and in a subscript.
var (
	raised  = scripts(`⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ`, table(`′ \prime  ″ \prime\prime  ‴ \prime\prime\prime  ° \circ  ᵅ \alpha`))
	lowered = scripts(`₀₁₂₃₄₅₆₇₈₉₋₊₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ`, map[rune]string{})
)

// textAccents and mathAccents hold the combining marks.
var (
	textAccents = table("\u0300 \\` \u0301 \\' \u0302 \\^ \u0303 \\~ \u0304 \\= \u0305 \\= \u0306 \\u \u0307 \\. \u0308 \\\" \u030a \\r \u030b \\H \u030c \\v \u0323 \\d \u0327 \\c")
	mathAccents = table("\u0300 \\grave \u0301 \\acute \u0302 \\hat \u0303 \\tilde \u0304 \\bar \u0305 \\bar \u0306 \\breve \u0307 \\dot \u0308 \\ddot \u030c \\check \u0338 \\not \u20d7 \\vec")
)

// table reads pairs of a character and its LaTeX.
func table(pairs string) map[rune]string {
	m, words := map[rune]string{}, strings.Fields(pairs)
	for i := 0; i < len(words); i += 2 {
		m[[]rune(words[i])[0]] = words[i+1]
	}
	return m
}

// scripts adds the characters to m, each as the full-size one that Unicode gives for it.
func scripts(characters string, m map[rune]string) map[rune]string {
	for _, r := range characters {
		plain := decomposed(r)[0]
		if m[r] = strings.Trim(inMath[plain], "{}"); m[r] == "" {
			m[r] = string(plain)
		}
	}
	return m
}
