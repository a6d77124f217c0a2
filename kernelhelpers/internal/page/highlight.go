package page

import (
	"html"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
)

// maxHighlighted is the size in bytes past which code is shown plain, since lexers are slow.
const maxHighlighted = 100_000

// highlight returns code as a pre element with one span to a line, so that long lines can wrap with an indent.
func highlight(code, language, class string) string {
	code = strings.Trim(code, "\n")
	tokens := []chroma.Token{{Type: chroma.Text, Value: code}}
	if language != "" && len(code) <= maxHighlighted {
		if lexer := lexers.Get(language); lexer != nil {
			if lexed, err := chroma.Tokenise(chroma.Coalesce(lexer), nil, code); err == nil {
				tokens = lexed
			}
		}
	}
	var out strings.Builder
	out.WriteString(`<pre class="code ` + class + `"><code>`)
	for _, line := range chroma.SplitTokensIntoLines(tokens) {
		out.WriteString(`<span class="line">`)
		for _, t := range line {
			if class := tokenClass(t.Type); class != "" && t.Value != "" {
				out.WriteString(`<span class="` + class + `">` + html.EscapeString(t.Value) + "</span>")
			} else {
				out.WriteString(html.EscapeString(t.Value))
			}
		}
		out.WriteString("</span>")
	}
	return out.String() + "</code></pre>\n"
}

func tokenClass(t chroma.TokenType) string {
	switch {
	case t == chroma.KeywordType || t == chroma.NameBuiltin:
		return "builtin"
	case t.InCategory(chroma.Keyword):
		return "keyword"
	case t.InCategory(chroma.Comment):
		return "comment"
	case t.InSubCategory(chroma.LiteralString):
		return "string"
	case t.InSubCategory(chroma.LiteralNumber):
		return "number"
	case t == chroma.NameFunction:
		return "function"
	}
	return ""
}
