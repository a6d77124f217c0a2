package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"

	"example.com/sgksnb/kernelhelpers/internal/gocell"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// programPrefix and a program's index name its package in the temporary module.
const (
	tempModule    = "notebook"
	programPrefix = "program"
)

// build compiles the programs in a module of their own in temp, and returns their binaries.
func build(ctx context.Context, nb *notebook.Notebook, programs []*gocell.Program, root, temp string) ([]string, error) {
	if err := writeModule(root, temp); err != nil {
		return nil, err
	}
	bin := filepath.Join(temp, "bin") + string(filepath.Separator)
	args := []string{"build", "-mod=readonly", "-buildvcs=false", "-gcflags=-e -dwarf=false", "-ldflags=-s -w", "-o", bin}
	var binaries []string
	for i, p := range programs {
		name := programPrefix + strconv.Itoa(i)
		if err := writeProgram(ctx, p, filepath.Join(temp, name)); err != nil {
			if i > 0 { // the fault may follow from one that the compiler finds in an earlier cell
				if _, earlier := build(ctx, nb, programs[:i], root, temp); earlier != nil {
					return nil, earlier
				}
			}
			return nil, locate(nb, err)
		}
		args = append(args, "./"+name)
		if runtime.GOOS == "windows" {
			name += ".exe"
		}
		binaries = append(binaries, bin+name)
	}
	var log strings.Builder
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = temp
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOTMPDIR="+temp, "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH)
	cmd.Stdout, cmd.Stderr = &log, &log
	switch err := runTree(cmd); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command, which compiles the cells, is not on the PATH; install Go from https://go.dev/dl, or use --no-execute")
	case err != nil:
		return nil, buildFault(nb, programs, root, log.String(), err)
	}
	return binaries, nil
}

func writeProgram(ctx context.Context, p *gocell.Program, dir string) error {
	var files map[string]string
	done := make(chan error, 1)
	go func() { // goimports may search for seconds, and takes no context
		var err error
		files, err = p.Files()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if err != nil {
			return err
		}
	}
	if err := errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700)); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	return nil
}

// writeModule makes temp a module that requires the one in root, and the same versions of the rest.
func writeModule(root, temp string) error {
	root, err := filepath.Abs(root)
	if err != nil {
		return err
	}
	path := filepath.Join(root, "go.mod")
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	mod, err := modfile.Parse(path, data, nil)
	if err != nil {
		return err
	}
	if mod.Module == nil {
		return fmt.Errorf("%s names no module", path)
	}
	name := mod.Module.Mod.Path
	for _, r := range mod.Replace {
		if r.New.Version == "" && r.New.Path != "" && !filepath.IsAbs(r.New.Path) {
			err = errors.Join(err, mod.AddReplace(r.Old.Path, r.Old.Version, filepath.Join(root, r.New.Path), ""))
		}
	}
	err = errors.Join(err, mod.AddModuleStmt(tempModule), mod.AddRequire(name, "v0.0.0"), mod.AddReplace(name, "", root, ""))
	if err != nil {
		return err
	}
	mod.Cleanup()
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(temp, "go.mod"), modfile.Format(mod.Syntax), 0o600),
		os.WriteFile(filepath.Join(temp, "go.sum"), sums, 0o600))
}
