// Package pool spreads independent jobs over goroutines, with errors and sums that do not depend on their
// number. That is why it is not errgroup, which returns whichever error comes first in time.
package pool

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// oversubscription is the number of goroutines for each core past which more only cost memory.
const oversubscription = 4

// Count returns the number of goroutines for a Workers setting. Zero, or far more than there are
// cores, means all cores.
func Count(workers int) int {
	if cores := runtime.GOMAXPROCS(0); workers <= 0 || workers > oversubscription*cores {
		return cores
	}
	return workers
}

// Run calls job(worker, i) for each i < n, on at most Count(workers) goroutines numbered from 0.
// Jobs start in order, and none starts after one has failed. So the error returned, that of the
// lowest i, does not depend on the number of workers. A panic in a job reaches the caller.
func Run(ctx context.Context, workers, n int, job func(worker, i int) error) error {
	var (
		next    atomic.Int64
		stop    atomic.Bool
		mu      sync.Mutex
		failed  = n
		first   error
		rethrow func()
		group   sync.WaitGroup
	)
	work := func(worker int) {
		defer func() {
			if r := recover(); r != nil {
				stop.Store(true)
				mu.Lock()
				defer mu.Unlock()
				rethrow = func() { panic(r) }
			}
		}()
		for !stop.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = job(worker, i)
			}
			if err != nil {
				stop.Store(true)
				mu.Lock()
				if i < failed {
					failed, first = i, err
				}
				mu.Unlock()
			}
		}
	}
	for worker := 1; worker < min(Count(workers), n); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if rethrow != nil {
		rethrow()
	}
	return first
}

// Ordered is Run for jobs whose results add up in lanes: job i belongs to lane i mod lanes. A job returns
// the function, or nil, that hands in its result. Its worker calls that once the earlier jobs of the
// lane have handed in, so that sums have the same bits for any number of workers.
func Ordered(ctx context.Context, workers, n, lanes int, job func(worker, i int) (handIn func(), err error)) error {
	turn, handed := sync.NewCond(new(sync.Mutex)), make([]int, lanes)
	// Later jobs wait for earlier ones, so none that Run has taken up may be skipped.
	return Run(context.WithoutCancel(ctx), workers, n, func(worker, i int) (err error) {
		var handIn func()
		defer func() {
			turn.L.Lock()
			for handed[i%lanes] < i/lanes {
				turn.Wait()
			}
			turn.L.Unlock()
			if handIn != nil && err == nil {
				handIn()
			}
			turn.L.Lock()
			defer turn.L.Unlock()
			handed[i%lanes]++
			turn.Broadcast()
		}()
		if err = ctx.Err(); err == nil {
			handIn, err = job(worker, i)
		}
		return err
	})
}
