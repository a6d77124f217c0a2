package mathml

import (
	"encoding/xml"
	"io"
	"regexp"
	"strings"
	"testing"
)

var decoration = regexp.MustCompile(`</?math[^>]*>|<mspace[^>]*></mspace>|</?m[ino]\b[^>]*>| [a-z]+="[^"]*"`)

// outline keeps a formula's structure and characters: <mfrac>..</mfrac> becomes frac(..).
func outline(f Formula) string {
	text := decoration.ReplaceAllString(strings.Join(f.Pieces, "")+f.Tag, "")
	text = regexp.MustCompile(`<m(\w+)>`).ReplaceAllString(text, "$1⟦")
	return strings.NewReplacer("row⟦", "⟦", "\u00a0", " ").Replace(regexp.MustCompile(`</\w+>`).ReplaceAllString(text, "⟧"))
}

var outlines = map[string]string{
	`u_t = -u u_x`:                   "sub⟦ut⟧=−usub⟦ux⟧",
	`x^23`:                           "sup⟦x2⟧3",
	`x^{-3}_i`:                       "subsup⟦xi⟦−3⟧⟧",
	`f''^2`:                          "sup⟦f⟦⟦′⟧⟦′⟧2⟧⟧",
	`\frac12 \tfrac{a+b}{c}`:         "frac⟦12⟧style⟦frac⟦⟦a+b⟧c⟧⟧",
	`{a \over b}`:                    "frac⟦ab⟧",
	`\sqrt{2} \sqrt[3]{x}`:           "sqrt⟦2⟧root⟦x3⟧",
	`\sum_{i=1}^n \int_0^T`:          "underover⟦∑⟦i=1⟧n⟧subsup⟦∫0T⟧",
	`\max_x \sin_x`:                  "under⟦maxx⟧sub⟦sinx⟧",
	`\mathbb{E}\mathbb R\mathcal{J}`: "𝔼ℝ𝒥",
	`\boldsymbol\xi \mathbf 1 x`:     "𝝃𝟏x",
	`\left( x \right.`:               "⟦(⟦x⟧⟧",
	`\bigl\lVert x \bigr\rVert`:      "⟦‖⟧x⟦‖⟧",
	`\binom{n}{k}`:                   "⟦(⟦frac⟦nk⟧⟧)⟧",
	`\hat u \underbrace{a}_{b}`:      "over⟦uˆ⟧under⟦under⟦a⏟⟧b⟧",
	`a \not= b < c`:                  "a≠b&lt;c",
	`\text{if $x$ <b>}`:              "⟦text⟦if ⟧xtext⟦ &lt;b&gt;⟧⟧",
	`\operatorname{Var} u % comment`: "Varu",
	`x \tag{15}`:                     "x⟦text⟦(15)⟧⟧",

	`\newcommand{\E}{\mathbb E} \E x`:                    "𝔼x",
	`\newcommand\ip[2]{\langle#1,#2\rangle} \ip a{\xi}b`: "⟨a,ξ⟩b",
	`\def\y{y} \def\sq#1{#1^2} \sq\y \eta\y`:             "sup⟦y2⟧ηy",
	`\DeclareMathOperator*{\argmax}{arg\,max} \argmax_x`: "under⟦arg maxx⟧",
	`\begin{pmatrix} a & b \\ c & d \\ \end{pmatrix}`:    "⟦(⟦table⟦tr⟦td⟦⟦a⟧⟧td⟦⟦b⟧⟧⟧tr⟦td⟦⟦c⟧⟧td⟦⟦d⟧⟧⟧⟧⟧)⟧",
	`\begin{aligned} a &= b \end{aligned}`:               "table⟦tr⟦td⟦⟦a⟧⟧td⟦⟦⟦⟦⟧=b⟧⟧⟧⟧⟧",
}

func TestStructure(t *testing.T) {
	for tex, want := range outlines {
		f, err := new(Macros).Convert(tex, true)
		if got := outline(f); err != nil || got != want {
			t.Errorf("%s: got %s (error %v), want %s", tex, got, err, want)
		}
	}
}

