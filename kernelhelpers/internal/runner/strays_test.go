//go:build unix

package runner

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestCancellingOnGoNBLeavesNoProcess(t *testing.T) {
	for name, source := range map[string]string{
		"a cell":          "%noautoget\n%%\nos.WriteFile(\"ids\", fmt.Append(nil, os.Getpid(), os.Getppid()), 0o600)\nos.Create(\"started\")\ntime.Sleep(5 * time.Minute)",
		"a shell command": "!echo $$ $PPID >ids; touch started; exec sleep 300",
	} {
		inst := findGoNB(t)
		nb, root := fixture(t, source)
		if err := OnGoNB(cancelledOnce(t, filepath.Join(root, "started")), nb, inst, time.Hour); !errors.Is(err, context.Canceled) {
			t.Fatalf("%s: error %v", name, err)
		}
		inst.Close()
		ids, err := os.ReadFile(filepath.Join(root, "ids"))
		if err != nil {
			t.Fatal(err)
		}
		for _, id := range strings.Fields(string(ids)) {
			state, _ := exec.Command("ps", "-o", "stat=", "-o", "command=", "-p", id).Output()
			if left := strings.TrimSpace(string(state)); left != "" && left[0] != 'Z' {
				t.Errorf("%s: process %s lives on: %s", name, id, left)
			}
		}
	}
}
