package page

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// cleaner makes HTML from a notebook fit for the page: balanced, free of scripts,
// and with nothing to fetch. The page's security policy backs it up.
type cleaner struct {
	*renderer
	prose    bool // the HTML is the author's text, not a cell's output
	formulas []formula
}

var (
	// proseElements may stand in an author's text. Other tags there are shown as they were typed.
	proseElements = strings.Fields(`a abbr b big blockquote br caption center cite code col colgroup dd del details dfn div dl dt
		em figcaption figure font h1 h2 h3 h4 h5 h6 hr i img input ins kbd li mark ol p pre q s samp small span strike strong
		sub summary sup table tbody td tfoot th thead tr tt u ul var wbr`)
	// activeElements are left out of outputs.
	activeElements = strings.Fields("script iframe frame frameset object embed applet link meta base form plaintext noscript")
	// fetchingAttributes are left out everywhere.
	fetchingAttributes = strings.Fields("srcset poster background action formaction ping srcdoc")
)

// clean returns the cleaned form of a piece of HTML.
func (r *renderer) clean(source string, c *cleaner) string {
	c.renderer = r
	root := &html.Node{Type: html.ElementNode, Data: "div", DataAtom: atom.Div}
	nodes, err := html.ParseFragment(strings.NewReader(source), root)
	if err != nil {
		r.warn(0, "HTML is shown as source: "+err.Error())
		return preformatted("raw", c.restore(source))
	}
	for _, n := range nodes {
		root.AppendChild(n)
	}
	c.children(root)
	return innerHTML(root)
}

func innerHTML(n *html.Node) string {
	var out strings.Builder
	for child := range n.ChildNodes() {
		_ = html.Render(&out, child) // a Builder cannot fail
	}
	return out.String()
}

func (c *cleaner) children(n *html.Node) {
	for _, child := range slices.Collect(n.ChildNodes()) {
		switch child.Type {
		case html.TextNode:
			c.text(child)
		case html.ElementNode:
			c.element(child)
		default:
			n.RemoveChild(child)
		}
	}
}

// setHTML turns a node into finished HTML.
func setHTML(n *html.Node, markup string) {
	n.Type, n.Data, n.DataAtom, n.Attr, n.FirstChild, n.LastChild = html.RawNode, markup, 0, nil, nil, nil
}

func (c *cleaner) element(n *html.Node) {
	switch {
	case c.prose && (n.Namespace != "" || !slices.Contains(proseElements, n.Data)):
		c.showTag(n)
		return
	case slices.Contains(activeElements, n.Data):
		c.warn(0, "a report runs no script and loads nothing, so the output's <"+n.Data+"> is left out")
		n.Parent.RemoveChild(n)
		return
	}
	c.attributes(n)
	switch n.DataAtom {
	case atom.Pre:
		if code := n.FirstChild; c.prose && code != nil && code.DataAtom == atom.Code {
			setHTML(n, highlight(c.restore(textOf(n)), strings.TrimPrefix(attribute(code, "class"), "language-"), "quoted"))
			return
		}
	case atom.Img:
		c.image(n)
		return
	case atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		if c.prose {
			c.heading(n)
			return
		}
	case atom.Blockquote:
		if c.prose && strings.HasPrefix(strings.TrimSpace(textOf(n)), defaultsOpening) {
			c.defaultsText(n)
			return
		}
	case atom.P:
		if c.prose && c.Head.Summary == "" {
			c.Head.Summary = c.summary(n)
		}
	}
	c.children(n)
	if n.DataAtom == atom.Table {
		wrapper := &html.Node{Type: html.ElementNode, Data: "div", Attr: []html.Attribute{{Key: "class", Val: "scroll"}}}
		n.Parent.InsertBefore(wrapper, n)
		n.Parent.RemoveChild(n)
		wrapper.AppendChild(n)
	}
}

// showTag turns a tag that prose may not hold into text.
func (c *cleaner) showTag(n *html.Node) {
	tag := html.Token{Type: html.StartTagToken, Data: n.Data, Attr: n.Attr}
	if slices.Contains(activeElements, n.Data) || n.Data == "style" {
		c.warn(0, "a report runs no script and loads nothing, so <"+n.Data+"> is shown as text")
		setHTML(n, "<code>"+html.EscapeString(c.restore(tag.String()+textOf(n)+"</"+n.Data+">"))+"</code>")
		return
	}
	n.Data, n.DataAtom, n.Namespace, n.Attr = "span", atom.Span, "", nil
	n.InsertBefore(&html.Node{Type: html.TextNode, Data: tag.String()}, n.FirstChild)
	c.children(n)
}

func (c *cleaner) attributes(n *html.Node) {
	var kept []html.Attribute
	report := ""
	for _, a := range n.Attr {
		a.Val = c.restore(a.Val)
		switch {
		case a.Key == "srcset" && strings.HasPrefix(a.Val, "data:") && len(strings.Fields(a.Val)) == 1:
			// One embedded image: a figure as it is drawn for a narrow screen.
		case strings.HasPrefix(a.Key, "on") || slices.Contains(fetchingAttributes, a.Key):
			continue
		case a.Key == "href" && n.Data == "a":
			address, toReport := linkAddress(a.Val)
			if a.Val = address; toReport {
				report = address
				continue
			} else if address == "" {
				continue
			}
		case (a.Key == "href" || a.Key == "src") && n.DataAtom != atom.Img:
			if !strings.HasPrefix(a.Val, "#") && !strings.HasPrefix(a.Val, "data:") {
				continue
			}
		}
		kept = append(kept, a)
	}
	if n.Attr = kept; report != "" {
		n.Attr = append(n.Attr, html.Attribute{Key: "href", Val: report}, html.Attribute{Key: reportAttribute, Val: report})
	}
}

// text typesets the formulas in a text node. In code they go back to being text.
func (c *cleaner) text(n *html.Node) {
	if len(c.formulas) == 0 || !strings.Contains(n.Data, markOpen) {
		return
	}
	for a := range n.Ancestors() {
		if a.DataAtom == atom.Code || a.DataAtom == atom.Pre {
			n.Data = c.restore(n.Data)
			return
		}
	}
	setHTML(n, punctuatedMark.ReplaceAllStringFunc(html.EscapeString(n.Data), func(match string) string {
		m := punctuatedMark.FindStringSubmatch(match)
		i, err := strconv.Atoi(m[2])
		if err != nil || i >= len(c.formulas) {
			return match
		}
		return c.typeset(m[1], c.formulas[i], m[3])
	}))
}

// restore puts the source of formulas back in place of their marks.
func (c *cleaner) restore(text string) string {
	return c.replaceMarks(text, func(f formula) string { return f.source })
}

func (c *cleaner) replaceMarks(text string, with func(formula) string) string {
	if len(c.formulas) == 0 {
		return text
	}
	return mark.ReplaceAllStringFunc(text, func(match string) string {
		i, err := strconv.Atoi(mark.FindStringSubmatch(match)[1])
		if err != nil || i >= len(c.formulas) {
			return match
		}
		return with(c.formulas[i])
	})
}

func textOf(n *html.Node) string {
	var text strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			text.WriteString(d.Data)
		}
	}
	return text.String()
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

func setAttribute(n *html.Node, key, value string) {
	n.Attr = append(slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == key }), html.Attribute{Key: key, Val: value})
}
