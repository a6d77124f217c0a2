package jupyter

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// transcript collects a program's output while another goroutine reads it.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// lastLines returns the last n lines of text that are not blank, indented, each
// cut to width characters.
func lastLines(text string, n, width int) string {
	var lines []string
	for line := range strings.Lines(text) {
		if runes := []rune(strings.TrimSpace(line)); len(runes) > width {
			lines = append(lines, "  "+string(runes[:width])+"…")
		} else if len(runes) > 0 {
			lines = append(lines, "  "+string(runes))
		}
	}
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}

// failure adds the end of a program's output to the error that ended it.
func failure(err error, output string) error {
	if tail := lastLines(output, 6, 300); tail != "" {
		return fmt.Errorf("%w\n%s", err, tail)
	}
	return err
}

// staleAfter is how long a line of a silent program still tells what it is doing.
const staleAfter = 3 * time.Second

// activity is the latest line of a program's output, while that is fresh.
type activity struct {
	line  string
	since time.Time
}

func (a *activity) at(now time.Time, output string) string {
	if line := lastLines(output, 1, 66); line != a.line {
		a.line, a.since = line, now
	}
	if a.line == "" || now.Sub(a.since) > staleAfter {
		return "  working"
	}
	return a.line
}

// watch runs cmd and shows its latest line with the time taken: in place on a
// terminal, and otherwise every few seconds.
func watch(cmd *exec.Cmd, progress io.Writer) error {
	var output transcript
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()

	period, before, after := 5*time.Second, "", "\n"
	if isTerminal(progress) {
		period, before, after = 200*time.Millisecond, "\r\x1b[K", ""
	}
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	var latest activity
	for start := time.Now(); ; {
		select {
		case now := <-ticker.C:
			fmt.Fprintf(progress, "%s%5.0f s%s%s", before, time.Since(start).Seconds(), latest.at(now, output.String()), after)
		case err := <-done:
			fmt.Fprint(progress, before)
			if err != nil {
				return failure(err, output.String())
			}
			return nil
		}
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
