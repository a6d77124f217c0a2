package jupyter

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// complete installs whatever cells need and the inventory lacks.
func (found *inventory) complete(ctx context.Context, progress io.Writer) error {
	if found.jupyter != "" && found.kernel != nil && found.goimports != "" {
		return nil
	}
	lock, err := found.private.lock(ctx, progress)
	if err != nil {
		return err
	}
	defer lock.Close()

	if found.jupyter == "" {
		if err := found.installJupyterLab(ctx, progress); err != nil {
			return err
		}
		found.jupyter = found.private.program(jupyterLab)
		found.findTools(ctx) // only a Jupyter can say whether a kernel is registered
	}
	if found.kernel == nil {
		if found.passedOver != "" {
			fmt.Fprintf(progress, "Note: %s. It is left as it is.\n", found.passedOver)
		}
		program, err := found.installTool(ctx, gonb, progress)
		if err != nil {
			return fmt.Errorf("%w\nOr install GoNB %s or later yourself and run \"gonb --install\": a registered kernel is used as it is", err, oldestGoNB)
		}
		found.kernel = newKernel(program)
	}
	if found.goimports == "" {
		if found.goimports, err = found.installTool(ctx, goimports, progress); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// LacksCompletion reports whether gopls is missing, which cells need only for completion and contextual help.
func (inst *Installation) LacksCompletion() bool { return inst.found.gopls == "" }

// InstallCompletion installs gopls, and may do so while Jupyter runs: kernels that start afterwards find it.
func (inst *Installation) InstallCompletion(ctx context.Context, progress io.Writer) error {
	lock, err := inst.found.private.lock(ctx, progress)
	if err == nil {
		defer lock.Close()
		_, err = inst.found.installTool(ctx, gopls, progress)
	}
	if err != nil {
		return fmt.Errorf("%w.\nCells run without gopls, but have no completion or contextual help", err)
	}
	return nil
}

// findPython returns a Python that is new enough for JupyterLab.
func findPython(ctx context.Context) (string, error) {
	names := []string{"python3", "python"}
	for minor := oldestPython + 5; minor >= oldestPython; minor-- {
		names = append(names, fmt.Sprintf("python3.%d", minor))
	}
	have := "there is no Python on the PATH"
	for _, name := range names {
		version := strings.TrimPrefix(ask(ctx, name, "--version"), "Python ")
		parts := strings.Split(version, ".")
		if len(parts) < 2 || parts[0] != "3" {
			continue
		}
		if minor, _ := strconv.Atoi(parts[1]); minor >= oldestPython {
			return firstProgram(name), nil
		}
		have = name + " is version " + version
	}
	return "", fmt.Errorf("JupyterLab 4 is missing, and %s.\nInstall Python 3.%d or later, or JupyterLab 4 itself, and try again", have, oldestPython)
}

func (found *inventory) installJupyterLab(ctx context.Context, progress io.Writer) error {
	private := found.private
	if private.has(jupyterLab) && works(ctx, private.program(jupyterLab), "lab") {
		return nil // another sgksnb installed it while this one waited
	}
	python, err := findPython(ctx)
	if err != nil {
		return err
	}
	announce(progress, private, jupyterLab)
	return private.replace(jupyterLab, func(dir string) error {
		if err := watch(installer(ctx, dir, python, "-m", "venv", dir), progress); err != nil {
			return fmt.Errorf("JupyterLab is missing, and Python cannot make a virtual environment for it: %w\n"+
				"Install Python's venv module (on Debian and Ubuntu, the package python3-venv), and try again", err)
		}
		args := []string{"-m", "pip", "install", "--no-input", "--no-user", "--disable-pip-version-check", "--retries=2"}
		pip := installer(ctx, dir, filepath.Join(dir, "bin", "python"), append(args, pythonPackages...)...)
		if err := watch(pip, progress); err != nil {
			return fmt.Errorf("JupyterLab is missing, and pip cannot install it: %w\n"+
				"Check the network and pip's package index, and try again; or install JupyterLab 4 yourself", err)
		}
		return nil
	})
}

// installTool installs a Go program and returns its path.
func (found *inventory) installTool(ctx context.Context, p pin, progress io.Writer) (string, error) {
	private := found.private
	if private.has(p) && firstProgram(private.program(p)) != "" {
		return private.program(p), nil
	}
	announce(progress, private, p)
	err := private.replace(p, func(dir string) error {
		cmd := installer(ctx, dir, found.goTool, "install", "-v", p.source+"@"+p.version) // -v names each package as it is compiled
		cmd.Env = append(cmd.Env, "GOBIN="+filepath.Join(dir, "bin"))
		return watch(cmd, progress)
	})
	if err != nil {
		return "", fmt.Errorf("%s is missing, and Go cannot install it: %w\n"+
			"Check the network, and that your module proxy (\"go env GOPROXY\") serves %s, then try again", p.name, err, p.source)
	}
	return private.program(p), nil
}

func announce(progress io.Writer, private store, p pin) {
	fmt.Fprintf(progress, "Installing %s %s into %s\n", p.name, p.version, private.dir(p))
}

// installer prepares a command that runs in dir, without the settings that
// would send its result elsewhere or build it for another machine.
func installer(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains([]string{"PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PYTHONPATH", "GOOS", "GOARCH"}, name)
	})
	cmd.Env = append(cmd.Env, "GIT_TERMINAL_PROMPT=0")
	stopGently(cmd)
	return cmd
}
