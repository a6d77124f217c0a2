package atomicfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestAReaderNeverSeesPartOfAFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file that is open")
	}
	t.Chdir(t.TempDir())
	const size = 1 << 20
	if err := WriteBytes("a.html", make([]byte, size)); err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() {
		var err error
		for i := range 20 {
			err = errors.Join(err, WriteBytes("a.html", bytes.Repeat([]byte{byte(i)}, size)))
		}
		done <- err
	}()
	for {
		if data, err := os.ReadFile("a.html"); err != nil || len(data) != size || bytes.Count(data, data[:1]) != size {
			t.Errorf("read %d bytes, error %v", len(data), err)
		}
		select {
		case err := <-done:
			if err != nil {
				t.Fatal(err)
			}
			return
		default:
		}
	}
}

func TestAFailedWriteLosesNothingAndLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := WriteBytes("new/a", []byte("old")); err != nil {
		t.Fatal(err)
	}
	full := errors.New("full")
	if err := Write("new/a", func(w io.Writer) error { w.Write(make([]byte, 1<<20)); return full }); err != full {
		t.Errorf("a failed write gave %v", err)
	}
	for _, path := range []string{"new", "new/a/b"} {
		if err := WriteBytes(path, nil); err == nil || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s gave %v", path, err)
		}
	}
	data, _ := os.ReadFile("new/a")
	if files, _ := os.ReadDir("new"); string(data) != "old" || len(files) != 1 {
		t.Errorf("the file holds %.10q, among %v", data, files)
	}
}

func TestALinkAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such permissions")
	}
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("a", nil, 0o600), os.Symlink("a", "link"), WriteBytes("link", []byte("new"))); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat("a"); err != nil || info.Size() != 3 || info.Mode().Perm() != 0o600 {
		t.Errorf("the link's target is %v, %v", info, err)
	}
}
