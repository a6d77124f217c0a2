//go:build unix

package jupyter

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// stopGently puts cmd in a process group of its own, out of reach of the
// terminal's Ctrl-C, and has cancellation ask that whole group to end.
func stopGently(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	cmd.WaitDelay = shutdownGrace
}

// lockedByOther takes the lock on file unless another process holds it.
// A file system without locks counts as free.
func lockedByOther(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// killStrays kills the processes that work in scratch and their descendants, and waits until they
// are gone. Kernels and gopls leave Jupyter's process group, but a kernel names its
// connection file on its command line, and gopls and a cell name GoNB's folder.
func killStrays(scratch string) {
	connection, work := filepath.Join(scratch, connectionPrefix), filepath.Join(scratch, "gonb_")
	for range 40 {
		all := processes()
		var strays []int
		for pid, p := range all {
			if strings.Contains(p.command, connection) || strings.Contains(p.command, work) {
				strays = append(strays, pid)
			}
		}
		if strays == nil {
			return
		}
		for i := 0; i < len(strays); i++ {
			for pid, p := range all {
				if p.parent == strays[i] && !slices.Contains(strays, pid) {
					strays = append(strays, pid)
				}
			}
			if syscall.Kill(-strays[i], syscall.SIGKILL) != nil { // not the leader of a group
				_ = syscall.Kill(strays[i], syscall.SIGKILL)
			}
		}
		time.Sleep(50 * time.Millisecond)
	}
}

type process struct {
	parent  int
	command string
}

// processes returns every process, by its id.
func processes() map[int]process {
	all := map[int]process{}
	if runtime.GOOS == "linux" { // where ps may not be installed
		entries, _ := os.ReadDir("/proc")
		for _, entry := range entries {
			if pid, err := strconv.Atoi(entry.Name()); err == nil {
				line, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), "cmdline"))
				status, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), "status"))
				p := process{command: string(line)}
				_, parent, _ := strings.Cut(string(status), "\nPPid:")
				_, _ = fmt.Sscan(parent, &p.parent) // none if the process has just ended
				all[pid] = p
			}
		}
		return all
	}
	for line := range strings.Lines(ask(context.Background(), "ps", "-axww", "-o", "pid=", "-o", "ppid=", "-o", "command=")) {
		pid, p := 0, process{command: line}
		if _, err := fmt.Sscan(line, &pid, &p.parent); err == nil {
			all[pid] = p
		}
	}
	return all
}
