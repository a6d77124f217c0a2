package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"time"

	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/vec"
)

// race is one of our jobs beside a function of the NumPy baseline.
type race struct {
	job, ours, function, theirs string
}

var races = []race{
	{"paper", "`Solve` with `PaperSettings`", "paper_scheme", "the same scheme"},
	{"solve", "default `Solve`, with its error estimate", "chaos_moments", "chaos of 64 nodes × 25 terms, with no estimate"},
	{"ensemble", "`Ensemble`: 4,096 paths, 48 modes, 150 steps", "sobol_moments", "Sobol paths of the same sizes"},
}

func (b *bench) targets() *table {
	t := newTable("Beside NumPy", "Work", "Measured", "Beside", "Measured", "Ratio")
	baselines := [][]string{{"NumPy"}}
	if b.module != "" {
		baselines = append(baselines, []string{filepath.Base(b.module), "--module", b.module})
	}
	theirs := make([]map[string]float64, len(baselines))
	for i, baseline := range baselines {
		theirs[i] = map[string]float64{}
		// Threads can slow small products down, so NumPy gets the better of all cores and one.
		for _, threads := range [][]string{nil, {"OPENBLAS_NUM_THREADS=1"}} {
			all, err := b.peer(threads, "numpy_baseline.py", baseline[1:]...)
			if !t.ok(baseline[0], err) {
				break
			}
			for _, r := range all {
				theirs[i][r.Case] = min(r.Seconds, cmp.Or(theirs[i][r.Case], r.Seconds))
			}
		}
	}
	var memory float64
	for _, race := range races {
		ours, ok := b.job(t, race.job)
		for i := 0; ok && i < len(baselines); i++ {
			t.compare(race.ours, ours.Seconds, baselines[i][0]+": "+race.theirs, theirs[i][race.function])
		}
		if race.job == "solve" {
			memory = ours.Memory
		}
	}
	for _, pair := range [][2]string{{"solve", "default `Solve`"}, {"ensemble", "that `Ensemble`"}} {
		if runtime.GOMAXPROCS(0) < 2 {
			t.ok(pair[0]+" on two workers", errors.New("there is only one core"))
			continue
		}
		one, okOne := b.job(t, pair[0]+"-1")
		if two, ok := b.job(t, pair[0]+"-2"); ok && okOne {
			t.compare(pair[1]+" on two workers", two.Seconds, "one worker", one.Seconds)
		}
	}
	rate, peak := kernelRate(), vec.Peak()
	t.add(fmt.Sprintf("the dense kernel, %d × %d by %[2]d × %d", hotRows, hotDepth, hotColumns), digits(rate)+" GFLOP/s",
		"one core's FMA peak", digits(peak)+" GFLOP/s", digits(100*rate/peak)+"%")
	if memory > 0 {
		t.add("peak memory of a process that runs the default `Solve`", megabytes(memory), "", "", "")
	}
	return t
}

// compare adds a row of two times, of which theirs is zero if it is missing.
func (t *table) compare(work string, ours float64, beside string, theirs float64) {
	t.add(work, duration(ours), beside, duration(theirs), digits(theirs/ours))
}

// The shape of the product that takes a batch of paths from modes to nodes, at 48 modes.
const hotRows, hotDepth, hotColumns = timestep.Block, 48, 56

// kernelRate returns the GFLOP/s of that product, as the best of short runs, like the peak.
func kernelRate() (best float64) {
	numbers := make([]float64, hotRows*hotDepth+hotDepth*hotColumns)
	for i := range numbers {
		numbers[i] = rand.Float64()
	}
	a, b, c := numbers, numbers[hotRows*hotDepth:], make([]float64, hotRows*hotColumns)
	const calls = 100
	for range 200 {
		start := time.Now()
		for range calls {
			vec.Mul(hotRows, hotColumns, hotDepth, a, hotDepth, b, hotColumns, c, hotColumns)
		}
		best = max(best, 2*hotRows*hotDepth*hotColumns*calls/float64(max(1, time.Since(start).Nanoseconds())))
	}
	return best
}
