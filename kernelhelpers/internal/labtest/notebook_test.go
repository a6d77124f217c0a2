//go:build unix

package labtest

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// documented returns the Go blocks of a page of the manual.
func documented(t *testing.T, name string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(checkout, "docs", name))
	must(t, err)
	var blocks []string
	for _, block := range strings.Split(string(text), "```go\n")[1:] {
		code, _, _ := strings.Cut(block, "\n```")
		blocks = append(blocks, code)
	}
	return blocks
}

// writeNotebook writes a notebook as a user might: the first two cells from the
// manual, and then the given ones.
func writeNotebook(t *testing.T, path string, sources ...string) {
	t.Helper()
	var cells []string
	for i, source := range append(documented(t, "jupyterlab.md")[:2], sources...) {
		tags := "[]"
		if i < 2 {
			tags = []string{`["setup"]`, `["parameters"]`}[i]
		}
		quoted, _ := json.Marshal(source)
		cells = append(cells, fmt.Sprintf(
			`{"cell_type": "code", "id": "c%d", "metadata": {"tags": %s}, "execution_count": null, "outputs": [], "source": %s}`, i, tags, quoted))
	}
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, fmt.Appendf(nil, `{"cells": [%s], "nbformat": 4, "nbformat_minor": 5,
		"metadata": {"kernelspec": {"name": "gonb", "display_name": "Go (gonb)", "language": "go"}}}`, strings.Join(cells, ",")), 0o644))
}

// addNotebook writes a notebook into a folder of the user's own, and opens it.
func (p page) addNotebook(s *server, name string, sources ...string) string {
	p.t.Helper()
	path := "notebooks/à moi/" + name + ".ipynb"
	writeNotebook(p.t, filepath.Join(s.workspace, path), sources...)
	p.do("await lab.open(%q)", path)
	return path
}

func mustContain(t *testing.T, what, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%s lacks %q: %.1000s", what, part, text)
	}
}
