package mathml

import (
	"html"
	"strings"
)

// pairs reads a table of the form "name value name value ...".
func pairs(table string) map[string]string {
	words := strings.Fields(table)
	m := map[string]string{}
	for i := 0; i < len(words); i += 2 {
		m[words[i]] = words[i+1]
	}
	return m
}

// symbols are the commands that stand for one character.
var symbols = pairs(`
	alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ varkappa ϰ
	lambda λ mu μ nu ν xi ξ omicron ο pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ
	chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
	infty ∞ partial ∂ nabla ∇ ell ℓ hbar ℏ imath ı jmath ȷ Re ℜ Im ℑ aleph ℵ wp ℘ emptyset ∅ varnothing ∅ prime ′
	forall ∀ exists ∃ nexists ∄ neg ¬ lnot ¬ top ⊤ bot ⊥ angle ∠ triangle △ square □ Box □ blacksquare ■ checkmark ✓ S §
	dots … ldots … dotsc … cdots ⋯ dotsb ⋯ vdots ⋮ ddots ⋱ vert | Vert ‖ backslash \
	pm ± mp ∓ times × div ÷ cdot ⋅ ast ∗ star ⋆ circ ∘ bullet ∙ diamond ⋄ oplus ⊕ ominus ⊖ otimes ⊗ odot ⊙
	cup ∪ cap ∩ setminus ∖ wedge ∧ land ∧ vee ∨ lor ∨ dagger † ddagger ‡
	le ≤ leq ≤ leqslant ⩽ ge ≥ geq ≥ geqslant ⩾ lt < gt > ne ≠ neq ≠ ll ≪ gg ≫ lesssim ≲ gtrsim ≳ prec ≺ succ ≻ preceq ⪯ succeq ⪰
	approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ asymp ≍ propto ∝ doteq ≐ triangleq ≜ coloneqq ≔ perp ⟂ parallel ∥ mid ∣
	in ∈ notin ∉ ni ∋ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇ subsetneq ⊊
	to → rightarrow → gets ← leftarrow ← leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ mapsto ↦ longmapsto ⟼
	longrightarrow ⟶ longleftarrow ⟵ Longrightarrow ⟹ Longleftarrow ⟸ Longleftrightarrow ⟺ implies ⟹ iff ⟺
	uparrow ↑ downarrow ↓ nearrow ↗ searrow ↘ hookrightarrow ↪ rightharpoonup ⇀
	nleq ≰ ngeq ≱ nsim ≁ nmid ∤ approxeq ≊ eqqcolon ≕ supsetneq ⊋ nsubseteq ⊈ therefore ∴ because ∵
	leadsto ⇝ nrightarrow ↛ longleftrightarrow ⟷ rightleftharpoons ⇌ Uparrow ⇑ Downarrow ⇓
	sqcup ⊔ boxtimes ⊠ intercal ⊺ complement ∁ sharp ♯ flat ♭ lozenge ◊ Diamond ◊ dotsm ⋯ dotsi ⋯ cdotp ⋅
	varGamma 𝛤 varDelta 𝛥 varTheta 𝛩 varLambda 𝛬 varXi 𝛯 varPi 𝛱 varSigma 𝛴 varPhi 𝛷 varPsi 𝛹 varOmega 𝛺
	langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ lbrace { rbrace } lbrack [ rbrack ]
	sum ∑ prod ∏ coprod ∐ bigcup ⋃ bigcap ⋂ bigwedge ⋀ bigvee ⋁ bigoplus ⨁ bigotimes ⨂ int ∫ iint ∬ iiint ∭ oint ∮`)

// sided are the marks that make the next character open, close or punctuate, against its habit.
const sided = "\x01\x02\x03"

// escapes are the commands for characters that mean something else by themselves.
var escapes = pairs("{ { } } | ‖ % % $ $ & & # # _ _ " +
	"lvert \x01| rvert \x02| lVert \x01‖ rVert \x02‖ colon \x03:")

func classOf(character string) class {
	for _, set := range []struct {
		class      class
		characters string
	}{
		{binary, "+−±∓×÷⋅·∗⋆∘∙⋄⊕⊖⊗⊙∪∩∖∧∨†‡⊔⊠"},
		{relation, "=<>:≤⩽≥⩾≠≪≫≲≳≺≻⪯⪰≈∼≃≅≡≍∝≐≜≔⟂∥∣∈∉∋⊂⊃⊆⊇⊊→←↔⇒⇐⇔↦⟼⟶⟵⟹⟸⟺↑↓↗↘↪⇀≰≱≁∤≊≕⊋⊈∴∵⇝↛⟷⇌⇑⇓"},
		{opening, "([{⟨⌊⌈\x01"},
		{closing, ")]}⟩⌋⌉!?\x02"},
		{punctuation, ",;\x03"},
		{large, "∑∏∐⋀⋁⋃⋂⨁⨂∫∬∭∮"},
	} {
		if character != "" && strings.ContainsRune(set.characters, []rune(character)[0]) {
			return set.class
		}
	}
	return ordinary
}

// classOfMarkup recovers the class of an argument that is a single operator.
func classOfMarkup(markup string) class {
	if !strings.HasPrefix(markup, "<mo ") {
		return ordinary
	}
	_, content, _ := strings.Cut(markup, ">")
	return classOf(html.UnescapeString(content))
}

// symbol makes the atom of a character that is neither letter nor digit.
func symbol(character string) atom {
	c := classOf(character)
	switch {
	case character == "∂":
		return atom{markup: element("mi", character)}
	case character == "′":
		return atom{markup: element("mrow", `<mi class="prime">′</mi>`)}
	case c == large:
		return atom{c, `<mo largeop="true" movablelimits="true" lspace="0" rspace="0">` + character + "</mo>", !strings.Contains("∫∬∭∮", character)}
	}
	return atom{class: c, markup: operator(strings.TrimLeft(character, sided))}
}

// spaces gives the width of each spacing command in ems.
var spaces = map[string]float64{
	",": 0.167, "thinspace": 0.167, ":": 0.222, ">": 0.222, ";": 0.278, "!": -0.167,
	"medspace": 0.222, "thickspace": 0.278, "negthinspace": -0.167,
	" ": 0.333, "\n": 0.333, "\t": 0.333, "enspace": 0.5, "quad": 1, "qquad": 2,
}

// functions are the names set upright, and whether each takes limits.
var functions = func() map[string]bool {
	m := map[string]bool{}
	for name := range strings.FieldsSeq("sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln lg arg deg dim ker hom") {
		m[name] = false
	}
	for name := range strings.FieldsSeq("lim limsup liminf max min sup inf det gcd Pr") {
		m[name] = true
	}
	return m
}()

var classes = map[string]class{
	"mathord": ordinary, "mathop": large, "mathbin": binary, "mathrel": relation,
	"mathopen": opening, "mathclose": closing, "mathpunct": punctuation,
}
