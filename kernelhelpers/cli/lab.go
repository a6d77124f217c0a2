package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// labCmd opens the notebooks in JupyterLab.
type labCmd struct {
	Dir         string `arg:"" optional:"" default:"." help:"A workspace, or a folder or notebook inside one (default: the current folder)."`
	InstallOnly bool   `help:"Install what is missing, and exit."`

	jupyterArgs []string
}

// Help is the longer text of "sgksnb lab --help".
func (*labCmd) Help() string {
	return `Uses your JupyterLab and your gonb kernel, and installs what is missing into a private folder under your cache. ` +
		`Arguments after -- go to JupyterLab, as in "sgksnb lab -- --no-browser --port=8900".`
}

// takeJupyterArgs keeps what follows "--" in a lab command line, and returns the rest.
func (c *labCmd) takeJupyterArgs(args []string) []string {
	i := slices.Index(args, "--")
	if i < 0 || args[0] != "lab" {
		return args
	}
	c.jupyterArgs = args[i+1:]
	return args[:i]
}

// Run serves JupyterLab until it is interrupted or shut down.
func (c *labCmd) Run(ctx context.Context, con *console) error {
	lab := jupyter.Lab{Args: c.jupyterArgs}
	if err := lab.Check(); err != nil {
		return err
	}
	if !c.InstallOnly {
		var err error
		if lab.Root, lab.Open, err = startPage(c.Dir); err != nil {
			return err
		}
	}
	inst, err := jupyter.Ensure(ctx, con.stderr)
	if err != nil {
		return fmt.Errorf("%w.\n\"sgksnb report\" still works: it needs only Go", err)
	}
	defer inst.Close()
	if c.InstallOnly {
		if inst.LacksCompletion() {
			installCompletion(ctx, inst, con, con.stderr)
		}
		if ctx.Err() == nil {
			fmt.Fprintln(con.stdout, "JupyterLab and the GoNB kernel are ready.")
		}
		return ctx.Err()
	}
	fmt.Fprintln(con.stderr, "Starting JupyterLab.")
	if inst.LacksCompletion() {
		fmt.Fprintln(con.stderr, "Installing gopls meanwhile. Cells need it only for completion.")
		installing, cancel := context.WithCancel(ctx)
		var background sync.WaitGroup
		background.Go(func() { installCompletion(installing, inst, con, io.Discard) })
		defer background.Wait()
		defer cancel()
	}
	return inst.Serve(ctx, lab, con.stdout)
}

// installCompletion installs gopls, and says how that ended. A failure is only a warning.
func installCompletion(ctx context.Context, inst *jupyter.Installation, con *console, progress io.Writer) {
	switch err := inst.InstallCompletion(ctx, progress); {
	case ctx.Err() != nil:
	case err != nil:
		fmt.Fprintf(con.stderr, "sgksnb: warning: %v.\n", err)
	default:
		fmt.Fprintln(con.stderr, "gopls is installed. A kernel has completion from its next start.")
	}
}

// startPage returns the workspace around path, and what in it to open first:
// path itself, or the first notebook of that folder.
func startPage(path string) (root, open string, err error) {
	if open, err = filepath.Abs(path); err != nil {
		return "", "", err
	}
	if open, err = filepath.EvalSymlinks(open); err != nil {
		return "", "", fmt.Errorf("cannot open %s: %w", path, err)
	}
	if root, err = workspace.Root(open); err != nil {
		return "", "", err
	}
	if info, err := os.Stat(filepath.Join(root, workspace.Notebooks)); open == root && err == nil && info.IsDir() {
		open = filepath.Join(root, workspace.Notebooks)
	}
	entries, _ := os.ReadDir(open) // none if it is a file
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".ipynb" && !strings.HasPrefix(name, ".") {
			open = filepath.Join(open, name)
			break
		}
	}
	open, err = filepath.Rel(root, open)
	return root, open, err
}
