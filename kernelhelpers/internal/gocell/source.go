package gocell

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// CellVariable is the environment variable that tells a program the number of the cell to run.
const CellVariable = "SGKSNB_CELL"

// DisplayMark starts a display on a program's standard output. The display's id,
// empty unless it is to be updated, and its HTML follow as quoted Go strings, then a newline.
const DisplayMark = "\x00\x1esgksnb-display "

// private starts every name that a program adds to the user's.
const private = "_sgksnb"

// entry is the name that a cell's main function has in a program.
func entry(cell int) string { return private + "Cell" + strconv.Itoa(cell) }

// Files returns the program's source files by name. Its errors are of type [*Error].
// Positions in the compiler's messages and in stack traces lead back to cells: see [Position].
func (p *Program) Files() (map[string]string, error) {
	if err := p.clash(); err != nil {
		return nil, err
	}
	// GoNB sorts by name, which fixes the order of initialisers and init functions.
	decls := p.code()
	slices.SortStableFunc(decls, func(a, b *decl) int { return cmp.Compare(a.sortName(), b.sortName()) })
	var code strings.Builder
	for _, d := range decls {
		code.WriteString(directive(d.cell, d.line) + d.text + "\n")
	}
	needed, err := p.neededImports(code.String())
	if err != nil {
		return nil, err
	}
	var cases strings.Builder
	for _, c := range p.Cells {
		if c.main != nil {
			fmt.Fprintf(&cases, "\tcase \"%d\":\n%s\t\t%s()\n", c.Number, directive(c.Number, c.main.line), entry(c.Number))
		}
	}
	files := map[string]string{
		"cells.go": markExits(withImports(needed, code.String())),
		"main.go":  fmt.Sprintf(mainFile, private, DisplayMark, CellVariable, cases.String(), ExitID),
	}
	if slices.ContainsFunc(slices.AppendSeq(needed, maps.Values(p.imports)), func(i Import) bool { return i.Path == helpersPath }) {
		files["attach.go"] = fmt.Sprintf(attachFile, private, helpersPath)
	}
	return files, nil
}

func (d *decl) sortName() string {
	if len(d.names) == 0 {
		return "_"
	}
	return d.names[0]
}

// attachFile hands the helpers the runner's display. Its name sorts first, and so its init function runs first.
const attachFile = `package main

import %[1]sHelpers %[2]q

func init() { %[1]sHelpers.Connect(func(html string) { %[1]sDisplay("", html) }, %[1]sDisplay, func() {}) }
`

const mainFile = `package main

import (
	%[1]sOS "os"
	%[1]sStrconv "strconv"
	%[1]sSync "sync"
)

var (
	%[1]sStdout = %[1]sOS.Stdout
	%[1]sLock   %[1]sSync.Mutex
)

func %[1]sDisplay(id, html string) {
	%[1]sLock.Lock()
	defer %[1]sLock.Unlock()
	%[1]sStdout.WriteString(%[2]q + %[1]sStrconv.Quote(id) + %[1]sStrconv.Quote(html) + "\n")
}

func %[1]sExit[F interface{}](place string, exit F) F {
	%[1]sDisplay(%[5]q, place)
	return exit
}

func main() {
	switch %[1]sOS.Getenv(%[3]q) {
%[4]s	}
}
`

func withImports(list []Import, code string) string {
	var file strings.Builder
	file.WriteString("package main\n")
	for _, imp := range list {
		fmt.Fprintf(&file, "%simport %s %q\n", directive(imp.cell, imp.line), imp.Alias, imp.Path)
	}
	return file.String() + code
}

// directive tells the compiler where the next line comes from.
func directive(cell, line int) string {
	return fmt.Sprintf("//line /sgksnb-cell-%d.go:%d\n", cell, max(line, 1))
}

var position = regexp.MustCompile(`\S*sgksnb-cell-(\d+)\.go:(\d+)(?::\d+)?`)

// Position finds the first place in a cell that the text mentions, and returns the text after it.
// The cell is 0 for an import that the user left out.
func Position(text string) (cell, line int, after string, ok bool) {
	m := position.FindStringSubmatchIndex(text)
	if m == nil {
		return 0, 0, text, false
	}
	cell, _ = strconv.Atoi(text[m[2]:m[3]])
	line, _ = strconv.Atoi(text[m[4]:m[5]])
	return cell, line, text[m[1]:], true
}

var entryName = regexp.MustCompile(private + `Cell\d+`)

// Readable rewrites a program's positions and names in the text in the user's terms.
func Readable(text string) string {
	return entryName.ReplaceAllString(position.ReplaceAllString(text, "cell $1, line $2"), "main")
}
