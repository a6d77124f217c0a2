package page

import (
	"cmp"
	"html/template"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/net/html"
	"golang.org/x/text/unicode/norm"
)

var anchorTag = regexp.MustCompile(`</?a\b[^>]*>`)

// heading gives a heading its anchor and its entry in the table of contents.
// The first heading of level 1 becomes the page's title instead.
func (c *cleaner) heading(n *html.Node) {
	// JupyterLab makes anchors so too, and so links within a notebook keep working.
	id := cmp.Or(attribute(n, "id"), strings.Join(strings.Fields(c.restore(textOf(n))), "-"), "section")
	if c.ids[id]++; c.ids[id] > 1 {
		id += "-" + strconv.Itoa(c.ids[id])
	}
	setAttribute(n, "id", id)
	plain := c.plain(n)
	c.children(n)
	level := int(n.Data[1] - '0')
	switch {
	case level == 1 && c.Head.Title == "" && c.Contents == nil && plain != "":
		c.Head.Title = plain
		c.Heading = template.HTML(`<h1 id="` + html.EscapeString(id) + `">` + innerHTML(n) + "</h1>")
		n.Parent.RemoveChild(n)
	case level <= 3 && plain != "":
		c.Contents = append(c.Contents, heading{level, id, template.HTML(anchorTag.ReplaceAllString(innerHTML(n), ""))})
	}
}

// plain returns the text of an element that has not been cleaned yet, with its formulas in plain characters.
func (c *cleaner) plain(n *html.Node) string {
	text := c.replaceMarks(textOf(n), func(f formula) string {
		typeset, err := c.macros.Convert(f.tex, false)
		markup := strings.Join(typeset.Pieces, "")
		if err != nil || strings.Contains(markup, "<mfrac") || strings.Contains(markup, "<msqrt") {
			return f.tex
		}
		root, err := html.Parse(strings.NewReader(markup))
		if err != nil {
			return f.tex
		}
		return norm.NFKC.String(spell(root))
	})
	return strings.Join(strings.Fields(text), " ")
}

// scriptSigns gives the sign that stands before each script of an element, in plain characters.
var scriptSigns = map[string]string{"msub": "_", "msup": "^", "msubsup": "_^", "munder": "_", "munderover": "_^"}

// spell returns MathML in plain characters, such as u_xx + 10^(−3).
func spell(n *html.Node) string {
	switch {
	case n.Type == html.TextNode:
		return n.Data
	case n.Data == "mspace":
		return " "
	}
	var text strings.Builder
	for i, child := range slices.Collect(n.ChildNodes()) {
		part := spell(child)
		if signs := scriptSigns[n.Data]; i > 0 && i <= len(signs) && strings.Trim(part, "′") != "" {
			if strings.ContainsFunc(part, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
				part = "(" + part + ")"
			}
			part = signs[i-1:i] + part
		}
		text.WriteString(part)
	}
	return text.String()
}

// summaryLength is the number of characters past which a summary is cut.
const summaryLength = 240

// summary returns the start of a paragraph, for the index.
func (c *cleaner) summary(n *html.Node) string {
	text := []rune(c.plain(n))
	if len(text) <= summaryLength {
		return string(text)
	}
	start := string(text[:summaryLength])
	if end := max(strings.LastIndex(start, ". "), strings.LastIndex(start, "? ")); end > 0 {
		return start[:end+1]
	}
	return start[:max(strings.LastIndex(start, " "), 0)] + " …"
}
