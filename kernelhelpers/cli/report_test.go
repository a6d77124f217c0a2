package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// notebookText is a notebook with a parameter, and a cell with an old output.
func notebookText(code string) string {
	source, _ := json.Marshal(code)
	return fmt.Sprintf(`{"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": [
		{"cell_type": "markdown", "source": "# A title"},
		{"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": "var eta = 0.05"},
		{"cell_type": "code", "source": %s, "outputs": [{"output_type": "stream", "name": "stdout", "text": "saved output"}]}]}`, source)
}

var (
	soundNotebook  = notebookText("%%\nfmt.Println(\"twice:\", 2*eta)")
	faultyNotebook = notebookText("%%\nfmt.Println(zeta)")
)

// enterWorkspace makes a workspace of the given files the current folder.
func enterWorkspace(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	files["go.mod"] = "module example.com/sgksnb\n\ngo 1.26\n"
	for path, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

// runReport runs the command, checks its status, and returns what it wrote to the standard error.
func runReport(t *testing.T, want int, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	con := &console{stdout: &stdout, stderr: &stderr, sources: fstest.MapFS{}}
	if status := run(t.Context(), append([]string{"report"}, args...), con); status != want {
		t.Fatalf("report %q: status %d, want %d\n%s", args, status, want, &stderr)
	}
	return stderr.String()
}

// checkReportFile checks that the file holds each part, or lacks it if the part starts with "!".
func checkReportFile(t *testing.T, path string, parts ...string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range parts {
		if part, absent := strings.CutPrefix(part, "!"); strings.Contains(string(text), part) == absent {
			t.Errorf("%s: want %q present: %t", path, part, !absent)
		}
	}
}

func TestReportFlags(t *testing.T) {
	const path = "notebooks/été 1.ipynb"
	enterWorkspace(t, map[string]string{path: soundNotebook, "notebooks/.ipynb_checkpoints/x.ipynb": "{"})
	runReport(t, 0)
	checkReportFile(t, "reports/été 1.html", "twice: 0.1<", "Println", release, "!saved output")
	checkReportFile(t, "reports/index.html", "A title", "%C3%A9t%C3%A9%201.html")

	runReport(t, 0, path, "-o", "a b/c", "--set", "eta=0.08", "--no-input")
	checkReportFile(t, "a b/c/été 1.html", "twice: 0.16", "eta = 0.08", "!Println")
	checkReportFile(t, path, soundNotebook)

	t.Setenv("PATH", "")
	runReport(t, 0, "--no-execute")
	checkReportFile(t, "reports/été 1.html", "saved output", "No cell was run")
	if got := runReport(t, statusFailed); !strings.Contains(got, "install Go") {
		t.Errorf("without Go: %s", got)
	}
}

func TestSetWarnsOfALaterValue(t *testing.T) {
	enterWorkspace(t, map[string]string{"notebooks/a.ipynb": notebookText("var eta = 0.3")})
	if got := runReport(t, 0, "--set", "eta=0.08"); !strings.Contains(got, "a.ipynb, cell 3, line 1: eta gets another value") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestAFailingNotebookKeepsItsOldReportAndStopsNoOther(t *testing.T) {
	enterWorkspace(t, map[string]string{
		"notebooks/a.ipynb": faultyNotebook, "notebooks/b.ipynb": "{", "notebooks/c.ipynb": soundNotebook, "reports/a.html": "earlier",
	})
	got := runReport(t, statusFailed)
	for _, want := range []string{"a.ipynb, cell 3, line 2: undefined: zeta", "b.ipynb: broken JSON", "2 of 3 notebooks failed"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	checkReportFile(t, "reports/a.html", "earlier", "!<html")
	checkReportFile(t, "reports/c.html", "twice:")
	if files, _ := os.ReadDir("reports"); len(files) != 3 {
		t.Errorf("reports/ holds %v", files)
	}
}

func TestReportRefusesBeforeItWrites(t *testing.T) {
	enterWorkspace(t, map[string]string{
		"notebooks/a.ipynb": soundNotebook, "other/A.ipynb": soundNotebook, "index.ipynb": soundNotebook, "empty/x.txt": "",
	})
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"--set zeta=1", statusFailed, "eta  float64  = 0.05"},
		{"--set eta=big", statusFailed, "eta  float64  = 0.05"},
		{"--set eta=0,08", statusFailed, "decimal comma"},
		{"--set eta", statusFailed, "NAME=VALUE"},
		{"--set eta=1 --no-execute", statusUsage, "saved outputs"},
		{"--kernel python", statusUsage, "gonb"},
		{"--timeout 0s", statusUsage, "positive"},
		{"absent.ipynb", statusFailed, "absent.ipynb: no such file"},
		{"empty", statusFailed, "no .ipynb file"},
		{"notebooks other", statusFailed, "would both be written"},
		{"index.ipynb", statusFailed, "place of the index"},
		{"-o go.mod", statusFailed, "choose another folder"},
	} {
		if got := runReport(t, c.status, strings.Fields(c.args)...); !strings.Contains(got, c.want) {
			t.Errorf("report %s: no %q in\n%s", c.args, c.want, got)
		}
	}
	if _, err := os.Stat("reports"); err == nil {
		t.Error("reports/ was made")
	}
}
