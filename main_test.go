package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// asCommand in the environment makes the test binary the sgksnb command.
const asCommand = "SGKSNB_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	must(t, err)
	return string(text)
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), asCommand+"=1", "GOPROXY=off", "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// firstExample is the first Go block of a page of the manual.
func firstExample(t *testing.T, page string) string {
	t.Helper()
	_, rest, _ := strings.Cut(read(t, page), "```go\n")
	code, _, _ := strings.Cut(rest, "\n```")
	return code
}

// TestOutsideTheCheckout uses nothing but what the program carries.
func TestOutsideTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the library")
	}
	self, err := os.Executable()
	must(t, err)
	dir := filepath.Join(t.TempDir(), "mon étude")
	run(t, t.TempDir(), self, "init", dir)

	notebooks, err := filepath.Glob("notebooks/*.ipynb")
	must(t, err)
	for _, name := range notebooks {
		if read(t, filepath.Join(dir, name)) != read(t, name) {
			t.Errorf("the workspace's %s differs", name)
		}
	}

	if readme := read(t, filepath.Join(dir, "README.md")); !strings.Contains(readme, "is a workspace") || !strings.HasSuffix(readme, read(t, "README.md")) {
		t.Errorf("the workspace's README starts with %.200s", readme)
	}
	for _, link := range regexp.MustCompile(`\]\((docs/[^)#]+)`).FindAllStringSubmatch(read(t, "README.md"), -1) {
		if read(t, filepath.Join(dir, link[1])) != read(t, link[1]) {
			t.Errorf("the workspace's %s differs", link[1])
		}
	}

	setup, err := json.Marshal(firstExample(t, "docs/jupyterlab.md"))
	must(t, err)
	drafts := filepath.Join(dir, "drafts")
	must(t, os.Mkdir(drafts, 0o755))
	must(t, os.WriteFile(filepath.Join(drafts, "mine.ipynb"), []byte(`{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [
		{"cell_type": "code", "metadata": {"tags": ["setup"]}, "source": `+string(setup)+`},
		{"cell_type": "code", "metadata": {}, "source": "%%\nkh.Show(kh.Spread(kh.Solve(sgks.TestProblem(1), sgks.PaperSettings()), 3))"}]}`), 0o644))
	run(t, drafts, self, "report", "mine.ipynb", "-o", "out")
	if !strings.Contains(read(t, filepath.Join(drafts, "out", "mine.html")), `src="data:image/svg+xml`) {
		t.Error("the report of the user's notebook has no figure")
	}

	must(t, os.WriteFile(filepath.Join(drafts, "main.go"), []byte(firstExample(t, "README.md")), 0o644))
	if out := run(t, drafts, "go", "run", "."); !regexp.MustCompile(`^E u\(1, 3\) = -?\d\.\d+ ± [\d.e-]+\n$`).MatchString(out) {
		t.Errorf("the manual's program printed %q", out)
	}
}

func TestEveryNotebookHasTheManualsSetupCell(t *testing.T) {
	want := firstExample(t, "docs/jupyterlab.md")
	names, err := filepath.Glob("notebooks/*.ipynb")
	must(t, err)
	for _, name := range names {
		var notebook struct {
			Cells []struct {
				Type   string `json:"cell_type"`
				Source []string
			}
		}
		must(t, json.Unmarshal([]byte(read(t, name)), &notebook))
		var got string
		for _, cell := range notebook.Cells {
			if cell.Type == "code" && got == "" {
				got = strings.Join(cell.Source, "")
			}
		}
		if got != want {
			t.Errorf("%s starts with\n%s", name, got)
		}
	}
}

// The first line of the setup cell runs here as GoNB runs it: in a shell, in the kernel's own module.
func TestTheSetupCellFindsItsWorkspaceBelowAnUnrelatedGoWork(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("GoNB does not run on Windows")
	}
	above, kernel := t.TempDir(), t.TempDir()
	root := filepath.Join(above, "mon étude")
	must(t, os.MkdirAll(filepath.Join(root, "notebooks"), 0o755))
	must(t, os.WriteFile(filepath.Join(above, "go.work"), []byte("go 1.26\n"), 0o644))
	must(t, os.WriteFile(filepath.Join(root, "go.mod"), []byte("module example.com/sgksnb\n"), 0o644))
	must(t, os.WriteFile(filepath.Join(kernel, "go.mod"), []byte("module cells\n"), 0o644))
	t.Setenv("GONB_DIR", filepath.Join(root, "notebooks"))
	line, _, _ := strings.Cut(firstExample(t, "docs/jupyterlab.md"), "\n")
	run(t, kernel, "sh", "-c", "unset GOWORK; "+strings.TrimPrefix(line, "!*"))
	if got := read(t, filepath.Join(kernel, "go.mod")); !strings.Contains(got, `/mon étude"`) {
		t.Errorf("the kernel's go.mod is\n%s", got)
	}
}
