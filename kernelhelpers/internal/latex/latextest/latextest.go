// Package latextest runs pdflatex for tests.
package latextest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// complaint matches what TeX logs when it goes on without a character.
var complaint = regexp.MustCompile(`Missing character.*|.*invalid in math mode.*`)

// Compile fails the test unless the body compiles, in an article with no package, and every character is printed.
// Without pdflatex on the PATH it skips the test.
func Compile(t *testing.T, body string) {
	t.Helper()
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not on the PATH; Debian has it in texlive-latex-base")
	}
	dir := t.TempDir()
	document := "\\documentclass{article}\n\\tracinglostchars=2\n\\begin{document}\n" + body + "\\end{document}\n"
	if err := os.WriteFile(filepath.Join(dir, "test.tex"), []byte(document), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "test.tex")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("pdflatex: %v\n%s", err, out[max(0, len(out)-1000):])
	}
	for _, line := range complaint.FindAll(out, 10) {
		t.Errorf("pdflatex: %s", line)
	}
}
