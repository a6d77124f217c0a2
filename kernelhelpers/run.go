package kernelhelpers

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"reflect"
	"sync/atomic"
	"time"

	"example.com/sgksnb/sgks"
)

// patience is how long a job gets to notice an interrupt.
const patience = 700 * time.Millisecond

// job is long work that stops with its context and reports how far it has come.
type job[T any] func(ctx context.Context, report func(sgks.Progress)) (T, error)

// jobs counts those that are under way.
var jobs atomic.Int32

// run does a job under a progress bar, until it ends or the user interrupts it, and treats its error as [Must] does.
// It also shows the result's own Warning.
func run[T any](stage string, work job[T]) T {
	ctx, stop := signal.NotifyContext(cmp.Or(scoped(), context.Background()), os.Interrupt)
	var (
		latest  atomic.Pointer[sgks.Progress]
		result  T
		warning error // of a result that came without one
		done    = make(chan error, 1)
	)
	latest.Store(&sgks.Progress{Stage: stage})
	jobs.Add(1)
	go func() {
		var err error
		defer func() {
			jobs.Add(-1)
			if r := recover(); r != nil {
				err = panicError(r)
			}
			done <- err
		}()
		result, err = work(ctx, func(p sgks.Progress) { latest.Store(&p) })
		if err == nil {
			latest.Store(&sgks.Progress{Stage: checkStage, Fraction: latest.Load().Fraction})
			warning = warningOf(result)
		}
	}()
	err := await(ctx, &latest, done)
	stop()
	if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
		fail(err) // without touching result, which an abandoned job may still write
	}
	enter(result, true, err)
	showWarnings(err, warning)
	return result
}

// await keeps the bar up to date until the job is done. It abandons one that ignores an interrupt.
func await(ctx context.Context, latest *atomic.Pointer[sgks.Progress], done <-chan error) error {
	own := meter.open()
	defer meter.close(own)
	for {
		select {
		case err := <-done:
			return cmp.Or(ctx.Err(), err)
		case <-ctx.Done():
			select {
			case <-done:
			case <-time.After(patience):
			}
			return ctx.Err()
		case <-time.After(meter.due()):
			meter.draw(own, *latest.Load())
		}
	}
}

// runEach applies a slow function to each of the values, as one job. It returns the results by value.
func runEach[T any](stage string, values []float64, f func(float64) (T, error)) map[float64]T {
	return run(stage, func(ctx context.Context, report func(sgks.Progress)) (map[float64]T, error) {
		results := map[float64]T{}
		for i, v := range values {
			result, err := f(v)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			results[v] = result
			report(sgks.Progress{Stage: stage, Fraction: float64(i+1) / float64(len(values))})
		}
		return results, nil
	})
}

// runCall makes one call that may solve paths, or fit terms to them, as a job. It returns the call's error untreated.
func runCall[T any](stage string, call func() (T, error)) (T, error) {
	type answer struct {
		value T
		err   error
	}
	a := run(stage, func(_ context.Context, _ func(sgks.Progress)) (answer, error) {
		value, err := call()
		return answer{value, err}, nil
	})
	return a.value, a.err
}

// reporting returns the settings with a Progress that tells both report and the user's own callback.
func reporting(s sgks.Settings, report func(sgks.Progress)) sgks.Settings {
	own := s.Progress
	s.Progress = func(p sgks.Progress) {
		report(p)
		if own != nil {
			own(p)
		}
	}
	return s
}

// Must returns the value of a call that succeeded. An error that wraps [sgks.ErrAccuracy] becomes a visible warning,
// and any other fails the cell with its message. Without an error, it shows the value's own Warning, if it has one.
// But it does not solve a single path again to check a resolution set by hand: it says that the check is missing, until a figure makes it.
func Must[T any](value T, err error) T {
	if !errors.Is(err, sgks.ErrAccuracy) {
		check(err)
	}
	own := err
	if err == nil {
		own = quickWarning(value)
	}
	enter(value, false, err)
	showWarnings(own)
	return value
}

// warningOf returns the Warning of a value that has one, or nil.
func warningOf[T any](value T) error {
	if result, ok := any(value).(interface{ Warning() error }); ok && !reflect.ValueOf(result).IsZero() {
		return result.Warning()
	}
	return nil
}

// showWarnings shows the warnings that are not nil, of results that reach the cell without a figure or a table to carry them.
func showWarnings(warnings ...error) {
	for _, w := range warnings {
		if w != nil {
			status.warn(w)
		}
	}
}
