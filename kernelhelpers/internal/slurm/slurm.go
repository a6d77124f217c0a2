// Package slurm submits job arrays and reads the queue, through Slurm's own commands.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Array is a job array to submit.
type Array struct {
	Name    string
	Script  string // a file
	Logs    string // task i appends to this path followed by i and ".log"
	Tasks   int
	Options []string // for sbatch, which passed CheckOptions
}

// Submit queues the array. Its tasks are numbered from 0, and may be requeued unless an option forbids it.
func Submit(ctx context.Context, a Array) error {
	// Of two options of one name the later holds. An option that lacks its value takes --parsable, and not the script.
	_, err := command(ctx, "sbatch", slices.Concat([]string{"--requeue", "--nodes=1", "--ntasks=1"}, a.Options, []string{
		"--parsable", "--job-name=" + a.Name, "--array=0-" + strconv.Itoa(a.Tasks-1), "--open-mode=append",
		"--output=" + strings.ReplaceAll(a.Logs, "%", "%%") + "%a.log", a.Script})...)
	return err
}

// reserved are the options of sbatch that Submit sets, or that would hide the job from Queue.
var reserved = []string{"array", "job-name", "output", "error", "open-mode", "wrap", "wait", "test-only", "help", "usage", "version", "clusters"}

var longOption = regexp.MustCompile(`^--([a-z][a-z-]*)(=|$)`)

// CheckOptions refuses what is no option of sbatch in its long form, and the options that are not the user's to set.
func CheckOptions(options []string) error {
	for _, option := range options {
		m := longOption.FindStringSubmatch(option)
		if m == nil {
			return fmt.Errorf("%q is no long option of sbatch: give each as one string, such as \"--mem=4G\"", option)
		}
		// sbatch also takes the start of a name.
		switch i := slices.IndexFunc(reserved, func(name string) bool { return strings.HasPrefix(name, m[1]) }); {
		case i < 0:
		case reserved[i] == "clusters":
			return fmt.Errorf("with %q the tasks could not be followed: name the cluster in the environment variable SLURM_CLUSTERS", option)
		default:
			return fmt.Errorf("with %q the tasks could not be followed: leave out --%s", option, reserved[i])
		}
	}
	return nil
}

// LargestArray returns the most tasks that one array may have.
func LargestArray(ctx context.Context) (int, error) {
	config, err := command(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	if n := largestArray(config); n > 0 {
		return n, nil
	}
	return 0, errors.New("this cluster allows no job arrays: ask its administrator to raise MaxArraySize")
}

var arrayLimit = regexp.MustCompile(`(?i)\b(?:MaxArraySize *= *|max_array_tasks=)(\d+)`)

func largestArray(config string) int {
	limits := []int{}
	for _, m := range arrayLimit.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(m[1]); err == nil {
			limits = append(limits, n)
		}
	}
	if len(limits) == 0 {
		return 1001 // Slurm's default
	}
	return slices.Min(limits)
}

// Task is a task of an array, as the queue shows it.
type Task struct {
	ID     string // such as 812_3
	Index  int
	State  string // such as PENDING
	Reason string // why it waits
	Script string
}

// Ended reports whether the task will not run again. One that Slurm requeues may seem so for a moment.
func (t Task) Ended() bool {
	return slices.Contains([]string{"COMPLETED", "BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}, t.State)
}

// Queue lists the tasks of the arrays with this name. Slurm forgets one some minutes after its end.
func Queue(ctx context.Context, name string) ([]Task, error) {
	text, err := command(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--name="+name, "--format=%i|%K|%T|%r|%o")
	var tasks []Task
	for line := range strings.Lines(text) {
		if f := strings.SplitN(strings.TrimSpace(line), "|", 5); len(f) == 5 {
			if index, err := strconv.Atoi(f[1]); err == nil {
				tasks = append(tasks, Task{f[0], index, f[2], f[3], f[4]})
			}
		}
	}
	return tasks, err
}

// command runs one of Slurm's programs, with no shell, and returns its output.
func command(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// These defaults of the user's would filter the queue, block sbatch or divert the log.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SBATCH_WAIT=") || strings.HasPrefix(entry, "SBATCH_ERROR=")
	})
	var complaint strings.Builder
	cmd.Stderr, cmd.WaitDelay = &complaint, time.Second
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("the command %s of Slurm is not on the PATH", name)
	}
	return "", errors.New(cmp.Or(strings.TrimSpace(complaint.String()), name+": "+err.Error()))
}
