package resolution

import (
	"sync/atomic"
	"time"
)

// Clock notes whether a deadline has cut a solve short, so that its result depends on the machine's load.
// A nil one notes nothing. It is safe for concurrent use.
type Clock struct{ cut atomic.Bool }

// Past reports whether the deadline has passed. The caller must then stop.
func (c *Clock) Past(deadline time.Time) bool {
	past := time.Now().After(deadline)
	if past && c != nil {
		c.cut.Store(true)
	}
	return past
}

// Cut reports whether any deadline was found to be Past.
func (c *Clock) Cut() bool { return c != nil && c.cut.Load() }
