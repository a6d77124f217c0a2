package slurm

import (
	"slices"
	"strings"
	"testing"
)

func TestLargestArrayIsTheLesserLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 40\nMaxJobCount             = 10000":                     40,
		"MaxArraySize            = 100001\nSchedulerParameters = defer,max_array_tasks=500": 500,
		"MaxArraySize            = 0":                                                       0,
	} {
		if got := limitsOf(config).LargestArray; got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

func TestCheckOptions(t *testing.T) {
	for option, allowed := range map[string]bool{
		"--mem=4G": true, "--exclusive": true, "--no-requeue": true, "--comment=a b; $(c)": true, "--wait-all-nodes=1": true,
		"-p": false, "main": false, "--": false, "--mem 4G": false, "--array=1-2": false, "--out=x": false, "--wait": false, "--clusters=b": false,
	} {
		if err := CheckOptions([]string{option}); (err == nil) != allowed {
			t.Errorf("%q: got %v", option, err)
		}
	}
}

func TestEveryCommandGoesToOneCluster(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "a")
	t.Setenv("SBATCH_CLUSTERS", "b")
	entries, err := environment()
	entries = slices.DeleteFunc(entries, func(entry string) bool { return !strings.Contains(entry, "_CLUSTERS=") })
	if err != nil || !slices.Equal(entries, []string{"SLURM_CLUSTERS=b"}) || CancelCommand("n") != "scancel --name=n --clusters=b" {
		t.Errorf("got %q, %v", entries, err)
	}
	t.Setenv("SBATCH_CLUSTERS", "a,b")
	if _, err := Queue(t.Context(), "n"); err == nil || !strings.Contains(err.Error(), "name one") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyWhatWaitingCannotCureIsStuck(t *testing.T) {
	for reason, want := range map[string]bool{
		"PartitionTimeLimit": true, "QOSMaxWallDurationPerJobLimit": true, "AssocMaxMemPerJob": true, "QOSMinGRES": true,
		"Priority": false, "None": false, "AssocMaxJobsLimit": false, "QOSMaxCpuPerUserLimit": false, "ReqNodeNotAvail, UnavailableNodes:a": false,
	} {
		task := Task{State: Pending, Reason: reason, Partition: "a"}
		if task.Stuck() != want || strings.Contains(task.Why(), ": ") == (reason == "None") {
			t.Errorf("%s: stuck is %v, because %q", reason, !want, task.Why())
		}
		if task.Partition = "a,b"; task.Stuck() {
			t.Errorf("%s in one partition rules out the other", reason)
		}
	}
}
