package kernelhelpers

import (
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

const recipeCheck = `
o = read_csv("overlay.csv")
assert o.dtype.names == ("t", "x", "paper_cut_path", "η_1") and len(o) == 31 * 21, o.dtype
assert np.allclose(o["paper_cut_path"], o["x"] + 10 * o["t"])

f = read_csv("figure.csv")
assert set(f["series"]) == {"paper, cut path", "η #1"} and set(f["title"]) == {"t = 1"}

t = read_csv("table.csv")
assert list(t["name"]) == ['a, "b"', "# c;\td", "e"]
assert t["value"].tolist() == [np.inf, -np.inf, 1 / 3] and t["n"].tolist() == [1, None, 3]

assert list(read_csv("lines.csv")["note"]) == ["a\n# b\nc", "d", "e\n# f"]

assert np.load("solution.npz")["indices"].shape == (1, 0)
`

func TestTheManualsRecipeReadsAnyLabel(t *testing.T) {
	_, recipe, _ := strings.Cut(string(Must(os.ReadFile("../docs/helpers.md"))), "```python\n")
	recipe, _, _ = strings.Cut(recipe, "```")
	needNumPy(t)
	t.Chdir(t.TempDir())
	o := Fields("paper, cut path", fieldOf(func(x, t float64) float64 { return x + 10*t })).And("η #1", fieldOf(math.Max))
	Save("overlay.csv", o, Param("note", "a, b"))
	Save("figure.csv", o.Snapshots(1))
	Save("table.csv", NewTable("name", "value", "n").Row(`a, "b"`, math.Inf(1), 1).Row("# c;\td", math.Inf(-1), nil).Row("e", 1.0/3, 3))
	Save("lines.csv", NewTable("n", "note").Row(1, "a\n# b\nc").Row(2, "d").Row(3, "e\n# f"), Param("said", `"g"`))
	calm := drifting()
	calm.Forcing = sgks.Forcing{}
	Save("solution.npz", Solve(calm, sgks.Settings{}))
	runPython(t, recipe+recipeCheck)
}

const labelCheck = `
import numpy as np

d = np.load("runs.npz")
assert (d["eta_0_1"] == 0.1).all() and (d["eta_minus_0_1"] == -0.1).all() and (d["eta_0_2"] == -0.2).all(), list(d)
assert d["off"].dtype == bool and not d["off"] and d["on"] and d["word"] == "false"
`

func TestSignsAndTruthReachPython(t *testing.T) {
	needNumPy(t)
	t.Chdir(t.TempDir())
	level := func(u float64) *sgks.Field { return fieldOf(func(_, _ float64) float64 { return u }) }
	type toggle bool
	Save("runs.npz", Fields("eta = -0.1", level(-0.1)).And("eta = 0.1", level(0.1)).And("eta = -0.2", level(-0.2)),
		Param("off", false), Param("on", toggle(true)), Param("word", "false"))
	runPython(t, labelCheck)
}

// A spreadsheet has no infinity among its numbers. It must show ours as it is, and neither compute nor refuse a cell.
func TestASpreadsheetOpensEveryCellAsAValue(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil || testing.Short() {
		t.Skip("needs LibreOffice's soffice on the PATH, and no -short")
	}
	dir := t.TempDir()
	t.Chdir(dir)
	Save("saved.csv", NewTable("⟨u⟩, mean").Row(math.Inf(1)).Row(math.Inf(-1)).Row(-1.5e-7).Row("=1+1"))
	check(os.WriteFile("raw.csv", []byte("=1+1\n"), 0o600))
	const filter = "--infilter=CSV:44,34,76,1,,1033,false,false,false,false,false,0,true" // commas, UTF-8, English, with formulas
	profile := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(dir), "/") + "/profile"}
	cmd := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation="+profile.String(), "--headless", filter, "--convert-to", "fods", "saved.csv", "raw.csv")
	out, err := cmd.CombinedOutput()
	if _, missing := os.Stat("raw.fods"); missing != nil {
		t.Skipf("this LibreOffice opens no spreadsheet, as when Calc is not installed: %v\n%s", err, out)
	}
	holds(t, string(Must(os.ReadFile("raw.fods"))), "table:formula=") // so the filter does compute
	sheet := string(Must(os.ReadFile("saved.fods")))
	got := apply(regexp.MustCompile(`office:value-type="(\w+)"[^>]*>\s*<text:p>([^<]*)`).FindAllStringSubmatch(sheet, -1), func(m []string) string {
		if m[1] == "float" {
			return m[1]
		}
		return m[2]
	})
	if want := []string{"⟨u⟩, mean", "Inf", "-Inf", "float", "&apos;=1+1"}; !slices.Equal(got, want) || strings.Contains(sheet, "table:formula=") {
		t.Errorf("the cells are %q, want %q and no formula", got, want)
	}
}
