// Package jupyter finds Jupyter and the GoNB kernel, installs what is missing
// into a private folder, and runs them without touching the user's own set-up.
package jupyter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// KernelName is the name under which Jupyter knows GoNB.
const KernelName = "gonb"

// shutdownGrace is how long Jupyter gets to stop its kernels before it is killed.
const shutdownGrace = 10 * time.Second

var errWindows = errors.New("the GoNB kernel does not run on Windows: use sgksnb inside WSL (\"wsl --install\")")

// Installation is a Jupyter with a GoNB kernel, ready to run. Close it after use.
type Installation struct {
	found   *inventory
	path    []string // the PATH of Jupyter
	scratch string   // holds this run's kernelspec, connection files and compiled cells
}

// Find returns a Jupyter that has nbconvert, with GoNB: the user's own, or else
// what Ensure installed. It installs nothing. The kernel names the place of an error, however it was registered.
func Find(ctx context.Context) (*Installation, error) {
	found, err := survey(ctx, "nbconvert")
	if err != nil {
		return nil, err
	}
	if found.kernel == nil && found.passedOver != "" {
		return nil, fmt.Errorf("%s: run \"sgksnb lab --install-only\", which installs a newer one beside it", found.passedOver)
	}
	var missing []string
	if found.jupyter == "" {
		missing = append(missing, "Jupyter")
	}
	if found.kernel == nil {
		missing = append(missing, "the GoNB kernel")
	}
	if found.goimports == "" {
		missing = append(missing, "goimports")
	}
	if missing != nil {
		return nil, fmt.Errorf("cannot find %s: run \"sgksnb lab --install-only\"", strings.Join(missing, " or "))
	}
	found.kernel.Argv = slices.DeleteFunc(found.kernel.Argv, rawErrors.MatchString)
	return found.open()
}

// Ensure returns JupyterLab with GoNB. It takes what the user has and installs
// the rest, except gopls, under the user's cache folder, telling progress of each step.
func Ensure(ctx context.Context, progress io.Writer) (*Installation, error) {
	found, err := survey(ctx, "lab")
	if err != nil {
		return nil, err
	}
	if err := found.complete(ctx, progress); err != nil {
		return nil, err
	}
	return found.open()
}

// survey looks for everything that "jupyter subcommand" needs to run GoNB.
func survey(ctx context.Context, subcommand string) (*inventory, error) {
	if runtime.GOOS == "windows" {
		return nil, errWindows
	}
	private, err := openStore()
	if err != nil {
		return nil, err
	}
	found := &inventory{private: private, goTool: findGo()}
	if found.goTool == "" {
		return nil, errors.New("cannot find the go program, which compiles every cell: install Go 1.26 or later, and put it on the PATH")
	}
	found.jupyter = findJupyter(ctx, private, subcommand)
	found.findTools(ctx)
	return found, ctx.Err()
}

// open gives the kernel a scratch folder and a kernelspec of its own, so that
// it finds the Go tools and so that its processes can be told from all others.
func (found *inventory) open() (*Installation, error) {
	scratch, err := os.MkdirTemp("", "sgksnb-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary folder: %w", err)
	}
	inst := &Installation{found: found, scratch: scratch}
	inst.path = found.extend(os.Getenv("PATH"))
	if err := errors.Join(os.Mkdir(inst.connections(), 0o700), found.writeKernel(filepath.Join(scratch, "kernels", KernelName), scratch)); err != nil {
		inst.Close()
		return nil, fmt.Errorf("cannot register the kernel: %w", err)
	}
	return inst, nil
}

// connectionPrefix starts the name that a server gives a kernel's connection file, by which Close finds the kernel.
const connectionPrefix = "kernel-"

// connections is the temporary folder of nbconvert, which makes its connection files there.
func (inst *Installation) connections() string {
	return filepath.Join(inst.scratch, connectionPrefix+"files")
}

// Command prepares "jupyter subcommand args...". Cancelling ctx asks Jupyter to
// stop its kernels and exit.
func (inst *Installation) Command(ctx context.Context, subcommand string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, inst.found.jupyter, append([]string{subcommand}, args...)...)
	cmd.Env = append(os.Environ(),
		"PATH="+strings.Join(inst.path, string(os.PathListSeparator)),
		prepend("JUPYTER_PATH", inst.scratch),
		"JUPYTER_RUNTIME_DIR="+inst.scratch,
	)
	if subcommand != "lab" {
		cmd.Env = append(cmd.Env, "TMPDIR="+inst.connections())
	}
	stopGently(cmd)
	return cmd
}

// Close ends any kernel, cell or gopls that outlived Jupyter, and removes their
// temporary files.
func (inst *Installation) Close() {
	killStrays(inst.scratch)
	_ = os.RemoveAll(inst.scratch) // a folder in the temporary directory: leaving it harms nothing
}

// prepend is the environment entry that puts dir first in the list variable name.
func prepend(name, dir string) string {
	if old := os.Getenv(name); old != "" {
		dir += string(os.PathListSeparator) + old
	}
	return name + "=" + dir
}
