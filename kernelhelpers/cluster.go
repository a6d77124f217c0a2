package kernelhelpers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/parts"
	"example.com/sgksnb/kernelhelpers/internal/slurm"
	"example.com/sgksnb/kernelhelpers/internal/witness"
	"example.com/sgksnb/sgks"
)

// Cluster runs an ensemble or a sweep in parts, as Slurm job arrays, and keeps each finished part in a folder.
// Its methods take and return what the helpers of the same name do. Called again, they collect what is done,
// wait for what still runs, and submit only what is missing, or still waits under other options. Call them from one goroutine at a time.
//
// Each task runs a copy of this program from its start, up to the call. So every run of the program
// must state the same problem, and what comes before the call should be quick. In a task, [Save] writes nothing.
type Cluster struct {
	// Folder holds the parts, the logs and the copy of the program. The nodes must see it under the same path.
	// It may serve any number of problems.
	Folder string
	// Local solves the parts on this machine, one after the other, with no Slurm.
	Local bool
	// Parts is the number of tasks of an ensemble; 0 means 100, or fewer if they would have under 256 paths.
	// It may be up to 10,000. A sweep has one for each value.
	Parts int

	// Partition, Account and Time are the options of sbatch with those names. Time limits each task, as in "2:00:00".
	Partition, Account, Time string
	// CPUs is the number of CPUs to ask for each task; 0 means 1. A task uses as many as Slurm grants it.
	CPUs int
	// AtOnce is the most tasks that may run at a time, as the % of sbatch's --array; 0 means any number.
	AtOnce int
	// Options holds more options of sbatch, each in its long form, as in "--mem=4G". No shell reads them.
	// Those that would hide the tasks, such as --array or --output, are refused.
	Options []string
}

const (
	// mostParts is the number of jobs that Slurm holds by default, MaxJobCount.
	mostParts = 10_000
	// lineInterval is the least time between two lines of progress, where there is no bar.
	lineInterval = 5 * time.Second
)

func (c Cluster) check() error {
	switch {
	case c.Folder == "":
		return errors.New("Cluster.Folder is empty: name the folder for the finished parts")
	case c.Parts < 0 || c.Parts > mostParts:
		return fmt.Errorf("Cluster.Parts is %d: give from 1 to %d, or 0 for the default", c.Parts, mostParts)
	case c.AtOnce < 0:
		return fmt.Errorf("Cluster.AtOnce is %d: make it positive, or 0 for no limit", c.AtOnce)
	case c.CPUs < 0:
		return fmt.Errorf("Cluster.CPUs is %d: make it positive, or 0 for one", c.CPUs)
	}
	if err := slurm.CheckOptions(c.Options); err != nil {
		return fmt.Errorf("Cluster.Options: %w", err)
	}
	return nil
}

// sbatchOptions always holds the CPUs, or a notebook that itself runs as a job would hand down its own.
func (c Cluster) sbatchOptions() []string {
	options := []string{"--cpus-per-task=" + strconv.Itoa(max(c.CPUs, 1))}
	for _, o := range [][2]string{{"--partition=", c.Partition}, {"--account=", c.Account}, {"--time=", c.Time}} {
		if o[1] != "" {
			options = append(options, o[0]+o[1])
		}
	}
	return append(options, c.Options...)
}

// work is [parts.New] in the cluster's folder.
func (c Cluster) work(kind, details string, p sgks.Problem, s sgks.Settings) (*parts.Work, error) {
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("%w: %w", sgks.ErrInvalid, err)
	}
	folder, err := c.folder()
	if err != nil {
		return nil, err
	}
	if !c.Local && strings.ContainsAny(folder, "\\\n\r") {
		return nil, fmt.Errorf("%w: Slurm cannot write logs to %q: name a Folder with no backslash or line break", sgks.ErrInvalid, folder)
	}
	w, err := witness.Watch(p, s)
	if err != nil {
		return nil, err
	}
	return parts.New(folder, kind, details, w), nil
}

// folder returns the absolute path of the Folder. A task, whose environment may be another, gets it from its order.
func (c Cluster) folder() (string, error) {
	folder, err := typedPath(c.Folder)
	if err != nil && !parts.InTask() {
		return "", fmt.Errorf("%w: Cluster.Folder: %w", sgks.ErrInvalid, err)
	}
	return filepath.Abs(folder)
}

// precheck returns the error that the solver finds in its input, before it would start to solve.
func precheck(p sgks.Problem, s sgks.Settings, m sgks.Sampling) error {
	ended, end := context.WithCancel(context.Background())
	end()
	s.Progress = nil
	if _, err := sgks.Ensemble(ended, p, s, m); errors.Is(err, sgks.ErrInvalid) {
		return err
	}
	return nil
}

// finish gets every part of the work done, and returns their names.
func (c Cluster) finish(ctx context.Context, w *parts.Work, progress func(sgks.Progress)) (names []string, err error) {
	if connected().display == nil {
		progress = printing(progress)
	}
	tell := func(text string) { fmt.Fprintln(os.Stderr, text) }
	if c.Local {
		names, err = w.Here(ctx, progress)
	} else {
		names, err = w.OnSlurm(ctx, parts.Request{Options: c.sbatchOptions(), AtOnce: c.AtOnce}, progress, tell)
	}
	if stop, ok := errors.AsType[parts.Interrupted](err); ok {
		tell(stop.State)
	}
	if n := w.Older(names...); n > 0 {
		showWarnings(fmt.Errorf("%d of the %d parts in %s come from another version of the solver, and are used as they are: name a new Folder to solve them with this one", n, len(names), w.Folder))
	}
	return names, err
}

// printing also writes a line about each new stage, though not too often.
func printing(progress func(sgks.Progress)) func(sgks.Progress) {
	var (
		stage string
		when  time.Time
	)
	return func(p sgks.Progress) {
		if progress(p); p.Stage != stage && time.Since(when) >= lineInterval {
			stage, when = p.Stage, time.Now()
			fmt.Fprintln(os.Stderr, sentence(stage))
		}
	}
}
