package main

import (
	"fmt"
	"slices"

	"example.com/sgksnb/sgks"
)

// boundedGrowths go from dense kernels to banded ones, and on from there.
var boundedGrowths = []growth{
	boundedGrowth("pinned", sgks.Pinned(), 96, 600),
	boundedGrowth("Robin", sgks.Robin(hinged, clamped), 96, 600),
	boundedGrowth("pinned", sgks.Pinned(), 96, 3000),
	boundedGrowth("pinned", sgks.Pinned(), 960, 60),
}

var hinged, clamped = [2]sgks.Condition{{U: 1}, {Uxx: 1}}, [2]sgks.Condition{{U: 1}, {Ux: 1}}

// boundedGrowth is one path of test problem 4 with these ends.
func boundedGrowth(name string, ends sgks.Boundary, points, steps int) growth {
	p := sgks.TestProblem(4)
	p.Boundary = ends
	return growth{name: fmt.Sprintf("%s-%d-steps", name, steps), title: fmt.Sprintf("%s, %d steps", name, steps), unit: "points", size: points,
		work: func(n int) work {
			return solvePath(p, sgks.Settings{Points: n, TimeStep: p.T / float64(steps), Frames: 6})
		}}
}

func (b *bench) bounded() *table {
	t := newTable("One path between walls", "Ends", "Points", "Time", "Growth", "Peak memory")
	for _, g := range boundedGrowths {
		if sizes := slices.Concat(inTurns(b.jobSide(t, g.job(g.size)), b.jobSide(t, g.job(10*g.size)))...); len(sizes) == 2 {
			small, large := sizes[0], sizes[1]
			t.add(g.title, fmt.Sprintf("%d → %d", g.size, 10*g.size), duration(small.Seconds)+" → "+duration(large.Seconds),
				digits(large.Seconds/small.Seconds), megabytes(small.Memory)+" → "+megabytes(large.Memory))
		}
	}
	return t
}
