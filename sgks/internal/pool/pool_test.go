package pool

import (
	"errors"
	"fmt"
	"testing"
)

func TestTheFirstErrorWinsForAnyWorkers(t *testing.T) {
	for workers := range 5 {
		done := make([]bool, 100)
		err := Run(t.Context(), workers, len(done), func(_, i int) error {
			if done[i] = true; i >= 40 {
				return fmt.Errorf("job %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "job 40" || !done[0] || !done[39] || done[99] {
			t.Errorf("%d workers: %v, %v", workers, err, done)
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	want := errors.New("from a job")
	defer func() {
		if got := recover(); got != want {
			t.Errorf("recovered %v", got)
		}
	}()
	t.Error(Run(t.Context(), 3, 10, func(_, _ int) error { panic(want) }))
}
