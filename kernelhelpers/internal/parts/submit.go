package parts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/slurm"
)

// isOutdated reports whether an earlier call's task waits in vain, or under other options than this call's.
// The orders of the first release do not hold theirs.
func (d *dispatcher) isOutdated(a *attempt) bool {
	old := d.orders[a.job].Request
	return a.Stuck() || a.State == slurm.Pending && old.Options != nil && (old.AtOnce != d.AtOnce || !slices.Equal(old.Options, d.Options))
}

// withdraw cancels the tasks of the parts, so that they are submitted again.
func (d *dispatcher) withdraw(ctx context.Context, parts []string) error {
	var tasks []slurm.Task
	for _, part := range parts {
		tasks = append(tasks, d.attempts[part].Task)
	}
	err := slurm.Cancel(ctx, tasks)
	if err != nil && !errors.Is(err, slurm.ErrSilent) {
		return fmt.Errorf("cannot replace the tasks that wait under the earlier options: %w", err)
	}
	for _, part := range parts { // after no answer, the queue will tell which are left
		delete(d.attempts, part)
	}
	if err != nil {
		d.refused = time.Now()
	} else {
		d.notify(fmt.Sprintf("Replacing the tasks that wait under the earlier options: %d.", len(parts)))
	}
	return nil
}

// submit queues as many of the parts as it may, in as many arrays as the cluster's limits make necessary.
// A full queue does not say how much it would take, so ever smaller arrays are offered.
func (d *dispatcher) submit(ctx context.Context, parts []string) error {
	program, size, tight := "", d.limits.LargestArray, false
	for len(parts) > 0 {
		// Slurm throttles each array by itself.
		if d.AtOnce > 0 && d.count(func(a *attempt) bool { return a.live && !a.Stuck() || a.unsure }) > 0 {
			return nil
		} else if d.limits.LargestArray == 0 {
			return errors.New("this cluster allows no job arrays: ask its administrator to raise MaxArraySize")
		}
		var err error
		if program == "" {
			if program, err = d.copyProgram(); err != nil {
				return err
			}
		}
		size = min(size, len(parts))
		switch err = d.submitArray(ctx, program, parts[:size]); {
		case err == nil:
			parts, d.unanswered, d.idle = parts[size:], time.Time{}, false
		case errors.Is(err, slurm.ErrFull) && size > 1:
			tight = true
		default:
			return d.postpone(ctx, err)
		}
		if tight {
			size = (size + 1) / 2
		}
	}
	return nil
}

// postpone returns nil if a later call of sbatch may succeed where this one has failed.
func (d *dispatcher) postpone(ctx context.Context, err error) error {
	d.refused, d.full = time.Now(), errors.Is(err, slurm.ErrFull)
	switch wasIdle := d.idle; {
	case d.full:
		if d.idle = slurm.Idle(ctx); d.idle && wasIdle {
			return fmt.Errorf("%w\nYou have no job in it. Name another Account or Partition, or run this again later", err)
		}
	case !errors.Is(err, slurm.ErrSilent):
		return err
	default:
		if d.unanswered = cmp.Or(d.unanswered, d.refused); time.Since(d.unanswered) > outage {
			return fmt.Errorf("%w\nRun this again when sbatch works", err)
		}
	}
	return nil
}

func (d *dispatcher) submitArray(ctx context.Context, program string, parts []string) error {
	job, err := d.writeJob(program, parts, d.Request)
	if err != nil {
		return err
	}
	id, err := slurm.Submit(ctx, slurm.Array{Name: d.name, Script: job + ".sh", Logs: job + "-", Tasks: len(parts), AtOnce: d.AtOnce, Options: d.Options})
	switch {
	case errors.Is(err, slurm.ErrFull):
		_, _ = os.Remove(job+".sh"), os.Remove(job+".json") // or a long wait would leave thousands
		return err
	case err != nil && !errors.Is(err, slurm.ErrSilent):
		return fmt.Errorf("%w\nCorrect the options, and run this again", err)
	}
	if i := slices.IndexFunc(parts, func(part string) bool { return d.attempts[part].failed() }); i >= 0 && !d.reported {
		d.notify("Submitting again what is missing. Before, " + d.attempts[parts[i]].report(parts[i]))
		d.reported = true
	}
	for i, part := range parts {
		d.attempts[part] = &attempt{Task: slurm.Task{ID: fmt.Sprint(id, "_", i), Index: i, State: slurm.Pending}, job: job,
			ours: true, unsure: err != nil, live: true, seen: time.Now(), foreign: d.foreignFiles(part)}
	}
	d.held -= len(parts)
	return err
}
