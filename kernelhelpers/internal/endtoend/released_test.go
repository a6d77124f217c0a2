package endtoend

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// release is the first released commit. What users made with it must work in every later release.
const release = "62b52c39af6694545ed6e0736a616e508ab1d777"

// releasedSources takes the release from the history. Only outside CI may that be missing.
func releasedSources(t *testing.T) fs.FS {
	t.Helper()
	if testing.Short() {
		t.Skip("runs the release's code")
	}
	data, err := exec.CommandContext(t.Context(), "git", "-C", checkout, "archive", "--format=zip", release).Output()
	if err != nil {
		stop := t.Skipf
		if os.Getenv("CI") != "" {
			stop = t.Fatalf
		}
		stop("git cannot give the released commit %.7s (%v): test in a clone with its whole history", release, err)
	}
	sources, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	return sources
}

// mustReport runs today's report, which must have nothing to warn of, and returns the folder of its pages.
func mustReport(t *testing.T, notebooks ...string) string {
	t.Helper()
	must(t, writeHome())
	pages := t.TempDir()
	if complaints, err := report(t, append(notebooks, "-o", pages)...); err != nil || complaints != "" {
		t.Fatal(complaints, err)
	}
	return pages
}

// mustShowEveryCell checks the report of the notebook at path.
func mustShowEveryCell(t *testing.T, pages, path string) {
	t.Helper()
	nb, err := notebook.Read(path)
	must(t, err)
	t.Run(nb.Name(), func(t *testing.T) { checkComplete(t, nb, readPage(t, filepath.Join(pages, nb.Name()+".html"))) })
}

// This is the upgrade that the manual gives: a new workspace, and the old notebooks moved into it.
func TestReleasedNotebooksRunOnTodaysLibrary(t *testing.T) {
	notebooks, err := fs.Sub(releasedSources(t), workspace.Notebooks)
	must(t, err)
	must(t, writeHome())
	dir, err := os.MkdirTemp(home, "released")
	must(t, err)
	must(t, os.CopyFS(dir, notebooks))
	pages := mustReport(t, dir)
	paths, _ := filepath.Glob(filepath.Join(dir, "*.ipynb"))
	if len(paths) != 9 {
		t.Fatalf("the release has nine notebooks, not %q", paths)
	}
	for _, path := range paths {
		mustShowEveryCell(t, pages, path)
	}
}

func TestReleasedWorkspace(t *testing.T) {
	sources, old := t.TempDir(), t.TempDir()
	must(t, os.CopyFS(sources, releasedSources(t)))
	cmd := exec.CommandContext(inTime(t), "go", "run", "-buildvcs=false", ".", "init", old)
	cmd.Dir, cmd.Env = sources, append(os.Environ(), "GOWORK=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("the release's init: %v\n%s", err, out)
	}

	t.Run("init keeps it", func(t *testing.T) {
		before := contents(t, old)
		_, err := workspace.Write(os.DirFS(checkout), old)
		must(t, err)
		after := contents(t, old)
		for name, text := range after {
			if was, ok := before[name]; ok && was != text || !ok && filepath.Ext(name) != ".ipynb" {
				t.Errorf("init wrote %s", name)
			}
		}
		if len(after) < len(before) {
			t.Error("init removed files")
		}
	})
	t.Run("report runs in it", func(t *testing.T) {
		path := filepath.Join(old, workspace.Notebooks, "02-linear-langevin.ipynb")
		mustShowEveryCell(t, mustReport(t, path), path)
	})
	t.Run("exports keep their layout", func(t *testing.T) {
		must(t, writeHome())
		compareExports(t, export(t, old), export(t, home))
	})
}

// contents returns the files below dir, by name.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(text)
		return err
	}))
	return files
}

// export runs exportCell on the library of a workspace, and returns the files that it saves.
func export(t *testing.T, root string) map[string]string {
	t.Helper()
	dir, err := os.MkdirTemp(root, "exports")
	must(t, err)
	source, err := json.Marshal(exportCell)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "save.ipynb"), fmt.Appendf(nil,
		`{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [{"cell_type": "code", "source": %s}]}`, source), 0o644))
	mustReport(t, dir)
	return contents(t, filepath.Join(dir, "saved"))
}
