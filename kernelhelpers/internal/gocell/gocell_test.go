package gocell

import (
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"
)

const setup = `!*go mod edit -replace "example.com/sgksnb=$GONB_DIR/.." \
	-require example.com/sgksnb@v0.0.0
%goflags "-ldflags=-s -w"
import (
	kh "example.com/sgksnb/kernelhelpers"
	"github.com/janpfeifer/gonb/gonbui"
)
func init_display() { kh.Connect(gonbui.DisplayHTML, gonbui.UpdateHTML, gonbui.Sync) }`

func planOf(t *testing.T, sources ...string) []*Program {
	t.Helper()
	var cells []*Cell
	for i, source := range sources {
		parse := Parse
		if source == setup {
			parse = ParseSetup
		}
		c, err := parse(i+1, source)
		if err != nil {
			t.Fatal(err)
		}
		cells = append(cells, c)
	}
	return Plan(cells)
}

func TestCellsShareAProgramUnlessOneCouldTell(t *testing.T) {
	for name, c := range map[string]struct {
		cells []string
		want  string
	}{
		"a usual notebook": {[]string{setup, "%noautoget\nvar eta = 0.05", "", "func f() float64 { return eta }", "%%\nkh.Show()", "%%\nfmt.Println(f())"}, "[[1 2 4 5 6]]"},
		"a local's name":   {[]string{"%%\nx := 1\nprintln(x)", "var x = 2"}, "[[1 2]]"},
		"the same import":  {[]string{`import "math/rand"`, `import "math/rand"`}, "[[1 2]]"},
		"a redefinition":   {[]string{"var a = 1", "%%\nprintln(a)", "var a = 2", "%%\nprintln(a)"}, "[[1 2] [3 4]]"},
		"a use too early":  {[]string{"%%\nprintln(a)", "var a = 2"}, "[[1] [2]]"},
		"a hidden builtin": {[]string{"%%\nprintln(max(1, 2))", "func max(a, b int) int { return 0 }"}, "[[1] [2]]"},
		"an initialiser":   {[]string{"%%\nprintln()", "var a = f()"}, "[[1] [2]]"},
		"an init function": {[]string{"%%\nprintln()", "func init_a() {}"}, "[[1] [2]]"},
		"a late method":    {[]string{"type T int", `func (T) String() string { return "" }`}, "[[1] [2]]"},
		"another package":  {[]string{`import "math/rand"`, `import "crypto/rand"`}, "[[1] [2]]"},
		"a blank import":   {[]string{"var a = 1", `import _ "image/png"`}, "[[1] [2]]"},
	} {
		var got [][]int
		for _, p := range planOf(t, c.cells...) {
			var numbers []int
			for _, cell := range p.Cells {
				numbers = append(numbers, cell.Number)
			}
			got = append(got, numbers)
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: programs %v, want %s", name, got, c.want)
		}
	}
}

func TestImportsAreAddedAndDropped(t *testing.T) {
	programs := planOf(t, setup, "import \"os\"\nvar p sgks.Problem\n%%\nkh.Show()\nfmt.Println(p.T, utf8.RuneError)")
	files, err := programs[0].Files()
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]bool{
		"fmt": true, "unicode/utf8": true, helpersPath: true, modulePath + "/sgks": true, "os": false, gonbPath + "/gonbui": false,
	} {
		if strings.Contains(files["cells.go"], `"`+path+`"`) != want {
			t.Errorf("import of %s: want %t in\n%s", path, want, files["cells.go"])
		}
	}
}

func TestArguments(t *testing.T) {
	c, err := Parse(1, `%% -n 3 "a b" "" "c\"\n"`)
	if want := []string{"-n", "3", "a b", "", "c\"\n"}; err != nil || !slices.Equal(c.Args, want) {
		t.Errorf("got %+v, %v", c, err)
	}
}

var faults = []struct {
	source string
	line   int
	want   string
}{
	{"var a = 1\n!ls -l", 2, "shell commands (!ls); run this notebook with --kernel gonb"},
	{"%test", 1, "the command %test; run this notebook with --kernel gonb"},
	{"//gonb:%env A B", 1, "the command %env"},
	{"%%writefile x.txt\nhello", 1, "the command %%writefile"},
	{"%%\n\ngonbui.DisplayHTML(``)", 3, "GoNB's package gonbui"},
	{"import w \"github.com/janpfeifer/gonb/gonbui/widgets\"\n%%\nw.Slider()", 3, "GoNB's package w"},
	{"var s = `\n%d`", 2, "indent the line"},
	{"%%\nprintln()\n%%", 3, "a second %%"},
	{"func main() {}\n%%", 2, "two main functions"},
	{" %%\nf()", 1, "must start its line"},
	{"\nx := 1", 2, "statements belong below a line with %%"},
	{"const (\na, b = iota, 2 * iota\nc, d\n)", 3, "declare one to a line"},
	{"%%\nf(1,\n2 3)", 3, "syntax error"},
}

func TestFaultsNameTheLine(t *testing.T) {
	for _, fault := range faults {
		c, err := Parse(7, fault.source)
		if err == nil {
			_, err = Plan([]*Cell{c})[0].Files()
		}
		e, ok := errors.AsType[*Error](err)
		if !ok || e.Cell != 7 || e.Line != fault.line || !strings.Contains(e.Message, fault.want) {
			t.Errorf("%q: error %v, want %q in line %d", fault.source, err, fault.want, fault.line)
		}
	}
}

func TestPositionsLeadBackToCells(t *testing.T) {
	const text = "in " + private + "Cell12: ../sgksnb-cell-12.go:3:9: undefined"
	if cell, line, after, ok := Position(text); !ok || cell != 12 || line != 3 || after != ": undefined" {
		t.Errorf("got %d, %d, %q, %t", cell, line, after, ok)
	}
	if got := Readable(text); got != "in main: cell 12, line 3: undefined" {
		t.Errorf("got %q", got)
	}
}

// FuzzCells checks that two cells either are refused with a place, or give programs that Go parses.
func FuzzCells(f *testing.F) {
	for _, fault := range faults {
		f.Add(fault.source, "")
	}
	f.Add(setup, "%%\nkh.Show()")
	f.Add("func f() { log.\nFatal(func() int { os.Exit(1) }) }", "%%\ndefer os.Exit(2)")
	f.Add("const (\n\ta = iota\n\tbé\n)\nvar c, d = f()", "const bé = 5\nvar d, _ int = 1, 2")
	f.Add("package main\ntype T[A any] struct{}\nfunc (t *T[A]) m() {}", "func init_x() {}\nfunc main() {} // end")
	f.Add("%args a \\\n b \\", "import . \"math\"\n%main\nprintln(Pi) // end")
	f.Fuzz(func(t *testing.T, first, second string) {
		_, _ = ParseSetup(1, first) // must not panic
		var cells []*Cell
		for i, source := range []string{first, second} {
			c, err := Parse(i+1, source)
			if e, ok := errors.AsType[*Error](err); ok && e.Cell == i+1 {
				return
			} else if err != nil {
				t.Fatal(err)
			}
			cells = append(cells, c)
		}
		for _, p := range Plan(cells) {
			for _, d := range p.code() {
				clear(d.qualifiers) // goimports would search the disk for every made-up name
			}
			files, err := p.Files()
			if err != nil && p.clash() == nil {
				t.Fatal(err)
			}
			for _, text := range files {
				if _, err := parser.ParseFile(token.NewFileSet(), "", text, 0); err != nil {
					t.Fatalf("%v in\n%s", err, text)
				}
			}
		}
	})
}
