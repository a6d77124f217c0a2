package resolution

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
)

// trialsLeft is the part of a search that is thought to remain after each level, for its progress.
const trialsLeft = 0.7

// trial is a run of the pilot paths.
type trial struct {
	solver  *timestep.Paths
	rows    [][]float64 // at each frame reached, the solutions less the offset, or nil if it is not compared
	between float64     // the error of interpolating the first path between the frames
	growth  []float64   // of the perturbation, up to each frame
	demand  timestep.Demand
}

// try returns the trial of each level. Those that it lacks run side by side.
func (s *search) try(ctx context.Context, levels ...Level) ([]*trial, error) {
	trials, systems, rows, planned := make([]*trial, len(levels)), make([]*spectral.System, len(levels)), len(s.Paths)+1, 0.0
	for i, l := range levels {
		if trials[i] = s.trials[l]; trials[i] != nil {
			continue
		}
		if !s.allows(l, rows, s.fraction+planned/s.Cost(l, rows)) {
			return nil, tooLarge(l)
		}
		err := checkFrames(s.Request.Frames, len(s.Paths)*l.Points, s.Memory)
		if err == nil {
			systems[i], err = s.System(ctx, l.Points)
		}
		if err != nil {
			return nil, err
		}
		planned += s.fraction * s.Cost(l, rows)
	}
	failures, told := make([]error, len(levels)), slices.Index(trials, nil) // only the first tells its progress
	err := pool.Run(ctx, s.Workers, len(levels), func(_, i int) error {
		if systems[i] != nil {
			trials[i], failures[i] = s.run(ctx, levels[i], systems[i], i == told)
		}
		return failures[i]
	})
	// What has run after a failure depends on the workers, and so is not counted.
	for i, t := range trials {
		if systems[i] != nil && t != nil {
			s.record(levels[i], t, failures[i] == nil)
		}
		if failures[i] != nil {
			break
		}
	}
	return trials, err
}

// record counts the work of a trial, and keeps it if it has succeeded.
func (s *search) record(l Level, t *trial, succeeded bool) {
	frames := t.solver.Frames() + 1
	fraction := float64(len(t.rows)) / float64(frames)
	// Sampling a frame, to compare it, costs about as much as a step.
	if s.work -= fraction * s.Cost(Level{l.Points, l.Steps + frames}, len(s.Paths)+1); !succeeded {
		return
	}
	if s.stepped.Noises() > pde.ManyNoises && slices.Max(t.growth) <= min(s.MostGrowth, ForStatistics) {
		s.harmless = t.growth
	}
	for other := range s.trials {
		if other.Points < l.Points && other.Steps < l.Steps {
			delete(s.trials, other)
		}
	}
	s.trials[l], s.fraction = t, fraction
}

// run makes a trial, and changes nothing of the search. With an error it may return the part that it has made.
func (s *search) run(ctx context.Context, l Level, system *spectral.System, tell bool) (*trial, error) {
	eq, count, frames := s.Equation, len(s.Paths), s.Request.Frames
	schedule := timestep.NewSchedule(eq.T, l.Steps, frames)
	if s.Fixed.Steps > 0 { // the frames may be unevenly spaced
		schedule = timestep.NewSchedule(eq.T, s.Fixed.Steps, frames).Refine(l.Steps / s.Fixed.Steps)
	}
	solver, err := s.solverOf(ctx, system, schedule, s.Request.Tolerance)
	if err != nil {
		return nil, err
	}
	t, width, times := &trial{solver: solver}, solver.Width(), solver.Times()
	// With many Brownian motions a trial looks at few frames, apart from the first and
	// the last ones, between which it interpolates. And it measures a growth that does no harm only once.
	last, stride, paths, push := len(times)-1, 1, s.Paths, []float64(nil)
	if s.stepped.Noises() > pde.ManyNoises {
		stride = max(1, last/comparedFrames)
	}
	compared := func(frame int) bool { return frame%stride == 0 || frame == last }
	interpolated := func(frame int) bool { return s.PictureFrames > 0 && (stride < 4 || min(frame, last-frame) <= stride) }
	if !eq.Linear && len(s.harmless) != len(times) {
		paths, push = append(slices.Clip(paths), paths[0]), s.push(solver.Linear.Free)
	}
	norm, growth, name := solver.View.Norm(), 1.0, fmt.Sprintf("trying %d modes and %d steps", l.Points, l.Steps)
	var stretches [][][]float64 // of the first path, in frames that follow one another
	wanted := func(frame int) bool { return compared(frame) || interpolated(frame) }
	demands, err := solver.Only(wanted).Run(ctx, paths, push, timestep.Unlimited, func(frame int, rows []float64) bool {
		if push != nil {
			perturbed := rows[count*width:]
			floats.Sub(perturbed, rows[:width])
			growth = max(growth, norm(perturbed)/(perturbation*s.survey.Scale))
		} else if !eq.Linear {
			growth = s.harmless[frame]
		}
		if interpolated(frame) {
			if frame == 0 || !interpolated(frame-1) {
				stretches = append(stretches, nil)
			}
			stretches[len(stretches)-1] = append(stretches[len(stretches)-1], slices.Clone(rows[:width]))
		}
		for len(t.rows) <= frame {
			t.rows, t.growth = append(t.rows, nil), append(t.growth, growth)
		}
		if !compared(frame) {
			return true
		}
		solver.View.Complete(rows, times[frame], s.Paths)
		if t.rows[frame] = slices.Clone(rows[:count*width]); tell {
			s.Progress(name, 1-math.Pow(trialsLeft, float64(len(s.choices))+times[frame]/eq.T))
		}
		return growth < lostGrowth || s.Cost(l, count+1) < leastWork
	})
	for _, d := range demands {
		t.demand = timestep.Demand{Speed: max(t.demand.Speed, d.Speed), HighModes: max(t.demand.HighModes, d.HighModes)}
	}
	for _, rows := range stretches {
		t.between = max(t.between, interpolationError(solver.View, rows, 1))
	}
	return t, err
}

// push returns the perturbation of so many numbers.
func (s *search) push(size int) []float64 {
	push, random := make([]float64, size), rand.New(rand.NewPCG(1, 1))
	for i := range push {
		push[i] = perturbation * s.survey.Scale * random.NormFloat64() / math.Sqrt(float64(size))
	}
	return push
}

// distances returns, for each frame that both trials reached, the mean distance of their solutions.
// A frame that is not compared has that of the next.
func distances(a, finer *trial) []float64 {
	x := finer.solver.View.Grid()
	count, n := len(a.rows[0])/a.solver.View.Width(), len(x)
	var u, v []float64
	result := make([]float64, min(len(a.rows), len(finer.rows)))
	offset := a.solver.View.Offset - finer.solver.View.Offset
	for frame := len(result) - 1; frame > 0; frame-- {
		if a.rows[frame] == nil {
			result[frame] = result[frame+1]
			continue
		}
		u, v = a.solver.View.Evaluate(u, a.rows[frame], x), finer.solver.View.Evaluate(v, finer.rows[frame], x)
		floats.AddConst(offset, u)
		for r := range count {
			result[frame] += pde.MeanDistance(x, u[r*n:], v[r*n:]) / float64(count)
		}
	}
	return result
}
