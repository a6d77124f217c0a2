package jupyter

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// probeLimit bounds a question put to Python or Go, such as a version. A program that passes it counts as missing, so it is generous:
// Jupyter needs several seconds of a core to tell its version, which is over a minute on a crowded machine.
const probeLimit = 5 * time.Minute

// inventory is what a machine has. An empty field is something missing.
type inventory struct {
	private                           store
	jupyter, goTool, goimports, gopls string
	kernel                            *kernelspec
	passedOver                        string // why a GoNB of the user's is not the kernel
}

// ask runs a program and returns what it printed, or "" if it failed.
func ask(ctx context.Context, program string, args ...string) string {
	ctx, cancel := context.WithTimeout(ctx, probeLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = time.Second
	out, err := cmd.Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(out))
}

// firstProgram returns the absolute path of the first name that can be run, or "".
func firstProgram(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			if path, err = filepath.Abs(path); err == nil {
				return path
			}
		}
	}
	return ""
}

func findGo() string {
	names := []string{"go"}
	if root := os.Getenv("GOROOT"); root != "" {
		names = append(names, filepath.Join(root, "bin", "go"))
	}
	return firstProgram(names...)
}

// findJupyter returns the first jupyter program whose subcommand works.
func findJupyter(ctx context.Context, private store, subcommand string) string {
	var candidates []string
	// pipx and uv put only a link to jupyter-lab on the PATH.
	if lab, err := filepath.EvalSymlinks(firstProgram("jupyter-lab")); err == nil && filepath.IsAbs(lab) {
		candidates = append(candidates, filepath.Join(filepath.Dir(lab), "jupyter"))
	}
	candidates = append(candidates, firstProgram("jupyter"))
	if home, err := os.UserHomeDir(); err == nil { // pip install --user
		candidates = append(candidates, filepath.Join(home, ".local", "bin", "jupyter"))
	}
	if private.has(jupyterLab) {
		candidates = append(candidates, private.program(jupyterLab))
	}
	for _, candidate := range slices.Compact(candidates) {
		if firstProgram(candidate) != "" && works(ctx, candidate, subcommand) {
			return candidate
		}
	}
	return ""
}

// works reports whether jupyter has the subcommand in version 4 or later, the
// first JupyterLab that takes the settings which Serve gives it.
func works(ctx context.Context, jupyter, subcommand string) bool {
	major, _, _ := strings.Cut(ask(ctx, jupyter, subcommand, "--version"), ".")
	n, err := strconv.Atoi(major)
	return err == nil && n >= 4
}

// findTools looks for the kernel, goimports and gopls: on the PATH, where
// "go install" puts programs, and in the private folder.
func (found *inventory) findTools(ctx context.Context) {
	bin := ask(ctx, found.goTool, "env", "GOBIN")
	if paths := filepath.SplitList(ask(ctx, found.goTool, "env", "GOPATH")); bin == "" && len(paths) > 0 {
		bin = filepath.Join(paths[0], "bin")
	}
	places := func(p pin) []string {
		names := []string{p.program, filepath.Join(bin, p.program)}
		if found.private.has(p) {
			names = append(names, found.private.program(p))
		}
		return names
	}
	found.goimports, found.gopls = firstProgram(places(goimports)...), firstProgram(places(gopls)...)

	kernels := []*kernelspec{registeredKernel(ctx, found.jupyter)}
	for _, name := range places(gonb) {
		if program := firstProgram(name); program != "" {
			kernels = append(kernels, newKernel(program))
		}
	}
	found.kernel, found.passedOver = nil, ""
	for _, kernel := range kernels {
		if kernel == nil {
			continue
		}
		why := outdated(firstProgram(kernel.Argv[0]))
		if why == "" {
			found.kernel = kernel
			return
		}
		found.passedOver = cmp.Or(found.passedOver, why)
	}
}

// extend returns the folders of the search path list, then those of the tools, or where gopls will be.
func (found *inventory) extend(list string) []string {
	dirs := filepath.SplitList(list)
	for _, tool := range []string{found.goTool, found.goimports, cmp.Or(found.gopls, found.private.program(gopls)), found.jupyter} {
		if dir := filepath.Dir(tool); tool != "" && !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}
