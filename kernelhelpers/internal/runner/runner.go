// Package runner runs the code cells of a notebook and collects their outputs,
// either by itself, with nothing but Go, or on the GoNB kernel.
package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/gocell"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// reportMode is the environment entry that tells the helpers that nobody is watching.
const reportMode = "SGKSNB_REPORT=1"

// Builtin runs the notebook as GoNB would, and replaces the outputs of its cells.
// The cells are compiled against the module in the folder root, all before the
// first one runs. Each may then run for as long as limit.
func Builtin(ctx context.Context, nb *notebook.Notebook, root string, limit time.Duration) error {
	dir, err := nb.Dir()
	if err != nil {
		return err
	}
	clearOutputs(nb)
	temp, err := os.MkdirTemp("", "sgksnb-report-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	programs, binaries, err := compile(ctx, nb, root, temp)
	if err != nil {
		return err
	}
	env := append(os.Environ(), reportMode, "GONB_DIR="+dir, "GONB_TMP_DIR="+temp, "PWD="+dir)
	for i, p := range programs {
		for _, c := range p.Cells {
			process := cellProcess{binaries[i], dir, env, limit}
			if nb.Cells[c.Number-1].Outputs, err = process.run(ctx, nb, c); err != nil && tolerate(nb, err) == nil {
				return err
			}
		}
	}
	return nil
}

// compile builds the programs of the cells. As on GoNB, a cell that may fail and does not compile declares nothing.
func compile(ctx context.Context, nb *notebook.Notebook, root, temp string) (programs []*gocell.Program, binaries []string, err error) {
	cells := slices.DeleteFunc(slices.Clone(nb.Cells), func(c notebook.Cell) bool { return !c.Runs() })
	for {
		if programs, err = plan(nb, cells); len(programs) > 0 {
			binaries, err = build(ctx, nb, programs, root, temp)
		}
		failed := tolerate(nb, err)
		at := slices.IndexFunc(cells, func(c notebook.Cell) bool { return failed != nil && c.Number == failed.Number })
		if at < 0 {
			return programs, binaries, err
		}
		cells = slices.Delete(cells, at, at+1)
	}
}

// plan parses the code cells and assigns them to programs.
func plan(nb *notebook.Notebook, code []notebook.Cell) ([]*gocell.Program, error) {
	var cells []*gocell.Cell
	for _, c := range code {
		parse := gocell.Parse
		if c.IsSetup() {
			parse = gocell.ParseSetup
		}
		cell, err := parse(c.Number, c.Source)
		if err != nil {
			return nil, locate(nb, err)
		}
		cells = append(cells, cell)
	}
	return gocell.Plan(cells), nil
}

// locate adds the notebook and the line's text to a fault in a cell.
func locate(nb *notebook.Notebook, err error) error {
	e, ok := errors.AsType[*gocell.Error](err)
	switch {
	case !ok:
		return err
	case e.Unsupported:
		return nb.Fault(e.Cell, e.Line, e.Message)
	}
	return raised{e.Cell, nb.Fault(e.Cell, e.Line, e.Message)}
}

// cellProcess is how the process of a cell is started.
type cellProcess struct {
	binary, dir string
	env         []string
	limit       time.Duration
}

func (p cellProcess) run(ctx context.Context, nb *notebook.Notebook, c *gocell.Cell) ([]notebook.Output, error) {
	timed, cancel := context.WithTimeout(ctx, p.limit)
	defer cancel()
	out := &collector{overflow: cancel}
	cmd := exec.CommandContext(timed, p.binary, c.Args...)
	cmd.Dir = p.dir
	cmd.Env = append(p.env[:len(p.env):len(p.env)], gocell.CellVariable+"="+strconv.Itoa(c.Number))
	cmd.Stdout, cmd.Stderr = stdout{out}, stderr{out}
	err := runTree(cmd)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case out.full:
		return nil, nb.Fault(c.Number, 0, fmt.Sprintf("the cell wrote more than the limit of %d MB; print less, or save to a file", MaxOutput>>20))
	case err == nil:
		return out.outputs(), nil
	case timed.Err() != nil:
		return nil, overtime(nb, c.Number, p.limit)
	}
	return out.outputs(), raised{c.Number, runFault(nb, c.Number, out.errors.String(), out.exit, err)}
}

func overtime(nb *notebook.Notebook, cell int, limit time.Duration) error {
	return nb.Fault(cell, 0, fmt.Sprintf("timed out: the cell ran past the time limit of %v; raise it with --timeout", limit))
}

// runTree runs the command. When that ends or is cancelled, so do the processes that it started.
func runTree(cmd *exec.Cmd) error {
	kill := isolate(cmd)
	cmd.Cancel = kill
	cmd.WaitDelay = time.Second // a child in the background may hold the pipes open
	if err := cmd.Start(); err != nil {
		return err
	}
	defer kill()
	if err := cmd.Wait(); !errors.Is(err, exec.ErrWaitDelay) {
		return err
	}
	return nil
}
