package kernelhelpers

import (
	"cmp"
	"context"
	"html"
	"os"
	"os/signal"
	"sync/atomic"

	"example.com/sgksnb/sgks"
)

// subscribeFunc has the page's messages to an address delivered to a function.
type subscribeFunc func(address string, deliver func(message string))

var subscriber atomic.Pointer[subscribeFunc]

// ConnectSliders lets [Sliders] hear from the page. With GoNB, the argument is comms.Subscribe[string].
func ConnectSliders[ID ~int](subscribe func(address string, callback func(address, value string)) ID) {
	if subscribe == nil {
		subscriber.Store(nil)
		return
	}
	subscriber.Store(new(subscribeFunc(func(address string, deliver func(string)) {
		subscribe(address, func(_, value string) { deliver(value) })
	})))
}

// Sliders shows the figure that draw returns for the problem and the seed.
//
// If live is true and the cell runs in JupyterLab, it adds sliders for κ, η, ν, σ, T and the seed, and draws again
// after each move. It then returns when the reader presses Stop, interrupts, runs another cell or leaves the page.
// Anywhere else, and when other cells are waiting to run, it returns after the first figure.
//
// The sliders of κ, ν, σ and T go up to 3 times the problem's value, in steps of 5% of it. If κ, ν or σ is 0, then 0.1, 0.02 or 1
// stands in. That of η goes from −3 to 3 times, or over ±0.15 if it is 0. That of σ scales the whole forcing, as [Sweep] does.
// It cannot move for profiles or Fourier noise that are 0.
func Sliders(live bool, p sgks.Problem, seed uint64, draw func(p sgks.Problem, seed uint64) *Figure) {
	if draw == nil {
		failf("Sliders: the function that draws is nil")
	}
	ctx := cmp.Or(scoped(), context.Background())
	first, err := redraw(ctx, func() *Figure { return draw(p, seed) })
	check(err)
	front, subscribe := connected(), subscriber.Load()
	switch {
	case !live || front.display == nil || front.update == nil || !hasReader():
		Show(first)
	case subscribe == nil:
		failf("Sliders: the setup cell must call kh.ConnectSliders(comms.Subscribe[string])")
	default:
		b := board{front: front, knobs: newKnobs(p, seed), draw: draw, controls: newID(), activity: newID(), picture: newID()}
		b.run(ctx, first, *subscribe)
	}
}

// hasReader reports whether a page can reach the kernel. A Jupyter server gives it the id for that, and nbconvert does not.
func hasReader() bool {
	return os.Getenv("GONB_JUPYTER_KERNEL_ID") != "" && os.Getenv("SGKSNB_REPORT") != "1"
}

// board is the output of a cell with live sliders.
type board struct {
	front                       frontEnd
	knobs                       knobs
	draw                        func(sgks.Problem, uint64) *Figure
	controls, activity, picture string // display ids
}

func (b board) run(ctx context.Context, first *Figure, subscribe subscribeFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()

	b.front.update(b.controls, "")
	b.front.update(b.activity, "")
	b.front.update(b.picture, b.valuesHTML(b.knobs.start())+first.HTML())
	page := newRemote(ctx, b.knobs)
	defer func() {
		page.end(nil)
		b.front.update(b.controls, note(page.farewell()).HTML())
		b.front.sync()
	}()
	page.call(func(address string) {
		subscribe(address, func(message string) { page.receive(address, message) })
		b.front.update(b.controls, b.knobs.html(address))
		b.front.sync()
	})
	for m, ok := page.next(); ok; m, ok = page.next() {
		announced(b.activity, "Redrawing for "+b.knobs.describe(m.at), func() { b.follow(m) })
	}
}

// follow replaces the figure together with the line of its values, so that the two always agree.
func (b board) follow(m move) {
	var picture string
	switch figure, err := redraw(m.ctx, func() *Figure { return b.draw(b.knobs.apply(m.at)) }); {
	case err == nil:
		picture = figure.HTML()
	case m.ctx.Err() != nil:
		return
	default:
		picture = `<div role="alert" style="background-color:#fdd;color:#600;padding:8px 12px;margin:8px 0">` +
			html.EscapeString(message(err)) + "</div>"
	}
	b.front.update(b.picture, b.valuesHTML(m.at)+picture)
	b.front.sync()
}

func (b board) valuesHTML(at position) string {
	return note("For " + b.knobs.describe(at) + ":").HTML()
}
