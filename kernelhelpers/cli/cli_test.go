package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestCommandLine(t *testing.T) {
	// Nothing is on this machine, so nothing can be installed or started.
	for _, name := range []string{"PATH", "GOROOT"} {
		t.Setenv(name, "")
	}
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		args           string
		status         int
		stdout, stderr string
	}{
		{"", 0, "Usage: sgksnb", ""},
		{"--help", 0, "init <dir>", ""},
		{"lab -h", 0, "Arguments after --", ""},
		{"--version", 0, "sgksnb " + release, ""},
		{"lob", statusUsage, "", `did you mean "lab"`},
		{"init", statusUsage, "", "<dir>"},
		{"lab --no-browser", statusUsage, "", "after --"},
		{"lab", statusFailed, "", "sgksnb init"},
		{"lab absent", statusFailed, "", "absent"},
		{"lab -- --ip=0.0.0.0", statusFailed, "", "loopback only"},
		{"lab --install-only", statusFailed, "", `"sgksnb report" still works`},
	} {
		var stdout, stderr strings.Builder
		status := run(t.Context(), strings.Fields(c.args), &console{stdout: &stdout, stderr: &stderr})
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) ||
			(stdout.Len() == 0) != (c.stdout == "") || (stderr.Len() == 0) != (c.stderr == "") {
			t.Errorf("sgksnb %s: status %d, output %q, errors %q; want %+v", c.args, status, &stdout, &stderr, c)
		}
	}
}

func TestArgumentsAfterDashesGoToJupyterLab(t *testing.T) {
	var lab labCmd
	rest := lab.takeJupyterArgs([]string{"lab", "dir", "--", "--help", "a b"})
	if !slices.Equal(rest, []string{"lab", "dir"}) || !slices.Equal(lab.jupyterArgs, []string{"--help", "a b"}) {
		t.Errorf("kept %q and passed on %q", rest, lab.jupyterArgs)
	}
	if rest := lab.takeJupyterArgs([]string{"init", "--", "-dir"}); len(rest) != 3 {
		t.Errorf("init lost arguments: %q", rest)
	}
}

func TestLabOpensTheFirstNotebook(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"go.mod", "notebooks/.#0.ipynb", "notebooks/00.txt", "notebooks/01.ipynb", "notebooks/02.ipynb", "mine/x.csv"} {
		path := filepath.Join(dir, name)
		os.MkdirAll(filepath.Dir(path), 0o755)
		if err := os.WriteFile(path, []byte("module example.com/sgksnb\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(dir)
	for path, want := range map[string]string{
		".": "notebooks/01.ipynb", "notebooks": "notebooks/01.ipynb", "notebooks/02.ipynb": "notebooks/02.ipynb", "mine": "mine",
	} {
		if _, open, err := startPage(path); filepath.ToSlash(open) != want {
			t.Errorf("lab %s opens %q (error %v), want %s", path, open, err, want)
		}
	}
}
