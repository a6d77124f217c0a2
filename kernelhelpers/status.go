package kernelhelpers

import (
	"fmt"
	"html"
	"os"
	"slices"
	"strings"
	"sync"

	"example.com/sgksnb/sgks"
)

// status is the program's one notice.
var status notice

// notice is the output in which solves speak: a progress bar while one runs, and afterwards its warning.
// A warning stays there unless the next figure or table repeats it. So it reaches a user who
// plots or prints the numbers in their own way, and nobody reads it twice.
type notice struct {
	sync.Mutex
	id string // "" until the notice is on show
	remarks
}

// post puts the warnings and the bar on the notice.
func (n *notice) post(front frontEnd, bar string) {
	if n.id == "" {
		n.id = newID()
	}
	front.update(n.id, n.warningsHTML()+bar)
}

// progress shows a bar, in place of the last. With "" it removes the bar.
func (n *notice) progress(front frontEnd, bar string) {
	n.Lock()
	defer n.Unlock()
	n.post(front, bar)
	if bar == "" {
		front.sync()
	}
}

// warn tells the user that a result falls short.
func (n *notice) warn(warning error) {
	n.Lock()
	defer n.Unlock()
	var r remarks
	r.warn(warning)
	switch front, collector := connected(), current().warnings; {
	case collector != nil:
		collector.inherit(r)
	case front.display == nil:
		fmt.Fprint(os.Stderr, r.warningsText(""))
	case front.update == nil:
		front.display(r.warningsHTML())
		front.sync()
	default:
		n.inherit(r)
		n.post(front, "")
		front.sync()
	}
}

// yield is called before an item is shown. It takes down the warnings that the item repeats,
// and leaves the others where they are: later solves get a new notice, below the item.
func (n *notice) yield(front frontEnd, item Displayable) {
	n.Lock()
	defer n.Unlock()
	if w, ok := item.(interface{ says(string) bool }); ok && len(n.warnings) > 0 && front.update != nil {
		n.warnings = slices.DeleteFunc(n.warnings, w.says)
		n.post(front, "")
	}
	n.id, n.warnings = "", nil
}

// barHTML uses inline styles only, which an untrusted notebook keeps.
func barHTML(p sgks.Progress, seconds float64) string {
	percent := 0.0
	if p.Fraction > 0 {
		percent = 100 * min(p.Fraction, 1)
	}
	return fmt.Sprintf(`<div class="sgks-progress" style="margin:4px 0">%s: %.0f%% (%.0f s)`+
		`<div style="max-width:360px;height:8px;border:1px solid #888"><div style="width:%.0f%%;height:8px;background-color:#0072b2"></div></div></div>`,
		html.EscapeString(sentence(p.Stage)), percent, seconds, percent)
}

// sentence starts the text with a capital.
func sentence(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
