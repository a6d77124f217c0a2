package parts

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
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

	// requeueDelay is how long a task may seem to have failed, or to be stuck, while Slurm puts it into the queue.
	requeueDelay = 2 * time.Second
	// submitDelay is how long a controller that answers again may take to come to a request that had timed out.
	submitDelay = 10 * time.Second
	// fileDelay is how long a part may take to show after its task has ended: NFS caches a folder for up to a minute.
	fileDelay = 70 * time.Second
	// outage is how long the controller may be silent, as when it restarts.
	outage = 15 * time.Minute
)

// Request is what the user asks of Slurm.
type Request struct {
	Options []string // of sbatch
	AtOnce  int      // the most tasks that may run at a time; 0 means any number
}

// attempt is a task, with what was last seen of it.
type attempt struct {
	slurm.Task
	job     string    // the path of its array's files, without their extensions
	ours    bool      // its failure ends this call, which has submitted it or seen it cancelled
	unsure  bool      // sbatch got no answer, and the queue has not shown it yet
	foreign int       // the files of other problems that its part had before
	live    bool      // it waits or runs
	seen    time.Time // when it was last known to be in the queue
	since   time.Time // when it was first seen to have ended, or to wait for its present reason
}

// dispatcher follows the tasks of one piece of work. All that it knows comes from the folder and the queue,
// so a later call takes over from one that was killed at any point.
type dispatcher struct {
	*Work
	Request
	name     string // of the jobs
	limits   slurm.Limits
	notify   func(string)
	reported bool // notify knows of an earlier failure

	orders       map[string]order    // by job
	attempts     map[string]*attempt // the latest, by part
	tried, heard time.Time           // when the queue was last asked for, and last read

	held       int       // the parts that are still to be submitted
	refused    time.Time // when sbatch last failed for a cause that passes
	unanswered time.Time // since when it gets no answer, or zero
	full, idle bool      // its last refusal was for a full queue; and the user had no job in it
}

// OnSlurm submits the parts that are neither done nor in the queue, waits for all, and returns their names.
// It stops at the first failure of a task that it has submitted, or when one is cancelled, and leaves the others running.
// It tells notify of what it makes good.
func (w *Work) OnSlurm(ctx context.Context, r Request, progress Progress, notify func(string)) ([]string, error) {
	if InTask() {
		return w.recall(ctx)
	}
	plan, lacking, err := w.survey(ctx, nil)
	if len(lacking) == 0 {
		return plan, err
	}
	if err := w.prepare(); err != nil {
		return nil, err
	}
	place, _ := filepath.EvalSymlinks(w.path()) // so that every path to the folder finds the same jobs
	d := &dispatcher{Work: w, Request: r, notify: notify, orders: map[string]order{}, attempts: map[string]*attempt{},
		name: fmt.Sprintf("sgksnb-%.5x", sha256.Sum256([]byte(cmp.Or(place, w.path()))))}
	if err := d.connect(ctx, progress); err != nil {
		return nil, err
	}
	plan, err = d.wait(ctx, progress)
	if ctx.Err() != nil {
		return nil, Interrupted{d.outlook()}
	} else if err != nil && d.count(func(a *attempt) bool { return a.live }) > 0 {
		err = fmt.Errorf("%w\n%s", err, d.outlook())
	}
	return plan, err
}

// connect reads the limits and the queue, and waits for a controller that is silent.
func (d *dispatcher) connect(ctx context.Context, progress Progress) (err error) {
	for start, first := time.Now(), true; ; first = false {
		if d.limits, err = slurm.ReadLimits(ctx); err == nil {
			err = d.readQueue(ctx)
		}
		switch {
		case err == nil:
			return nil
		case !errors.Is(err, slurm.ErrSilent) || time.Since(start) > outage:
			return fmt.Errorf("%w: run this where jobs can be submitted, or set Local to solve here", err)
		case first:
			d.notify(fmt.Sprintf("Waiting for up to %g minutes, as %v.", outage.Minutes(), err))
		}
		progress(sgks.Progress{Stage: "on Slurm, no answer from the controller"})
		if err := sleep(ctx, queuePause(start)); err != nil {
			return err
		}
	}
}

