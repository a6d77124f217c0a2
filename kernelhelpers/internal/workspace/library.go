package workspace

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// public are the packages that a cell may import.
var public = []string{"kernelhelpers", "sgks", "sgks/chaos", "sgks/noise"}

// library lists the files of sources that cells need to compile: the module
// files, the public packages and what those import, for every platform.
func library(sources fs.FS) ([]string, error) {
	files := []string{"go.mod", "go.sum"}
	packages := slices.Clone(public)
	for i := 0; i < len(packages); i++ {
		own, err := packageFiles(sources, packages[i])
		if err != nil {
			return nil, err
		}
		files = append(files, own...)
		for _, name := range own {
			imported, err := imports(sources, name)
			if err != nil {
				return nil, err
			}
			for _, dir := range imported {
				if !slices.Contains(packages, dir) {
					packages = append(packages, dir)
				}
			}
		}
	}
	return files, nil
}

// packageFiles lists the package in dir with its assets, but not its tests or
// the packages below it.
func packageFiles(sources fs.FS, dir string) ([]string, error) {
	var files []string
	err := fs.WalkDir(sources, dir, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			code, _ := fs.Glob(sources, path.Join(name, "*.go")) // fails only on a bad pattern
			if name != dir && (len(code) > 0 || entry.Name() == "testdata") {
				return fs.SkipDir
			}
		case !strings.HasSuffix(name, "_test.go"):
			files = append(files, name)
		}
		return nil
	})
	return files, err
}

// imports returns the folders of this module that the named file imports.
func imports(sources fs.FS, name string) ([]string, error) {
	if path.Ext(name) != ".go" {
		return nil, nil
	}
	text, err := fs.ReadFile(sources, name)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	var dirs []string
	for _, spec := range file.Imports {
		if dir, ok := strings.CutPrefix(strings.Trim(spec.Path.Value, "\"`"), Module+"/"); ok {
			dirs = append(dirs, dir)
		}
	}
	return dirs, nil
}
