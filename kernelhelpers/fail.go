package kernelhelpers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
)

// scope is what the innermost call of try has set.
var scope struct {
	sync.Mutex
	ctx context.Context // nil outside try
}

// failure carries an error from fail to try.
type failure struct{ error }

// fail is the one way in which a helper gives up. It does not return.
func fail(err error) {
	if scoped() != nil {
		panic(failure{err})
	}
	if front := connected(); front.sync != nil {
		front.sync()
	}
	fmt.Fprintln(os.Stderr, message(err))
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
	return "Error: " + err.Error()
}

func scoped() context.Context {
	scope.Lock()
	defer scope.Unlock()
	return scope.ctx
}

// Try runs f. If a helper in it fails, f stops there and Try returns the error, in place of ending the program.
// Call Try, and the helpers within it, from one goroutine at a time.
func Try(f func()) error {
	ctx := scoped()
	if ctx == nil {
		ctx = context.Background()
	}
	return try(ctx, f)
}

// try is Try with a context that stops the solves in f.
func try(ctx context.Context, f func()) (err error) {
	scope.Lock()
	outer := scope.ctx
	scope.ctx = ctx
	scope.Unlock()
	defer func() {
		scope.Lock()
		scope.ctx = outer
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
