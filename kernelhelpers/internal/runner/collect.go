package runner

import (
	"bytes"
	"strconv"
	"strings"
	"sync"

	"example.com/sgksnb/kernelhelpers/internal/gocell"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// MaxOutput is how many bytes of output the built-in runner keeps for one cell before it stops the cell.
const MaxOutput = 64 << 20

// collector gathers the outputs of a cell's process.
type collector struct {
	overflow func() // called once the outputs pass MaxOutput

	mu      sync.Mutex
	pieces  []piece
	byID    map[string]int // the piece that an update replaces
	pending []byte         // an unfinished line of the standard output
	errors  strings.Builder
	exit    string // the place where the cell ended its process, if it did
	size    int    // of pieces and errors
	full    bool
}

// piece is a display, or the text printed between two displays.
type piece struct {
	display bool
	data    []byte
}

// stdout and stderr are the two streams of a process. Displays travel on the first, in order with its text.
type (
	stdout struct{ *collector }
	stderr struct{ *collector }
)

// Write implements io.Writer.
func (s stdout) Write(p []byte) (int, error) {
	s.accept(func() {
		for line := range bytes.Lines(p) {
			s.pending = append(s.pending, line...)
			if line[len(line)-1] == '\n' {
				s.endLine()
			}
		}
	})
	return len(p), nil
}

// Write implements io.Writer.
func (s stderr) Write(p []byte) (int, error) {
	s.accept(func() {
		s.errors.Write(p)
		s.size += len(p)
	})
	return len(p), nil
}

// accept calls store, unless the outputs are past their limit.
func (c *collector) accept(store func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.full {
		return
	}
	store()
	if c.full = c.size+len(c.pending) > MaxOutput; c.full {
		c.overflow()
	}
}

func (c *collector) endLine() {
	line := c.pending
	c.pending = c.pending[:0]
	text, frame, _ := bytes.Cut(line, []byte(gocell.DisplayMark))
	id, html, ok := parseDisplay(string(frame))
	if !ok {
		c.print(line)
		return
	}
	c.print(text)
	if id == gocell.ExitID {
		c.exit = html
		return
	}
	i, shown := c.byID[id]
	if !shown {
		i = len(c.pieces)
		c.pieces = append(c.pieces, piece{display: true})
		c.size += 64 // so that endless empty displays reach the limit too
	}
	if id != "" {
		if c.byID == nil {
			c.byID = map[string]int{}
		}
		c.byID[id] = i
	}
	c.size += len(html) - len(c.pieces[i].data)
	c.pieces[i].data = []byte(html)
}

func parseDisplay(frame string) (id, html string, ok bool) {
	quoted, err := strconv.QuotedPrefix(frame)
	if err != nil {
		return "", "", false
	}
	id, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
	html, err = strconv.Unquote(strings.TrimSuffix(frame[len(quoted):], "\n"))
	return id, html, err == nil
}

func (c *collector) print(text []byte) {
	if len(text) == 0 {
		return
	}
	if len(c.pieces) == 0 || c.pieces[len(c.pieces)-1].display {
		c.pieces = append(c.pieces, piece{})
	}
	last := &c.pieces[len(c.pieces)-1]
	last.data = append(last.data, text...)
	c.size += len(text)
}

// outputs returns what the process, which has ended, leaves on show.
func (c *collector) outputs() []notebook.Output {
	c.endLine()
	var all []notebook.Output
	for _, p := range c.pieces {
		switch last := len(all) - 1; {
		case len(p.data) == 0: // a progress bar that has finished
		case p.display:
			all = append(all, notebook.Output{Kind: notebook.Display, Data: notebook.Bundle{"text/html": string(p.data)}})
		case last >= 0 && all[last].Kind == notebook.Stdout:
			all[last].Text += string(p.data)
		default:
			all = append(all, notebook.Output{Kind: notebook.Stdout, Text: string(p.data)})
		}
	}
	if c.errors.Len() > 0 {
		all = append(all, notebook.Output{Kind: notebook.Stderr, Text: c.errors.String()})
	}
	return all
}
