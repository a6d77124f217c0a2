package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

func (b *bench) notebooks() ([]string, error) {
	folder := filepath.Join(b.root, "notebooks")
	entries, err := os.ReadDir(folder)
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".ipynb" {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if len(paths) == 0 {
		return nil, errors.Join(fmt.Errorf("there is no notebook in %s", folder), err)
	}
	return paths, nil
}

// nbconvert prepares a run of notebooks on the GoNB kernel.
func (b *bench) nbconvert(arguments ...string) *exec.Cmd {
	cmd := b.command("jupyter", append([]string{"nbconvert", "--execute"}, arguments...)...)
	cmd.Dir = filepath.Join(b.root, "notebooks")
	return cmd
}

func (b *bench) report() *table {
	t := newTable("Reports", "Work", "Measured", "Beside", "Measured", "Ratio")
	notebooks, err := b.notebooks()
	if !t.ok("report", err) {
		return t
	}
	temp, err := os.MkdirTemp("", "sgksnb-bench-")
	if !t.ok("report", err) {
		return t
	}
	defer os.RemoveAll(temp)
	program := filepath.Join(temp, "sgksnb.exe")
	build := b.command("go", "build", "-o", program, b.root)
	report := func() *exec.Cmd {
		return b.command(program, append([]string{"report", "-o", filepath.Join(temp, "reports")}, notebooks...)...)
	}
	announce("report")
	ours, err := last(build, report(), report())
	if !t.ok("report", err) {
		return t
	}
	announce("nbconvert")
	convert := func(notebooks ...string) *exec.Cmd {
		return b.nbconvert(append([]string{"--to", "html", "--output-dir", temp}, notebooks...)...)
	}
	theirs, err := last(convert(notebooks[0]), convert(notebooks...))
	t.ok("nbconvert, which needs Jupyter on the PATH and the GoNB kernel", err)
	t.compare(fmt.Sprintf("`report` on all %d notebooks", len(notebooks)), ours, "nbconvert on GoNB", theirs)
	return t
}

// last runs programs in turn, and returns the seconds that the last one took. The others warm the caches.
func last(cmds ...*exec.Cmd) (seconds float64, err error) {
	for _, cmd := range cmds {
		start := time.Now()
		if _, err := output(cmd); err != nil {
			return 0, err
		}
		seconds = time.Since(start).Seconds()
	}
	return seconds, nil
}
