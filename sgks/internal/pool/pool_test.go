package pool

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"
	"time"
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

func TestOrderedHandsInEachLaneInOrder(t *testing.T) {
	const jobs, lanes = 90, 3
	for workers := 1; workers <= 4; workers++ {
		var got, want [lanes][]int
		err := Ordered(t.Context(), workers, jobs, lanes, func(_, i int) (func(), error) {
			time.Sleep(time.Duration(i*7%5) * 100 * time.Microsecond) // so that jobs overtake each other
			if i%10 == 0 {
				return nil, nil
			}
			return func() { got[i%lanes] = append(got[i%lanes], i) }, nil
		})
		for i := range jobs {
			if i%10 != 0 {
				want[i%lanes] = append(want[i%lanes], i)
			}
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%d workers: %v, %v", workers, got, err)
		}
	}
}

func TestOrderedEndsAfterAnErrorOrACancellation(t *testing.T) {
	failure := errors.New("from a job")
	for _, want := range []error{failure, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		err := Ordered(ctx, 3, 100, 1, func(_, i int) (func(), error) {
			if i == 20 && want == failure {
				return func() { t.Error("a job that failed handed in") }, failure
			} else if i == 20 {
				cancel()
			}
			return nil, nil
		})
		if cancel(); err != want {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
