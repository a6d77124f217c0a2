//go:build unix

package clustertest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/runner"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

const (
	declarations = `%%noautoget
func problem() sgks.Problem {
	p := sgks.TestProblem(4)
	p.T, p.Initial = 0.5, func(x float64) float64 { return %g * x * (20 - x) * (10 - x) }
	return p
}`
	ensemble = `%%%%
kh.Show(kh.Note("before the call"))
m := sgks.Sampling{Paths: 64}
there := kh.Cluster{Folder: %q, Parts: 2, Options: []string{"--export=NONE"}}.Ensemble(problem(), sgks.Settings{}, m)
gap := there.Mean().At(5, 0.5) - kh.Ensemble(problem(), sgks.Settings{}, m).Mean().At(5, 0.5)
kh.Show(kh.Note("%s: %%v", gap*gap < 1e-26))`
)

// runNotebook runs a cell that calls the cluster, then that cell with another caption, and then with another function.
func runNotebook(t *testing.T, u *user, run func(nb *notebook.Notebook, root string) error) {
	root := t.TempDir()
	_, err := workspace.Write(os.DirFS("../../.."), root)
	must(t, err)
	nb, err := notebook.Read(filepath.Join(root, workspace.Notebooks, "09-your-own-problem.ipynb"))
	must(t, err)
	folder := filepath.Join(u.home, "runs")
	nb.Cells = slices.DeleteFunc(nb.Cells, func(c notebook.Cell) bool { return !c.IsSetup() })
	nb.Cells[0].Number = 1
	for i, source := range []string{
		fmt.Sprintf(declarations, 1e-4), fmt.Sprintf(ensemble, folder, "first"), fmt.Sprintf(ensemble, folder, "second"),
		fmt.Sprintf(declarations, 2e-4), fmt.Sprintf(ensemble, folder, "third"),
	} {
		nb.Cells = append(nb.Cells, notebook.Cell{Number: i + 2, Kind: notebook.Code, Source: source + "\n"})
	}
	must(t, run(nb, root))
	shown := fmt.Sprint(nb.Cells[2].Outputs, nb.Cells[3].Outputs, nb.Cells[5].Outputs)
	for words, want := range map[string]int{"before the call": 3, "first: true": 1, "second: true": 1, "third: true": 1, notebook.Stderr: 0, "sgks-progress": 0} {
		if strings.Count(shown, words) != want {
			t.Errorf("want %q %d times in %s", words, want, shown)
		}
	}
	u.wantTasks(2 + 0 + 2)
}

func TestFromAReport(t *testing.T) {
	runNotebook(t, newUser(t), func(nb *notebook.Notebook, root string) error { return runner.Builtin(t.Context(), nb, root, patience) })
}

func TestFromGoNB(t *testing.T) {
	u := newUser(t)
	inst, err := jupyter.Find(t.Context())
	if err != nil {
		t.Skip(err)
	}
	defer inst.Close()
	runNotebook(t, u, func(nb *notebook.Notebook, _ string) error { return runner.OnGoNB(t.Context(), nb, inst, patience) })
}
