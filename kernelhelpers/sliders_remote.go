package kernelhelpers

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"
)

const (
	answerLimit  = 2 * time.Second  // for the page's first message
	silenceLimit = 15 * time.Second // between its later ones, which come every second
	noPageDelay  = 3 * time.Second  // how long GoNB waits if no page runs its script
	calls        = 4                // that script gives up after 0.5 s, which a busy machine can miss
)

var (
	errNoAnswer = errors.New("the page did not answer")
	errGaveWay  = errors.New("another cell is waiting")
)

// dispatch is a message from sliders.js.
type dispatch struct {
	Serial  int // messages may overtake each other
	At      position
	Stop    bool
	Waiting bool // another cell of the notebook is queued
}

// move is a position to draw. Its context ends with the next move.
type move struct {
	ctx context.Context
	at  position
}

// remote follows the sliders on the page.
type remote struct {
	ctx   context.Context // ends when the sliders do
	end   context.CancelCauseFunc
	knobs knobs
	heard chan struct{} // closed by the first message
	moves chan move     // the latest, if it is not yet taken

	mu      sync.Mutex
	address string // of the controls on the page
	last    dispatch
	abandon context.CancelFunc // of the latest move
	silence *time.Timer        // nil until the first message
}

func newRemote(ctx context.Context, ks knobs) *remote {
	r := &remote{knobs: ks, heard: make(chan struct{}), moves: make(chan move, 1), last: dispatch{At: ks.start()}, abandon: func() {}}
	r.ctx, r.end = context.WithCancelCause(ctx)
	return r
}

// call has offer put controls on the page, and ends the sliders if they never answer.
func (r *remote) call(offer func(address string)) {
	for call := range calls {
		address, answered := r.readdress()
		if answered {
			return
		}
		start := time.Now()
		offer(address)
		noPage := time.Since(start) >= noPageDelay
		select {
		case <-r.heard:
			return
		case <-r.ctx.Done():
			return
		case <-time.After(answerLimit):
		}
		if noPage && call > 0 {
			break
		}
	}
	r.end(errNoAnswer)
}

// readdress disowns the controls offered so far, unless they have answered.
func (r *remote) readdress() (address string, answered bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.silence == nil {
		r.address = newID()
	}
	return r.address, r.silence != nil
}

// receive takes a message. It ignores one that is malformed, out of range or out of date.
func (r *remote) receive(address, message string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var d dispatch
	if address != r.address || json.Unmarshal([]byte(message), &d) != nil || d.Serial <= r.last.Serial || !r.knobs.allows(d.At) {
		return
	}
	if r.silence == nil {
		r.silence = time.AfterFunc(silenceLimit, func() { r.end(nil) })
		close(r.heard)
	}
	r.silence.Reset(silenceLimit)
	switch {
	case d.Stop:
		r.end(nil)
	case d.Waiting:
		r.end(errGaveWay)
	case !slices.Equal(d.At, r.last.At):
		r.abandon()
		select {
		case <-r.moves:
		default:
		}
		m := move{at: d.At}
		m.ctx, r.abandon = context.WithCancel(r.ctx)
		r.moves <- m
	}
	r.last = d
}

// next waits for a move, or for the end of the sliders.
func (r *remote) next() (move, bool) {
	select {
	case m := <-r.moves:
		return m, r.ctx.Err() == nil
	case <-r.ctx.Done():
		return move{}, false
	}
}

// farewell is the line that takes the place of the controls.
func (r *remote) farewell() string {
	switch context.Cause(r.ctx) {
	case errGaveWay:
		return "The sliders gave way to another cell. Run this cell alone to use them."
	case errNoAnswer:
		return "The sliders could not reach the page. To use them, run this cell alone in JupyterLab, and keep it in view."
	}
	return "The sliders have stopped. Run this cell again to use them."
}
