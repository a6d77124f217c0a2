//go:build unix

package traceback

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"
)

func TestOtherTextPassesUnchangedAndAtOnce(t *testing.T) {
	const text = "a\npan\nno panic: here\npanic: said the user\nand no more"
	var out strings.Builder
	if filter(&out, iotest.OneByteReader(strings.NewReader(text))); out.String() != text {
		t.Errorf("got %q", &out)
	}

	in, feed := io.Pipe()
	defer feed.Close()
	shown, sink := io.Pipe()
	go filter(sink, in)
	go io.WriteString(feed, "...")
	if _, err := io.ReadFull(shown, make([]byte, 3)); err != nil { // an unfinished line must not wait for its end
		t.Error(err)
	}
}

const cell = `package main

import ("os"; "strings"; "example.com/sgksnb/kernelhelpers/internal/traceback"; "runtime/debug")

func init() { traceback.Install() }
func deep(n int) int { return deep(n+1) + 1 }
func main() {
	println("before")
	switch os.Args[1] {
	case "misuse": panic("sgks: t = 5 is outside")
	case "library": (*strings.Builder)(nil).WriteString("a")
	case "deadlock": select {}
	case "recursion": debug.SetMaxStack(1 << 16); deep(0)
	}
}`

func TestACrashIsItsMessageAndItsLines(t *testing.T) {
	dir := t.TempDir()
	source, program, overlay := filepath.Join(dir, "main.go"), filepath.Join(dir, "cell"), filepath.Join(dir, "overlay.json")
	err := errors.Join(os.WriteFile(source, []byte(cell), 0o600), os.WriteFile(overlay, fmt.Appendf(nil, `{"Replace": {"cell/main.go": %q}}`, source), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("go", "build", "-overlay", overlay, "-o", program, "./cell").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, c := range []struct{ arg, env, want string }{
		{"none", "", `$`},
		{"misuse", "", `Error: t = 5 is outside\nat .*main.go:10\n$`},
		{"library", "", `Error: runtime error: invalid memory.*\nat .*builder.go:\d+\nat .*main.go:11\n$`},
		{"deadlock", "", `Error: all goroutines are asleep.*\nat .*main.go:12\n$`},
		{"recursion", "", `Error: stack overflow\nat .*main.go:6\nat .*main.go:13\n$`},
		{"misuse", "GOTRACEBACK=single", `panic: .*\n\ngoroutine 1`},
		{"misuse", "GONB_TMP_DIR=", `panic: .*\n\ngoroutine 1`},
	} {
		cmd := exec.CommandContext(t.Context(), program, c.arg)
		cmd.Env = append(os.Environ(), "GOTRACEBACK=", "GONB_TMP_DIR="+dir, c.env)
		out, err := cmd.CombinedOutput()
		if (err == nil) != (c.arg == "none") || !regexp.MustCompile(`^before\n`+c.want).Match(out) {
			t.Errorf("%s %s: error %v, output\n%.1000s", c.arg, c.env, err, out)
		}
	}
}
