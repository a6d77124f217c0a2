package params

import (
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// withCells is the sample with more code cells, the first of which has the tags.
func withCells(tags []string, sources ...string) *notebook.Notebook {
	nb := sample()
	for _, source := range sources {
		nb.Cells = append(nb.Cells, notebook.Cell{Number: len(nb.Cells) + 1, Kind: notebook.Code, Source: source})
	}
	nb.Cells[2].Tags = tags
	return nb
}

func TestSetWinsOverAnInjectedCell(t *testing.T) {
	for _, c := range []struct{ injected, name, value, want string }{
		{"var eta = 0.3", "eta", "0.08", "var eta = 0.08"},
		{"var eta = 1", "eta", "0.08", "var eta = float64(0.08)"},
		{"var seed = 3", "seed", "7", "var seed = uint64(7)"},
		{"var extra = 1", "extra", "2", "var extra = 2"},
	} {
		nb := withCells([]string{"injected-parameters"}, c.injected)
		list, unknown, err := Apply(nb, []Override{{c.name, c.value}})
		if err != nil || unknown != nil || nb.Cells[2].Source != c.want || Defeated(nb, list) != nil {
			t.Errorf("%s: error %v, unknown %v, warnings %q, cell %q", c.injected, err, unknown, Defeated(nb, list), nb.Cells[2].Source)
		}
	}
}

func TestTheListHoldsTheValueThatCounts(t *testing.T) {
	plain, _ := List(sample())
	for want, tags := range map[string][]string{"0.3": {"injected-parameters"}, "0.05": {"injected-parameters", "skip-execution"}} {
		list, err := List(withCells(tags, "var eta = 0.3"))
		if err != nil || len(list) != len(plain) || list[0].Value != want || list[0].Comment != plain[0].Comment {
			t.Errorf("with the tags %q: %+v, %v", tags, list, err)
		}
	}
}

func TestALaterValueGetsAWarning(t *testing.T) {
	for source, line := range map[string]int{ // 0 for none
		"var eta = 0.3":                            1,
		"!ls\nconst (\nx = 1\neta = 2\n)":          4,
		"var x, eta = f()":                         1,
		"var x = 1\n%% -n 1\neta := 0.3":           3,
		"func main() {\neta = 0.3\n}":              2,
		"func init_eta() { eta = 0.3 }":            1,
		"var nu = 0.3":                             0,
		"%%\neta := 2 * eta\np.eta = 1":            0,
		"%%\nfor _, eta := range etas { eta = 1 }": 0,
		"func f(eta float64) { eta = 1 }":          0,
	} {
		nb := withCells([]string{"skip-execution"}, "var eta = 1.0", source)
		list, _, err := Apply(nb, []Override{{"eta", "0.08"}})
		got := Defeated(nb, list)
		if err != nil || len(got) != min(line, 1) || line > 0 && !strings.HasPrefix(got[0], nb.Place(4, line)+": eta ") {
			t.Errorf("%q: warnings %q, error %v", source, got, err)
		}
	}
}
