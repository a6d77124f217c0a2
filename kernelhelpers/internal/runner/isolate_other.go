//go:build !unix

package runner

import "os/exec"

// isolate returns a function that ends the command. Its children get Ctrl-C from the console.
func isolate(cmd *exec.Cmd) (kill func() error) {
	return func() error { return cmd.Process.Kill() }
}
