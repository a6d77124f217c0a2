//go:build !unix

package jupyter

import (
	"os"
	"os/exec"
)

// GoNB runs on Unix only, so here survey refuses before any process is started.

func stopGently(*exec.Cmd) {}

func lockedByOther(*os.File) bool { return false }

func killStrays(string) {}
