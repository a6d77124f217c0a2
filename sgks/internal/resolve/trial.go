package resolve

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/sgksnb/sgks/internal/march"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

const (
	// nudge is how far, relative to the solution, a twin starts from the first path's solution.
	nudge = 1e-11
	// lost is the growth of that distance past which no two runs can be expected to agree.
	lost = 1e8
	// cheap is the work of a run that is finished even so.
	cheap = 2e9
)

// trial is a run of the pilot paths.
type trial struct {
	solver *march.Paths
	rows   [][]float64 // at each frame reached, the solutions less the level
	kink   float64     // the error of interpolating the first path between the frames
	growth []float64   // of the twin's distance, up to each frame
}

// try runs the level, unless it has been run.
func (s *search) try(ctx context.Context, l Level) (*trial, error) {
	if t := s.trials[l]; t != nil {
		return t, nil
	}
	count := len(s.Paths)
	if !s.affords(l, count+1, s.fraction) {
		return nil, tooLong(l)
	}
	if err := pde.Afford(4*float64(s.Frames)*float64(count*l.Points), s.Memory, fmt.Sprintf("%d frames", s.Frames), "use fewer Frames"); err != nil {
		return nil, err
	}
	schedule := march.NewSchedule(s.full.T, l.Steps, s.Frames)
	if s.Fixed.Steps > 0 { // the frames may be unevenly spaced
		schedule = march.NewSchedule(s.full.T, s.Fixed.Steps, s.Frames).Refine(l.Steps / s.Fixed.Steps)
	}
	solver, err := s.Solver(ctx, l.Points, schedule, s.Tolerance)
	if err != nil {
		return nil, err
	}
	t, width, times := &trial{solver: solver}, solver.View.Width(), solver.Clock.Times()
	paths, push := s.Paths, []float64(nil)
	if !s.full.Linear {
		paths, push = append(slices.Clip(paths), paths[0]), make([]float64, solver.Clock.Linear.Free)
		random := rand.New(rand.NewPCG(1, 1))
		for i := range push {
			push[i] = nudge * s.survey.Scale * random.NormFloat64() / math.Sqrt(float64(len(push)))
		}
	}
	norm, growth, name := march.Norm(solver.View), 1.0, fmt.Sprintf("trying %d modes and %d steps", l.Points, l.Steps)
	var saved [][]float64
	err = solver.Run(ctx, paths, push, func(frame int, rows []float64) bool {
		if push != nil {
			twin := rows[count*width:]
			for i := range twin {
				twin[i] -= rows[i]
			}
			growth = max(growth, norm(twin)/(nudge*s.survey.Scale))
		}
		if s.MoreFrames {
			saved = append(saved, slices.Clone(rows[:width]))
		}
		solver.View.Complete(rows, times[frame], s.Paths)
		t.rows, t.growth = append(t.rows, slices.Clone(rows[:count*width])), append(t.growth, growth)
		s.Stage(name, times[frame]/s.full.T)
		return growth < lost || s.Cost(l, count+1) < cheap
	})
	fraction := float64(len(t.rows)) / float64(len(times))
	// Sampling a frame, to compare it, costs about as much as a step.
	s.Work -= fraction * s.Cost(Level{l.Points, l.Steps + len(times)}, count+1)
	if err != nil {
		return nil, err
	}
	t.kink = Kink(solver.View, saved, 1)
	for other := range s.trials {
		if other.Points < l.Points && other.Steps < l.Steps {
			delete(s.trials, other)
		}
	}
	s.trials[l], s.fraction = t, fraction
	return t, nil
}

// distances returns, for each frame that both trials reached, the mean distance of their solutions.
func distances(a, finer *trial) []float64 {
	x := finer.solver.View.Grid()
	sampleA, sampleB := a.solver.View.Sampler(x), finer.solver.View.Sampler(x)
	count, n := len(a.rows[0])/a.solver.View.Width(), len(x)
	u, v := make([]float64, count*n), make([]float64, count*n)
	result := make([]float64, min(len(a.rows), len(finer.rows)))
	offset := a.solver.View.Level - finer.solver.View.Level
	for frame := 1; frame < len(result); frame++ {
		sampleA(u, a.rows[frame], count)
		sampleB(v, finer.rows[frame], count)
		for i := range u {
			u[i] += offset
		}
		for r := range count {
			result[frame] += pde.MeanDistance(x, u[r*n:], v[r*n:]) / float64(count)
		}
	}
	return result
}

// Pilots returns a few fixed paths that span the likely drifts, for a resolution that suits most paths.
// With still, their first coordinate is 0.
func Pilots(eq *pde.Equation, still bool) [][]noise.Path {
	if eq.Noises() == 0 {
		return [][]noise.Path{nil}
	}
	drifts := []float64{1.6, -0.8, 0.3, -1.6, 0.8}
	if still {
		drifts = []float64{0, 0}
	}
	paths := make([][]noise.Path, len(drifts))
	for r := range paths {
		for j := range eq.Noises() {
			path := noise.Sample(0x70696c6f74<<24+uint64(r+len(drifts)*j), eq.T)
			paths[r] = append(paths[r], path.WithCoordinates(noise.Drift, []float64{drifts[(r*(j+1)+j)%len(drifts)]}))
		}
	}
	return paths
}
