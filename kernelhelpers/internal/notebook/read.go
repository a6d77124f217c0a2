package notebook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// MaxSize is the size in bytes of the largest notebook file that Read accepts.
const MaxSize = 64 << 20

// Read reads a Go notebook.
func Read(path string) (*Notebook, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such notebook", path)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a notebook file", path)
	case info.Size() > MaxSize:
		return nil, fmt.Errorf("%s is too large: %d MB, past the limit of %d MB; clear its outputs in JupyterLab, or split it",
			path, info.Size()>>20, MaxSize>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse decodes the contents of a notebook file. The path is for messages.
func Parse(path string, data []byte) (*Notebook, error) {
	f, err := decode(data)
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	nb := &Notebook{Path: path}
	for i, c := range f.Cells {
		if c.Type != Code && c.Type != Markdown && c.Type != Raw {
			return nil, nb.Fault(i+1, 0, fmt.Sprintf("unknown cell_type %.40q: a cell is code, markdown or raw", c.Type))
		}
		if c.Source == nil {
			return nil, nb.Fault(i+1, 0, `the cell has no "source"`)
		}
		nb.Cells = append(nb.Cells, c.cell(i+1))
	}
	return nb, nil
}

// decode turns the bytes of a file into its JSON form.
func decode(data []byte) (*file, error) {
	if bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff}) {
		var err error
		if data, err = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("broken UTF-16 text; save the file as UTF-8: %w", err)
		}
	}
	data = bytes.TrimLeft(data, "\ufeff")
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, errors.New("the file is empty, where a notebook's JSON is expected")
	}
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("line %d is not UTF-8 text; a notebook is JSON saved as UTF-8", number)
		}
		if bytes.HasPrefix(line, []byte("<<<<<<< ")) {
			return nil, fmt.Errorf("broken JSON: line %d starts a merge conflict; resolve it first", number)
		}
	}
	var f file
	err := json.Unmarshal(data, &f)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:max(syntax.Offset-1, 0)], []byte("\n"))
		return nil, fmt.Errorf("broken JSON at line %d: %w; repair the file, or save it again from JupyterLab", line, err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return nil, fmt.Errorf("not a notebook: the file holds a JSON %s", wrong.Value)
		}
		want := map[reflect.Kind]string{
			reflect.Int: "a whole number such as 4", reflect.String: "text", reflect.Slice: "a list", reflect.Struct: "an object", reflect.Map: "an object",
		}[wrong.Type.Kind()]
		return nil, fmt.Errorf("not a valid notebook: %q cannot be a JSON %s; it must be %s", wrong.Field, wrong.Value, want)
	}
	return &f, err
}

// check refuses other formats and other languages.
func (f *file) check() error {
	switch {
	case f.Format == 0:
		return errors.New(`not a notebook: the JSON has no "nbformat"`)
	case f.Format != 4:
		return fmt.Errorf("nbformat %d is not supported, only 4; convert it with `jupyter nbconvert --to notebook`", f.Format)
	case f.Cells == nil:
		return errors.New(`not a valid notebook: the JSON has no "cells"`)
	}
	kernel := f.Metadata.Kernel
	language := kernel.Language
	if language == "" && kernel.Name != kernelName {
		language = f.Metadata.Language.Name
		if strings.HasPrefix(kernel.Name, "python") {
			language = "python"
		}
	}
	if language = strings.ToLower(language); language != "" && language != "go" {
		first, size := utf8.DecodeRuneInString(language)
		return fmt.Errorf("this is a %s%.40s notebook (kernel %.40q), and only Go notebooks can be reported; export it with `jupyter nbconvert --to html`",
			strings.ToUpper(string(first)), language[size:], kernel.Name)
	}
	return nil
}
