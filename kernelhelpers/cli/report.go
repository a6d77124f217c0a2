package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/page"
	"example.com/sgksnb/kernelhelpers/internal/runner"
)

// reportCmd runs notebooks and writes their HTML reports.
type reportCmd struct {
	Notebooks []string      `arg:"" optional:"" name:"notebook" help:"Notebook files, or folders of them. Default: all in the workspace's notebooks/."`
	Output    string        `short:"o" default:"reports" placeholder:"DIR" help:"Folder for the reports and their index.html (default: ${default})."`
	Set       []string      `sep:"none" placeholder:"NAME=VALUE" help:"Override a value of the parameters cell, leaving the file as it is. Repeatable."`
	NoInput   bool          `help:"Hide the code."`
	NoExecute bool          `help:"Run nothing: show the outputs that JupyterLab saved."`
	Kernel    string        `enum:"builtin,gonb" default:"builtin" help:"What runs the cells: builtin needs only Go; gonb is the real kernel."`
	Timeout   time.Duration `default:"5m" help:"Time limit for each cell, such as 90s or 1h."`
	Jobs      int           `short:"j" placeholder:"N" help:"Notebooks to run at once (default: one per core, at most 4)."`
}

// maxJobs bounds the default number of notebooks at once, since each solve uses every core too.
const maxJobs = 4

// Validate refuses flags that make no sense.
func (c *reportCmd) Validate() error {
	switch {
	case c.NoExecute && len(c.Set) > 0:
		return errors.New("--set changes nothing in saved outputs; drop --no-execute or --set")
	case c.NoExecute && c.Kernel == jupyter.KernelName:
		return errors.New("--no-execute uses no kernel; drop it or --kernel gonb")
	case c.Timeout <= 0:
		return errors.New("--timeout must be positive, such as 90s")
	case c.Jobs < 0:
		return errors.New("--jobs cannot be negative")
	case c.Output == "":
		return errors.New("--output needs a folder")
	}
	return nil
}

// Run writes a report of each notebook that runs to its end, and fails if any does not.
func (c *reportCmd) Run(ctx context.Context, con *console) error {
	jobs, err := c.prepare(con)
	if err != nil {
		return err
	}
	if len(jobs) == 1 && jobs[0].err != nil {
		return jobs[0].err
	}
	execute, release, err := c.executor(ctx, con)
	if err != nil {
		return err
	}
	defer release()
	if err := makeReportFolder(c.Output); err != nil {
		return err
	}

	var group errgroup.Group
	if c.Jobs == 0 {
		c.Jobs = min(runtime.GOMAXPROCS(0), maxJobs)
	}
	group.SetLimit(c.Jobs)
	var finishing sync.Mutex // guards the console, the index and failed
	failed := 0
	for _, job := range jobs {
		group.Go(func() error {
			start := time.Now()
			if job.err == nil {
				job.err = job.render(ctx, execute)
			}
			finishing.Lock()
			defer finishing.Unlock()
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if job.err == nil {
				job.err = c.publish(con, job, time.Since(start))
			}
			if job.err != nil && len(jobs) > 1 {
				failed++
				fmt.Fprintf(con.stderr, "sgksnb: %v\n", job.err)
			}
			return nil
		})
	}
	switch err := group.Wait(); {
	case err != nil:
		return err
	case len(jobs) == 1:
		return jobs[0].err
	case failed > 0:
		return fmt.Errorf("%d of %d notebooks failed, and any earlier reports of them are left as they were", failed, len(jobs))
	}
	return nil
}

// executeFunc gives a job's notebook its outputs.
type executeFunc func(context.Context, *reportJob) error

// executor returns the way of running notebooks that the flags ask for, and a function to call after the last.
func (c *reportCmd) executor(ctx context.Context, con *console) (execute executeFunc, release func(), err error) {
	if c.NoExecute {
		return keepSavedOutputs, func() {}, nil
	}
	if c.Kernel != jupyter.KernelName {
		spare := sync.OnceValues(func() (string, error) { return spareWorkspace(con.sources) })
		return func(ctx context.Context, job *reportJob) error {
			root, err := moduleFor(job.Notebook.Path, spare)
			if err != nil {
				return err
			}
			job.Origin = "The cells were run by its built-in runner."
			return runner.Builtin(ctx, job.Notebook, root, c.Timeout)
		}, func() {}, nil
	}
	inst, err := jupyter.Find(ctx)
	if err != nil {
		return nil, nil, err
	}
	return func(ctx context.Context, job *reportJob) error {
		if err := checkSetup(job.Notebook); err != nil {
			return err
		}
		job.Origin = "The cells were run on the GoNB kernel."
		return runner.OnGoNB(ctx, job.Notebook, inst, c.Timeout)
	}, inst.Close, nil
}

// makeReportFolder finds out before any cell runs whether reports can be written.
func makeReportFolder(dir string) error {
	var probe *os.File
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		probe, err = os.CreateTemp(dir, ".sgksnb-*.tmp")
	}
	if err != nil {
		return fmt.Errorf("cannot write reports to %s; choose another folder with -o: %w", dir, err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// publish saves a job's page and lists it in the index.
func (c *reportCmd) publish(con *console, job *reportJob, took time.Duration) error {
	for _, warning := range job.warnings {
		fmt.Fprintln(con.stderr, "sgksnb: warning:", warning)
	}
	path := filepath.Join(c.Output, job.Notebook.Name()+".html")
	if err := atomicfile.WriteBytes(path, job.html); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	fmt.Fprintf(con.stdout, "wrote %s (%.1f s)\n", path, took.Seconds())
	job.Notebook, job.html = nil, nil // a long list of notebooks should not fill the memory
	switch err := page.WriteIndex(c.Output, version()); {
	case errors.Is(err, page.ErrForeignIndex):
		fmt.Fprintf(con.stderr, "sgksnb: warning: %s: %v\n", filepath.Join(c.Output, page.IndexName), err)
	case err != nil:
		return fmt.Errorf("cannot write %s: %w", filepath.Join(c.Output, page.IndexName), err)
	}
	return nil
}
