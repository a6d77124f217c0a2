//go:build unix

package jupyter

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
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

// killStrays kills the processes that work in scratch, and waits until they are
// gone. Kernels and gopls leave Jupyter's process group, but a kernel names its
// connection file on its command line, and gopls and a cell name GoNB's folder.
func killStrays(scratch string) {
	connection, work := filepath.Join(scratch, "kernel-"), filepath.Join(scratch, "gonb_")
	for range 40 {
		strays := 0
		for pid, line := range commandLines() {
			if !strings.Contains(line, connection) && !strings.Contains(line, work) {
				continue
			}
			strays++
			if syscall.Kill(-pid, syscall.SIGKILL) != nil { // not the leader of a group
				_ = syscall.Kill(pid, syscall.SIGKILL)
			}
		}
		if strays == 0 {
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// commandLines returns the command line of every process, by process id.
func commandLines() map[int]string {
	lines := map[int]string{}
	if runtime.GOOS == "linux" { // where ps may not be installed
		entries, _ := os.ReadDir("/proc")
		for _, entry := range entries {
			if pid, err := strconv.Atoi(entry.Name()); err == nil {
				line, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), "cmdline"))
				lines[pid] = string(line)
			}
		}
		return lines
	}
	for line := range strings.Lines(ask(context.Background(), "ps", "-axww", "-o", "pid=", "-o", "command=")) {
		id, command, _ := strings.Cut(strings.TrimSpace(line), " ")
		if pid, err := strconv.Atoi(id); err == nil {
			lines[pid] = command
		}
	}
	return lines
}