func TestASignGetsNoSpaceAndAnOperationDoes(t *testing.T) {
	for tex, want := range map[string]int{"-a": 0, "(-a)": 0, "a-b": 2, "a=-b": 2, "f(a,b)": 1} {
		f, _ := new(Macros).Convert(tex, false)
		if got := strings.Count(strings.Join(f.Pieces, ""), "<mspace"); got != want {
			t.Errorf("%s has %d spaces, want %d", tex, got, want)
		}
	}
}

func TestLinesBreakOnlyOutsideBrackets(t *testing.T) {
	for display, want := range map[bool]string{false: "a=|(b+c)+|d", true: "a|=(b+c)|+d"} {
		f, _ := new(Macros).Convert("a = (b + c) + d", display)
		var got []string
		for _, piece := range f.Pieces {
			got = append(got, outline(Formula{Pieces: []string{piece}}))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("display %t: pieces %q, want %s", display, got, want)
		}
	}
}

var refusals = map[string]string{
	"\frac12":                      `unprintable character '\f'`,
	"\xe90":                        "unprintable",
	`\eqref{a}`:                    `give the equation a \tag`,
	`\def\a{\a}\a`:                 `macro \a expands past the limit`,
	`\def\a#1{\a{#1#1}}\a x`:       `macro \a expands past the limit`,
	`\newcommand{a}{b}`:            "name of a command",
	`\foo`:                         `unknown command \foo`,
	`\frac{a}`:                     `missing argument of \frac`,
	`{a`:                           "missing }",
	`a}`:                           "misplaced }",
	`a & b`:                        "misplaced &",
	`x^a^b`:                        "double script",
	`\left( a`:                     `missing \right`,
	`\left x \right)`:              "missing delimiter",
	`\begin{tikzcd}\end{tikzcd}`:   "unknown environment tikzcd",
	`\begin{cases}a\end{matrix}`:   `ends with \end{matrix}`,
	`\color{red" onload="x}a`:      "unknown colour",
	`\`:                            "unknown command",
	strings.Repeat("{", 5000):      "limit of 50 levels",
	strings.Repeat(`\sqrt`, 3000):  "limit of 50 levels",
	strings.Repeat(`\left(`, 3000): "limit of 50 levels",
	strings.Repeat("x", 20_001):    "limit of 20000 bytes",
}

func TestRefusalsNameTheCause(t *testing.T) {
	for tex, want := range refusals {
		if _, err := new(Macros).Convert(tex, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: error %v, want %q", tex, err, want)
		}
	}
}

// arity is the number of children that MathML demands of an element.
var arity = map[string]int{"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "munder": 2, "mover": 2, "msubsup": 3, "munderover": 3}

// FuzzConvert checks that whatever is accepted is well-formed MathML and nothing else.
func FuzzConvert(f *testing.F) {
	for tex := range outlines {
		f.Add(tex)
	}
	for tex := range refusals {
		f.Add(tex)
	}
	f.Add(`\frac\nonumber\,\overset{}{=}^{} \begin{array}{l|r}\hline 1 & 2 \tag*{a}\\[2pt] \end{array}`)
	f.Fuzz(func(t *testing.T, tex string) {
		formula, err := new(Macros).Convert(tex, len(tex)%2 == 0)
		if err != nil {
			return
		}
		markup := strings.Join(formula.Pieces, "") + formula.Tag
		decoder := xml.NewDecoder(strings.NewReader(markup))
		children := []int{0}
		for {
			token, err := decoder.Token()
			if err == io.EOF {
				return
			} else if err != nil {
				t.Fatalf("%v in %s", err, markup)
			}
			last := len(children) - 1
			switch e := token.(type) {
			case xml.StartElement:
				if e.Name.Local[0] != 'm' {
					t.Fatalf("<%s> in %s", e.Name.Local, markup)
				}
				children[last]++
				children = append(children, 0)
			case xml.EndElement:
				if want := arity[e.Name.Local]; want != 0 && children[last] != want {
					t.Fatalf("<%s> has %d children in %s", e.Name.Local, children[last], markup)
				}
				children = children[:last]
			}
		}
	})
}
