package endtoend

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

// eachNotebook runs a subtest for each of the project's notebooks.
func eachNotebook(t *testing.T, test func(*testing.T, *notebook.Notebook)) {
	for _, nb := range shipped(t) {
		t.Run(nb.Name(), func(t *testing.T) { test(t, nb) })
	}
}

func codeCells(nb *notebook.Notebook) []notebook.Cell {
	return slices.DeleteFunc(slices.Clone(nb.Cells), func(c notebook.Cell) bool { return c.Kind != notebook.Code })
}

func TestNotebooksAreCleanAndKeepTheirShape(t *testing.T) {
	const maxLines, maxColumns = 24, 120
	eachNotebook(t, func(t *testing.T, nb *notebook.Notebook) {
		code := codeCells(nb)
		if len(code) < 3 || nb.Cells[0].Kind != notebook.Markdown || !code[0].Has("setup") || !code[1].Has("parameters") {
			t.Fatal("want opening text, then the cells tagged setup and parameters, then more code")
		}
		for _, c := range code {
			if len(c.Outputs) > 0 {
				t.Errorf("cell %d has saved outputs; clear them before committing", c.Number)
			}
			if n := strings.Count(strings.TrimSpace(c.Source), "\n") + 1; n > maxLines {
				t.Errorf("cell %d has %d lines, more than %d", c.Number, n, maxLines)
			}
			for line := range strings.Lines(c.Source) {
				if n := utf8.RuneCountInString(strings.TrimSpace(line)); n > maxColumns && !c.IsSetup() {
					t.Errorf("cell %d has a line of %d characters, more than %d", c.Number, n, maxColumns)
				}
			}
		}
		if !strings.Contains(nb.Name(), "test-problem") {
			return
		}
		list, err := params.List(nb)
		must(t, err)
		for _, name := range []string{"kappa", "eta", "nu", "sigma", "seed"} {
			if !slices.ContainsFunc(list, func(p params.Parameter) bool { return p.Name == name && p.Type != "" }) {
				t.Errorf("no parameter %s that --set can reach", name)
			}
		}
	})
}

func TestEveryNotebookRunsWithoutAWarning(t *testing.T) {
	reportOn(t, "index")
	if everything.complaints != "" {
		t.Error(everything.complaints)
	}
}

// garbage matches a number that is none, and what fmt prints for a wrong verb.
var garbage = regexp.MustCompile(`\bNaN\b|[-+]Inf\b|%!`)

func TestEveryReportIsComplete(t *testing.T) {
	eachNotebook(t, func(t *testing.T, nb *notebook.Notebook) { checkComplete(t, nb, readPage(t, reportOn(t, nb.Name()))) })
}

func checkComplete(t *testing.T, nb *notebook.Notebook, page element) {
	for selector, least := range map[string]int{figure: 3, table: 1, "h1": 1, "math": 1, ".keyword": 1, ".level2": 2, ".parameters": 1} {
		if n := len(page.all(selector)); n < least {
			t.Errorf("%d of %s, want at least %d", n, selector, least)
		}
	}
	for _, e := range page.all(".tex", ".missing", ".stderr", ".error", progress, "script") {
		t.Errorf("the page holds <%s class=%q>: %.200s", e.Data, e.attribute("class"), e.text())
	}
	for _, e := range page.all(".output", ".stream") {
		if garbage.MatchString(e.text()) {
			t.Errorf("an output holds %s: %.500s", garbage.FindString(e.text()), e.text())
		}
	}
	for _, c := range codeCells(nb) {
		if shown := page.cell(c.Number); strings.Contains(c.Source, "%%") && shown.all(".output", ".stream") == nil {
			t.Errorf("cell %d runs and shows nothing", c.Number)
		}
	}
}

func TestTheIndexListsEveryReportAndNoLinkIsBroken(t *testing.T) {
	index := readPage(t, reportOn(t, "index"))
	pages := map[string]element{"index.html": index}
	for _, nb := range shipped(t) {
		file := nb.Name() + ".html"
		pages[file] = readPage(t, reportOn(t, nb.Name()))
		if !slices.ContainsFunc(index.all("a"), func(a element) bool { return a.attribute("href") == file }) {
			t.Errorf("the index lacks %s", file)
		}
	}
	for name, page := range pages {
		for _, a := range page.all("a") {
			address, err := url.Parse(a.attribute("href"))
			must(t, err)
			if address.IsAbs() {
				continue
			}
			target, ok := pages[cmp.Or(address.Path, name)]
			if ok && address.Fragment != "" {
				ok = slices.ContainsFunc(target.all("h1", "h2", "h3", "h4", "a"), func(e element) bool { return e.attribute("id") == address.Fragment })
			}
			if !ok {
				t.Errorf("%s links to %s, which is not among the reports", name, address)
			}
		}
	}
}
