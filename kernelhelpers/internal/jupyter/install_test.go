//go:build unix

package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func writtenKernel(t *testing.T, inst *Installation) (spec kernelspec) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(inst.scratch, "kernels", KernelName, "kernel.json"))
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &spec); err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestInstallsEverythingOnceAtPinnedVersions(t *testing.T) {
	m := newMachine(t)
	m.script("bin/python3", fakePython)
	_, err := Find(t.Context())
	mustMention(t, fmt.Sprint(err), "Jupyter or the GoNB kernel or goimports", "lab --install-only")

	inst, progress := m.ensure()
	mustMention(t, progress, "Installing JupyterLab", "Installing GoNB", "Installing goimports")
	if !inst.LacksCompletion() || strings.Contains(progress, "gopls") {
		t.Errorf("the start waited for gopls: %s", progress)
	}
	if err := inst.InstallCompletion(t.Context(), io.Discard); err != nil {
		t.Error(err)
	}
	mustMention(t, strings.Join(m.installs(), "\n"), "jupyterlab==4.", "gonb@v0.11.4", "goimports@v0.", "gopls@v0.")
	if got, want := writtenKernel(t, inst).Argv[0], inst.found.private.program(gonb); got != want {
		t.Errorf("the kernel is %s, want %s", got, want)
	}
	for _, p := range []pin{goimports, gopls} {
		if !slices.Contains(inst.path, filepath.Dir(inst.found.private.program(p))) {
			t.Errorf("%s is not on the PATH %q", p.name, inst.path)
		}
	}

	if again, progress := m.ensure(); again.LacksCompletion() || progress != "" || m.installs() != nil {
		t.Errorf("a second run installed again: %s", progress)
	}
	found, err := Find(t.Context())
	if err != nil {
		t.Fatalf("Find misses the private install: %v", err)
	}
	found.Close()
}

func TestUsesWhatTheUserHas(t *testing.T) {
	m := newMachine(t)
	m.equip(`{"PATH": "/opt/only", "GOPROXY": "off"}`)
	inst, _ := m.ensure()
	if _, err := os.Stat(string(inst.found.private)); err == nil {
		t.Errorf("the private folder was made; installs: %q", m.installs())
	}
	spec := writtenKernel(t, inst)
	if want := []string{m.home + "/spec/gonb", "--kernel", "{connection_file}", "-work"}; !slices.Equal(spec.Argv, want) {
		t.Errorf("argv = %q, want %q", spec.Argv, want)
	}
	if want := "/opt/only:" + m.bin + ":" + m.home + "/go/bin"; spec.Env["PATH"] != want || spec.Env["GOPROXY"] != "off" {
		t.Errorf("env = %q, want the user's, with the PATH %s", spec.Env, want)
	}
}

func TestInstallsOnlyWhatIsMissing(t *testing.T) {
	for _, c := range []struct{ name, remove, labVersion, want string }{
		{"a kernel whose program is gone", "spec/gonb", "4.2.0", "gonb@"},
		{"no goimports", "go/bin/goimports", "4.2.0", "goimports@"},
		{"no Jupyter", "bin/jupyter", "4.2.0", "jupyterlab=="},
		{"JupyterLab 3", "nothing", "3.6.7", "jupyterlab=="},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := newMachine(t)
			m.equip("{}")
			m.script("bin/python3", fakePython)
			t.Setenv("LAB_IS", c.labVersion)
			os.Remove(filepath.Join(m.home, c.remove))
			m.ensure()
			if got := m.installs(); len(got) != 1 || !strings.Contains(got[0], c.want) {
				t.Errorf("installs = %q, want only %s", got, c.want)
			}
		})
	}
}

