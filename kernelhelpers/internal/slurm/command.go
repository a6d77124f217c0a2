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
	"strings"
	"time"
)

// These failures pass with time. Slurm's commands tell them from others only by their words.
var (
	// ErrSilent means that the controller did not answer.
	ErrSilent = errors.New("the controller of Slurm does not answer")
	// ErrFull means that the queue takes no more of the user's jobs for now, as under MaxSubmitJobs.
	ErrFull = errors.New("the queue takes no more jobs")

	silentWords = regexp.MustCompile(`Unable to contact slurm controller|Socket timed out|Zero Bytes were transmitted|in standby mode|Communication \w+ failure|Connection reset by peer`)
	fullWords   = regexp.MustCompile(`SubmitJob|Resource temporarily unavailable`)
)

// cluster returns the cluster that the user has named for sbatch, or "" for the local one.
func cluster() string { return cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS")) }

// environment sends every command to one cluster. It drops the user's defaults that would filter the queue,
// block a command or divert the log.
func environment() ([]string, error) {
	entries := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ERROR=", "SBATCH_CLUSTERS=", "SLURM_CLUSTERS="},
			func(start string) bool { return strings.HasPrefix(entry, start) })
	})
	switch name := cluster(); {
	case name == "all" || strings.Contains(name, ","):
		return nil, fmt.Errorf("tasks cannot be followed on several clusters (%s): name one in SBATCH_CLUSTERS or SLURM_CLUSTERS", name)
	case name != "":
		entries = append(entries, "SLURM_CLUSTERS="+name)
	}
	return entries, nil
}

// command runs one of Slurm's programs, with no shell, and returns its output.
func command(ctx context.Context, name string, args ...string) (_ string, err error) {
	cmd := exec.CommandContext(ctx, name, args...)
	if cmd.Env, err = environment(); err != nil {
		return "", err
	}
	var stderr strings.Builder
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	out, err := cmd.Output()
	switch complaint := strings.TrimSpace(stderr.String()); {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("the command %s of Slurm is not on the PATH", name)
	case silentWords.MatchString(complaint):
		return "", fmt.Errorf("%w (%s)", ErrSilent, complaint)
	case fullWords.MatchString(complaint):
		return "", fmt.Errorf("%w (%s)", ErrFull, complaint)
	default:
		return "", errors.New(cmp.Or(complaint, name+": "+err.Error()))
	}
}
