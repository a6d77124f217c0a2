// Package gocell turns the code cells of a GoNB notebook into Go programs.
//
// GoNB remembers the declarations of each cell, replaces them by name, and builds
// one program per cell from all that it remembers. Linking takes most of that time,
// so [Plan] lets consecutive cells share a program wherever no cell can tell.
package gocell

import (
	"errors"
	"fmt"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// Cell is a parsed code cell.
type Cell struct {
	Number int
	Args   []string // the command line of its process

	imports []Import
	decls   []*decl
	main    *decl // nil if the cell only declares
	empty   bool
}

// Error is a fault in a line of a cell.
type Error struct {
	Cell, Line  int
	Message     string
	Unsupported bool // the cell may be right, but needs GoNB itself
}

// Error implements the error interface.
func (e *Error) Error() string { return fmt.Sprintf("cell %d, line %d: %s", e.Cell, e.Line, e.Message) }

// unsupported refuses a feature of GoNB by name.
func unsupported(cell, line int, feature string) *Error {
	return &Error{cell, line, "the built-in runner does not support " + feature + "; run this notebook with --kernel gonb", true}
}

// header makes a cell a Go file without moving its lines.
const header = "package main;"

// Parse parses the source of a cell. Its errors are of type [*Error].
func Parse(number int, source string) (*Cell, error) {
	c := &Cell{Number: number}
	code, err := c.takeCommands(source)
	if err != nil {
		return nil, err
	}
	c.empty = strings.TrimSpace(code) == ""
	if err := c.parseGo(code); err != nil {
		return nil, err
	}
	return c, nil
}

// ParseSetup parses a setup cell, of which the built-in runner keeps only the imports.
func ParseSetup(number int, source string) (*Cell, error) {
	lines := strings.Split(source, "\n")
	for i := 0; i < len(lines); i++ {
		if _, last, ok := command(lines, i); ok {
			clear(lines[i : last+1])
			i = last
		}
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", header+strings.Join(lines, "\n"), parser.ImportsOnly)
	if err != nil {
		return nil, syntaxError(number, err)
	}
	c := &Cell{Number: number}
	for _, spec := range file.Imports {
		c.imports = append(c.imports, newImport(spec, number, files.PositionFor(spec.Pos(), false).Line))
	}
	return c, nil
}

// command returns the special command that starts at line i, if one does, and its last line.
func command(lines []string, i int) (text string, last int, ok bool) {
	line := strings.TrimPrefix(lines[i], "//gonb:")
	if len(line) < 2 || (line[0] != '%' && line[0] != '!') {
		return "", i, false
	}
	var joined strings.Builder
	for ; strings.HasSuffix(line, `\`) && i+1 < len(lines); i++ {
		joined.WriteString(strings.TrimSuffix(line, `\`) + " ")
		line = strings.TrimPrefix(lines[i+1], "//gonb:")
	}
	return joined.String() + line, i, true
}

// takeCommands obeys the special commands and returns plain Go with the same line numbers.
func (c *Cell) takeCommands(source string) (string, error) {
	lines := strings.Split(source, "\n")
	closing := ""
	for i := 0; i < len(lines); i++ {
		if strings.HasPrefix(lines[i], "package ") {
			lines[i] = ""
		}
		text, last, ok := command(lines, i)
		if !ok {
			continue
		}
		clear(lines[i : last+1])
		switch words := splitWords(text); words[0] {
		case "%%", "%main":
			if closing != "" {
				return "", &Error{Cell: c.Number, Line: i + 1, Message: "a second %% in one cell; remove it, or split the cell"}
			}
			lines[i], closing, c.Args = "func main() { flag.Parse()", "\n}", words[1:]
		case "%args":
			c.Args = words[1:]
		case "%autoget", "%noautoget": // the runner never adds to a go.mod
		default:
			return "", c.refuse(words[0], lines[:i])
		}
		i = last
	}
	return strings.Join(lines, "\n") + closing, nil
}

// refuse explains why the command that follows the given lines cannot run.
func (c *Cell) refuse(name string, before []string) error {
	line := len(before) + 1
	code := []byte(strings.Join(before, "\n"))
	open := false
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), code, func(_ token.Position, message string) {
		open = open || message == "raw string literal not terminated" || message == "comment not terminated"
	}, 0)
	for _, t, _ := s.Scan(); t != token.EOF; _, t, _ = s.Scan() {
	}
	switch {
	case open:
		return &Error{Cell: c.Number, Line: line, Message: "GoNB takes a line that starts with % or ! for a command, even in a raw string or a comment; indent the line"}
	case name[0] == '!':
		return unsupported(c.Number, line, fmt.Sprintf("shell commands (%.40s)", name))
	}
	return unsupported(c.Number, line, fmt.Sprintf("the command %.40s", name))
}

// splitWords splits a command at blanks. Double quotes keep a word together, and allow escapes.
func splitWords(text string) []string {
	var words []string
	var word strings.Builder
	started, quoted, escaped := false, false, false
	for _, r := range text {
		switch {
		case escaped:
			if i := strings.IndexRune("nt", r); i >= 0 {
				r = rune("\n\t"[i])
			}
			word.WriteRune(r)
			escaped = false
		case r == '\\' && quoted:
			escaped = true
		case r == '"':
			started, quoted = true, !quoted
		case quoted || (r != ' ' && r != '\t'):
			started = true
			word.WriteRune(r)
		case started:
			words, started = append(words, word.String()), false
			word.Reset()
		}
	}
	if started {
		words = append(words, word.String())
	}
	return words
}

// syntaxError converts the first complaint of Go's parser.
func syntaxError(cell int, err error) error {
	list, ok := errors.AsType[scanner.ErrorList](err)
	if !ok || len(list) == 0 {
		return &Error{Cell: cell, Line: 0, Message: err.Error()}
	}
	message := "syntax error: " + list[0].Msg
	if strings.HasSuffix(list[0].Msg, "found '%'") {
		message += "; a command such as %% must start its line, with no space before it"
	} else if strings.HasPrefix(list[0].Msg, "expected declaration") {
		message += "; statements belong below a line with %%, or in func main"
	}
	return &Error{Cell: cell, Line: list[0].Pos.Line, Message: message}
}
