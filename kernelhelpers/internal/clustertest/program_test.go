//go:build unix

package clustertest

import (
	"os"
	"strconv"
	"strings"
	"testing"
)

func (u *user) wantTasks(n int) {
	u.Helper()
	if ids := u.tasks("all"); len(ids) != n {
		u.Errorf("submitted the tasks %v, want %d", ids, n)
	}
}

// held starts an ensemble of two parts. It returns when one is done, with the id of the task that is stuck in the other.
func (u *user) held() (process, string) {
	u.write("hold", "")
	p := u.start("ensemble")
	u.await("the first part", func() bool { return u.logged("solving part") == 2 && len(u.tasks("COMPLETED")) == 1 })
	return p, u.tasks("RUNNING")[0]
}

func TestResultsEqualTheLocalOnes(t *testing.T) {
	u := newUser(t)
	t.Setenv("SLURM_CPUS_PER_TASK", "64") // as in a notebook that is itself a job
	u.cluster.Parts, u.cluster.Partition, u.cluster.Time = 6, "main", "7"
	u.cluster.Options = []string{"--comment=" + hostile, "--export=NONE"}
	p := u.start("ensemble", "sweep", hostile)
	p.ends(0, "On Slurm, 0 of 6 parts done", "ensemble true", "sweep true")
	u.wantTasks(6 + 2)
	if scripts := u.files("runs/ensemble-*/jobs/*.sh"); len(scripts) != 2 {
		t.Errorf("6 tasks went in %d arrays, where one holds 4", len(scripts))
	}
	if got := u.slurm("squeue", "--noheader", "--states=all", "--jobs="+u.tasks("all")[0], "--format=%P %l %k"); got != "main 7:00 "+hostile+"\n" {
		t.Errorf("a task has the options %q", got)
	}
	if u.logged("CPUs: 1\n") != 8 || len(u.files("owned")) > 0 {
		t.Errorf("the tasks left %q, with the logs %q", u.files("owned"), u.files("runs/*/jobs/*.log"))
	}
	if saved := u.files("saved.csv")["saved.csv"]; !strings.Contains(saved, strconv.Itoa(p.Process.Pid)) {
		t.Errorf("a task replaced the program's file with %q", saved)
	}
	t.Run("and are collected again with no Slurm", func(t *testing.T) {
		t.Setenv("PATH", "")
		(&user{t, u.home, u.cluster}).start("sweep", "ensemble").ends(0, "ensemble true", "sweep true")
	})
}

func TestATaskUsesTheCPUsGranted(t *testing.T) {
	u := newUser(t)
	u.cluster.Parts, u.cluster.CPUs = 1, 2
	u.start("ensemble").ends(0, "ensemble true")
	if u.logged("CPUs: 2\n") != 1 {
		t.Errorf("the log is %q", u.files("runs/*/jobs/*.log"))
	}
}

func TestAKilledProgramIsTakenOver(t *testing.T) {
	u := newUser(t)
	p, _ := u.held()
	must(t, p.Process.Kill())
	p.ends(-1)
	p = u.start("ensemble")
	u.await("the second run", func() bool { return strings.Contains(p.printed(), "1 of 2 parts done, 1 running") })
	u.remove("hold")
	p.ends(0, "ensemble true")
	u.wantTasks(2)
}

func TestAKilledTaskIsReportedAndSubmittedAgain(t *testing.T) {
	u := newUser(t)
	p, id := u.held()
	u.slurm("scancel", "--signal=KILL", id)
	p.ends(1, "task "+id+" for part 300-599 ended as CANCELLED", "solving part 300-599", "Run this again")
	u.cluster.Time = "9" // other options keep the finished parts
	u.start("ensemble").ends(0, "Submitting again", "ensemble true")
	u.wantTasks(3)
}

func TestAFailedTaskShowsItsLog(t *testing.T) {
	u := newUser(t)
	u.write("crash", "")
	u.start("ensemble").ends(1, "ended as FAILED", "the disk is <b>on fire</b>")
	u.await("the other task", func() bool { return len(u.tasks("COMPLETED")) == 1 })
	u.cluster.Local = true
	u.start("ensemble").ends(0, "Solving part 2 of 2", "ensemble true")
}

func TestARequeuedTaskCountsOnce(t *testing.T) {
	u := newUser(t)
	p, id := u.held()
	u.slurm("scontrol", "requeue", id, u.tasks("COMPLETED")[0])
	u.await("the tasks to wait again", func() bool { return len(u.tasks("PENDING")) == 2 })
	u.await("the tasks to start again", func() bool { return u.logged("solving part") == 4 })
	u.remove("hold")
	p.ends(0, "ensemble true")
	u.wantTasks(2)
}

func TestAnInterruptSaysHowToCancel(t *testing.T) {
	u := newUser(t)
	p, _ := u.held()
	u.await("the program to see the task run", func() bool { return strings.Contains(p.printed(), "1 of 2 parts done, 1 running") })
	must(t, p.Process.Signal(os.Interrupt))
	_, command, _ := strings.Cut(p.ends(1, "Tasks stay on Slurm: 1 running, 0 waiting", "Interrupted."), "scancel ")
	if len(u.tasks("RUNNING")) != 1 {
		t.Fatal("the task did not outlive the program")
	}
	u.slurm("scancel", strings.Fields(command)[0])
	u.await("the task to end", func() bool { return len(u.tasks("CANCELLED")) == 1 })
}

func TestATaskOfAnotherProblemIsRefused(t *testing.T) {
	u := newUser(t)
	u.cluster.Parts, u.cluster.Options = 1, []string{"--hold"}
	p := u.start("ensemble")
	u.await("the task", func() bool { return len(u.tasks("PENDING")) == 1 })
	u.write("amplitude", "0.5")
	u.slurm("scontrol", "release", u.tasks("PENDING")[0])
	p.ends(1, "asked for other work", "leave the files that it reads")
	u.cluster.Options = nil
	u.start("once", "ensemble").ends(1, "ended without asking for this work")
}

func TestSlurmsRefusalIsPassedOn(t *testing.T) {
	u := newUser(t)
	u.cluster.Partition = "no such"
	u.start("ensemble").ends(1, "Invalid partition name", "Correct the options")
	u.wantTasks(0)
}