func TestFailuresNameCauseAndCure(t *testing.T) {
	for _, c := range []struct {
		name, variable, value string
		want                  []string
	}{
		{"old Python", "PYTHON_IS", "3.9.6", []string{"python3 is version 3.9.6", "Install Python 3.11"}},
		{"no venv", "REFUSED", "venv", []string{"ensurepip is not available", "python3-venv"}},
		{"no network", "REFUSED", "pip", []string{"JupyterLab is missing", "No matching distribution", "Check the network"}},
		{"GoNB refused", "REFUSED", "gonb", []string{"GoNB is missing", "403 Forbidden", "GOPROXY", "gonb --install"}},
		{"goimports refused", "REFUSED", "goimports", []string{"goimports is missing", "403 Forbidden"}},
		{"no Go", "PATH", "", []string{"install Go"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := newMachine(t)
			m.script("bin/python3", fakePython)
			t.Setenv(c.variable, c.value)
			_, err := Ensure(t.Context(), io.Discard)
			mustMention(t, fmt.Sprint(err), c.want...)

			t.Setenv(c.variable, "")
			t.Setenv("PATH", m.bin)
			m.ensure()
		})
	}
}

func TestNoPython(t *testing.T) {
	newMachine(t)
	_, err := Ensure(t.Context(), io.Discard)
	mustMention(t, fmt.Sprint(err), "no Python", "Install Python 3.11")
}

func TestCellsRunWithoutGopls(t *testing.T) {
	m := newMachine(t)
	m.script("bin/python3", fakePython)
	t.Setenv("REFUSED", "gopls")
	inst, _ := m.ensure()
	mustMention(t, fmt.Sprint(inst.InstallCompletion(t.Context(), io.Discard)), "gopls is missing", "no completion")
}

func TestProgressNeverShowsAStaleLine(t *testing.T) {
	var latest activity
	start := time.Now()
	for _, step := range []struct {
		seconds      time.Duration
		output, want string
	}{{0, "", "working"}, {1, "downloading a", "downloading a"}, {2, "downloading a", "downloading a"}, {9, "downloading a", "working"}, {10, "downloading a\nb", "b"}} {
		if got := strings.TrimSpace(latest.at(start.Add(step.seconds*time.Second), step.output)); got != step.want {
			t.Errorf("after %d s the line is %q, want %q", step.seconds, got, step.want)
		}
	}
}

// await waits for a file that a stand-in writes.
func await(ctx context.Context, path string) {
	for _, err := os.Stat(path); err != nil && ctx.Err() == nil; _, err = os.Stat(path) {
		time.Sleep(10 * time.Millisecond)
	}
}

func TestNextRunRepairsAnInstall(t *testing.T) {
	m := newMachine(t)
	m.script("bin/python3", fakePython)
	t.Setenv("REFUSED", "slow")
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		await(ctx, filepath.Join(m.home, "started"))
		interrupt()
	}()
	if _, err := Ensure(ctx, io.Discard); err == nil {
		t.Fatal("an interrupted install succeeded")
	}
	t.Setenv("REFUSED", "")
	inst, progress := m.ensure()
	mustMention(t, progress, "Installing JupyterLab")

	for damage, path := range map[string]string{
		"killed before the mark": filepath.Join(inst.found.private.dir(jupyterLab), finishedMark),
		"a broken environment":   inst.found.private.program(jupyterLab),
		"a deleted kernel":       inst.found.private.program(gonb),
	} {
		m.installs()
		os.Remove(path)
		m.ensure()
		if got := m.installs(); len(got) != 1 {
			t.Errorf("after %s, installs = %q, want one", damage, got)
		}
	}
}

func TestTwoRunsAtOnceInstallOnce(t *testing.T) {
	m := newMachine(t)
	m.script("bin/python3", fakePython)
	var runs sync.WaitGroup
	for range 2 {
		runs.Go(func() {
			inst, err := Ensure(t.Context(), io.Discard)
			if err != nil {
				t.Error(err)
				return
			}
			inst.Close()
		})
	}
	runs.Wait()
	if got := m.installs(); len(got) != 3 {
		t.Errorf("installs = %q, want three", got)
	}
}
