package kernelhelpers

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"
	"sync"
	"time"

	"example.com/sgksnb/sgks"
)

const (
	barDelay    = 400 * time.Millisecond // a quicker call shows no bar
	barInterval = 200 * time.Millisecond
)

// meter measures the outermost call that is under way, so that all its solves share one bar.
var meter gauge

type gauge struct {
	sync.Mutex
	depth        int    // of the calls under way
	part         part   // of the whole, for the next solve
	title        string // if not empty, it stands in place of the stage
	reached      float64
	start, drawn time.Time
}

// part is a share of the whole bar.
type part struct{ from, width float64 }

// open starts a call, and returns the part of the bar that belongs to it.
func (g *gauge) open() part {
	g.Lock()
	defer g.Unlock()
	if g.depth++; g.depth == 1 {
		g.part, g.title, g.reached, g.start = part{0, 1}, "", 0, time.Now()
	}
	return g.part
}

// close ends the call that has that part. The outermost takes the bar away.
func (g *gauge) close(own part) {
	g.Lock()
	defer g.Unlock()
	g.part = own
	if g.depth--; g.depth == 0 {
		status.removeBar(connected())
	}
}

// due returns how long it is until the bar is next drawn.
func (g *gauge) due() time.Duration {
	g.Lock()
	defer g.Unlock()
	return max(barDelay-time.Since(g.start), barInterval-time.Since(g.drawn))
}

// draw shows the progress of the call that has that part. The bar never falls.
func (g *gauge) draw(own part, p sgks.Progress) {
	g.Lock()
	defer g.Unlock()
	if p.Fraction >= 0 {
		g.reached = max(g.reached, own.from+own.width*min(p.Fraction, 1))
	}
	g.drawn = time.Now()
	if front := connected(); front.display != nil && front.update != nil {
		status.progress(front, barHTML(sgks.Progress{Stage: cmp.Or(g.title, p.Stage), Fraction: g.reached}, time.Since(g.start).Seconds()))
	}
}

// inParts does n pieces of work that may solve, each with an equal share of one bar.
func inParts(n int, work func(i int)) {
	whole := meter.open()
	defer meter.close(whole)
	for i := range n {
		meter.Lock()
		meter.part = part{whole.from + whole.width*float64(i)/float64(n), whole.width / float64(n)}
		meter.Unlock()
		work(i)
	}
}

// announced does work under a bar that has the title, and shows at once in the output with that id.
func announced(id, title string, work func()) {
	whole := meter.open()
	defer meter.close(whole)
	meter.Lock()
	meter.title = title
	meter.Unlock()
	status.placeBar(id)
	meter.draw(whole, sgks.Progress{})
	work()
}

// barHTML uses inline styles only, which an untrusted notebook keeps. A bar is never full, since it goes when the work is done.
// Work that cannot tell how far it has come gets no percentage.
func barHTML(p sgks.Progress, seconds float64) string {
	text, percent := sentence(p.Stage), 0.0
	if p.Fraction > 0 {
		percent = min(99, math.Floor(100*p.Fraction))
	}
	if p.Fraction > 0 && p.Fraction < 1 {
		text += fmt.Sprintf(": %.0f%% of all the work", percent)
	}
	return fmt.Sprintf(`<div class="sgks-progress" style="margin:4px 0">%s (%.0f s)`+
		`<div style="max-width:360px;height:8px;border:1px solid #888"><div style="width:%.0f%%;height:8px;background-color:#0072b2"></div></div></div>`,
		html.EscapeString(text), seconds, percent)
}

// sentence starts the text with a capital.
func sentence(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
