package page

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

func TestTheIndexListsOurReportsAndSparesTheUsersIndex(t *testing.T) {
	t.Chdir(t.TempDir())
	page, _, _ := Render(reportOf(prose("# A & $\\eta$\nThe question?")))
	write(t, "é #1.html", string(page))
	write(t, "foreign.html", "<title>Mine</title>")
	for range 2 {
		if err := WriteIndex(".", "v1"); err != nil {
			t.Fatal(err)
		}
	}
	index, _ := os.ReadFile(IndexName)
	_, body, _ := bytes.Cut(index, []byte("</head>"))
	expect(t, string(body), `href="%C3%A9%20%231.html">A &amp; η</a>`, "The question?", "!foreign", "!index.html")

	write(t, IndexName, "my own")
	err := WriteIndex(".", "v1")
	if index, _ = os.ReadFile(IndexName); !errors.Is(err, ErrForeignIndex) || string(index) != "my own" {
		t.Errorf("error %v, index %.40q", err, index)
	}
}

func TestTheIndexIsAFrontPage(t *testing.T) {
	t.Chdir(t.TempDir())
	picture := func(name string, tags ...string) notebook.Cell {
		c := showing(notebook.Bundle{"text/html": `<img alt="` + name + `" src="data:image/svg+xml;base64,PHN2Zy8+">`})
		c.Tags = tags
		return c
	}
	for file, r := range map[string]Report{
		"03-test-problem-1.html": reportOf(prose("# Method"), picture("passed over"), picture("tagged", coverTag), picture("late")),
		"mine.html":              reportOf(prose("# Mine"), picture("first"), picture("second")),
		"words.html":             reportOf(prose("# Words")),
	} {
		page, _, _ := Render(r)
		write(t, file, string(page))
	}
	if err := WriteIndex(".", "v1"); err != nil {
		t.Fatal(err)
	}
	index, _ := os.ReadFile(IndexName)
	head, body, _ := strings.Cut(string(index), "</head>")
	expect(t, head, "<title>sgksnb: Wiener chaos", "@font-face")
	expect(t, body, "<math", "<mi>κ</mi>", `href="https://arxiv.org/abs/1910.03022"`, `read <a href="03-test-problem-1.html">Method</a>`,
		"!01-noise-expansion", `alt="tagged"`, `alt="first"`, "!passed over", `!alt="late"`, `!alt="second"`, "Words")
	if n := strings.Count(body, `<img src="data:image/svg`); n != 2 {
		t.Errorf("the page has %d pictures, want 2", n)
	}
}

func TestLinksLeadOnlyToReportsThatTheFolderHas(t *testing.T) {
	t.Chdir(t.TempDir())
	first := func() string {
		if err := WriteIndex(".", "v1"); err != nil {
			t.Fatal(err)
		}
		page, _ := os.ReadFile("a.html")
		return string(page)
	}
	r := reportOf(prose("[next](<b & c.ipynb#Top>) [paper](https://example.com/p)"))
	r.Parameters = []params.Parameter{{Name: "T", Value: "10", Default: "3"}}
	page, _, _ := Render(r)
	write(t, "a.html", string(page))
	const next, home = `href="b%20&amp;%20c.html#Top"`, `href="index.html"`
	expect(t, first(), "!"+next, "!"+home, ">next</a>", `href="https://example.com/p"`)
	write(t, "b & c.html", string(page))
	if first() != string(page) {
		t.Errorf("with both reports, the links are not those of the page as it was made")
	}
	expect(t, string(page), next, home)
	index, _ := os.ReadFile(IndexName)
	expect(t, string(index), "Run with <code>T = 10</code>")
}
