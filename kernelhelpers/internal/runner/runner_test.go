package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// smallModule stands in for the project's, which takes longer to link.
var smallModule = map[string]string{
	"go.mod": "module example.com/sgksnb\n\ngo 1.26\n",
	"kernelhelpers/helpers.go": `package kernelhelpers
var Display func(string)
var Update func(id, html string)
func Connect(display func(string), update func(id, html string), sync func()) { Display, Update = display, update }`,
}

// fixture returns a notebook of a title and the given code cells, and the module around it.
func fixture(t *testing.T, sources ...string) (nb *notebook.Notebook, root string) {
	t.Helper()
	root = filepath.Join(t.TempDir(), "mes données")
	for name, text := range smallModule {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	nb = &notebook.Notebook{Path: filepath.Join(root, "n.ipynb"), Cells: []notebook.Cell{{Number: 1, Kind: notebook.Markdown, Source: "# Title"}}}
	for i, source := range sources {
		old := []notebook.Output{{Kind: notebook.Stdout, Text: "old"}}
		nb.Cells = append(nb.Cells, notebook.Cell{Number: i + 2, Kind: notebook.Code, Source: source, Outputs: old})
	}
	return nb, root
}

// findGoNB returns Jupyter with the real kernel, or skips the test.
func findGoNB(t *testing.T) *jupyter.Installation {
	t.Helper()
	if testing.Short() {
		t.Skip("GoNB is slow")
	}
	inst, err := jupyter.Find(t.Context())
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(inst.Close)
	return inst
}

// engines calls test with each way of running a notebook.
func engines(t *testing.T, test func(t *testing.T, run func(nb *notebook.Notebook, root string, limit time.Duration) error)) {
	t.Run("builtin", func(t *testing.T) {
		test(t, func(nb *notebook.Notebook, root string, limit time.Duration) error {
			return Builtin(t.Context(), nb, root, limit)
		})
	})
	t.Run("gonb", func(t *testing.T) {
		inst := findGoNB(t)
		test(t, func(nb *notebook.Notebook, _ string, limit time.Duration) error {
			return OnGoNB(t.Context(), nb, inst, limit)
		})
	})
}

func shown(c notebook.Cell) string {
	var all []string
	for _, o := range c.Outputs {
		all = append(all, o.Kind+":"+o.Text+o.Data["text/html"])
	}
	return strings.Join(all, "|")
}

func TestCellsBehaveAsOnGoNB(t *testing.T) {
	steps := []struct{ source, want string }{
		{"%noautoget\nimport \"os\"\nvar a = 1\nfunc twice() int { return 2 * a }", ""},
		{"%%\na = 5\nfmt.Print(twice())", "stdout:10"},
		{"%%\nfmt.Print(twice()) // the assignment is lost", "stdout:2"},
		{"", ""},
		{"var a = 3\nfunc main() { fmt.Print(twice(), utf8.UTFMax) }", "stdout:6 4"},
		{"var n = flag.Int(\"n\", 0, \"\")\n%% -n 7\nfmt.Fprint(os.Stderr, *n)", "stderr:7"},
		{"%%\ntext, _ := os.ReadFile(\"go.mod\")\nfmt.Printf(\"%.6s\", text)", "stdout:module"},
		{"type T int\nconst c T = 1\nfunc (T) String() string { return \"old\" }", ""},
		{"const c T = 2\nfunc (t T) String() string { return strconv.Itoa(-int(t)) }\n%%\nfmt.Print(c)", "stdout:-2"},
		{"func init_b() { fmt.Print(\"b\") }\nfunc init_a() { fmt.Print(\"a\") }", "stdout:ab"},
	}
	var sources []string
	for _, s := range steps {
		sources = append(sources, s.source)
	}
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		nb, root := fixture(t, sources...)
		if err := run(nb, root, 2*time.Minute); err != nil {
			t.Fatal(err)
		}
		for i, s := range steps {
			if got := shown(nb.Cells[i+1]); got != s.want {
				t.Errorf("%q gave %q, want %q", s.source, got, s.want)
			}
		}
	})
}

func wantFault(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) || strings.Contains(err.Error(), "goroutine") {
			t.Errorf("error %v\nwant %q and no stack trace", err, part)
		}
	}
}

func TestAFailureNamesNotebookCellAndLine(t *testing.T) {
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		for source, want := range map[string][]string{
			"%%\nfmt.Println()\nfmt.Println(absent)": {"n.ipynb, cell 4, line 3", "undefined: absent", "3 | fmt.Println(absent)"},
			"%%\nvar s []int\n\nprintln(s[a])":       {"n.ipynb, cell 4, line 4", "index out of range"},
		} {
			nb, root := fixture(t, "%noautoget\nvar a = 1", "", source, "%%\nos.Create(\"ran\")")
			wantFault(t, run(nb, root, 2*time.Minute), want...)
			if _, err := os.Stat(filepath.Join(root, "ran")); err == nil {
				t.Error("a cell ran after the failure")
			}
		}
	})
}