func queuePause(start time.Time) time.Duration {
	return min(max(time.Since(start)/10, leastQueuePause), mostQueuePause)
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(pause):
	}
	return ctx.Err()
}

func (d *dispatcher) wait(ctx context.Context, progress Progress) ([]string, error) {
	for start := time.Now(); ; {
		// The folder is read after the queue, so that a task that has left the queue has written its part.
		plan, lacking, err := d.survey(ctx, d.coming())
		if len(lacking) == 0 {
			return plan, err
		}
		if err := d.advance(ctx, lacking); err != nil {
			return nil, err
		}
		progress(sgks.Progress{Stage: d.summary(len(plan)-len(lacking), len(plan)), Fraction: 1 - float64(len(lacking))/float64(len(plan))})
		if err := sleep(ctx, min(max(time.Since(start)/50, leastPause), mostPause)); err != nil {
			return nil, err
		}
		if previous := d.tried; time.Since(previous) > queuePause(start) {
			if err := d.readQueue(ctx); err != nil && previous.Sub(d.heard) > outage {
				return nil, fmt.Errorf("%w\nRun this again when the queue can be read", err)
			}
		}
	}
}

// advance judges the task of each part that is not done, and submits those parts that have none.
func (d *dispatcher) advance(ctx context.Context, lacking []string) error {
	var (
		missing, outdated []string
		failing           bool
	)
	for _, part := range lacking {
		switch a := d.attempts[part]; {
		case a == nil, !a.ours && !a.live:
			missing = append(missing, part)
		case a.unsure && !a.live && d.heard.Sub(a.since) > submitDelay:
			delete(d.attempts, part)
		case !a.ours && d.isOutdated(a):
			outdated = append(outdated, part)
		default:
			if err := d.verdict(part, a); err != nil {
				return err
			}
			failing = failing || a.failed()
		}
	}
	// Slurm is asked nothing while a failure is about to end the call, and nothing twice between two readings of the queue.
	if d.held = len(missing) + len(outdated); failing || d.tried.After(d.heard) || d.refused.After(d.heard) {
		return nil
	} else if outdated != nil {
		return d.withdraw(ctx, outdated)
	}
	return d.submit(ctx, missing)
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
	listed := map[string]bool{}
	for _, task := range tasks {
		job := d.path("jobs", strings.TrimSuffix(filepath.Base(task.Script), ".sh"))
		if listed[job] = true; d.orders[job].Parts == nil {
			d.orders[job], _ = readOrder(job + ".json") // without its order, as in a folder that was deleted, a task brings nothing
		}
		if task.Index < 0 || task.Index >= len(d.orders[job].Parts) {
			continue
		}
		part := d.orders[job].Parts[task.Index]
		if d.attempts[part].yieldsTo(job, task) {
			d.attempts[part] = &attempt{job: job}
		}
		if a := d.attempts[part]; a.job == job {
			d.update(part, a, task, !task.Ended())
			a.seen, a.unsure = d.heard, false
		}
	}
	for part, a := range d.attempts {
		if task := a.Task; a.live && a.seen != d.heard {
			if task.State == slurm.Pending && listed[a.job] && d.heard.Sub(a.seen) < d.limits.Memory {
				task.State = slurm.Cancelled // had it run, it would still be listed
			}
			d.update(part, a, task, false)
		}
	}
	return nil
}

func (d *dispatcher) update(part string, a *attempt, task slurm.Task, live bool) {
	if a.live != live || live && a.Reason != task.Reason {
		a.since = d.heard
	}
	if a.live && !a.ours && task.State == slurm.Cancelled {
		a.ours, a.foreign = true, d.foreignFiles(part)
	}
	a.Task, a.live = task, live
}

// yieldsTo reports whether another task for the same part is the one to follow. The names of jobs start with their time.
func (a *attempt) yieldsTo(job string, task slurm.Task) bool {
	return a == nil || a.job != job && !a.ours && !a.live && (!task.Ended() || job > a.job)
}

func (d *dispatcher) foreignFiles(part string) (n int) {
	for _, p := range d.foreign {
		if p == part {
			n++
		}
	}
	return n
}
