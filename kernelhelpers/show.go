// Package kernelhelpers is what a notebook cell calls: solves with a progress bar, figures, tables and files.
// Notebooks import it as kh.
//
// Helpers return a figure or a table. [Show] displays it, and [Save] writes it to a file.
//
// A helper that fails prints one message and ends the program with status 1, which fails the cell.
// A program that must go on calls its helpers inside [Try].
package kernelhelpers

import (
	"fmt"
	"html"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
)

// Displayable is anything that [Show] can put in a notebook.
type Displayable interface {
	HTML() string
}

// frontEnd is the notebook that the program talks to. The zero value is none.
type frontEnd struct {
	display func(html string)
	update  func(id, html string)
	sync    func()
}

var connection struct {
	sync.Mutex
	frontEnd
}

// Connect sends all output to a notebook. With GoNB, the arguments are gonbui's DisplayHTML, UpdateHTML and Sync.
// With a nil update there is no progress bar. With a nil display, [Show] prints plain text.
func Connect(display func(html string), update func(id, html string), sync func()) {
	if sync == nil {
		sync = func() {}
	}
	status.reset()
	connection.Lock()
	defer connection.Unlock()
	connection.frontEnd = frontEnd{display, update, sync}
}

func connected() frontEnd {
	connection.Lock()
	defer connection.Unlock()
	return connection.frontEnd
}

// newID returns an id for frontEnd.update. It must differ from those of every other cell, or it would overwrite their output.
func newID() string { return "sgks-" + strconv.FormatUint(rand.Uint64(), 36) }

// Show displays the items in order, and returns when the notebook has them.
// Their warnings join those of the cell's solves, in one box that names the cases concerned.
// Outside a notebook it prints tables and notes as text, and a line about each figure.
func Show(items ...Displayable) {
	front := connected()
	for i, item := range items {
		if v := reflect.ValueOf(item); item == nil || v.Kind() == reflect.Pointer && v.IsNil() {
			failf("Show: item %d is nil", i+1)
		}
		if front.display != nil {
			front.display(status.admit(front, item))
			front.sync()
		} else if text, ok := item.(fmt.Stringer); ok {
			fmt.Println(text)
		} else {
			fmt.Println(item.HTML())
		}
	}
}

// Note returns a paragraph, formatted as by fmt.Sprintf. It is text, not HTML.
// Unlike printed output, it keeps its place among the figures. A frame tells it from the notebook's fixed text.
func Note(format string, args ...any) Displayable { return note(sprint(format, args)) }

// sprint is fmt.Sprintf, except that with no arguments a lone percent sign stands for itself,
// and that %g and %f write a number as the axes and the tables do.
func sprint(format string, args []any) string {
	if len(args) == 0 {
		return strings.ReplaceAll(format, "%%", "%")
	}
	return fmt.Sprintf(format, apply(args, func(arg any) any {
		if v, ok := arg.(float64); ok {
			return numeral.Typeset(v)
		}
		return arg
	})...)
}

type note string

func (n note) HTML() string {
	return `<p class="sgks-note" style="border:1px solid #0072b2;border-radius:4px;padding:6px 12px;margin:8px 0;max-width:880px">` +
		html.EscapeString(string(n)) + "</p>"
}

func (n note) String() string { return string(n) }
