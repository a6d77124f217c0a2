package page

import (
	_ "embed"
	"html/template"
	"os"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

//go:embed front.md
var introduction string

// coverTag marks the cell whose first figure stands for the report on the front page.
const coverTag = "cover"

// lead sends a reader who has some wish to one report.
type lead struct {
	Wish, File string
	Title      string
}

// leads are the ways into the project's own notebooks.
var leads = []lead{
	{Wish: "To see the method at work", File: "03-test-problem-1.html"},
	{Wish: "If Wiener chaos is new to you", File: "01-noise-expansion.html"},
	{Wish: "To solve a problem that you bring", File: "09-your-own-problem.html"},
}

// front is what the front page is made from.
type front struct {
	Head                  head
	Heading, Introduction template.HTML
	Leads                 []lead // to the reports that the folder holds
	Reports               []entry
}

func frontPage(reports []entry, version string) front {
	r := &renderer{Report: Report{Notebook: &notebook.Notebook{}}, cell: &notebook.Cell{}, ids: map[string]int{}}
	text := r.markdown(introduction)
	f := front{Heading: r.Heading, Introduction: template.HTML(text), Reports: reports}
	f.Head = head{Generator: indexGenerator + version, Title: r.Head.Title, Styles: template.CSS(styles + mathFont())}
	for _, l := range leads {
		if i := slices.IndexFunc(reports, func(e entry) bool { return e.File == l.File }); i >= 0 {
			l.Title = reports[i].Title
			f.Leads = append(f.Leads, l)
		}
	}
	return f
}

// cover is the picture of a report. The zero value is none.
type cover struct {
	Address     template.URL
	Description string
}

// readCover returns the first image of the cell tagged as the cover, or else the first of the report.
func readCover(path string) (first cover) {
	f, err := os.Open(path)
	if err != nil {
		return cover{}
	}
	defer f.Close()
	tagged := false
	for tokens := html.NewTokenizer(f); tokens.Next() != html.ErrorToken; {
		token := tokens.Token()
		n := &html.Node{Attr: token.Attr}
		switch address := attribute(n, "src"); {
		case attribute(n, "data-cell") != "":
			tagged = attribute(n, "data-role") == coverTag
		case token.Data == "img" && strings.HasPrefix(address, "data:image/") && (tagged || first.Address == ""):
			if first = (cover{template.URL(address), attribute(n, "alt")}); tagged {
				return first
			}
		}
	}
	return first
}
