package parts

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/slurm"
)

// The end of a log is its last lines, from its last bytes.
const (
	logLines = 15
	logBytes = 4 << 10
)

// cures holds the advice for the states that have a known cause.
var cures = map[string]string{
	"TIMEOUT":       " Raise Time, or Parts to make each shorter.",
	"OUT_OF_MEMORY": ` Ask for more memory in Options, as with "--mem=4G".`,
}

const staticCure = "Build it without that library: set CGO_ENABLED=0 in the environment of sgksnb or of go build."

// verdict returns an error if this call's task for a part that is not done will not bring it.
func (d *dispatcher) verdict(part string, a *attempt) error {
	switch waited := d.heard.Sub(a.since); {
	case !a.ours:
	case a.live && a.Stuck() && waited > requeueDelay:
		return fmt.Errorf("task %s for part %s will never start (%s)\nCorrect the options, and run this again: that replaces the tasks that wait", a.ID, part, a.Why())
	case a.live:
	case d.foreignFiles(part) > a.foreign:
		return fmt.Errorf("task %s solved another problem than this one: %s", a.ID, sameProgram)
	case waited > fileDelay, waited > requeueDelay && a.failed():
		return errors.New(a.report(part) + "\nRun this again to submit what is missing." + cures[a.State])
	}
	return nil
}

func (a *attempt) failed() bool { return a != nil && a.Ended() && a.State != "COMPLETED" }

// report says how a task ended without its part.
func (a *attempt) report(part string) string {
	how := "left the queue without a result"
	if a.failed() {
		how = "ended as " + a.State
	}
	text, log := fmt.Sprintf("%s for part %s %s.", strings.TrimSpace("task "+a.ID), part, how), fmt.Sprintf("%s-%d.log", a.job, a.Index)
	switch end, err := tail(log); {
	case err != nil && a.State == slurm.Cancelled:
		return text + " It had not started."
	case err != nil:
		return text + " It has no log: either it was cancelled before it started, or the nodes do not share the Folder."
	case strings.Contains(end, "GLIBC_"):
		return text + " Its node has an older C library than this program needs (" + end[:strings.IndexByte(end+"\n", '\n')] + ").\n" + staticCure
	case end == "":
		return text + " Its log " + log + " is empty."
	default:
		return text + " Its log " + log + " ends:\n    " + strings.ReplaceAll(end, "\n", "\n    ")
	}
}

func tail(file string) (string, error) {
	f, err := os.Open(file)
	if err != nil {
		return "", err
	}
	defer f.Close()
	_, _ = f.Seek(-logBytes, io.SeekEnd) // fails on a shorter file, which is then read whole
	data, err := io.ReadAll(io.LimitReader(f, logBytes))
	lines := strings.Split(strings.TrimSpace(strings.ToValidUTF8(string(data), "")), "\n")
	return strings.Join(lines[max(0, len(lines)-logLines):], "\n"), err
}

// count returns how many of the parts that are not done have an attempt of some kind.
func (d *dispatcher) count(is func(*attempt) bool) (n int) {
	for part, a := range d.attempts {
		if !d.has(part) && is(a) {
			n++
		}
	}
	return n
}

// activity counts the tasks that run and those that wait, with one reason for the wait.
func (d *dispatcher) activity() string {
	waits := func(a *attempt) bool { return a.live && a.State == slurm.Pending }
	text := fmt.Sprintf("%d running, %d waiting", d.count(func(a *attempt) bool { return a.live && !waits(a) }), d.count(waits))
	for _, part := range slices.Sorted(maps.Keys(d.attempts)) {
		if a := d.attempts[part]; waits(a) && a.Why() != "" {
			text += " (" + a.Why() + ")"
			break
		}
	}
	if d.held > 0 {
		text += fmt.Sprintf(", %d not yet submitted", d.held)
	}
	if d.held > 0 && d.full {
		text += " (a limit on the jobs in the queue)"
	}
	return text
}

func (d *dispatcher) summary(done, all int) string {
	activity := d.activity()
	if d.tried.After(d.heard) || d.count(func(a *attempt) bool { return a.unsure }) > 0 {
		activity = "no answer from the controller"
	}
	return fmt.Sprintf("on Slurm, %d of %d parts done, %s", done, all, activity)
}

// outlook says what goes on after this call has ended.
func (d *dispatcher) outlook() string {
	return fmt.Sprintf("Tasks stay on Slurm: %s. Run this again to go on in %s, or cancel them with\n    %s", d.activity(), d.Folder, slurm.CancelCommand(d.name))
}
