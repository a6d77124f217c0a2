package jupyter

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

// pin is one thing that can be installed, at a version known to work.
type pin struct {
	name, version string
	program       string // its file in the bin folder
	source        string // its Go package; empty for JupyterLab
}

var (
	jupyterLab = pin{"JupyterLab", "4.7.0", "jupyter", ""}
	gonb       = pin{"GoNB", "v0.11.4", "gonb", "github.com/janpfeifer/gonb"}
	goimports  = pin{"goimports", "v0.54.0", "goimports", "golang.org/x/tools/cmd/goimports"}
	gopls      = pin{"gopls", "v0.23.0", "gopls", "golang.org/x/tools/gopls"}

	pythonPackages = []string{"jupyterlab==" + jupyterLab.version, "jupyter_server==2.21.3", "nbconvert==7.18.0"}
)

// oldestPython is the minor version of Python 3 that pythonPackages need.
const oldestPython = 11

// store is the private folder. Each pin has a folder of its own there, which
// counts only once it holds the file named by finishedMark.
type store string

const finishedMark = "installed"

func openStore() (store, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("cannot find your cache folder: %w", err)
	}
	return store(filepath.Join(cache, "sgksnb")), nil
}

func (s store) dir(p pin) string { return filepath.Join(string(s), p.program+"-"+p.version) }

func (s store) program(p pin) string { return filepath.Join(s.dir(p), "bin", p.program) }

func (s store) has(p pin) bool {
	_, err := os.Stat(filepath.Join(s.dir(p), finishedMark))
	return err == nil
}

// replace has fill write the folder of p anew, and marks it as finished.
// A virtual environment cannot be moved, so the folder is built in place.
func (s store) replace(p pin, fill func(dir string) error) error {
	dir := s.dir(p)
	mark := filepath.Join(dir, finishedMark)
	for _, path := range []string{mark, dir} {
		if err := os.RemoveAll(path); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	if err := fill(dir); err != nil {
		_ = os.RemoveAll(dir) // unmarked, so the next run removes whatever stays
		return err
	}
	return os.WriteFile(mark, nil, 0o644)
}

// lock keeps other installs out of the store until the file is closed.
func (s store) lock(ctx context.Context, progress io.Writer) (*os.File, error) {
	if err := os.MkdirAll(string(s), 0o755); err != nil {
		return nil, fmt.Errorf("cannot write to your cache folder: %w", err)
	}
	file, err := os.OpenFile(filepath.Join(string(s), "lock"), os.O_CREATE|os.O_RDWR, 0o644)
	if err != nil {
		return nil, fmt.Errorf("cannot write to your cache folder: %w", err)
	}
	for told := false; lockedByOther(file); told = true {
		if !told {
			fmt.Fprintln(progress, "Waiting for another sgksnb to finish its install.")
		}
		select {
		case <-ctx.Done():
			file.Close()
			return nil, ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
	return file, nil
}
