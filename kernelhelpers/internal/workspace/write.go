package workspace

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Changes says what Write did. Names are relative to the workspace.
type Changes struct {
	Written []string
	Kept    []string // files that were there already, with other contents
	// OtherLibrary says that some of those belong to the library, which is then left as it is.
	OtherLibrary bool
}

// Write makes dir a workspace from sources, the module's files. It only adds
// files, so it also restores what was deleted from an earlier workspace.
//
// Two versions of the library would not compile together. So where a library
// file differs, a workspace gets only its missing notebooks, and any other
// folder is refused before anything is written.
func Write(sources fs.FS, dir string) (Changes, error) {
	code, err := library(sources)
	if err != nil {
		return Changes{}, fmt.Errorf("this build lacks its sources: %w", err)
	}
	matching := func(pattern string) []string {
		names, _ := fs.Glob(sources, pattern) // fails only on a bad pattern
		return names
	}
	if info, err := os.Stat(filepath.Join(dir, Notebooks)); err == nil && !info.IsDir() {
		return Changes{}, fmt.Errorf("a workspace needs %s to be a folder: choose another place", filepath.Join(dir, Notebooks))
	}
	missingCode, otherCode, err := compare(sources, dir, code)
	if err != nil {
		return Changes{}, err
	}
	reading := matching(Notebooks + "/*.ipynb")
	if len(otherCode) == 0 { // the manual is that of this library
		reading = slices.Concat(reading, matching(readme), matching("docs/*.*"))
	}
	missing, other, err := compare(sources, dir, reading)
	if err != nil {
		return Changes{}, err
	}
	if len(otherCode) == 0 {
		missing = slices.Concat(missingCode, missing)
	} else if !isRoot(dir) {
		return Changes{}, fmt.Errorf("a workspace would have to replace your %s: choose another folder", filepath.Join(dir, otherCode[0]))
	}
	changes := Changes{Kept: slices.Concat(other, otherCode), OtherLibrary: len(otherCode) > 0}
	for _, name := range missing {
		if err := create(sources, name, filepath.Join(dir, name)); err != nil {
			return changes, fmt.Errorf("cannot write the workspace: %w", err)
		}
		changes.Written = append(changes.Written, name)
	}
	return changes, nil
}

const readme = "README.md"

// preface stands above the project's README, whose commands are those of a clone.
const preface = `> **This folder is a workspace of sgksnb:** your own copy of its notebooks, its library and its [manual](docs/install.md).
> Run ` + "`sgksnb lab` or `sgksnb report` here. Where the manual says `go run .`, type `sgksnb`.\n\n"

// content returns what the named file holds in a workspace.
func content(sources fs.FS, name string) ([]byte, error) {
	text, err := fs.ReadFile(sources, name)
	if name == readme {
		text = append([]byte(preface), text...)
	}
	return text, err
}

// compare sorts out the names that dir lacks, and those that differ from sources.
func compare(sources fs.FS, dir string, names []string) (missing, other []string, err error) {
	for _, name := range names {
		ours, err := content(sources, name)
		if err != nil {
			return nil, nil, err
		}
		target := filepath.Join(dir, name)
		if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, name)
		} else if err != nil {
			return nil, nil, fmt.Errorf("cannot write a workspace in %s: %w", dir, err)
		} else if theirs, err := os.ReadFile(target); err != nil || !bytes.Equal(ours, theirs) {
			other = append(other, name)
		}
	}
	return missing, other, nil
}

// create copies the named source to target, which must not exist. It leaves
// nothing half written.
func create(sources fs.FS, name, target string) error {
	text, err := content(sources, name)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(target))
	}
	return nil
}
