package kernelhelpers

import (
	"slices"
	"strings"
	"sync"
	"testing"
)

// cellOutput stands in for a notebook: it keeps the outputs of one cell.
type cellOutput struct {
	sync.Mutex
	ids, blocks []string
	history     []string // every update
	unsynced    int
}

func watchCell(t *testing.T) *cellOutput {
	c := &cellOutput{}
	update := func(id, html string) {
		c.Lock()
		defer c.Unlock()
		c.history, c.unsynced = append(c.history, html), c.unsynced+1
		if i := slices.Index(c.ids, id); id != "" && i >= 0 {
			c.blocks[i] = html
		} else {
			c.ids, c.blocks = append(c.ids, id), append(c.blocks, html)
		}
	}
	Connect(func(html string) { update("", html) }, update, func() { c.unsynced = 0 })
	status = notice{}
	t.Cleanup(func() { Connect(nil, nil, nil) })
	return c
}

func (c *cellOutput) page() string { return strings.Join(c.blocks, "") }

// refuses checks that f fails with a message of one line that holds the words.
func refuses(t *testing.T, words string, f func()) {
	t.Helper()
	if err := Try(f); err == nil || !strings.Contains(message(err), words) || strings.ContainsAny(message(err), "\n") || strings.Contains(message(err), "%!") {
		t.Errorf("got %v, want a failure that says %q", err, words)
	}
}

func holds(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %.600q", part, text)
		}
	}
}
