package kernelhelpers

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"sync"
)

// status is the program's one notice.
var status notice

// notice is the output in which solves speak: a progress bar while one runs, and the cell's one warning.
// The warning stands where the first result fell short, and grows to name the later ones.
// So it reaches a user who plots or prints the numbers in their own way, and nobody reads it twice.
type notice struct {
	sync.Mutex
	barID, warningID string // "" until that output is on show
	barShown         bool
	apart            bool // something has been shown below the warning
	warnings         warnings
	solves           solveLog
	facts            []fact // of the problems solved so far
	posted           string // the HTML of the warning
}

// reset starts a new cell.
func (n *notice) reset() {
	n.Lock()
	defer n.Unlock()
	n.barID, n.warningID, n.apart, n.warnings, n.solves, n.posted = "", "", false, nil, solveLog{}, ""
	n.barShown, n.facts = false, nil
}

// note records what a solve of the cell was for.
func (n *notice) note(facts []fact) {
	n.Lock()
	defer n.Unlock()
	n.facts = union(n.facts, facts)
}

// progress shows a bar, in place of the last.
func (n *notice) progress(front frontEnd, bar string) {
	n.Lock()
	defer n.Unlock()
	if n.barID == "" {
		n.barID = newID()
	}
	n.barShown = true
	front.update(n.barID, bar)
}

// placeBar has the next bar appear in the output with that id.
func (n *notice) placeBar(id string) {
	n.Lock()
	defer n.Unlock()
	n.barID = id
}

// removeBar empties the output of the bar, if one is on show.
func (n *notice) removeBar(front frontEnd) {
	n.Lock()
	defer n.Unlock()
	if n.barShown {
		n.barShown = false
		front.update(n.barID, "")
		front.sync()
	}
}

// warn tells the user that a result falls short.
func (n *notice) warn(err error) {
	var r remarks
	r.warn(err)
	if collector := current().warnings; collector != nil {
		n.Lock()
		defer n.Unlock()
		collector.inherit(r)
		return
	}
	n.add(connected(), r.warnings)
}

// withdraw takes back a warning that no longer holds, where its output can be changed.
func (n *notice) withdraw(err error) {
	front := connected()
	n.Lock()
	defer n.Unlock()
	before := len(n.warnings)
	n.warnings = slices.DeleteFunc(slices.Clone(n.warnings), func(w warning) bool { return w.text == err.Error() })
	if len(n.warnings) < before && front.display != nil && front.update != nil {
		n.post(front)
	}
}

// solved notes a solve, and tells the user of its warning if that is not nil.
func (n *notice) solved(solve traits, err error) {
	var r remarks
	if r.warn(err); current().warnings == nil {
		n.Lock()
		n.solves.add(solve, r.warnings)
		n.Unlock()
	}
	n.warn(err) // even if it is nil: one more solve may change the names of the earlier ones
}

// add puts more into the warning. Where an output cannot be changed, it writes out what is new.
func (n *notice) add(front frontEnd, more warnings) {
	n.Lock()
	defer n.Unlock()
	news := slices.DeleteFunc(slices.Clone(more), func(w warning) bool {
		return slices.ContainsFunc(n.warnings, func(old warning) bool { return old.text == w.text })
	})
	// Where one solve gave a warning, the labels of its first figure are enough: later ones would only be more names for it.
	n.warnings = n.warnings.plus(slices.DeleteFunc(slices.Clone(more), func(w warning) bool {
		return n.solves.gaveOnce(w.text) && slices.ContainsFunc(n.warnings, func(old warning) bool { return old.text == w.text && old.label != "" })
	})...)
	switch {
	case front.display == nil:
		fmt.Fprint(os.Stderr, remarks{warnings: news}.warningsText(""))
	case front.update == nil:
		if len(news) > 0 {
			front.display(news.html())
			front.sync()
		}
	default:
		n.post(front)
	}
}

// post brings the warning on show up to date.
func (n *notice) post(front frontEnd) {
	page := n.solves.named(n.warnings).html()
	if page == n.posted {
		return
	}
	if n.warningID == "" {
		n.warningID, n.barID, n.barShown, n.apart = cmp.Or(n.barID, newID()), "", false, false
	}
	n.posted = page
	front.update(n.warningID, page)
	front.sync()
}

// reminder stands above a figure or a table whose warning is further up.
const reminder = `<p class="sgks-reminder" style="margin:8px 0 0"><span style="background-color:#ffe9b3;color:#3d2b00;padding:2px 8px">⚠ The warning above applies here too.</span></p>`

// admit returns the HTML with which to show an item next. The item's warnings go into that of the cell.
func (n *notice) admit(front frontEnd, item Displayable) string {
	var (
		page string
		own  warnings
	)
	n.removeBar(front)
	n.Lock()
	facts := n.facts
	n.Unlock()
	switch item := item.(type) {
	case *Figure:
		shown := *item
		shown.solvedInCell = facts
		page, own = shown.bodyHTML(), item.warnings
	case *Table:
		shown := *item
		shown.solvedInCell = facts
		page, own = shown.bodyHTML(), item.warnings
	default:
		page = item.HTML()
	}
	if front.update == nil {
		return own.html() + page
	}
	n.add(front, own)
	n.Lock()
	defer n.Unlock()
	if len(own) > 0 && n.apart {
		page = reminder + page
	}
	n.barID, n.apart = "", true // a later solve gets a new bar, below the item
	return page
}
