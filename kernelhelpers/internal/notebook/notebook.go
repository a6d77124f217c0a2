// Package notebook reads Jupyter notebook files of nbformat 4, and holds their
// cells and outputs while a report is made.
package notebook

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// The kinds of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// Notebook is a notebook file.
type Notebook struct {
	Path  string // as the user named it
	Cells []Cell
}

// Cell is one cell of a notebook.
type Cell struct {
	Number      int // the position among all cells, from 1, as in JupyterLab's status bar
	Kind        string
	Source      string // lines end in \n
	Tags        []string
	RawFormat   string            // the media type of a raw cell, if it has one
	Defaults    map[string]string // of a parameters cell: the values, as Go code, for which the notebook's text was written
	Attachments map[string]Bundle
	Outputs     []Output
}

// Bundle holds one output or attachment in several media types. Binary types are in base64.
type Bundle map[string]string

// The kinds of output.
const (
	Stdout  = "stdout"
	Stderr  = "stderr"
	Display = "display"
	Failure = "error"
)

// Output is one thing that a cell printed or displayed.
type Output struct {
	Kind string
	Text string // of a stream or a failure
	Data Bundle // of a display
}

// Name is the file's name without its folder and extension.
func (nb *Notebook) Name() string {
	base := filepath.Base(nb.Path)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Dir is the absolute path of the notebook's folder.
func (nb *Notebook) Dir() (string, error) {
	return filepath.Abs(filepath.Dir(nb.Path))
}

// Has reports whether the cell carries the tag.
func (c *Cell) Has(tag string) bool { return slices.Contains(c.Tags, tag) }

// Skipped reports whether the cell is code that is tagged, as for nbclient, to be left as it is.
func (c *Cell) Skipped() bool { return c.Kind == Code && c.Has("skip-execution") }

// Runs reports whether running the notebook runs the cell.
func (c *Cell) Runs() bool {
	return c.Kind == Code && !c.Skipped() && strings.TrimSpace(c.Source) != ""
}

// mayFailTag is nbclient's tag for a cell whose error is an output like any other.
const mayFailTag = "raises-exception"

// MayFail reports whether the notebook goes on after an error in the cell.
func (c *Cell) MayFail() bool { return c.Has(mayFailTag) }

// IsSetup reports whether the cell connects the helpers to GoNB: it is tagged
// setup, or it is a copy of that cell's text, which loses the tag.
func (c *Cell) IsSetup() bool {
	return c.Kind == Code && (c.Has("setup") || strings.Contains(c.Source, ".Connect(gonbui."))
}

// Place names a line of a cell for a message. A line of 0 names the cell alone.
func (nb *Notebook) Place(cell, line int) string {
	if line <= 0 {
		return fmt.Sprintf("%s, cell %d", nb.Path, cell)
	}
	return fmt.Sprintf("%s, cell %d, line %d", nb.Path, cell, line)
}

// Fault returns an error that names the notebook, the cell and the line, and quotes that line.
func (nb *Notebook) Fault(cell, line int, message string) error {
	var quoted string
	if cell >= 1 && cell <= len(nb.Cells) && line >= 1 {
		lines := strings.Split(nb.Cells[cell-1].Source, "\n")
		line = min(line, len(lines))
		if text := strings.TrimSpace(lines[line-1]); text != "" {
			quoted = fmt.Sprintf("\n    %d | %.160s", line, text)
		}
	}
	message = strings.ReplaceAll(strings.TrimSpace(message), "\n", "\n    ")
	return fmt.Errorf("%s: %s%s", nb.Place(cell, line), message, quoted)
}
