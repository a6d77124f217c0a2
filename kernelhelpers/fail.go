package kernelhelpers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"

	"example.com/sgksnb/kernelhelpers/internal/traceback"
)

// A panic in a cell, as from Field.At outside the domain, reads like the failure of a helper.
func init() { traceback.Install() }

// scope is what the innermost call of try has set.
var scope struct {
	sync.Mutex
	frame
}

// frame is the setting in which helpers run. The zero value is outside try.
type frame struct {
	ctx      context.Context // stops the solves
	warnings *remarks        // if not nil, it collects the warnings of solves, in place of the notice
}

// failure carries an error from fail to try.
type failure struct{ error }

// fail is the one way in which a helper gives up. It does not return.
func fail(err error) {
	if current().ctx != nil {
		panic(failure{err})
	}
	if front := connected(); front.sync != nil {
		status.removeBar(front)
		front.sync()
	}
	fmt.Fprintln(os.Stderr, message(err))
	if errors.Is(err, context.Canceled) && hasReader() {
		fmt.Fprintln(os.Stderr, "Any cells that are queued still run. To drop them, restart the kernel.")
	}
	if os.Getenv("SGKSNB_REPORT") == "1" {
		printCallers()
	}
	os.Exit(1)
}

// printCallers lets the report command name the line of the cell that failed.
func printCallers() {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); strings.HasPrefix(frame.Function, "main.") {
			fmt.Fprintf(os.Stderr, "at %s:%d\n", frame.File, frame.Line)
		}
	}
}

func failf(format string, args ...any) { fail(fmt.Errorf(format, args...)) }

// message is what the user reads about err.
func message(err error) string {
	if errors.Is(err, context.Canceled) {
		return "Interrupted."
	}
	return "Error: " + bare{err}.Error()
}

// bare is an error without the name of the package before its message.
type bare struct{ error }

func (b bare) Error() string { return strings.TrimPrefix(b.error.Error(), "sgks: ") }
func (b bare) Unwrap() error { return b.error }

func current() frame {
	scope.Lock()
	defer scope.Unlock()
	return scope.frame
}

// Try runs f. If a helper in it fails, f stops there and Try returns the error, in place of ending the program.
// Call Try, and the helpers within it, from one goroutine at a time.
func Try(f func()) error {
	return try(cmp.Or(scoped(), context.Background()), f)
}

// try is Try with a context that stops the solves in f.
func try(ctx context.Context, f func()) error { return within(frame{ctx, current().warnings}, f) }

// scoped returns the context of the innermost try, or nil.
func scoped() context.Context { return current().ctx }

// redraw makes a figure that replaces an earlier one. Its solves stop with ctx,
// and their warnings end up on the figure and nowhere else.
func redraw(ctx context.Context, draw func() *Figure) (figure *Figure, err error) {
	var solves remarks
	err = within(frame{ctx, &solves}, func() {
		defer explain()
		figure = draw()
		figure.panels()
		figure.inherit(solves)
	})
	return figure, err
}

func within(inner frame, f func()) (err error) {
	scope.Lock()
	outer := scope.frame
	scope.frame = inner
	scope.Unlock()
	defer func() {
		scope.Lock()
		scope.frame = outer
		scope.Unlock()
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.error
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// check fails on an error.
func check(err error) {
	if err != nil {
		fail(err)
	}
}

// explain, deferred, turns a panic into a failure. It belongs where a helper calls the user's functions,
// or passes the user's arguments to one that panics on bad ones.
func explain() {
	if r := recover(); r != nil {
		fail(panicError(r))
	}
}

func panicError(r any) error {
	switch r := r.(type) {
	case failure:
		return r.error
	case runtime.Error:
	case error:
		return r
	}
	return fmt.Errorf("a function panicked: %v: check the functions that you passed, such as Initial and σ(x)", r)
}
