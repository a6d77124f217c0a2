package endtoend

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

// unlinked matches the mention of a notebook that is no link, or names no number.
var unlinked = regexp.MustCompile(`(?i)[^\[]notebook \d|(first|last|next|later) notebook`)

// aboutCode matches text that makes no sense without the cells.
var aboutCode = regexp.MustCompile(`(?i)\b(this|next|parameters|set-up|that|the) cell\b`)

func TestEveryNotebookStandsAloneAndLeadsOn(t *testing.T) {
	all := shipped(t)
	for i, nb := range all {
		opening, end := nb.Cells[0].Source, nb.Cells[len(nb.Cells)-1].Source
		for _, want := range []string{"# " + nb.Name()[:2] + ". ", "Kuramoto-Sivashinsky", "](https://arxiv.org/abs/1910.03022)", "$$u_t = "} {
			if !strings.Contains(opening, want) {
				t.Errorf("%s: the opening lacks %q", nb.Name(), want)
			}
		}
		for word, k := range map[string]int{"Previous": i - 1, "Next": i + 1} {
			if k < 0 || k == len(all) {
				continue
			}
			title, _, _ := strings.Cut(all[k].Cells[0].Source[2:], "\n")
			if want := word + ": [" + title + "](" + all[k].Name() + ".ipynb)"; !strings.Contains(end, want) {
				t.Errorf("%s does not end with %s", nb.Name(), want)
			}
		}
		for _, c := range nb.Cells {
			if c.Kind != notebook.Markdown {
				continue
			}
			if found := unlinked.FindString(c.Source); found != "" {
				t.Errorf("%s: %q is no link", nb.Place(c.Number, 0), found)
			}
			if found := aboutCode.FindString(c.Source); found != "" && !c.Has("with-code") && !c.Has("setup") {
				t.Errorf("%s speaks of %q, and lacks the tag with-code", nb.Place(c.Number, 0), found)
			}
		}
	}
}

// statement matches the line under a figure or a table of a solve.
var statement = regexp.MustCompile(`κ = .*; η = .*; ν = .*; .*(σ|noise).*; T = `)

func TestEveryFigureAndTableStatesItsProblem(t *testing.T) {
	for _, nb := range shipped(t)[1:] { // the first solves nothing
		for _, e := range readPage(t, reportOn(t, nb.Name())).all(figure, table) {
			if !statement.MatchString(e.text()) {
				t.Errorf("%s: %.300s", nb.Name(), e.text())
			}
		}
	}
}

func TestEveryNotebookRecordsItsDefaults(t *testing.T) {
	eachNotebook(t, func(t *testing.T, nb *notebook.Notebook) {
		list, err := params.List(nb)
		must(t, err)
		recorded := codeCells(nb)[1].Defaults
		for _, p := range list {
			if recorded[p.Name] != p.Value && p.Name != "folder" && p.Name != "sliders" {
				t.Errorf("%s is %s, but the cell's metadata sgksnb_defaults has %q", p.Name, p.Value, recorded[p.Name])
			}
		}
	})
}

func TestAnEditedReportCreditsThePaperWithNothing(t *testing.T) {
	const name = "05-test-problem-3"
	plain, dir := readPage(t, reportOn(t, name)), t.TempDir()
	_, err := report(t, "notebooks/"+name+".ipynb", "-o", dir, "--no-input", "--set", "T=0.5", "--set", "paths=4")
	must(t, err)
	edited := readPage(t, filepath.Join(dir, name+".html"))
	for _, credit := range []string{"The paper's figure 11.", "Claimed"} {
		if !strings.Contains(plain.text(), credit) || strings.Contains(edited.text(), credit) {
			t.Errorf("want %q at the default values, and only there", credit)
		}
	}
	folded := edited.all(".outdated")
	if plain.all(".outdated") != nil || len(folded) != len(edited.all(".defaults")) ||
		!slices.ContainsFunc(folded, func(e element) bool { return strings.Contains(e.text(), "barely notices") }) {
		t.Errorf("%d of %d remarks on the default values are folded", len(folded), len(edited.all(".defaults")))
	}
	for _, a := range edited.all("a") {
		if address := a.attribute("href"); strings.Contains(address, ".html") {
			t.Errorf("a report that is alone in its folder links to %s", address)
		}
	}
}

func TestTheTemplateTakesTheEndsThatItSuggests(t *testing.T) {
	must(t, writeHome())
	path := filepath.Join(home, "notebooks", "09-your-own-problem.ipynb")
	nb, err := notebook.Read(path)
	must(t, err)
	code := codeCells(nb)
	var cell strings.Builder
	for _, c := range code[1:4] { // the parameters, the ends and the problem
		cell.WriteString(strings.TrimPrefix(c.Source, "%noautoget") + "\n")
	}
	hints := regexp.MustCompile(`or (sgks\.\w+\(\))`).FindAllStringSubmatch(cell.String(), -1)
	if len(hints) != 2 {
		t.Fatalf("found the hints %q", hints)
	}
	for _, hint := range hints {
		edited := strings.Replace(cell.String(), "Boundary: ends()", "Boundary: "+hint[1], 1)
		mine := addNotebook(t, edited+"%%\nkh.Show(kh.Spread(kh.Solve(problem(), sgks.Settings{Tolerance: 0.05})))")
		_, err := report(t, mine, "-o", t.TempDir())
		must(t, err)
		must(t, os.RemoveAll(filepath.Dir(mine)))
	}
}
