package sgks

import (
	"errors"

	"example.com/sgksnb/sgks/internal/pde"
)

// The kinds of failure, for errors.Is. Each message names the cause and the cure.
var (
	// ErrInvalid reports a problem, settings or paths that cannot be used.
	ErrInvalid = pde.ErrInvalid
	// ErrUnstable reports a time step past the stability limit, or a run that blew up.
	ErrUnstable = pde.ErrUnstable
	// ErrTooLarge reports a solve that would pass Settings.MemoryLimit, or take far longer than any TimeLimit allows.
	ErrTooLarge = pde.ErrTooLarge
	// ErrAccuracy comes together with the best result reached, when that misses the tolerance.
	ErrAccuracy = pde.ErrAccuracy
)

// refusal, when deferred, turns a panic that wraps ErrInvalid into the error. A function of the problem has no
// other way to refuse an argument, as a measured curve does beyond its data.
func refusal(err *error) {
	if r := recover(); r != nil {
		cause, ok := r.(error)
		if !ok || !errors.Is(cause, ErrInvalid) {
			panic(r)
		}
		*err = cause
	}
}
