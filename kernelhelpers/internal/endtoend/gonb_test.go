package endtoend

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// findGoNB returns Jupyter with the real kernel, or skips the test.
func findGoNB(t *testing.T) *jupyter.Installation {
	t.Helper()
	if testing.Short() {
		t.Skip("GoNB is slow")
	}
	needTime(t)
	inst, err := jupyter.Find(t.Context())
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(inst.Close)
	return inst
}

// needTime skips a run on GoNB that a slow or busy machine has left too little time for. One that hangs still fails.
func needTime(t *testing.T) {
	t.Helper()
	if deadline, ok := t.Deadline(); ok && time.Until(deadline) < 2*time.Minute {
		t.Skip("under 2 minutes are left for this run on GoNB; repeat with go test -timeout 30m")
	}
}

func nbconvert(t *testing.T, inst *jupyter.Installation, args ...string) {
	t.Helper()
	needTime(t)
	cmd := inst.Command(inTime(t), "nbconvert", args...)
	cmd.Dir = home
	if log, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("nbconvert %q: %v\n%s", args, err, log[max(0, len(log)-4000):])
	}
}

// TestGoNBShowsWhatTheBuiltinRunnerShows makes one run on the kernel serve twice: its page
// must be complete, and must hold the figures and tables of the report.
func TestGoNBShowsWhatTheBuiltinRunnerShows(t *testing.T) {
	inst := findGoNB(t)
	eachNotebook(t, func(t *testing.T, nb *notebook.Notebook) {
		t.Parallel()
		ours := readPage(t, reportOn(t, nb.Name()))
		dir := t.TempDir()
		nbconvert(t, inst, "--execute", "--to", "html", "--output-dir", dir, nb.Path)
		theirs := readPage(t, filepath.Join(dir, nb.Name()+".html"))

		code, exported := codeCells(nb), theirs.all(".jp-CodeCell")
		if len(exported) != len(code) || len(theirs.all(".jp-Cell")) != len(nb.Cells) {
			t.Fatalf("nbconvert's page has %d of %d cells", len(theirs.all(".jp-Cell")), len(nb.Cells))
		}
		for i, c := range code {
			want, got := ours.cell(c.Number).displays(), exported[i].displays()
			// What a cell tagged timed shows depends on the clock.
			same := func(a, b display) bool { return a.kind == b.kind && (a.content == b.content || c.Has("timed")) }
			if !slices.EqualFunc(got, want, same) {
				t.Errorf("cell %d shows on GoNB\n%q\nand on the built-in runner\n%q", c.Number, got, want)
			}
			if c.IsSetup() {
				continue
			}
			for _, output := range exported[i].all(".jp-OutputArea-output") {
				if kind := output.attribute("data-mime-type"); output.all(progress) != nil || strings.HasSuffix(kind, "stderr") {
					t.Errorf("cell %d leaves behind %s: %.300s", c.Number, kind, output.text())
				}
			}
		}
	})
}
