package sgks

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"example.com/sgksnb/sgks/internal/fd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolve"
	"example.com/sgksnb/sgks/internal/spectral"
)

// pace is the arithmetic that a second of TimeLimit buys, in the unit of spectral.Cost.
// A core with vector kernels does about twice as much.
const pace = 15e9

// task is a checked problem with checked settings.
type task struct {
	problem  Problem
	eq       *pde.Equation
	settings Settings
	progress *reporter
}

func newTask(ctx context.Context, p Problem, s Settings) (*task, error) {
	eq, err := p.equation()
	if err := cmp.Or(err, s.check(), ctx.Err()); err != nil {
		return nil, err
	}
	return &task{p, eq, s.clone(), &reporter{report: s.Progress}}, nil
}

func (t *task) timeLimit() time.Duration { return cmp.Or(t.settings.TimeLimit, 50*time.Second) }

// budget returns the work that the time limit buys.
func (t *task) budget() float64 { return pace * t.timeLimit().Seconds() }

// afford refuses work that was set by hand and would take far longer than the time limit.
func (t *task) afford(work float64) error {
	if work <= 100*t.budget() {
		return nil
	}
	return fmt.Errorf("%w: the solve would take about %.2g hours: use fewer Points or terms, or a longer TimeStep, or raise Settings.TimeLimit to a hundredth of that",
		ErrTooLarge, work/pace/3600)
}

// frames returns the number of intervals between saved times that the user asked for, or else usual.
func (t *task) frames(usual int) int {
	return (min(cmp.Or(t.settings.Frames, usual), 1<<40) + 5) / 6 * 6
}

// fixed returns the resolution of a spectral solve as far as the user has set it.
func (t *task) fixed() (resolve.Level, error) {
	l := resolve.Level{Points: t.settings.points(t.eq.Length())}
	if l.Points > 0 {
		if err := spectral.Afford(t.eq, l.Points, t.settings.memory()); err != nil {
			return l, err
		}
	}
	if err := pde.Afford(float64(t.frames(0))*float64(max(l.Points, 32))*4, t.settings.memory(), fmt.Sprintf("%d frames", t.frames(0)), "use fewer Frames"); err != nil {
		return l, err
	}
	if t.settings.TimeStep == 0 {
		return l, nil
	}
	steps := 6 * math.Ceil(t.eq.T/6/t.settings.TimeStep*(1-1e-12))
	if steps > 1e9 {
		return l, fmt.Errorf("%w: a TimeStep of %g makes %.3g steps: use a longer one, or leave it 0", ErrTooLarge, t.settings.TimeStep, steps)
	}
	l.Steps = max(6, int(steps))
	return l, t.afford(steps * spectral.Cost(t.eq, max(l.Points, 32)))
}

// newBench returns a bench for trial runs, with its share of the budget.
func (t *task) newBench(paths bool, share float64) *resolve.Bench {
	b := resolve.NewBench(t.eq, paths, max(share*t.budget(), 2e9), t.settings.memory())
	b.Stage, b.Deadline = t.progress.tell, time.Now().Add(time.Duration(max(share, 0.25)*float64(t.timeLimit())))
	return b
}

// differences returns the options of the paper's scheme.
func (t *task) differences(stage string) fd.Options {
	s := t.settings
	if s.Points == 0 && s.Spacing == 0 {
		s.Spacing = PaperSettings().Spacing
	}
	return fd.Options{Points: s.points(t.eq.Length()), Step: s.TimeStep, Frames: t.frames(0), Workers: s.Workers,
		Memory: s.memory(), Progress: t.progress.stage(stage)}
}

// chosen returns the settings with the resolution filled in.
func (t *task) chosen(points int, step float64, times []float64) Settings {
	s := t.settings
	s.Points, s.Spacing, s.TimeStep, s.Frames, s.Progress = points, t.eq.Length()/float64(points), step, len(times)-1, nil
	return s
}

// horizon returns the last time up to which all errors are within the tolerance.
func horizon(times, errors []float64, tolerance float64) float64 {
	for k := 1; k < len(times); k++ {
		if !(errors[k] <= tolerance) {
			return times[k-1]
		}
	}
	return times[len(times)-1]
}
