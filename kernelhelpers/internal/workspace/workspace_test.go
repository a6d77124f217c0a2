package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func sources() fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"go.mod":                           "module example.com/sgksnb\n",
		"go.sum":                           "sums",
		"kernelhelpers/show.go":            "package kernelhelpers",
		"kernelhelpers/assets/a.js":        "script",
		"kernelhelpers/cli/cli.go":         "package cli",
		"sgks/solve.go":                    `package sgks; import "example.com/sgksnb/sgks/internal/vec"`,
		"sgks/solve_test.go":               `package sgks; import "example.com/sgksnb/sgks/internal/oracle"`,
		"sgks/testdata/paths.csv":          "1,2",
		"sgks/chaos/set.go":                "package chaos",
		"sgks/noise/path.go":               "package noise",
		"sgks/internal/vec/vec.go":         "package vec",
		"sgks/internal/vec/kernel_amd64.s": "RET",
		"sgks/internal/oracle/oracle.go":   "package oracle",
		"README.md":                        "# sgksnb",
		"docs/install.md":                  "manual",
		"notebooks/01.ipynb":               "one",
		"notebooks/02.ipynb":               "two",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func mustWrite(t *testing.T, dir string) Changes {
	t.Helper()
	changes, err := Write(sources(), dir)
	if err != nil {
		t.Fatal(err)
	}
	return changes
}

func TestWriteCopiesWhatCellsNeed(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "mon étude")
	got := slices.Sorted(slices.Values(mustWrite(t, dir).Written))
	want := strings.Fields(`README.md docs/install.md go.mod go.sum kernelhelpers/assets/a.js kernelhelpers/show.go notebooks/01.ipynb notebooks/02.ipynb
		sgks/chaos/set.go sgks/internal/vec/kernel_amd64.s sgks/internal/vec/vec.go sgks/noise/path.go sgks/solve.go`)
	if !slices.Equal(got, want) {
		t.Errorf("wrote %q, want %q", got, want)
	}
	if root, err := Root(filepath.Join(dir, "notebooks", "01.ipynb")); root != dir {
		t.Errorf("Root = %q, %v; want %q", root, err, dir)
	}
	if again := mustWrite(t, dir); again.Written != nil || again.Kept != nil {
		t.Errorf("a second Write gave %+v", again)
	}
}

func TestWriteKeepsEditsAndRestoresDeletions(t *testing.T) {
	for edited, restored := range map[string]string{
		"notebooks/01.ipynb": "[sgks/noise/path.go notebooks/02.ipynb]",
		"README.md":          "[sgks/noise/path.go notebooks/02.ipynb]",
		"sgks/solve.go":      "[notebooks/02.ipynb]", // another version of the library gets no files of this one
	} {
		dir := t.TempDir()
		mustWrite(t, dir)
		put(t, dir, edited, "mine")
		os.Remove(filepath.Join(dir, "notebooks/02.ipynb"))
		os.Remove(filepath.Join(dir, "sgks/noise/path.go"))
		changes := mustWrite(t, dir)
		if fmt.Sprint(changes.Written) != restored || !slices.Equal(changes.Kept, []string{edited}) || changes.OtherLibrary != (edited == "sgks/solve.go") {
			t.Errorf("with %s edited: %+v, want %s written", edited, changes, restored)
		}
		if text, _ := os.ReadFile(filepath.Join(dir, edited)); string(text) != "mine" {
			t.Errorf("%s was overwritten", edited)
		}
	}
}

func TestWriteRefusesBeforeWritingAnything(t *testing.T) {
	for _, obstacle := range []string{"go.mod", "notebooks"} {
		dir := t.TempDir()
		put(t, dir, obstacle, "module example.com/sgksnb/mine\n")
		if _, err := Write(sources(), dir); !strings.Contains(fmt.Sprint(err), obstacle) {
			t.Errorf("with a file %s in the way: error %v", obstacle, err)
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("with a file %s in the way, the folder now holds %v", obstacle, entries)
		}
		if _, err := Root(dir); !strings.Contains(fmt.Sprint(err), "sgksnb init") {
			t.Errorf("Root of another module: error %v", err)
		}
	}
}

func TestRootReadsWindowsLineEnds(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "go.mod", "// mine\r\nmodule example.com/sgksnb\r\n\r\ngo 1.26\r\n")
	if root, err := Root(dir); root != dir {
		t.Errorf("Root = %q, %v", root, err)
	}
}
