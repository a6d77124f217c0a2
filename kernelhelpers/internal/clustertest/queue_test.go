//go:build unix

package clustertest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	kh "example.com/sgksnb/kernelhelpers"
)

// wrap puts a shell script in the place of one of Slurm's commands, which it finds in $real.
func (u *user) wrap(command, script string) {
	dir := u.TempDir()
	text := fmt.Sprintf("#!/bin/sh\nreal=%s\n%s\n", kh.Must(exec.LookPath(command)), script)
	must(u.TB, os.WriteFile(filepath.Join(dir, command), []byte(text), 0o700))
	u.Setenv("PATH", dir+":"+os.Getenv("PATH"))
}

// waiting starts an ensemble, and returns when it has said why its tasks wait.
func (u *user) waiting() process {
	p := u.start("ensemble")
	u.await("the reason for the wait", func() bool { return strings.Contains(p.printed(), "2 waiting (JobHeldUser: they are held") })
	return p
}

func (p process) kill() {
	must(p.u.TB, p.Process.Kill())
	p.ends(-1)
}

func TestTasksThatCannotStartAreReportedAndReplaced(t *testing.T) {
	u := newUser(t)
	u.slurm("scontrol", "create", "PartitionName=short", "Nodes=ALL", "MaxTime=5")
	defer func() { _ = exec.Command("scontrol", "delete", "PartitionName=short").Run() }()
	u.cluster.Partition, u.cluster.Time = "short", "10"
	u.start("ensemble").ends(1, "will never start (Partition", "Correct the options")
	u.cluster.Time = "5"
	u.start("ensemble").ends(0, "Replacing the tasks that wait under the earlier options: 2", "ensemble true")
	if left := u.tasks("PENDING"); left != nil {
		t.Errorf("%v still wait", left)
	}
}

func TestWaitingTasksAreAdoptedByAnyPathAndFollowTheOptions(t *testing.T) {
	u := newUser(t)
	u.cluster.Options = []string{"--hold"}
	u.waiting().kill()
	must(t, os.Symlink("runs", filepath.Join(u.home, "link")))
	u.cluster.Folder = "link"
	u.waiting().kill()
	u.wantTasks(2)
	u.cluster.Options = nil
	u.start("ensemble").ends(0, "Replacing", "ensemble true")
}

func TestCancellingEndsAResumedCall(t *testing.T) {
	t.Run("before the start", func(t *testing.T) {
		u := newUser(t)
		u.cluster.Options = []string{"--hold"}
		u.waiting().kill()
		p, ids := u.waiting(), u.tasks("PENDING")
		u.slurm("scancel", strings.Split(ids[0], "_")[0])
		p.ends(1, "task "+ids[0]+" for part 1-299 ended as CANCELLED. It had not started.")
		if scripts := u.files("runs/*/jobs/*.sh"); len(scripts) != 1 {
			t.Errorf("submitted %d arrays", len(scripts))
		}
	})
	t.Run("while it runs", func(t *testing.T) {
		u := newUser(t)
		p, id := u.held()
		p.kill()
		p = u.start("ensemble")
		u.await("the second run", func() bool { return strings.Contains(p.printed(), "1 running") })
		u.slurm("scancel", id)
		p.ends(1, "task "+id+" for part 300-599 ended as CANCELLED")
		u.wantTasks(2)
	})
}

func TestAtOnceHoldsAcrossArrays(t *testing.T) {
	u := newUser(t)
	u.cluster.Parts, u.cluster.AtOnce = 5, 1
	u.write("hold", "")
	p := u.start("ensemble")
	u.await("the second task", func() bool {
		return strings.Contains(p.printed(), "1 of 5 parts done, 1 running, 2 waiting (JobArrayTaskLimit: as many run as AtOnce allows), 1 not yet submitted")
	})
	u.wantTasks(4)
	u.remove("hold")
	p.ends(0, "ensemble true")
	u.wantTasks(5)
}

// The tests' Slurm has no accounting, so a script refuses what MaxSubmitJobs would, in its words.
func TestWhatTheQueueRefusesIsSubmittedLater(t *testing.T) {
	u := newUser(t)
	u.wrap("sbatch", `for option; do case $option in --array=*) last=${option##*-} ;; esac; done
[ $((last + $(squeue --noheader --array | wc -l))) -lt "$MOST" ] && exec $real "$@"
echo "sbatch: error: AssocMaxSubmitJobLimit
sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
exit 1`)
	t.Setenv("MOST", "0")
	u.cluster.Parts = 5
	u.start("ensemble").ends(1, "AssocMaxSubmitJobLimit", "You have no job in it")
	t.Setenv("MOST", "3")
	u.start("ensemble").ends(0, "not yet submitted (a limit on the jobs in the queue)", "ensemble true")
	u.wantTasks(5)
}

// The controller of the tests' Slurm is stopped for a moment: at the start, and while sbatch waits for it.
func TestASilentControllerIsWaitedFor(t *testing.T) {
	u := newUser(t)
	config := os.Getenv("SLURM_CONF")
	pid := kh.Must(strconv.Atoi(strings.TrimSpace(string(kh.Must(os.ReadFile(filepath.Join(filepath.Dir(config), "slurmctld.pid")))))))
	impatient := filepath.Join(t.TempDir(), "slurm.conf")
	must(t, os.WriteFile(impatient, append(kh.Must(os.ReadFile(config)), "MessageTimeout=1\n"...), 0o600))
	u.wrap("scontrol", fmt.Sprintf(`SLURM_CONF=%s exec $real "$@"`, impatient))
	u.wrap("sbatch", fmt.Sprintf(`kill -STOP %d; SLURM_CONF=%s $real "$@" 2>sbatch.log; kill -CONT %[1]d; cat sbatch.log >&2; exit 1`, pid, impatient))
	must(t, build())
	must(t, syscall.Kill(pid, syscall.SIGSTOP))
	defer syscall.Kill(pid, syscall.SIGCONT)
	p := u.start("ensemble")
	u.await("the notice", func() bool { return strings.Contains(p.printed(), "Waiting for up to 15 minutes") })
	must(t, syscall.Kill(pid, syscall.SIGCONT))
	p.ends(0, "ensemble true")
	if log := u.files("sbatch.log")["sbatch.log"]; !strings.Contains(log, "timed out") {
		t.Errorf("sbatch said %q", log)
	}
	u.wantTasks(2)
}

func TestASubmissionThatIsLostIsMadeAgain(t *testing.T) {
	u := newUser(t)
	u.wrap("sbatch", `[ -e lost ] && exec $real "$@"
echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" | tee lost >&2
exit 1`)
	u.start("ensemble").ends(0, "no answer from the controller", "ensemble true")
	u.wantTasks(2)
}

func TestANodeWithoutFusedMultiplyAddSolvesTheSameProblem(t *testing.T) {
	u := newUser(t)
	u.cluster.Options = []string{"--export=ALL,GODEBUG=cpu.fma=off"}
	u.start("exp", "sweep", "ensemble").ends(0, "ensemble true") // whose tasks first collect the sweep
	u.wantTasks(2 + 2)
}
