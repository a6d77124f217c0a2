package notebook

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const goKernel = `{"kernelspec": {"name": "gonb", "language": "go"}}`

func fileWith(metadata, cells string) string {
	return `{"nbformat": 4, "nbformat_minor": 5,` + "\n" + `"metadata": ` + metadata + ",\n" + `"cells": [` + cells + "]}\n"
}

func parse(t *testing.T, text string) *Notebook {
	t.Helper()
	nb, err := Parse("n.ipynb", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return nb
}

func TestEverySpellingGivesTheSameCells(t *testing.T) {
	cell := func(source string) string {
		return `{"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": ` + source + `}`
	}
	plain := fileWith(goKernel, cell(`"var η = 1\nvar b = 2"`))
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
		return text
	}
	spellings := map[string]string{
		"list":               fileWith(goKernel, cell(`["var η = 1\n", "var b = 2"]`)),
		"escapes":            fileWith(goKernel, cell(`"var \u03b7 = 1\nvar b = 2"`)),
		"CRLF in the source": fileWith(goKernel, cell(`["var η = 1\r\n", "var b = 2"]`)),
		"mark in the source": fileWith(goKernel, cell(`"\ufeffvar η = 1\nvar b = 2"`)),
		"CRLF in the file":   strings.ReplaceAll(plain, "\n", "\r\n"),
		"byte-order mark":    "\ufeff" + plain,
		"UTF-16 LE":          utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE":          utf16(unicode.BigEndian, unicode.UseBOM),
		"no kernelspec":      strings.Replace(plain, goKernel, "{}", 1),
		"another Go kernel":  strings.Replace(plain, goKernel, `{"kernelspec": {"name": "my-gonb", "language": "Go"}}`, 1),
		"stale language":     strings.Replace(plain, goKernel, `{"kernelspec": {"name": "gonb"}, "language_info": {"name": "python"}}`, 1),
	}
	for minor := range 6 {
		spellings[fmt.Sprint("4.", minor)] = strings.Replace(plain, `minor": 5`, fmt.Sprint(`minor": `, minor), 1)
	}
	want := []Cell{{Number: 1, Kind: Code, Source: "var η = 1\nvar b = 2", Tags: []string{"parameters"}, Attachments: map[string]Bundle{}}}
	for name, text := range spellings {
		if got := parse(t, text).Cells; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestOutputsAndAttachments(t *testing.T) {
	nb := parse(t, fileWith(goKernel, `
		{"cell_type": "markdown", "source": [], "attachments": {"a b.png": {"image/png": ["QU", "JD"]}}},
		{"cell_type": "raw", "source": "", "metadata": {"raw_mimetype": "text/html"}},
		{"cell_type": "code", "source": "", "outputs": [
			{"output_type": "stream", "name": "stdout", "text": ["a", "b"]},
			{"output_type": "stream", "name": "stdout", "text": "c"},
			{"output_type": "stream", "name": "stderr", "text": "d"},
			{"output_type": "execute_result", "data": {"text/html": ["<b>", "</b>"], "application/json": {"k":1}}},
			{"output_type": "error", "ename": "ERROR", "evalue": "exit status 1", "traceback": []}]}`))
	if got := nb.Cells[0].Attachments["a b.png"]["image/png"]; got != "QUJD" {
		t.Errorf("attachment %q", got)
	}
	if got := nb.Cells[1].RawFormat; got != "text/html" {
		t.Errorf("raw format %q", got)
	}
	want := []Output{
		{Kind: Stdout, Text: "abc"},
		{Kind: Stderr, Text: "d"},
		{Kind: Display, Data: Bundle{"text/html": "<b></b>", "application/json": `{"k":1}`}},
		{Kind: Failure, Text: "exit status 1"},
	}
	if got := nb.Cells[2].Outputs; !reflect.DeepEqual(got, want) {
		t.Errorf("outputs %+v", got)
	}
}

var refusals = map[string]string{
	"":                              "empty",
	"{\n\"cells\": [,]}":            "broken JSON at line 2",
	`{"cells": [`:                   "broken JSON",
	"{\n<<<<<<< HEAD\n":             "line 2 starts a merge conflict",
	"{\n\"caf\xe9\": 1}":            "line 2 is not UTF-8",
	"[1]":                           "JSON array",
	`{"name": "x"}`:                 "not a notebook",
	`{"nbformat": 4.0}`:             "must be a whole number",
	`{"nbformat": 3}`:               "nbformat 3",
	`{"nbformat": 4}`:               `no "cells"`,
	strings.Repeat("[", 20_000):     "broken JSON",
	`{"nbformat": 4, "cells": "x"}`: `"cells" cannot be a JSON string`,

	fileWith(`{"kernelspec": {"name": "python3", "language": "python"}}`, ""): "Python notebook",
	fileWith(`{"kernelspec": {"name": "python3"}}`, ""):                       "Python notebook",
	fileWith(`{"language_info": {"name": "julia"}}`, ""):                      "Julia notebook",
	fileWith(goKernel, `{"cell_type": "heading", "source": ""}`):              `cell 1: unknown cell_type "heading"`,
	fileWith(goKernel, `{"cell_type": "code"}`):                               `cell 1: the cell has no "source"`,
	fileWith(goKernel, `{"cell_type": "code", "source": 3}`):                  "cannot be a JSON number",
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	for text, want := range refusals {
		_, err := Parse("n.ipynb", []byte(text))
		if err == nil || !strings.HasPrefix(err.Error(), "n.ipynb") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: error %v, want %q", text, err, want)
		}
	}
}

func TestReadRefusesWhatIsNoNotebookFile(t *testing.T) {
	dir := t.TempDir()
	large := filepath.Join(dir, "large.ipynb")
	if err := os.WriteFile(large, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(large, MaxSize+1); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{large: "limit of 64 MB", dir: "not a notebook file", large + "x": "no such notebook"} {
		if _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", path, err, want)
		}
	}
}

func TestFaultQuotesTheLine(t *testing.T) {
	nb := &Notebook{Path: "n.ipynb", Cells: []Cell{{Number: 1, Source: "%%\n\tf(x)"}}}
	if got, want := nb.Fault(1, 2, "undefined: x").Error(), "n.ipynb, cell 1, line 2: undefined: x\n    2 | f(x)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// FuzzParse checks that whatever is accepted reaches the kernel with its code and numbering intact.
func FuzzParse(f *testing.F) {
	for text := range refusals {
		f.Add([]byte(text))
	}
	f.Add([]byte(fileWith(goKernel, `{"cell_type": "markdown", "source": "# a"}, {"cell_type": "code", "source": ["%%\r\n", "println(\"é\")"]}`)))
	f.Fuzz(func(t *testing.T, data []byte) {
		nb, err := Parse("n.ipynb", data)
		if err != nil {
			return
		}
		again := parse(t, string(nb.Runnable()))
		for i, c := range nb.Cells {
			if c.Kind == Code && again.Cells[i].Source != c.Source {
				t.Errorf("cell %d: %q became %q", c.Number, c.Source, again.Cells[i].Source)
			}
		}
	})
}
