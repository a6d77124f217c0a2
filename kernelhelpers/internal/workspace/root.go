// Package workspace finds and writes the folders in which notebooks compile:
// a checkout of the module, or a copy of the parts that cells import.
package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// Module is the path under which cells import the project.
const Module = "example.com/sgksnb"

// Notebooks is the folder of a workspace that holds the notebooks.
const Notebooks = "notebooks"

var moduleLine = regexp.MustCompile(`(?m)^module\s+"?` + regexp.QuoteMeta(Module) + `"?\s*(//.*)?$`)

// Root returns the absolute path of the checkout or workspace at or above dir.
func Root(dir string) (string, error) {
	start, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	for dir = start; !isRoot(dir); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return "", fmt.Errorf("%s is not inside a workspace: make one with \"sgksnb init DIR\", and keep your notebooks in it", start)
		}
	}
	return dir, nil
}

func isRoot(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && moduleLine.Match(text)
}
