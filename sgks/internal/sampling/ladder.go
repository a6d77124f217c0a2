package sampling

import (
	"context"
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

const (
	// memberError is the error, in tolerances, that a rare member may have from each of x and t.
	memberError = 2
	// highModesMargin is how many times the pilots' HighModes a member may have in any case. Where the data are
	// rough, a size that the study has found harmless may be above the tolerance.
	highModesMargin = 4
	// A member that still outruns a step 2^mostHalvings times as short is unlike the pilots, and gets a study of its own.
	// One that mostRaises further sizes do not resolve, at about four times the modes, is left at that.
	mostHalvings, mostRaises = 3, 5
	// studyRuns is about how many runs of its last level such a study costs.
	studyRuns = 16
)

// ladder solves each member at the first of ever finer resolutions that is stable and accurate for it.
// A resolution that suits the pilot paths does not suit all, since the largest |σW| of a path sets
// both the speed that the step must follow and the width of the layers. To drop the hard members would bias
// every statistic. It is safe for concurrent use.
type ladder struct {
	base      *timestep.Paths
	choice    *resolution.Choice // nil if no study vouches for the base
	tolerance float64
	strict    bool // no member may leave the base
	uncovered bool // the base lacks some of the equation's data

	mu    sync.Mutex
	study *resolution.Study
	rungs map[place]*rung
}

// climb makes the solver solve on a ladder that starts at the base.
func (s *Solver) climb(study *resolution.Study, base *timestep.Paths) *ladder {
	l := &ladder{base: base, choice: s.Choice, tolerance: s.Tolerance, study: study, rungs: map[place]*rung{}}
	s.Solve = func(ctx context.Context, paths [][]noise.Path, progress func(float64)) (*Members, error) {
		return l.solve(ctx, place{}, paths, progress)
	}
	return l
}

// vouched reports whether a study has found the base good enough for the pilots.
func (l *ladder) vouched() bool { return l.choice != nil && l.choice.Bias <= l.tolerance }

// place says how many times the modes have been raised and the step halved.
type place struct{ raises, halvings int }

type rung struct {
	*timestep.Paths
	limit timestep.Demand
}

func (l *ladder) rung(ctx context.Context, at place) (*rung, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.rungs[at]; r != nil {
		return r, nil
	}
	r, points := &rung{Paths: l.base}, l.base.Points
	for range at.raises {
		points = resolution.MorePoints(points)
	}
	if at != (place{}) {
		var err error
		if r.Paths, err = l.study.Solver(ctx, points, l.base.Refine(1<<at.halvings), l.tolerance); err != nil {
			return nil, err
		}
	}
	r.limit = l.limit(resolution.Level{Points: points, Steps: r.Steps}, at.raises, timestep.StableSpeed(l.study.Equation, points, r.Step()))
	l.rungs[at] = r
	return r, nil
}

// limit returns what a member may ask of a level, which so many raises have led to, and which is stable up to a speed.
func (l *ladder) limit(at resolution.Level, raises int, stable float64) timestep.Demand {
	eq, c, limit := l.study.Equation, l.choice, timestep.Demand{Speed: stable, HighModes: math.Inf(1)}
	if !l.vouched() || eq.Linear {
		return limit
	}
	// The pilots have shown their own speed to be safe. The error of a step h grows as speed⁵·h⁴.
	shorter := float64(at.Steps) / float64(c.Steps)
	limit.Speed = max(stable, shorter*c.Demand.Speed)
	if l.study.Fixed.Steps == 0 && c.StepError > 0 {
		limit.Speed = min(limit.Speed, c.Demand.Speed*math.Pow(memberError*l.tolerance/c.StepError*math.Pow(shorter, 4), 0.2))
	}
	if l.study.Fixed.Points == 0 && raises < mostRaises && spectral.CheckMemory(eq, resolution.MorePoints(at.Points), l.study.Memory) == nil {
		limit.HighModes = max(memberError*l.tolerance, highModesMargin*c.Demand.HighModes)
	}
	return limit
}

// solve solves the paths on a rung, and those that exceed its limits on higher ones.
func (l *ladder) solve(ctx context.Context, at place, paths [][]noise.Path, progress func(float64)) (*Members, error) {
	switch {
	case l.strict && (l.uncovered || at != place{}):
		return nil, pde.ErrTooLarge
	case l.uncovered || at.halvings > mostHalvings:
		return l.refine(ctx, paths)
	}
	r, err := l.rung(ctx, at)
	if err != nil {
		return nil, err
	}
	m, demands, err := run(ctx, r.Paths, paths, r.limit, progress)
	if err != nil {
		return nil, err
	}
	var fast, steep []int
	for p, d := range demands {
		if d.Speed > r.limit.Speed {
			fast = append(fast, p)
		} else if d.HighModes > r.limit.HighModes {
			steep = append(steep, p)
		}
	}
	higher := func(at place) func([][]noise.Path) (*Members, error) {
		return func(paths [][]noise.Path) (*Members, error) { return l.solve(ctx, at, paths, nil) }
	}
	if err := m.again(fast, higher(place{at.raises, at.halvings + 1})); err != nil {
		return nil, err
	}
	return m, m.again(steep, higher(place{at.raises + 1, at.halvings}))
}

// refine solves each of the paths at the resolution that a study finds for it.
func (l *ladder) refine(ctx context.Context, paths [][]noise.Path) (all *Members, err error) {
	o := l.study.Options.Silent()
	o.Tolerance, o.Step, o.Frames, o.Workers, o.Least = l.tolerance, 0, l.base.Frames(), 1, resolution.Level{Points: l.base.Points, Steps: l.base.Steps}
	alone := func(path [][]noise.Path) (*Members, error) {
		s, err := Spectral(ctx, l.study.Equation, o, Purpose{One: true, Statistical: true, Path: path[0], MostGrowth: resolution.ForSamples})
		if err != nil {
			return nil, err
		}
		if s.Choice.Stop != nil && !(s.Choice.Bias <= memberError*s.Tolerance) {
			return nil, s.Choice.Stop
		}
		m, err := s.Solve(ctx, path, nil)
		if err == nil {
			m.studied = studyRuns * m.work
		}
		return m, err
	}
	if all, err = alone(paths[:1]); err != nil {
		return nil, err
	}
	all.paths = paths // its one row serves them all, until each is replaced
	for p := 1; p < len(paths) && err == nil; p++ {
		err = all.again([]int{p}, alone)
	}
	return all, err
}

// run solves the paths at one resolution.
func run(ctx context.Context, solver *timestep.Paths, paths [][]noise.Path, limit timestep.Demand, progress func(float64)) (*Members, []timestep.Demand, error) {
	times := solver.Times()
	// Frames stay zero from where every member has been given up.
	frames := slices.Repeat([][]float64{make([]float64, len(paths)*solver.Width())}, len(times))
	demands, err := solver.Run(ctx, paths, nil, limit, func(frame int, rows []float64) bool {
		if frames[frame] = slices.Clone(rows); progress != nil {
			progress(times[frame] / solver.T)
		}
		return true
	})
	level := resolution.Level{Points: solver.Points, Steps: solver.Steps}
	return &Members{Trajectory: &trajectory.Trajectory{View: solver.View, Times: times, Frames: frames}, Step: solver.Step(), Finest: level, paths: paths,
		work: float64(len(paths)) * PathWork(solver.Equation, level)}, demands, err
}
