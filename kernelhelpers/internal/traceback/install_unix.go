//go:build unix

package traceback

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// filterVariable in the environment makes a cell's program the filter.
const filterVariable = "SGKSNB_TRACEBACK_FILTER"

// This runs before the initialisers of the packages that import this one, and so before any of the user's code.
func init() {
	if os.Getenv(filterVariable) != "" {
		signal.Ignore(os.Interrupt) // an interrupted cell still has something to say
		filter(os.Stderr, os.Stdin)
		os.Exit(0)
	}
}

// Install shortens the crashes of this process, if it is a cell that GoNB built and GOTRACEBACK
// asks for nothing else. Where that fails, crashes are printed as Go prints them.
func Install() {
	self, err := os.Executable()
	if err != nil || os.Getenv("GOTRACEBACK") != "" || !builtByGoNB(self) {
		return
	}
	r, w, err := os.Pipe()
	if err != nil {
		return
	}
	defer r.Close()
	defer w.Close()
	cmd := exec.Command(self)
	cmd.Stdin, cmd.Stderr = r, os.Stderr
	cmd.Env = append(os.Environ(), filterVariable+"=1")
	if cmd.Start() == nil {
		_ = unix.Dup2(int(w.Fd()), unix.Stderr) // the filter ends when the last writer does
	}
}

func builtByGoNB(program string) bool {
	ours, err1 := os.Stat(filepath.Dir(program))
	kernels, err2 := os.Stat(os.Getenv("GONB_TMP_DIR"))
	return err1 == nil && err2 == nil && os.SameFile(ours, kernels)
}
