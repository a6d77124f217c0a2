// Package page writes a notebook as one HTML file that needs no network and no
// script, and keeps the index of a folder of such reports.
//
// It cleans HTML itself, and not with bluemonday. Version 1.0.27 filters a stream of tags: it leaves
// them unbalanced, so that a stray </div> in one cell would break the page, and it drops what it does
// not know without a word, such as "<name>" in prose or an output's SVG. Here each piece is parsed into
// a tree, which the formulas, headings and images need anyway, and a dropped element gives a warning.
package page

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"html/template"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/mathml"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

// Report is what a page is made from.
type Report struct {
	Notebook   *notebook.Notebook
	Parameters []params.Parameter
	Version    string // of sgksnb
	Origin     string // a sentence on where the outputs come from
	HideCode   bool
}

var (
	//go:embed page.html
	layouts   string
	templates = template.Must(template.New("").Parse(layouts))
	//go:embed page.css
	styles string
)

// head fills the head of a report or an index.
type head struct {
	Generator, Title, Summary string
	Changes                   string // the values that are not the defaults, as "T = 10, kappa = 0.3"
	Styles                    template.CSS
}

// heading is an entry of the table of contents.
type heading struct {
	Level int
	ID    string
	Label template.HTML
}

// renderer holds what is gathered while the cells are written.
type renderer struct {
	Report
	Head      head
	Heading   template.HTML // the h1 element that opens the page
	Contents  []heading
	Body      template.HTML
	Overrides []params.Parameter
	// ValuesShown says that the table of the parameters stands in the place of their hidden cell.
	ValuesShown bool

	outdating string // the overrides under which text for the default values does not hold
	cell      *notebook.Cell
	ids       map[string]int
	macros    mathml.Macros
	hasMath   bool
	warnings  []string
}

// Render returns the page of a report, and warnings about what it could not show as it was meant.
func Render(report Report) (page []byte, warnings []string, err error) {
	r := &renderer{Report: report, ids: map[string]int{"report-parameters": 1}}
	r.Head = head{Generator: reportGenerator + report.Version}
	r.findOverrides()
	var body strings.Builder
	for i := range r.Notebook.Cells {
		r.cell = &r.Notebook.Cells[i]
		if content := r.content(); content != "" {
			role := ""
			if r.cell.Has(coverTag) {
				role = ` data-role="` + coverTag + `"`
			}
			fmt.Fprintf(&body, "<div class=\"cell\" data-cell=\"%d\"%s>\n%s</div>\n", r.cell.Number, role, content)
		}
	}
	r.Body = template.HTML(body.String())
	if r.Head.Title == "" {
		r.Head.Title = r.Notebook.Name()
		r.Heading = template.HTML("<h1>" + html.EscapeString(r.Head.Title) + "</h1>")
	}
	r.Head.Styles = template.CSS(styles)
	if r.hasMath {
		r.Head.Styles += template.CSS(mathFont())
	}
	var out bytes.Buffer
	err = templates.ExecuteTemplate(&out, "report", r)
	return out.Bytes(), r.warnings, err
}

// warn notes a problem with the present cell.
func (r *renderer) warn(line int, message string) {
	r.warnings = append(r.warnings, r.Notebook.Place(r.cell.Number, line)+": "+message)
}

// withCodeTag marks a cell that makes sense only beside the code, such as an exercise.
const withCodeTag = "with-code"

// content returns the HTML of the present cell.
func (r *renderer) content() string {
	c := r.cell
	blank := strings.TrimSpace(c.Source) == ""
	switch {
	case r.HideCode && (c.Has(withCodeTag) || c.Has("setup")):
		return ""
	case r.HideCode && c.Has("parameters") && !r.ValuesShown && r.Parameters != nil:
		var table strings.Builder
		_ = templates.ExecuteTemplate(&table, "parameters", r.Parameters) // a Builder cannot fail
		r.ValuesShown = true
		return block("text", "<p>The values of this run:</p>"+table.String()) + r.outputs()
	case c.Kind == notebook.Code:
		var code string
		if !blank && !r.HideCode {
			code = highlight(c.Source, "go", "input")
		}
		if !c.IsSetup() {
			return code + r.outputs()
		}
		if code == "" {
			return ""
		}
		return `<details class="setup"><summary>Set-up for GoNB</summary>` + code + "</details>\n"
	case blank:
		return ""
	case c.Kind == notebook.Markdown && c.Has("setup"):
		return `<details class="setup"><summary>How to run this notebook</summary>` + block("text", r.markdown(c.Source)) + "</details>\n"
	case c.Kind == notebook.Markdown:
		return block("text", r.markdown(c.Source))
	case c.RawFormat == "text/html":
		return block("text", r.clean(c.Source, &cleaner{prose: true}))
	}
	return preformatted("raw", c.Source)
}

func block(class, content string) string {
	if strings.TrimSpace(content) == "" {
		return ""
	}
	return `<div class="` + class + `">` + content + "</div>\n"
}

func preformatted(class, text string) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	return `<pre class="` + class + `">` + html.EscapeString(strings.ToValidUTF8(strings.TrimRight(text, "\n"), "\ufffd")) + "</pre>\n"
}
