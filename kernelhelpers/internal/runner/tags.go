package runner

import (
	"errors"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// skippedNote stands above saved outputs, which --set and edits have not reached.
const skippedNote = "<p><em>This cell was not run. Its outputs are those saved in the notebook, and may be older than the rest.</em></p>"

// clearOutputs removes the saved outputs, except those of skipped cells, which nbclient keeps too.
func clearOutputs(nb *notebook.Notebook) {
	for i := range nb.Cells {
		if c := &nb.Cells[i]; !c.Skipped() {
			c.Outputs = nil
		} else if len(c.Outputs) > 0 {
			c.Outputs = slices.Insert(c.Outputs, 0, notebook.Output{Kind: notebook.Display, Data: notebook.Bundle{"text/html": skippedNote}})
		}
	}
}

// raised is an error of a cell's own code, on which GoNB would fail the cell too.
// A limit that was reached, or a feature that the runner lacks, is not one.
type raised struct {
	cell int
	error
}

// tolerate makes err the last output of the cell that raised it, if that cell may fail, and returns the cell.
// The error takes the place of the standard error, whose last lines it holds. Otherwise tolerate returns nil.
func tolerate(nb *notebook.Notebook, err error) *notebook.Cell {
	r, ok := errors.AsType[raised](err)
	if !ok || !nb.Cells[r.cell-1].MayFail() {
		return nil
	}
	c := &nb.Cells[r.cell-1]
	c.Outputs = slices.DeleteFunc(c.Outputs, func(o notebook.Output) bool {
		return o.Kind == notebook.Stderr || isFailure(o) || strings.Contains(o.Data["text/html"], kernelErrorClass)
	})
	c.Outputs = append(c.Outputs, notebook.Output{Kind: notebook.Failure, Text: strings.ReplaceAll(err.Error(), nb.Path+", ", "")})
	return c
}

func isFailure(o notebook.Output) bool { return o.Kind == notebook.Failure }
