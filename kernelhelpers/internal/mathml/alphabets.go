package mathml

// fonts and textStyles give the alphabet of each command that chooses one, in mathematics and in text.
var (
	fonts = pairs(`mathrm rm mathbf bf mathit it mathbb bb mathcal cal mathscr cal mathfrak frak
		mathsf sf mathtt tt boldsymbol bi bm bi pmb bi`)
	textStyles = pairs("text rm textrm rm textnormal rm mbox rm textbf bf textit it emph it textsf sf texttt tt")
)

// alphabet is where a style's A, 0 and Greek Alpha lie among Unicode's mathematical
// alphanumeric symbols. Browsers take the style from the character, not from an attribute.
type alphabet struct {
	latin, digits, greek rune
	// exceptions pairs letters with the older characters that leave holes in the block.
	exceptions string
}

var alphabets = map[string]alphabet{
	"bf":   {0x1D400, 0x1D7CE, 0x1D6A8, ""},
	"it":   {0x1D434, 0, 0x1D6E2, "hℎ"},
	"bi":   {0x1D468, 0x1D7CE, 0x1D71C, ""},
	"cal":  {0x1D49C, 0, 0, "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"},
	"frak": {0x1D504, 0, 0, "CℭHℌIℑRℜZℨ"},
	"bb":   {0x1D538, 0x1D7D8, 0, "CℂHℍNℕPℙQℚRℝZℤ"},
	"sf":   {0x1D5A0, 0x1D7E2, 0, ""},
	"tt":   {0x1D670, 0x1D7F6, 0, ""},
}

// letter returns r in the named alphabet, or r itself if that lacks it.
func letter(font string, r rune) rune {
	a, ok := alphabets[font]
	if !ok {
		return r
	}
	exceptions := []rune(a.exceptions)
	for i := 0; i < len(exceptions); i += 2 {
		if exceptions[i] == r {
			return exceptions[i+1]
		}
	}
	switch {
	case 'A' <= r && r <= 'Z':
		return a.latin + r - 'A'
	case 'a' <= r && r <= 'z':
		return a.latin + 26 + r - 'a'
	case '0' <= r && r <= '9' && a.digits != 0:
		return a.digits + r - '0'
	case a.greek == 0:
		return r
	case 'Α' <= r && r <= 'Ω':
		return a.greek + r - 'Α'
	case 'α' <= r && r <= 'ω':
		return a.greek + 26 + r - 'α'
	}
	for i, variant := range []rune("ϵϑϰϕϱϖ") {
		if r == variant {
			return a.greek + 52 + rune(i)
		}
	}
	return r
}
