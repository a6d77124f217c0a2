package page

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

func prose(source string) notebook.Cell {
	return notebook.Cell{Kind: notebook.Markdown, Source: source}
}

func showing(data notebook.Bundle) notebook.Cell {
	return notebook.Cell{Kind: notebook.Code, Outputs: []notebook.Output{{Kind: notebook.Display, Data: data}}}
}

func reportOf(cells ...notebook.Cell) Report {
	for i := range cells {
		cells[i].Number = i + 1
	}
	return Report{Notebook: &notebook.Notebook{Path: "n.ipynb", Cells: cells}, Version: "v9.9.9"}
}

// bodyOf renders a report, and returns what follows its styles, and its warnings.
func bodyOf(t *testing.T, r Report) (body, warnings string) {
	t.Helper()
	page, list, err := Render(r)
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ = strings.Cut(string(page), "</head>")
	return body, strings.Join(list, "\n")
}

// expect checks that the text holds each part, or lacks it if the part starts with "!".
func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if part, absent := strings.CutPrefix(part, "!"); strings.Contains(text, part) == absent {
			t.Errorf("want %q present: %t, in\n%.3000s", part, !absent, text)
		}
	}
}

func TestAPageHasAllItsParts(t *testing.T) {
	r := reportOf(
		prose("# The *title*\nIs $\\eta$ small?\n## Same\n## Same\n[next](02%20b.ipynb#Top)"),
		notebook.Cell{Kind: notebook.Code, Source: "connect()", Tags: []string{"setup"}, Outputs: []notebook.Output{{Kind: notebook.Stdout, Text: "flags"}}},
		notebook.Cell{Kind: notebook.Code, Source: "var a = 1 < 2", Outputs: []notebook.Output{{Kind: notebook.Stdout, Text: "10%\r\x1b[1m<done>\n"}}},
		notebook.Cell{Kind: notebook.Raw, Source: "<raw> $x$"},
		notebook.Cell{Kind: notebook.Code}, prose(" "))
	r.Parameters = []params.Parameter{{Name: "eta", Value: "0.08", Default: "0.05"}, {Name: "label", Value: `"<i>"`}}
	body, warnings := bodyOf(t, r)
	expect(t, body, "The <em>title</em></h1>", "<mi>η</mi>", `href="#Same"`, `id="Same"`, `href="#Same-2"`, `id="Same-2"`,
		`href="02%20b.html#Top"`, `<span class="keyword">var</span>`, "&lt;done&gt;", "!10%", "!flags", "&lt;raw&gt; $x$",
		"eta = 0.08", "0.05", "&lt;i&gt;", "v9.9.9", `!data-cell="5"`, `!data-cell="6"`)
	if warnings != "" {
		t.Error(warnings)
	}
	r.HideCode = true
	body, _ = bodyOf(t, r)
	expect(t, body, `!class="code`, "!connect", "&lt;done&gt;", "eta = 0.08")
}

var markdowns = map[string][]string{
	`$a_1 * b_1 * c$`:                          {"<msub>", "!<em>"},
	"$$\na \\\\\n- b\n$$":                      {"<mtable", "!<ul>"},
	"\\begin{align}\na &= b\n\\end{align}":     {`class="aligned"`},
	"> $$a\n> + b$$":                           {"<blockquote>", "!&gt;"},
	"| a |\n|---|\n| $|x|$ |":                  {"<td><span", "<mi>x</mi>"},
	"`$x$` and\n```go\nvar s = \"$y$\"\n```":   {"<code>$x$</code>", "$y$", "!<math"},
	"($x$), so":                                {`"unbroken">(<math>`, "</math>),</span></span> so"},
	`$$a = b, \qquad c = d$$`:                  {`<mspace width="2em"></mspace></math></span><span class="clause"><math`},
	"    $x$":                                  {"$x$", "!<math"},
	`\$x\$ costs $5 or $6`:                     {"$x$ costs $5 or $6", "!<math"},
	"$a\n\nb$":                                 {"!<math"},
	"![$x$](data:,a)":                          {`alt="$x$"`},
	"$\\def\\R{\\mathbb R}$\n\n$\\R$":          {"ℝ", "!<math></math>"},
	"a <name> and <b>bold":                     {"&lt;name&gt;", "<b>bold"},
	"[a](javascript:f()) <a onclick='f()'>b":   {"!javascript", "!onclick"},
	"<script>f()</script>":                     {"&lt;script&gt;f()", "!<script"},
	"</div></main><iframe src='x'></iframe>$x": {"!<iframe"},
}

func TestMarkdown(t *testing.T) {
	for source, parts := range markdowns {
		body, _ := bodyOf(t, reportOf(prose(source)))
		expect(t, body, parts...)
	}
}

func TestBadTeXIsShownAsSourceWithAWarning(t *testing.T) {
	body, warnings := bodyOf(t, reportOf(prose("fine"), prose("$x$\n\nthen $\\foo<1$")))
	expect(t, body, `$\foo&lt;1$</code>`, "<mi>x</mi>")
	expect(t, warnings, "n.ipynb, cell 2, line 3", `unknown command \foo`)
}

func TestImagesAreTakenIntoThePage(t *testing.T) {
	t.Chdir(t.TempDir())
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 1, 1))); err != nil {
		t.Fatal(err)
	}
	write(t, "é a.png", picture.String())
	write(t, "notes.txt", "private")
	cell := prose("![](attachment:a%20b.png) ![](<é a.png>) ![](notes.txt) ![far](https://example.com/c.png) ![](attachment:lost)")
	cell.Attachments = map[string]notebook.Bundle{"a b.png": {"image/png": "QU\nJD"}}
	body, warnings := bodyOf(t, reportOf(cell))
	expect(t, body, "data:image/png;base64,QUJD", dataAddress("image/png", picture.Bytes()), "[Image: far", `!src="http`)
	expect(t, warnings, "notes.txt is left out", "nothing from the network", "no such attachment", "!a.png")
}

