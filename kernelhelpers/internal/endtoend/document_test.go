package endtoend

import (
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

// element is a part of an HTML page.
type element struct{ *html.Node }

func readPage(t *testing.T, path string) element {
	t.Helper()
	f, err := os.Open(path)
	must(t, err)
	defer f.Close()
	root, err := html.Parse(f)
	must(t, err)
	return element{root}
}

func (e element) attribute(key string) string {
	for _, a := range e.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

// all lists the elements below e that match any of the selectors, each "tag" or ".class".
func (e element) all(selectors ...string) []element {
	var found []element
	for n := range e.Descendants() {
		candidate := element{n}
		if n.Type == html.ElementNode && slices.ContainsFunc(selectors, candidate.matches) {
			found = append(found, candidate)
		}
	}
	return found
}

func (e element) matches(selector string) bool {
	if class, ok := strings.CutPrefix(selector, "."); ok {
		return slices.Contains(strings.Fields(e.attribute("class")), class)
	}
	return e.Data == selector
}

// text returns the words in e, with single spaces between them.
func (e element) text() string {
	var words []string
	for n := range e.Descendants() {
		if n.Type == html.TextNode {
			words = append(words, strings.Fields(n.Data)...)
		}
	}
	return strings.Join(words, " ")
}

// The helpers give each thing that they show one of these classes.
const (
	figure   = ".sgks-figure"
	table    = ".sgks-table"
	note     = ".sgks-note"
	warning  = ".sgks-warning"
	progress = ".sgks-progress"
)

// display is one thing that a cell showed. Equal displays hold the same words and, to the byte, the same pictures.
type display struct{ kind, content string }

func (e element) displays() []display {
	var all []display
	for _, shown := range e.all(figure, table, note, warning) {
		content := shown.text()
		for _, img := range shown.all("img") {
			content += fmt.Sprintf(" [%s %.8x]", img.attribute("alt"), sha256.Sum256([]byte(img.attribute("src"))))
		}
		all = append(all, display{shown.attribute("class"), content})
	}
	return all
}

// cell returns the part of a report that shows the cell with that number.
func (e element) cell(number int) element {
	for _, c := range e.all(".cell") {
		if c.attribute("data-cell") == fmt.Sprint(number) {
			return c
		}
	}
	return element{&html.Node{}}
}
