package pde

import (
	"sync"
	"time"
)

// patience is how long a goroutine waits for the lock without sleeping. To wake it would take longer than that,
// and a turn at the lock is often a tenth as long.
const patience = 100 * time.Microsecond

// Lock is held while a function of the user's runs.
type Lock struct{ sync.Mutex }

// Lock waits for its turn.
func (l *Lock) Lock() {
	if l.TryLock() {
		return
	}
	for start := time.Now(); time.Since(start) < patience; {
		if l.TryLock() {
			return
		}
	}
	l.Mutex.Lock()
}