func TestOutputs(t *testing.T) {
	body, warnings := bodyOf(t, reportOf(
		showing(notebook.Bundle{"text/html": `<table style="color:red"><tr><td>1<script>f()</script>`, "text/plain": "poorer"}),
		showing(notebook.Bundle{"image/svg+xml": "<svg/>"}),
		showing(notebook.Bundle{"text/markdown": "**$z$**"}),
		showing(notebook.Bundle{"application/pdf": "AAAA"}),
		notebook.Cell{Kind: notebook.Code, Outputs: []notebook.Output{{Kind: notebook.Failure, Text: "exit status 1"}}}))
	expect(t, body, `<table style="color:red">`, "</table>", "!<script", "!poorer", "data:image/svg+xml", "<mi>z</mi>", "exit status 1")
	expect(t, warnings, "cell 1: a report runs no script", "cell 4: an output of type application/pdf", "cell 5: the cell had failed")
}

func TestOnlyPagesWithFormulasCarryTheFont(t *testing.T) {
	for source, part := range map[string]string{"x": "!@font-face", "$x$": "data:font/woff;base64,d09GR"} {
		page, _, _ := Render(reportOf(prose(source)))
		expect(t, string(page), part)
	}
}

// FuzzMarkdown checks that no text gets a script, or an address to load, into a page.
func FuzzMarkdown(f *testing.F) {
	for source := range markdowns {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		r := &renderer{Report: reportOf(), cell: &notebook.Cell{}, ids: map[string]int{}}
		doc, err := html.Parse(strings.NewReader(r.markdown(source) + string(r.Heading)))
		if err != nil {
			return // nested past the parser's limit
		}
		for n := range doc.Descendants() {
			address := attribute(n, "src")
			if n.Type == html.ElementNode && (n.Data == "script" || n.Data == "style" || (address != "" && !strings.HasPrefix(address, "data:") && address[0] != '#')) {
				t.Errorf("<%s %v>", n.Data, n.Attr)
			}
		}
	})
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestATitleKeepsTheScriptsOfItsFormulas(t *testing.T) {
	cell := notebook.Cell{Number: 1, Kind: notebook.Markdown, Source: `# Is $\eta u_{xxx} + f'$ below $10^{-3}$?`}
	page, _, err := Render(Report{Notebook: &notebook.Notebook{Path: "n.ipynb", Cells: []notebook.Cell{cell}}})
	_, title, _ := strings.Cut(string(page), "<title>")
	if want := "Is ηu_xxx &#43; f′ below 10^(−3)?</title>"; err != nil || !strings.HasPrefix(title, want) {
		t.Errorf("got %.60s, %v", title, err)
	}
}

func TestTextForTheDefaultValuesIsFoldedAfterAnEdit(t *testing.T) {
	const open, folded = `<blockquote class="defaults">`, `<details class="outdated">`
	recorded := map[string]string{"T": "3"}
	for _, c := range []struct {
		recorded map[string]string
		value    params.Parameter
		want     []string
	}{
		{nil, params.Parameter{Name: "T", Value: "3"}, []string{"!" + folded, "!Run with"}},
		{nil, params.Parameter{Name: "T", Value: "3", Default: "3.0"}, []string{"!" + folded, "!Run with"}},
		{nil, params.Parameter{Name: "T", Value: `"<i>"`, Default: "3"}, []string{folded, "not hold for T = &#34;&lt;i&gt;", "!<i>"}},
		{recorded, params.Parameter{Name: "T", Value: "10"}, []string{folded, "Run with <code>T = 10"}}, // edited in the file
		{recorded, params.Parameter{Name: "T", Value: "3", Default: "10"}, []string{"!" + folded}},      // and set back
		{recorded, params.Parameter{Name: "folder", Value: `"a"`, Default: `""`}, []string{"!" + folded, "Run with"}},
	} {
		r := reportOf(notebook.Cell{Kind: notebook.Code, Defaults: c.recorded}, prose("> **At the default values.** $x$ is small.\n\nAlways.\n\n> A quote."))
		r.Parameters = []params.Parameter{c.value}
		body, _ := bodyOf(t, r)
		expect(t, body, append(c.want, open, "<mi>x</mi>", "<p>Always.</p>\n<blockquote>")...)
	}
}

func TestWithoutCodeNothingPointsAtIt(t *testing.T) {
	tagged := func(c notebook.Cell, tag string) notebook.Cell {
		c.Tags = []string{tag}
		return c
	}
	r := reportOf(tagged(prose("Run it first"), "setup"), tagged(notebook.Cell{Kind: notebook.Code, Source: "var eta = 1"}, "parameters"),
		prose("The figure"), tagged(prose("## Edit the cell"), withCodeTag))
	r.Parameters = []params.Parameter{{Name: "eta", Value: "1"}}
	body, _ := bodyOf(t, r)
	expect(t, body, `<details class="setup">`, "Run it first", "Edit the cell")
	r.HideCode = true
	body, _ = bodyOf(t, r)
	before, after, _ := strings.Cut(body, "The figure")
	expect(t, before, "!Run it first", "!Edit the cell", `<table class="parameters">`)
	expect(t, after, "!Edit the cell", "!<table")
}
