package kernelhelpers

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"example.com/sgksnb/kernelhelpers/internal/browsertest"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/params"
)

func TestEveryNotebookExplainsItsSetUpAndHasACover(t *testing.T) {
	for _, file := range Must(filepath.Glob("../notebooks/*.ipynb")) {
		nb := Must(notebook.Read(file))
		setup := slices.IndexFunc(nb.Cells, func(c notebook.Cell) bool { return c.Has("setup") })
		if !strings.Contains(nb.Cells[setup+1].Source, "set-up cell") {
			t.Errorf("%s: the text after the set-up cell does not explain it", file)
		}
		if !slices.ContainsFunc(nb.Cells, func(c notebook.Cell) bool { return c.Has("cover") }) {
			t.Errorf("%s: no cell is tagged as the cover", file)
		}
		list := Must(params.List(nb))
		has := func(name string) bool {
			return slices.ContainsFunc(list, func(p params.Parameter) bool { return p.Name == name })
		}
		if has("kappa") && !has("T") {
			t.Errorf("%s: T is not a parameter", file)
		}
	}
}

// shrunk lists the figures that are drawn at under 90% of their size.
const shrunk = `[...document.querySelectorAll(".sgks-figure img")].filter(i => !(i.naturalWidth > 0 && i.width >= 0.9 * i.naturalWidth)).map(i => i.alt)`

func TestReportsFollowTAndFitAPhone(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the notebooks of the paper's problems")
	}
	dir := t.TempDir()
	files := Must(filepath.Glob("../notebooks/0[2-6]*.ipynb"))
	args := slices.Concat([]string{"run", "..", "report", "--no-input", "--set", "T=0.6", "--set", "paths=4", "-o", dir}, files)
	if out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var (
		reports   = Must(filepath.Glob(filepath.Join(dir, "0*.html")))
		caption   = regexp.MustCompile(`<figcaption[^>]*>([^<]*)`)
		figure    = regexp.MustCompile(`(?s)<figure.*?</figure>`)
		laterTime = regexp.MustCompile(`\bt = [1-9].{0,20}`)
	)
	if len(reports) != 5 {
		t.Fatalf("got the reports %q", reports)
	}
	for _, report := range reports {
		shown := strings.Join(figure.FindAllString(string(Must(os.ReadFile(report))), -1), "")
		holds(t, shown, "t = 0.6")
		if stale := laterTime.FindString(shown); stale != "" {
			t.Errorf("%s shows %q", report, stale)
		}
		seen := map[string]bool{}
		for _, m := range caption.FindAllStringSubmatch(shown, -1) {
			if seen[m[1]] {
				t.Errorf("%s has the caption %q twice", report, m[1])
			}
			seen[m[1]] = true
		}
	}
	t.Run("phone", func(t *testing.T) {
		tab := browsertest.Start(t)
		for _, report := range reports {
			address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(report), "/")}
			if err := chromedp.Do(tab, chromedp.EmulateViewport(390, 800), chromedp.Navigate(address.String())); err != nil {
				t.Fatal(err)
			}
			if small, err := chromedp.Run(tab, chromedp.Evaluate[[]string](shrunk)); err != nil || len(small) > 0 {
				t.Errorf("%s: these figures are too small to read: %q, %v", report, small, err)
			}
		}
	})
}
