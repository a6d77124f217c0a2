package sgks

import (
	"cmp"
	"sync"
	"time"
)

// reporter passes progress on to the user, one call at a time and not too often. Its fraction never falls.
type reporter struct {
	report func(Progress)

	mu   sync.Mutex
	last Progress
	when time.Time
}

// tell takes "" for the last stage.
func (r *reporter) tell(stage string, fraction float64) {
	if r.report == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	stage, fraction = cmp.Or(stage, r.last.Stage, "solving"), max(fraction, r.last.Fraction)
	if stage == r.last.Stage && (fraction <= r.last.Fraction || fraction < 1 && time.Since(r.when) < 20*time.Millisecond) {
		return
	}
	r.last, r.when = Progress{stage, fraction}, time.Now()
	r.report(r.last)
}
