//go:build unix

package jupyter

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// standIn builds an empty program under GoNB's module path, whose text holds the mark.
func standIn(t *testing.T, mark string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module " + gonb.source, "main.go": fmt.Sprintf("package main\nfunc main() { println(%q) }", mark)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("go", "build", "-buildvcs=false", "-o", "gonb")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(dir, "gonb")
}

func TestAnOldGoNBIsPassedOver(t *testing.T) {
	old, recent := standIn(t, ""), standIn(t, exitCheck)
	if why := outdated(recent); why != "" {
		t.Error(why)
	}
	for _, place := range []string{"spec/gonb", "bin/gonb", "go/bin/gonb"} {
		m := newMachine(t)
		m.equip("{}")
		if err := errors.Join(os.Remove(filepath.Join(m.home, "spec/gonb")), os.Symlink(old, filepath.Join(m.home, place))); err != nil {
			t.Fatal(err)
		}
		_, err := Find(t.Context())
		mustMention(t, fmt.Sprint(err), place, "older than v0.11.4", "lab --install-only")

		inst, progress := m.ensure()
		mustMention(t, progress, "older than v0.11.4", "Installing GoNB v0.11.4")
		if got := writtenKernel(t, inst).Argv[0]; got != inst.found.private.program(gonb) {
			t.Errorf("the kernel is %s", got)
		}
		if inst, err = Find(t.Context()); err != nil {
			t.Fatalf("after the cure: %v", err)
		}
		inst.Close()
	}
}
