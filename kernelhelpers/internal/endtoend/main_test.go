package endtoend

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/sgksnb/kernelhelpers/cli"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// checkout is the module's folder, seen from this package's.
const checkout = "../../.."

// asCommand makes the test binary the sgksnb command, with the sources in the folder that it names.
const asCommand = "SGKSNB_TEST_SOURCES"

// home is the workspace that all tests share. Cells may write files, so it is not the checkout.
var home string

func TestMain(m *testing.M) {
	if sources := os.Getenv(asCommand); sources != "" {
		os.Exit(cli.Main(os.DirFS(sources)))
	}
	temp, err := os.MkdirTemp("", "sgksnb-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(temp)
	os.Setenv("SGKSNB_STORE", filepath.Join(temp, "solves"))
	home = filepath.Join(temp, "mes données")
	// Many users keep their folders below a go.work, which knows nothing of the workspace.
	if err := os.WriteFile(filepath.Join(temp, "go.work"), []byte("go 1.26\n"), 0o600); err != nil {
		panic(err)
	}
	m.Run()
}

// writeHome reads the sources in this process, so that go test sees them and repeats the tests after an edit.
var writeHome = sync.OnceValue(func() error {
	_, err := workspace.Write(os.DirFS(checkout), home)
	return err
})

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shipped reads the project's notebooks, as copied to home.
func shipped(t *testing.T) []*notebook.Notebook {
	t.Helper()
	must(t, writeHome())
	files, err := os.ReadDir(filepath.Join(home, workspace.Notebooks))
	must(t, err)
	var all []*notebook.Notebook
	for _, f := range files {
		if filepath.Ext(f.Name()) == ".ipynb" {
			nb, err := notebook.Read(filepath.Join(home, workspace.Notebooks, f.Name()))
			must(t, err)
			all = append(all, nb)
		}
	}
	if all == nil {
		t.Fatal("the project has no notebooks")
	}
	return all
}

// inTime ends early enough for a command to stop its children before go test gives up.
func inTime(t *testing.T) context.Context {
	deadline, ok := t.Deadline()
	if !ok {
		return t.Context()
	}
	ctx, cancel := context.WithDeadline(t.Context(), deadline.Add(-15*time.Second))
	t.Cleanup(cancel)
	return ctx
}

// report runs "sgksnb report" in home, and returns its warnings and errors.
func report(t *testing.T, args ...string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	sources, err := filepath.Abs(checkout)
	if err != nil {
		return "", err
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(inTime(t), self, append([]string{"report"}, args...)...)
	cmd.Dir, cmd.Stderr = home, &complaints
	cmd.Env = append(cmd.Environ(), asCommand+"="+sources)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 10 * time.Second
	if err := cmd.Run(); err != nil {
		return complaints.String(), fmt.Errorf("sgksnb report %s: %w\n%s", strings.Join(args, " "), err, &complaints)
	}
	return complaints.String(), nil
}

// everything is the one run of all notebooks on the built-in runner.
var everything struct {
	once       sync.Once
	complaints string
}

// reportOn returns the path of the page with that name. The first call runs all notebooks.
func reportOn(t *testing.T, name string) string {
	t.Helper()
	must(t, writeHome())
	everything.once.Do(func() {
		var err error
		if everything.complaints, err = report(t); err != nil {
			t.Error(err)
		}
	})
	path := filepath.Join(home, "reports", name+".html")
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("report wrote no %s.html; the first failure above says why", name)
	}
	return path
}
