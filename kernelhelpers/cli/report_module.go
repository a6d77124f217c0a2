package cli

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// moduleFor returns the folder of the module that a notebook compiles against: the workspace
// around the notebook, or else the one around the current folder, or else the spare.
func moduleFor(path string, spare func() (string, error)) (string, error) {
	for _, dir := range []string{filepath.Dir(path), "."} {
		if root, err := workspace.Root(dir); err == nil {
			return root, nil
		}
	}
	root, err := spare()
	if err != nil {
		return "", fmt.Errorf("%s is in no workspace, and none can be made in the user's cache; make one with \"sgksnb init DIR\": %w", path, err)
	}
	return root, nil
}

// spareWorkspace keeps this build's sources in the user's cache. Under a
// lasting name, they are compiled once and not for every report.
func spareWorkspace(sources fs.FS) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	digest := sha256.New()
	err = fs.WalkDir(sources, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(sources, name)
		fmt.Fprintf(digest, "%q %d\n%s", name, len(data), data)
		return err
	})
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "sgksnb", fmt.Sprintf("sources-%.8x", digest.Sum(nil)))
	_, err = workspace.Write(sources, dir)
	return dir, err
}

// checkSetup refuses a notebook whose setup cell would not find the module on GoNB.
func checkSetup(nb *notebook.Notebook) error {
	for _, c := range nb.Cells {
		if c.IsSetup() {
			if _, err := workspace.Root(filepath.Dir(nb.Path)); err != nil {
				return fmt.Errorf("%s cannot run on GoNB: %w", nb.Path, err)
			}
		}
	}
	return nil
}
