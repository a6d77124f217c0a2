package slurm

import "testing"

func TestLargestArrayIsTheLesserLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 40\nMaxJobCount             = 10000":                     40,
		"MaxArraySize            = 100001\nSchedulerParameters = defer,max_array_tasks=500": 500,
		"MaxArraySize            = 0":                                                       0,
	} {
		if got := largestArray(config); got != want {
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
