// Package traceback shortens what Go prints for a panic in a cell to its message and the lines of the cell.
//
// GoNB writes the cell's main function, so the helpers cannot recover there, and a program can neither
// turn off its own stack trace nor outlive it. So the cell's standard error passes through a second process.
package traceback

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"
)

// maxPlaces is how many lines of code are named, innermost first: enough for a cell that calls a few functions of its own.
const maxPlaces = 5

// openings are how Go's report of a crash begins.
var openings = []string{"panic: ", "fatal error: ", "runtime: goroutine stack exceeds"}

var (
	stackStart = regexp.MustCompile(`(?m)^(goroutine \d+ .*:|runtime stack:)$`)
	frame      = regexp.MustCompile(`(?m)^(\S.*)\n\t(.+\.go:\d+)`)
	// runtimeDetail matches the lines of a crash that speak only of the runtime's memory.
	runtimeDetail = regexp.MustCompile(`(?m)^(\[signal |runtime: sp=|runtime: goroutine stack exceeds).*\n`)
	panicPrefix   = regexp.MustCompile(`(?m)^(panic|fatal error): (sgks: )?`)
)

// Plain words the message above a stack trace as the helpers word their errors.
func Plain(message string) string {
	return panicPrefix.ReplaceAllString(runtimeDetail.ReplaceAllString(message, ""), "Error: ")
}

// filter copies a standard error as it arrives, up to a line that may begin a crash. It shortens the rest.
func filter(w io.Writer, r io.Reader) {
	in := bufio.NewReader(r)
	for atLineStart := true; ; {
		if _, err := in.Peek(1); err != nil {
			return
		}
		if atLineStart && opensCrash(in) {
			rest, _ := io.ReadAll(in)
			io.WriteString(w, shorten(string(rest)))
			return
		}
		arrived, _ := in.Peek(in.Buffered())
		if end := slices.Index(arrived, '\n'); end >= 0 {
			arrived = arrived[:end+1]
		}
		w.Write(arrived) // there is nowhere left to report a failure
		atLineStart = arrived[len(arrived)-1] == '\n'
		in.Discard(len(arrived))
	}
}

// opensCrash waits for no more input than it takes to tell.
func opensCrash(in *bufio.Reader) bool {
	for n := 1; ; n++ {
		start, err := in.Peek(n)
		if err != nil || !slices.ContainsFunc(openings, func(o string) bool { return strings.HasPrefix(o, string(start)) }) {
			return false
		}
		if slices.Contains(openings, string(start)) {
			return true
		}
	}
}

// shorten replaces the stack trace in the report of a crash by its places in cells, which GoNB turns
// into cell and line. A runtime error also keeps the place where it arose, since its message names none.
func shorten(crash string) string {
	at := stackStart.FindStringIndex(crash)
	if at == nil {
		return crash
	}
	message := crash[:at[0]]
	wantOrigin := strings.Contains(message, "runtime error: ")
	var places []string
	for _, m := range frame.FindAllStringSubmatch(crash[at[0]:], -1) {
		function, place := strings.TrimPrefix(m[1], "created by "), "at "+m[2]+"\n"
		if strings.HasPrefix(function, "runtime.") || strings.HasPrefix(function, "panic(") {
			continue
		}
		if (wantOrigin || strings.HasPrefix(function, "main.")) && len(places) < maxPlaces && !slices.Contains(places, place) {
			places = append(places, place)
		}
		wantOrigin = false
	}
	return strings.TrimSpace(Plain(message)) + "\n" + strings.Join(places, "")
}
