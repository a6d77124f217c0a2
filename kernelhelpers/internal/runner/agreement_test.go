package runner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// step is a cell that may fail, and what it shows: all of it, or after "error:" a part of its error on any engine.
// The built-in runner's error must also hold the advice.
type step struct{ source, want, advice string }

func runSteps(t *testing.T, steps []step) {
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		var sources []string
		for _, s := range steps {
			sources = append(sources, s.source)
		}
		nb, root := fixture(t, sources...)
		for i := range nb.Cells {
			nb.Cells[i].Tags = []string{"raises-exception"}
		}
		if err := run(nb, root, 2*time.Minute); err != nil {
			t.Fatal(err)
		}
		for i, s := range steps {
			got := shown(nb.Cells[i+1])
			part, fails := strings.CutPrefix(s.want, "error:")
			if !fails && got != s.want || fails && !(strings.HasPrefix(got, "error:") && strings.Contains(got, part)) {
				t.Errorf("%q gave %q, want %q", s.source, got, s.want)
			}
			if strings.HasSuffix(t.Name(), "builtin") && !strings.Contains(got, s.advice) {
				t.Errorf("%q gave %q, without %q", s.source, got, s.advice)
			}
		}
	})
}

func TestDeclarationsAreReplacedAsOnGoNB(t *testing.T) {
	runSteps(t, []step{
		{"%noautoget\nvar eta = 1.0\nconst (A = 1; B = 2)\nfunc f() (int, int) { return 1, 2 }\nvar a, b = f()\nconst (_ = iota; one)", "", ""},
		{"const eta = 2.0", "error:eta redeclared", "cell 2 declares it with var"},
		{"func eta() {}", "error:eta redeclared", "use var here too"},
		{"const B = 3", "error:B redeclared", "together with A"},
		{"const (_ = iota; x; _; y)\n%%\nfmt.Print(y)", "error:", "give the first a name"},
		{"const (B = 4; A = 3)\nvar b, a = f()\nvar _, c = f()\n%%\nfmt.Print(eta, A, B, a, b, c, one)", "stdout:1 3 4 2 1 2 1", ""},
		{"const B = 5\nvar a = 6\nconst (_ = iota; two)", "", ""},
		{"%%\nfmt.Print(A)", "error:undefined: A", "lost when cell 8 declared B again"},
		{"%%\nfmt.Print(b)", "error:undefined: b", "lost when cell 8 declared a again"},
		{"%%\nfmt.Print(one)", "error:undefined: one", "declared _ again"},
		{"func A() int { return B + a }\n%%\nfmt.Print(A())", "stdout:11", ""},
	})
}

func TestACellThatMayFailDeclaresOnlyIfItCompiles(t *testing.T) {
	runSteps(t, []step{
		{"%noautoget\nvar a, z = 1, 0", "", ""},
		{"var a = 2\nvar b = absent", "error:cell 3, line 2: undefined: absent", ""},
		{"var a = (", "error:", "syntax error"},
		{"const b = 3\n%%\nprintln(a / z)", "error:cell 5, line 3: ", "divide by zero"},
		{"%%\nfmt.Print(a, b)", "stdout:1 3", ""},
	})
}

func TestSkippedCellsKeepTheirOutputsAndDeclareNothing(t *testing.T) {
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		nb, root := fixture(t, "%noautoget\nvar a = 1", "!touch ran\nvar a = 2", "%%\nfmt.Print(a)\nos.Exit(1)", "%%\n\nprintln(absent)")
		nb.Cells[2].Tags, nb.Cells[3].Tags = []string{"skip-execution"}, []string{"raises-exception"}
		wantFault(t, run(nb, root, 2*time.Minute), "n.ipynb, cell 5, line 3", "undefined: absent")
		if _, err := os.Stat(filepath.Join(root, "ran")); err == nil {
			t.Error("the skipped cell ran")
		}

		nb, root = fixture(t, nb.Cells[1].Source, nb.Cells[2].Source, nb.Cells[3].Source)
		nb.Cells[2].Tags, nb.Cells[3].Tags = []string{"skip-execution"}, []string{"raises-exception"}
		if err := run(nb, root, 2*time.Minute); err != nil {
			t.Fatal(err)
		}
		if got := shown(nb.Cells[2]); got != "display:"+skippedNote+"|stdout:old" {
			t.Errorf("the skipped cell shows %q", got)
		}
		if got := shown(nb.Cells[3]); !strings.HasPrefix(got, "stdout:1|error:cell 4") || strings.Count(got, "exit status 1") != 1 {
			t.Errorf("the failed cell shows %q", got)
		}
	})
}

func TestATagExcusesNeitherALimitNorAMissingFeature(t *testing.T) {
	for source, want := range map[string]string{endless: "time limit", "!ls": "--kernel gonb"} {
		nb, root := fixture(t, source)
		nb.Cells[1].Tags = []string{"raises-exception"}
		wantFault(t, Builtin(t.Context(), nb, root, time.Second), "cell 2", want)
	}
}
