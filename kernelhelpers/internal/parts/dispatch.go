package parts

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/slurm"
	"example.com/sgksnb/sgks"
)

const (
	// The folder and the queue are read ever less often. Slurm's manual asks for as few calls of squeue as will do.
	leastPause, mostPause           = 200 * time.Millisecond, 5 * time.Second
	leastQueuePause, mostQueuePause = time.Second, time.Minute

	// requeueDelay is how long a task may seem to have failed, while Slurm puts it back into the queue.
	requeueDelay = 2 * time.Second
	// fileDelay is how long a part may take to show after its task has ended: NFS caches a folder for up to a minute.
	fileDelay = 70 * time.Second
	// outage is how long the queue may be unreadable, as when its controller restarts.
	outage = 15 * time.Minute
)

// attempt is a task, with what was last seen of it.
type attempt struct {
	slurm.Task
	job     string    // the path of its array's files, without their extensions
	ours    bool      // submitted by this call
	foreign int       // the files of other problems that its part had before
	live    bool      // it waits or runs
	ended   time.Time // when it was first seen not to
}

// dispatcher follows the tasks of one piece of work. All that it knows comes from the folder and the queue,
// so a later call takes over from one that was killed at any point.
type dispatcher struct {
	*Work
	options []string
	name    string // of the jobs
	notify  func(string)

	orders       map[string]order    // by job
	attempts     map[string]*attempt // the latest, by part
	tried, heard time.Time           // when the queue was last asked for, and last read
}

// OnSlurm submits the parts that are neither done nor in the queue, waits for all, and returns their names.
// The options are those of sbatch. It stops at the first failure of a task that it has submitted, and leaves the others running.
// It tells notify of an earlier failure that it makes good.
func (w *Work) OnSlurm(ctx context.Context, options []string, progress Progress, notify func(string)) ([]string, error) {
	if InTask() {
		return w.recall(ctx)
	}
	plan, lacking, err := w.survey(ctx, nil)
	if len(lacking) == 0 {
		return plan, err
	}
	d := &dispatcher{Work: w, options: options, notify: notify, orders: map[string]order{}, attempts: map[string]*attempt{},
		name: fmt.Sprintf("sgksnb-%.5x", sha256.Sum256([]byte(w.path())))}
	if err := d.readQueue(ctx); err != nil {
		return nil, fmt.Errorf("%w: run this where jobs can be submitted, or set Local to solve here", err)
	}
	plan, err = d.wait(ctx, progress)
	if ctx.Err() != nil {
		return nil, Interrupted{d.outlook()}
	} else if err != nil && d.count(func(a *attempt) bool { return a.live }) > 0 {
		err = fmt.Errorf("%w\n%s", err, d.outlook())
	}
	return plan, err
}

func (d *dispatcher) wait(ctx context.Context, progress Progress) ([]string, error) {
	for start := time.Now(); ; {
		// The folder is read after the queue, so that a task that has left the queue has written its part.
		plan, lacking, err := d.survey(ctx, d.coming())
		if len(lacking) == 0 {
			return plan, err
		}
		var missing []string
		for _, part := range lacking {
			if a := d.attempts[part]; a == nil || !a.ours && !a.live {
				missing = append(missing, part)
			} else if err := d.verdict(part, a); err != nil {
				return nil, err
			}
		}
		if err := d.submit(ctx, missing); err != nil {
			return nil, err
		}
		progress(sgks.Progress{Stage: d.summary(len(plan)-len(lacking), len(plan)), Fraction: 1 - float64(len(lacking))/float64(len(plan))})
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(max(time.Since(start)/50, leastPause), mostPause)):
		}
		if previous := d.tried; time.Since(previous) > min(max(time.Since(start)/10, leastQueuePause), mostQueuePause) {
			if err := d.readQueue(ctx); err != nil && previous.Sub(d.heard) > outage {
				return nil, err
			}
		}
	}
}

// coming lists the parts that a task is to bring.
func (d *dispatcher) coming() (parts []string) {
	for _, part := range slices.Sorted(maps.Keys(d.attempts)) {
		if a := d.attempts[part]; a.ours || a.live {
			parts = append(parts, part)
		}
	}
	return parts
}

// readQueue brings the attempts up to date, and adopts the tasks of earlier calls.
func (d *dispatcher) readQueue(ctx context.Context) error {
	d.tried = time.Now()
	tasks, err := slurm.Queue(ctx, d.name)
	if err != nil {
		return err
	}
	d.heard = time.Now()
	for _, a := range d.attempts {
		a.live = false
	}
	for _, task := range tasks {
		job := d.path("jobs", strings.TrimSuffix(filepath.Base(task.Script), ".sh"))
		if d.orders[job].Parts == nil {
			d.orders[job], _ = readOrder(job + ".json") // without its order, as in a folder that was deleted, a task brings nothing
		}
		if task.Index >= len(d.orders[job].Parts) {
			continue
		}
		switch part := d.orders[job].Parts[task.Index]; {
		case d.attempts[part] != nil && d.attempts[part].job == job:
			d.attempts[part].Task, d.attempts[part].live = task, !task.Ended()
		case d.attempts[part].yieldsTo(job, task):
			d.attempts[part] = &attempt{Task: task, job: job, live: !task.Ended()}
		}
	}
	for _, a := range d.attempts {
		if a.live {
			a.ended = time.Time{}
		} else if a.ended.IsZero() {
			a.ended = d.heard
		}
	}
	return nil
}

// yieldsTo reports whether another task for the same part is the one to follow. The names of jobs start with their time.
func (a *attempt) yieldsTo(job string, task slurm.Task) bool {
	return a == nil || !a.ours && !a.live && (!task.Ended() || job > a.job)
}

// submit queues the parts, in as many arrays as the cluster's limit makes necessary.
func (d *dispatcher) submit(ctx context.Context, parts []string) error {
	if len(parts) == 0 {
		return nil
	}
	if i := slices.IndexFunc(parts, func(part string) bool { return d.attempts[part].failed() }); i >= 0 {
		d.notify("Submitting again what is missing. Before, " + d.attempts[parts[i]].report(parts[i]))
	}
	largest, err := slurm.LargestArray(ctx)
	if err != nil {
		return err
	}
	if err := d.prepare(); err != nil {
		return err
	}
	program, err := d.copyProgram()
	if err != nil {
		return err
	}
	for chunk := range slices.Chunk(parts, largest) {
		job, err := d.writeJob(program, chunk)
		if err != nil {
			return err
		}
		if err := slurm.Submit(ctx, slurm.Array{Name: d.name, Script: job + ".sh", Logs: job + "-", Tasks: len(chunk), Options: d.options}); err != nil {
			return fmt.Errorf("%w\nCorrect the options. If the jobs are too many, lower Parts, or run this again when some have ended", err)
		}
		for i, part := range chunk {
			d.attempts[part] = &attempt{Task: slurm.Task{Index: i, State: "PENDING"}, job: job, ours: true, live: true, foreign: d.foreignFiles(part)}
		}
	}
	return nil
}

func (d *dispatcher) foreignFiles(part string) (n int) {
	for _, p := range d.foreign {
		if p == part {
			n++
		}
	}
	return n
}
