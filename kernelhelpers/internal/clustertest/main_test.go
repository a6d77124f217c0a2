//go:build unix

package clustertest

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	kh "example.com/sgksnb/kernelhelpers"
)

// patience is the longest wait for anything, on a busy machine.
const patience = 3 * time.Minute

var temp string

func TestMain(m *testing.M) {
	var err error
	if temp, err = os.MkdirTemp("", "sgksnb-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(temp)
	os.Setenv("SGKSNB_STORE", "off")
	m.Run()
}

func needSlurm(t testing.TB) {
	t.Helper()
	if config, _ := os.ReadFile(os.Getenv("SLURM_CONF")); !strings.Contains(string(config), "ClusterName=sgksnb-test\n") {
		t.Skip("SLURM_CONF does not name the tests' own Slurm: .ci/slurm says how to start it")
	}
}

var build = sync.OnceValue(func() error {
	if log, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", temp, "./testdata/program").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, log)
	}
	return nil
})

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// user is someone with a folder, in which they run the program.
type user struct {
	testing.TB
	home    string
	cluster kh.Cluster
}

// hostile would make a file if a shell read it, and another path if sbatch did.
const hostile = `l'été "$(touch owned)" ` + "`touch owned`; %j 100% | *"

func newUser(t testing.TB) *user {
	needSlurm(t)
	u := &user{t, filepath.Join(t.TempDir(), hostile), kh.Cluster{Folder: "runs", Parts: 2}}
	must(t, os.Mkdir(u.home, 0o700))
	t.Cleanup(func() {
		for _, id := range u.tasks("PENDING,RUNNING") {
			u.slurm("scancel", id)
		}
		u.await("the queue to empty", func() bool { return len(u.tasks("PENDING,RUNNING,COMPLETING")) == 0 })
	})
	return u
}

func (u *user) slurm(name string, args ...string) string {
	u.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		u.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return string(out)
}

// tasks returns the ids of this user's tasks in the states.
func (u *user) tasks(states string) (ids []string) {
	for line := range strings.Lines(u.slurm("squeue", "--noheader", "--array", "--states="+states, "--format=%i %o")) {
		if id, script, _ := strings.Cut(line, " "); strings.HasPrefix(script, u.home) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (u *user) await(what string, done func() bool) {
	u.Helper()
	for start := time.Now(); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > patience {
			u.Fatalf("waited in vain for %s", what)
		}
	}
}

func (u *user) write(file, text string) {
	must(u.TB, os.WriteFile(filepath.Join(u.home, file), []byte(text), 0o600))
}

func (u *user) remove(file string) { must(u.TB, os.Remove(filepath.Join(u.home, file))) }

// files returns the contents of the files in the user's folder that match, by name.
func (u *user) files(pattern string) map[string]string {
	found := map[string]string{}
	names, err := fs.Glob(os.DirFS(u.home), pattern)
	must(u.TB, err)
	for _, name := range names {
		data, _ := os.ReadFile(filepath.Join(u.home, name))
		found[name] = string(data)
	}
	return found
}

// logged counts the words in the logs of all tasks.
func (u *user) logged(words string) (n int) {
	for _, log := range u.files("runs/*/jobs/*.log") {
		n += strings.Count(log, words)
	}
	return n
}

// process is a run of the program.
type process struct {
	*exec.Cmd
	u      *user
	output string // the file that takes all that it prints
}

func (u *user) start(calls ...string) process {
	must(u.TB, build())
	ctx, cancel := context.WithTimeout(u.Context(), patience)
	u.Cleanup(cancel)
	cluster, err := json.Marshal(u.cluster)
	must(u.TB, err)
	output, err := os.CreateTemp(temp, "output")
	must(u.TB, err)
	defer output.Close()
	cmd := exec.CommandContext(ctx, filepath.Join(temp, "program"), append([]string{string(cluster)}, calls...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = u.home, output, output
	must(u.TB, cmd.Start())
	return process{cmd, u, output.Name()}
}

func (p process) printed() string {
	text, _ := os.ReadFile(p.output)
	return string(text)
}

// ends waits for the process, checks its exit status and the words that it printed, and returns all of them.
func (p process) ends(status int, words ...string) string {
	p.u.Helper()
	_ = p.Wait()
	if p.ProcessState.ExitCode() != status {
		p.u.Fatalf("the program ended with %v:\n%s", p.ProcessState, p.printed())
	}
	p.u.Logf("the program printed:\n%s", p.printed())
	for _, word := range words {
		if !strings.Contains(p.printed(), word) {
			p.u.Errorf("the program did not print %q", word)
		}
	}
	return p.printed()
}
