package endtoend

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
)

// addNotebook writes a user's notebook in a folder of home: the shipped setup cell, a parameter, and the code.
func addNotebook(t *testing.T, code string) string {
	t.Helper()
	setup := codeCells(shipped(t)[0])[0].Source
	cell := func(tag, source string) string {
		quoted, _ := json.Marshal(source)
		return fmt.Sprintf(`{"cell_type": "code", "metadata": {"tags": [%q]}, "execution_count": null, "outputs": [], "source": %s}`, tag, quoted)
	}
	text := fmt.Sprintf(`{"nbformat": 4, "nbformat_minor": 4, "cells": [%s, %s, %s],
		"metadata": {"kernelspec": {"name": "gonb", "display_name": "Go (gonb)", "language": "go"}}}`,
		cell("setup", setup), cell("parameters", "%noautoget\nvar eta = 0.05"), cell("mine", code))
	dir, err := os.MkdirTemp(home, "à moi ")
	must(t, err)
	path := filepath.Join(dir, "mine.ipynb")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

const usersCell = `%%
p := sgks.TestProblem(3)
p.Eta, p.T = eta, 0.5
kh.Show(kh.Snapshots(kh.Solve(p, sgks.PaperSettings()), noise.Sample(1, p.T), p.T), kh.Note("η = %g", eta))
kh.Show(kh.NewTable("η").Row(eta).Digits(int(100 * eta)))`

// shownBy reports on a user's notebook, and returns what the page shows.
func shownBy(t *testing.T, path string, flags ...string) []display {
	t.Helper()
	dir := t.TempDir()
	complaints, err := report(t, append(flags, "-o", dir, path)...)
	must(t, err)
	if complaints != "" {
		t.Error(complaints)
	}
	shown := readPage(t, filepath.Join(dir, "mine.html")).displays()
	if len(shown) != 3 {
		t.Fatalf("with %q the page shows %q", flags, shown)
	}
	return shown
}

func TestSetChangesTheFigureOnEitherKernel(t *testing.T) {
	t.Parallel()
	path := addNotebook(t, usersCell)
	plain, changed := shownBy(t, path), shownBy(t, path, "--set", "eta=0.08", "--no-input")
	if plain[0] == changed[0] || changed[1].content != "η = 0.08" {
		t.Errorf("--set turned %q into %q", plain, changed)
	}
	findGoNB(t)
	if got := shownBy(t, path, "--set", "eta=0.08", "--kernel", "gonb"); !slices.Equal(got, changed) {
		t.Errorf("GoNB shows %q, want %q", got, changed)
	}
}

func TestNoExecuteShowsWhatGoNBSaved(t *testing.T) {
	t.Parallel()
	path := addNotebook(t, usersCell)
	nbconvert(t, findGoNB(t), "--execute", "--inplace", path)
	if got, want := shownBy(t, path, "--no-execute"), shownBy(t, path); !slices.Equal(got, want) {
		t.Errorf("saved: %q\nrun: %q", got, want)
	}
}

func TestAFailingHelperNamesItsLineOnEitherKernel(t *testing.T) {
	t.Parallel()
	path := addNotebook(t, usersCell)
	for _, kernel := range []string{"builtin", jupyter.KernelName} {
		if kernel == jupyter.KernelName {
			findGoNB(t)
		}
		dir := t.TempDir()
		got, err := report(t, path, "-o", dir, "--kernel", kernel, "--set", "eta=0")
		if want := "mine.ipynb, cell 3, line 5: Error: Digits"; err == nil || !strings.Contains(got, want) || strings.Contains(got, ".go:") {
			t.Errorf("%s: got %q, want a failure with %q and no stack", kernel, got, want)
		}
		if files, _ := os.ReadDir(dir); len(files) > 0 {
			t.Errorf("%s wrote %v", kernel, files)
		}
	}
}

func TestAMisuseShowsNoStackTraceInJupyter(t *testing.T) {
	t.Parallel()
	path := addNotebook(t, "%%\nkh.Solve(sgks.TestProblem(1), sgks.PaperSettings()).Mean().At(0, 5)")
	nbconvert(t, findGoNB(t), "--execute", "--allow-errors", "--inplace", path)
	saved, err := os.ReadFile(path)
	must(t, err)
	if text := string(saved); !strings.Contains(text, "Error: invalid input: t = 5 is outside") || !strings.Contains(text, "Line 2") || strings.Contains(text, "goroutine") {
		t.Errorf("the notebook holds\n%s", text)
	}
}
