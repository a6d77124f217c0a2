// Package atomicfile replaces a file so that its path holds either the old contents
// or all of the new, even if the program is killed or the machine loses power.
//
// It is our own since google/renameio does not build on Windows, and natefinch/atomic
// gives a new file the permissions 0600 in place of those that the umask allows.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A temporary file is named by these around a random text.
const prefix, suffix = ".sgksnb-", ".tmp"

// IsTemporary reports whether a file has the name of one that [Write] is filling, or has left when it was killed.
func IsTemporary(name string) bool {
	return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
}

// Write has write fill a temporary file beside path, syncs it, and renames it to path.
// It makes the folder if need be, follows a link, and keeps the permissions of an earlier file.
// Its errors give the cause alone, and leave it to the caller to name the path.
func Write(path string, write func(io.Writer) error) error {
	return replace(path, write, (*os.File).Sync)
}

// WriteUnsynced is [Write] without the wait for the disk, for a file whose reader checks it: a loss of power may damage it.
func WriteUnsynced(path string, write func(io.Writer) error) error {
	return replace(path, write, func(*os.File) error { return nil })
}

func replace(path string, write func(io.Writer) error, sync func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	earlier, err := os.Stat(path)
	if err == nil && !earlier.Mode().IsRegular() {
		return errors.New("it is a folder or a device")
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return cause(err)
	}
	temp, err := os.OpenFile(filepath.Join(dir, prefix+rand.Text()+suffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cause(err)
	}
	defer os.Remove(temp.Name())
	defer temp.Close()
	if earlier != nil {
		_ = temp.Chmod(earlier.Mode().Perm()) // some file systems have no permissions
	}
	buffer := bufio.NewWriter(temp)
	if err := write(buffer); err != nil {
		return cause(err)
	}
	for _, step := range []func() error{buffer.Flush, func() error { return sync(temp) }, temp.Close} {
		if err := step(); err != nil {
			return cause(err)
		}
	}
	return cause(os.Rename(temp.Name(), path))
}

// WriteBytes is [Write] for contents that are in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// cause drops the name of the temporary file from an error.
func cause(err error) error {
	switch err := err.(type) {
	case *fs.PathError:
		return err.Err
	case *os.LinkError:
		return err.Err
	}
	return err
}
