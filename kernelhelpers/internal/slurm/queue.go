package slurm

import (
	"context"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Two states of a task.
const (
	Pending   = "PENDING"
	Cancelled = "CANCELLED"
)

// Task is a task of an array, as the queue shows it.
type Task struct {
	ID        string // such as 812_3
	Index     int    // −1 for the one line that is left of tasks that were cancelled before they started
	State     string
	Reason    string // why it waits
	Partition string // or several, with commas
	Script    string
}

// Ended reports whether the task will not run again. One that Slurm requeues may seem so for a moment.
func (t Task) Ended() bool {
	return slices.Contains([]string{"COMPLETED", "BOOT_FAIL", Cancelled, "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}, t.State)
}

// reason explains those of squeue's reasons that match. Waiting does not cure a lasting one.
type reason struct {
	pattern *regexp.Regexp
	lasting bool
	meaning string
}

func matching(names string) *regexp.Regexp { return regexp.MustCompile("^(" + names + ")$") }

// reasons follows the manual of squeue. The first that matches holds.
var reasons = []reason{
	{matching("PartitionTimeLimit"), true, "Time is over the partition's limit, which sinfo shows"},
	{matching(".*WallDurationPerJobLimit"), true, "Time is over the limit of the account or its QOS"},
	{matching("PartitionConfig|BadConstraints|MaxMemPerLimit"), true, "the partition does not offer the time, CPUs, memory or features asked for"},
	{matching(".*PerJob(Limit)?|QOSMin.*"), true, "the request is outside the limits of the account or its QOS"},
	{matching("Invalid(Account|QOS)|(Account|QOS)NotAllowed"), true, "the account or the QOS may not be used here"},
	{matching("DependencyNeverSatisfied"), true, "a job that they depend on has failed"},
	{matching("Priority"), false, "other jobs come first"},
	{matching("Resources"), false, "the nodes are busy"},
	{matching("JobArrayTaskLimit"), false, "as many run as AtOnce allows"},
	{matching("JobHeldUser"), false, "they are held until scontrol release"},
	{matching("JobHeldAdmin"), false, "an administrator holds them"},
	{matching("Partition(Down|Inactive)"), false, "the partition starts no jobs now"},
	{matching("PartitionNodeLimit|ReqNodeNotAvail.*|NodeDown"), false, "the nodes are down or reserved"},
	{matching("(Assoc|QOS).*"), false, "the account or its QOS is at a limit"},
}

func (t Task) reason() reason {
	for _, r := range reasons {
		if r.pattern.MatchString(t.Reason) {
			return r
		}
	}
	return reason{}
}

// Stuck reports whether the task waits for what its options rule out. With several partitions, the reason is of just one.
func (t Task) Stuck() bool {
	return t.State == Pending && !strings.Contains(t.Partition, ",") && t.reason().lasting
}

// Why returns Slurm's reason for a wait, with its meaning. It is "" if there is none yet.
func (t Task) Why() string {
	if meaning := t.reason().meaning; meaning != "" {
		return t.Reason + ": " + meaning
	}
	return strings.TrimPrefix(t.Reason, "None")
}

// Queue lists the tasks of the arrays with this name. Slurm forgets one some time after its end,
// and at once if it is cancelled before its start.
func Queue(ctx context.Context, name string) ([]Task, error) {
	text, err := command(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--name="+name, "--format=%i|%K|%T|%r|%P|%o")
	var tasks []Task
	for line := range strings.Lines(text) {
		if f := strings.SplitN(strings.TrimSpace(line), "|", 6); len(f) == 6 {
			index, err := strconv.Atoi(f[1])
			if err != nil {
				index = -1
			}
			tasks = append(tasks, Task{f[0], index, f[2], f[3], f[4], f[5]})
		}
	}
	return tasks, err
}

// Idle reports whether the user is known to have no job in the queue.
func Idle(ctx context.Context) bool {
	text, err := command(ctx, "squeue", "--noheader", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=|%i")
	return err == nil && !strings.Contains(text, "|")
}

// Cancel cancels the tasks, with one request for each array.
func Cancel(ctx context.Context, tasks []Task) error {
	indices := map[string][]string{}
	for _, t := range tasks {
		array, index, _ := strings.Cut(t.ID, "_")
		indices[array] = append(indices[array], index)
	}
	var ids []string
	for _, array := range slices.Sorted(maps.Keys(indices)) {
		ids = append(ids, array+"_["+strings.Join(indices[array], ",")+"]")
	}
	_, err := command(ctx, "scancel", ids...)
	return err
}

// CancelCommand returns what a user types to cancel the arrays with this name.
func CancelCommand(name string) string {
	if cluster() != "" {
		name += " --clusters=" + cluster()
	}
	return "scancel --name=" + name
}
