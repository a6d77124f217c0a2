// Package resolve chooses the number of modes, steps and frames that a tolerance needs,
// by comparing trial runs on a few paths.
package resolve

import (
	"context"
	"fmt"
	"math"
	"time"

	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
)

// Level is a resolution.
type Level struct{ Points, Steps int }

// Bench makes the runs of one equation, and keeps account of their work. It is for one goroutine.
type Bench struct {
	// Work is what may still be spent, in the unit of spectral.Cost.
	Work   float64
	Memory int64
	// Deadline, if not zero, ends a search that has a result, on a machine too slow for the Work.
	Deadline time.Time
	// Stage is told of each trial run.
	Stage func(name string, fraction float64)

	full, stepped *pde.Equation
	carry         []float64
	lean          bool
	systems       map[int]*spectral.System
}

// NewBench returns a bench for the equation. If it is for paths alone, its systems are lean, and
// noise that only moves a periodic solution is left out of the runs and put back exactly. The far
// nodes of an expansion are barely resolved, and need products that do not alias.
func NewBench(eq *pde.Equation, paths bool, work float64, memory int64) *Bench {
	b := &Bench{Work: work, Memory: memory, Stage: func(string, float64) {}, lean: paths, full: eq, stepped: eq, systems: map[int]*spectral.System{}}
	if paths && !eq.Linear && eq.Noises() > 0 {
		if sigma, ok := spectral.Uniform(eq); ok {
			quiet := *eq
			quiet.Sigma = nil
			b.stepped, b.carry = &quiet, sigma
		}
	}
	return b
}

// Shifting returns a bench like b that uses the shift where it can.
func (b *Bench) Shifting() *Bench {
	if other := NewBench(b.full, true, b.Work, b.Memory); other.carry != nil {
		return other
	}
	return b
}

// System returns the system with so many modes.
func (b *Bench) System(ctx context.Context, points int) (*spectral.System, error) {
	if s := b.systems[points]; s != nil {
		return s, nil
	}
	s, err := spectral.New(ctx, b.stepped, points, b.lean, b.Memory)
	if err != nil {
		return nil, err
	}
	for other := range b.systems {
		if other < points/2 {
			delete(b.systems, other)
		}
	}
	b.Work -= b.setup(points)
	b.systems[points] = s
	return s, nil
}

// Solver returns the path solver with so many modes on the schedule, for a result good to the tolerance.
func (b *Bench) Solver(ctx context.Context, points int, schedule march.Schedule, tolerance float64) (*march.Paths, error) {
	system, err := b.System(ctx, points)
	if err != nil {
		return nil, err
	}
	clock, err := march.NewClock(ctx, system, schedule)
	if err != nil {
		return nil, err
	}
	return march.NewPaths(ctx, clock, b.carry, tolerance/20)
}

// setup returns the work of preparing a run.
func (b *Bench) setup(points int) float64 {
	if b.full.Ends == pde.Periodic {
		return 0
	}
	return 500 * math.Pow(float64(points), 3)
}

// Cost returns the work of a run of so many rows.
func (b *Bench) Cost(l Level, rows int) float64 {
	return b.setup(l.Points) + float64(l.Steps)*(float64(rows)+1)*spectral.Cost(b.full, l.Points)
}

// affords reports whether there is work and memory for a trial run.
func (b *Bench) affords(l Level, rows int, fraction float64) bool {
	return fraction*b.Cost(l, rows) <= b.Work && l.Steps < 1<<30 && spectral.Afford(b.full, l.Points, b.Memory) == nil
}

// tooLong returns the error of a run that cannot be afforded.
func tooLong(l Level) error {
	return fmt.Errorf("%w: the problem needs at least %d modes in x and %d time steps, which is too much for the time and memory allowed: "+
		"shorten T or the interval, raise Nu, or raise Settings.TimeLimit and Settings.MemoryLimit", pde.ErrTooLarge, l.Points, l.Steps)
}

// MorePoints returns the next number of modes to try, which is a fifth to a half more.
func MorePoints(points int) int {
	for _, n := range []int{16, 24, 32, 40, 48, 64, 80} {
		if 6*points <= 5*n {
			return n
		}
	}
	for n := 32; ; n *= 2 {
		for _, next := range []int{3 * n, 4 * n} {
			if 6*points <= 5*next {
				return next
			}
		}
	}
}

// MoreSteps returns the next number of steps to try, which is at least twice as many.
// It makes for the divisors and multiples of 600, where a sampled path is quickest.
func MoreSteps(steps, frames int) int {
	if steps == 120 && 300%frames == 0 {
		return 300
	}
	return 2 * steps
}
