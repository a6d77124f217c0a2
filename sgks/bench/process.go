package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// result is the line of JSON that a job or a peer prints.
type result struct {
	Case, Sizes    string
	Seconds, First float64 // the best warm run, and the first run
	Mean, Variance float64 // largest errors
	Indices        float64 // the largest error of a Sobol index
	Memory         float64 // bytes, at the end of the first run
}

// command prepares a program, which is free to use every core.
func (b *bench) command(name string, arguments ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.ctx, name, arguments...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return strings.HasPrefix(name, "OPENBLAS_") || strings.HasSuffix(name, "_NUM_THREADS")
	}), "PYTHONDONTWRITEBYTECODE=1")
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, 5*time.Second
	return cmd
}

// output runs a program. If it fails, the error ends with the last line of its complaint.
func output(cmd *exec.Cmd) ([]byte, error) {
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if last := strings.TrimSpace(complaint.String()); err != nil && last != "" {
		err = fmt.Errorf("%w: %s", err, last[strings.LastIndexByte(last, '\n')+1:])
	}
	return out, err
}

func results(cmd *exec.Cmd) (all []result, err error) {
	out, err := output(cmd)
	if err != nil {
		return nil, err
	}
	for line := range bytes.Lines(out) {
		var r result
		if json.Unmarshal(line, &r) == nil {
			all = append(all, r)
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%s printed no result", cmd)
	}
	return all, nil
}

// peer runs a Python script of the peers, with some more environment variables.
func (b *bench) peer(variables []string, script string, arguments ...string) ([]result, error) {
	announce(script)
	cmd := b.command(b.python, append([]string{b.peerFile(script)}, arguments...)...)
	cmd.Env = append(cmd.Env, variables...)
	all, err := results(cmd)
	if err != nil && strings.Contains(err.Error(), "ModuleNotFoundError") {
		err = fmt.Errorf("%w; install it with `%s -m pip install -r sgks/bench/peers/requirements.txt`", err, b.python)
	}
	return all, err
}

// job measures one of our jobs in a process of its own, as a notebook cell would run it.
func (b *bench) job(t *table, name string) (result, bool) {
	announce(name)
	self, err := os.Executable()
	if !t.ok(name, err) {
		return result{}, false
	}
	all, err := results(b.command(self, "-job", name))
	if !t.ok(name, err) {
		return result{}, false
	}
	return all[0], true
}

// A side measures some rows. It returns nil if it fails.
type side func() []result

// turns is how often the sides of a close ratio are measured, since a shared machine changes its speed within seconds.
const turns = 3

// inTurns measures the sides in turn, and returns the quickest of each of their rows. A side that fails is not tried again.
func inTurns(sides ...side) [][]result {
	best := make([][]result, len(sides))
	for turn := range turns {
		for k, measure := range sides {
			if turn > 0 && best[k] == nil {
				continue
			}
			rows := measure()
			for i := range min(len(rows), len(best[k])) {
				if best[k][i].Seconds < rows[i].Seconds {
					rows[i] = best[k][i]
				}
			}
			best[k] = rows
		}
	}
	return best
}

// jobSide returns the side of one of our jobs.
func (b *bench) jobSide(t *table, name string) side {
	return func() []result {
		if r, ok := b.job(t, name); ok {
			return []result{r}
		}
		return nil
	}
}

// peerSide returns the side of a Python script.
func (b *bench) peerSide(t *table, script string, arguments ...string) side {
	return func() []result {
		all, err := b.peer(nil, script, arguments...)
		t.ok(script, err)
		return all
	}
}

func announce(what string) { fmt.Fprintf(os.Stderr, "measuring %s\n", what) }

// systemValue returns what follows "key:" in a file of Linux's /proc, or nothing.
func systemValue(file, key string) string {
	text, _ := os.ReadFile(file)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func processor() string {
	if name := systemValue("/proc/cpuinfo", "model name"); name != "" {
		return name
	}
	return "Unnamed processor"
}

// peakMemory returns the largest resident size so far or, away from Linux, all that Go has reserved.
func peakMemory() float64 {
	if size, err := strconv.ParseFloat(strings.TrimSuffix(systemValue("/proc/self/status", "VmHWM"), " kB"), 64); err == nil {
		return 1024 * size
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys)
}
