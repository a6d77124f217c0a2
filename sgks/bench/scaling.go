package main

import (
	"fmt"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// growth is a job that is measured at one size and at ten times that.
type growth struct {
	name, title, unit string
	size              int
	needs             string // the growth in time that the method calls for
	work              func(size int) work
}

func (g growth) job(size int) string { return fmt.Sprintf("%s-%s-%d", g.name, g.unit, size) }

var growths = []growth{
	{"periodic", "`SolvePath`, periodic", "points", 1024, "13 (N log N)", func(n int) work {
		return solvePath(periodicProblem(), sgks.Settings{Points: n, TimeStep: 0.005, Frames: 6})
	}},
	{"path", "`SolvePath`, pinned", "steps", 3000, "10", func(n int) work {
		return solvePath(sgks.TestProblem(4), sgks.Settings{Points: 48, TimeStep: 3 / float64(n), Frames: 60})
	}},
	{"chaos", "`Solve`, 70 terms", "steps", 300, "10", func(n int) work {
		return solve(sgks.TestProblem(4), sgks.Settings{Points: 48, TimeStep: 3 / float64(n), Frames: 60, Truncation: chaos.TotalOrder(4, 4)})
	}},
	{"chaos", "`Solve`, first order", "terms", 100, "10", func(n int) work {
		return solve(sgks.TestProblem(4), sgks.Settings{Points: 48, TimeStep: 0.005, Frames: 60, Truncation: chaos.TotalOrder(n-1, 1)})
	}},
	{"paper", "`Solve`, the paper's scheme", "terms", 41, "10", func(n int) work {
		s := sgks.PaperSettings()
		s.Truncation = chaos.TotalOrder(n-1, 1)
		return solve(sgks.TestProblem(4), s)
	}},
	{"ensemble", "`Ensemble`", "paths", 512, "10", func(n int) work { return ensemble(sgks.TestProblem(4), 0, n) }},
}

func (b *bench) scaling() *table {
	t := newTable("Ten times the size", "Work", "Size", "Time", "Growth", "The method needs", "Peak memory")
	for _, g := range growths {
		small, okSmall := b.job(t, g.job(g.size))
		if large, ok := b.job(t, g.job(10*g.size)); ok && okSmall {
			t.add(g.title, fmt.Sprintf("%d → %d %s", g.size, 10*g.size, g.unit), duration(small.Seconds)+" → "+duration(large.Seconds),
				digits(large.Seconds/small.Seconds), g.needs, megabytes(small.Memory)+" → "+megabytes(large.Memory))
		}
	}
	return t
}