func TestAFaultInTheLibraryNamesItsFile(t *testing.T) {
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		nb, root := fixture(t, `!*go mod edit -replace "example.com/sgksnb=$GONB_DIR" -require example.com/sgksnb@v0.0.0
%noautoget
import _ "example.com/sgksnb/kernelhelpers"`)
		nb.Cells[1].Tags = []string{"setup"}
		if err := os.WriteFile(filepath.Join(root, "kernelhelpers", "edit.go"), []byte("package kernelhelpers\nvar a = absent"), 0o600); err != nil {
			t.Fatal(err)
		}
		wantFault(t, run(nb, root, 2*time.Minute), "n.ipynb", "edit.go:2:9: undefined: absent")
	})
}

func TestFaultsOfTheBuiltinRunner(t *testing.T) {
	const earlier = "var a = 1\nfunc f() int {\n\treturn 1 / a\n}"
	for source, want := range map[string][]string{
		"%%\na = 0\nf()":                       {"cell 3, line 3: Error: runtime error: integer divide", "cell 2, line 3: it happened here"},
		`var a = "one"`:                        {"cell 3 fails in the code of an earlier cell", "cell 2, line 3"},
		"%%\nprintln(\"gave up\")\nos.Exit(3)": {"cell 3, line 3: the cell ended with exit status 3", "gave up"},
		"%%\nif a < 0 {\nlog.Fatal(0)\n}\nlog.Fatalf(\"bad %d\", a)": {"cell 3, line 5", "bad 1"},
		"%%\nsyscall.Exit(4)": {"cell 3: the cell ended with exit status 4"},
		"%%\nkh.Show()":       {"undefined: kh; start the notebook with"},
		"import \"example.com/absent\"\n%%\nabsent.F()": {"cell 3, line 1", "example.com/absent"},
		"\n%wasm": {"cell 3, line 2", "%wasm", "--kernel gonb"},
		"%%\nfor {\nos.Stdout.Write(make([]byte, 1e6))\n}": {"cell 3", "limit of 64 MB"},
	} {
		nb, root := fixture(t, earlier, source)
		wantFault(t, Builtin(t.Context(), nb, root, time.Minute), want...)
	}
}

func TestOnlyTheImportsOfTheSetupCellCount(t *testing.T) {
	nb, root := fixture(t, "import m \"math\"\nfunc half() float64 { return 0.5 }", "%%\nprintln(m.Pi, half())")
	nb.Cells[1].Tags = []string{"setup"}
	err := Builtin(t.Context(), nb, root, time.Minute)
	wantFault(t, err, "undefined: half; the built-in runner takes only the imports")
	if strings.Count(fmt.Sprint(err), "undefined") != 1 {
		t.Error(err)
	}
}

func TestHelpersDisplayWithoutASetupCell(t *testing.T) {
	nb, root := fixture(t, "%%\nkernelhelpers.Display(\"<p>\")\nos.Exit(0)")
	if err := Builtin(t.Context(), nb, root, time.Minute); err != nil || shown(nb.Cells[1]) != "display:<p>" {
		t.Errorf("got %q, %v", shown(nb.Cells[1]), err)
	}
}

func TestDisplaysKeepTheirOrderAndProgressVanishes(t *testing.T) {
	nb, root := fixture(t,
		"!false\nimport kh \"example.com/sgksnb/kernelhelpers\"\nfunc init_display() { kh.Connect(gonbui.DisplayHTML) }",
		`%%
		fmt.Print("a"); kh.Update("bar", "1%"); fmt.Print("b"); kh.Update("x", "first")
		kh.Display("<p>\n</p>"); kh.Update("bar", ""); kh.Update("x", "last"); fmt.Print("c")`)
	if err := Builtin(t.Context(), nb, root, time.Minute); err != nil {
		t.Fatal(err)
	}
	if got, want := shown(nb.Cells[2]), "stdout:ab|display:last|display:<p>\n</p>|stdout:c"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

const endless = "%noautoget\n%%\nos.Create(\"started\")\ntime.Sleep(time.Hour)"

func TestTheTimeLimitStopsACell(t *testing.T) {
	engines(t, func(t *testing.T, run func(*notebook.Notebook, string, time.Duration) error) {
		nb, root := fixture(t, endless)
		wantFault(t, run(nb, root, time.Second), "cell 2", "time limit of 1s", "--timeout")
	})
}

// cancelledOnce returns a context that is cancelled as soon as the file exists.
func cancelledOnce(t *testing.T, file string) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
			if _, err := os.Stat(file); err == nil {
				return
			}
		}
	}()
	return ctx
}

func TestCancellingStopsACellAndLeavesNoFiles(t *testing.T) {
	nb, root := fixture(t, endless)
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	ctx := cancelledOnce(t, filepath.Join(root, "started"))
	if err := Builtin(ctx, nb, root, time.Hour); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
	if files, _ := os.ReadDir(temp); len(files) > 0 {
		t.Errorf("left %v", files)
	}
}
