// Package slurm submits job arrays and reads the queue, through Slurm's own commands.
package slurm

import (
	"context"
	"fmt"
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
	AtOnce  int      // the most that may run at a time; 0 means any number
	Options []string // for sbatch, which passed CheckOptions
}

// Submit queues the array, and returns its ID. Its tasks are numbered from 0, and may be requeued unless an option forbids it.
// After [ErrSilent] it may be queued all the same.
func Submit(ctx context.Context, a Array) (string, error) {
	indices := "0-" + strconv.Itoa(a.Tasks-1)
	if a.AtOnce > 0 {
		indices += "%" + strconv.Itoa(a.AtOnce)
	}
	// Of two options of one name the later holds. An option that lacks its value takes --parsable, and not the script.
	out, err := command(ctx, "sbatch", slices.Concat([]string{"--requeue", "--nodes=1", "--ntasks=1"}, a.Options, []string{
		"--parsable", "--job-name=" + a.Name, "--array=" + indices, "--open-mode=append",
		"--output=" + strings.ReplaceAll(a.Logs, "%", "%%") + "%a.log", a.Script})...)
	id, _, _ := strings.Cut(strings.TrimSpace(out), ";") // the cluster's name may follow
	return id, err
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
		case reserved[i] == "array":
			return fmt.Errorf("with %q the tasks could not be followed: leave it out, and limit those that run at a time with AtOnce", option)
		case reserved[i] == "clusters":
			return fmt.Errorf("with %q the tasks could not be followed: name the cluster in the environment variable SLURM_CLUSTERS", option)
		default:
			return fmt.Errorf("with %q the tasks could not be followed: leave out --%s", option, reserved[i])
		}
	}
	return nil
}

// Limits are what a cluster's configuration says of arrays.
type Limits struct {
	LargestArray int           // the most tasks that one may have
	Memory       time.Duration // for how long the queue lists a task that has ended, at least
}

// ReadLimits asks the controller for its limits.
func ReadLimits(ctx context.Context) (Limits, error) {
	config, err := command(ctx, "scontrol", "show", "config")
	return limitsOf(config), err
}

var (
	arrayLimit = regexp.MustCompile(`(?i)\b(?:MaxArraySize *= *|max_array_tasks=)(\d+)`)
	jobAge     = regexp.MustCompile(`\bMinJobAge *= *([1-9]\d*)`) // 0 means for ever
)

func limitsOf(config string) Limits {
	least := func(pattern *regexp.Regexp, usual int) int {
		for i, m := range pattern.FindAllStringSubmatch(config, -1) {
			if n, err := strconv.Atoi(m[1]); err == nil && (i == 0 || n < usual) {
				usual = n
			}
		}
		return usual
	}
	return Limits{least(arrayLimit, 1001), time.Duration(least(jobAge, 300)) * time.Second} // Slurm's defaults
}
