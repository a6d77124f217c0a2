package resolution

import (
	"cmp"
	"fmt"
	"time"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
)

// Pace is the work that a second of the time limit buys, in the unit of spectral.Cost.
// A core with vector kernels does that, or up to twice as much.
const Pace = 15e9

const (
	usualTimeLimit = 50 * time.Second
	// leastWait is the time before which the clock stops no search. A short limit is kept by its work alone,
	// so that a moment's load on the machine changes no resolution.
	leastWait = 30 * time.Second
	// overrun is the factor by which work that the user has set by hand may exceed the budget.
	overrun = 100
	// mostSteps bounds the steps of a run, so that they can be counted and doubled in 32 bits.
	mostSteps = 1e9
)

// Options is what the user has asked of a solve. A zero leaves the choice to the method.
type Options struct {
	Tolerance float64
	Points    int
	Step      float64 // the longest
	Frames    int
	Workers   int
	Memory    int64 // in bytes; never 0
	TimeLimit time.Duration
	// Least is the level at which a study starts at the earliest. With no Steps that is half those of its survey.
	Least Level
	// Statistics is set if the tolerance also binds the error of sampling.
	Statistics bool
	// Progress is told by any goroutine what is being done, and the fraction done of all that the options are for. It is never nil.
	Progress func(stage string, fraction float64)
	Clock    *Clock
}

// Duration returns the time limit.
func (o Options) Duration() time.Duration { return cmp.Or(o.TimeLimit, usualTimeLimit) }

// Deadline returns the time at which a machine that is too slow has used a share of the limit.
func (o Options) Deadline(share float64) time.Time {
	return time.Now().Add(max(leastWait, time.Duration(share*float64(o.Duration()))))
}

// Budget returns the work that the time limit buys.
func (o Options) Budget() float64 { return Pace * o.Duration().Seconds() }

// Part returns the options of the work that takes the progress from one fraction to another.
func (o Options) Part(from, to float64) Options {
	whole := o.Progress
	o.Progress = func(stage string, fraction float64) { whole(stage, from+(to-from)*fraction) }
	return o
}

// Silent returns the options without their progress.
func (o Options) Silent() Options {
	o.Progress = func(string, float64) {}
	return o
}

// Stage returns the function that reports the fractions of one stage.
func (o Options) Stage(name string) func(fraction float64) {
	return func(fraction float64) { o.Progress(name, fraction) }
}

// FramesOr returns the number of intervals between saved times that the user asked for, or else usual,
// rounded up to a multiple of 6.
func (o Options) FramesOr(usual int) int {
	return (min(cmp.Or(o.Frames, usual), 1<<40) + 5) / 6 * 6
}

// CheckWork refuses work that was set by hand and would take far longer than the time limit.
func (o Options) CheckWork(work float64) error {
	if work <= overrun*o.Budget() {
		return nil
	}
	return fmt.Errorf("%w: the solve would take about %.2g hours: use fewer Points or terms, or a longer TimeStep, or raise Settings.TimeLimit to a hundredth of that",
		pde.ErrTooLarge, work/Pace/3600)
}

// fixed returns the level as far as the user has set it.
func (o Options) fixed(eq *pde.Equation) (Level, error) {
	l := Level{Points: o.Points}
	if l.Points > 0 {
		if err := spectral.CheckMemory(eq, l.Points, o.Memory); err != nil {
			return l, err
		}
	}
	if err := checkFrames(o.FramesOr(0), max(l.Points, fewestPoints), o.Memory); err != nil || o.Step == 0 {
		return l, err
	}
	steps := pde.Steps(eq.T, o.Step)
	if steps > mostSteps {
		return l, fmt.Errorf("%w: a TimeStep of %g makes %.3g steps: use a longer one, or leave it 0", pde.ErrTooLarge, o.Step, steps)
	}
	l.Steps = int(steps)
	return l, o.CheckWork(steps * spectral.Cost(eq, max(l.Points, fewestPoints)))
}

// checkFrames returns ErrTooLarge unless there is memory for so many frames of a size, in each of
// the trial runs that a search holds at once.
func checkFrames(frames, size int, memory int64) error {
	return pde.CheckMemory(heldTrials*float64(frames)*float64(size), memory, fmt.Sprintf("%d frames", frames), "use fewer Frames")
}
