package resolution

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/convolution"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Survey is a first look at a problem, from one coarse run.
type Survey struct {
	// Scale is the size of the solution: the largest mean distance of the solution without noise
	// from its initial mean, plus the mean size of the linear response to the noise at T.
	// Under rough noise it is at most what one path reaches.
	Scale float64
	// Spread is the part of the linear response.
	Spread float64

	size              float64    // the Scale, but 0 for a solution that is 0
	level             Level      // that did not blow up
	aliased, unstable bool       // runs with fewer modes, or with fewer steps, have blown up
	offset            float64    // the initial mean
	share             float64    // of the Scale that is the default tolerance under rough noise, and else 0
	between           [3]float64 // the error of interpolating between 120, 60 and 30 frames
}

// Pool returns the survey of a family of equations, for its Tolerance, from those of some members with their probabilities.
// Its Scale is the root mean square of theirs, plus the deviation of their levels.
func Pool(surveys []*Survey, weights []float64) *Survey {
	pooled, sizes, offsets := &Survey{}, make([]float64, len(surveys)), make([]float64, len(surveys))
	for i, s := range surveys {
		sizes[i], offsets[i], pooled.share = s.size*s.size, s.offset-surveys[0].offset, max(pooled.share, s.share)
	}
	pooled.Scale = cmp.Or(math.Sqrt(stat.Mean(sizes, weights))+math.Sqrt(max(0, stat.PopVariance(offsets, weights))), 1)
	return pooled
}

// Survey looks at the problem, unless the study has done so.
func (st *Study) Survey(ctx context.Context) (*Survey, error) {
	if st.survey != nil {
		return st.survey, nil
	}
	eq := st.Equation
	s := &Survey{}
	if eq.Rough && st.Statistics {
		s.share = roughSampleShare
	} else if eq.Rough {
		s.share = roughShare
	}
	// A fast, smooth path shows how quickly the noise moves the solution.
	paths := [][]noise.Path{make([]noise.Path, eq.Noises()), make([]noise.Path, eq.Noises())}
	for j := range eq.Noises() {
		drift := surveyDrift
		if j >= pde.ManyNoises && qmc.Hash(0, uint64(j))%2 == 0 { // many waves in phase would make a spike
			drift = -drift
		}
		paths[0][j], paths[1][j] = noise.FromCosine(eq.T, nil), noise.FromCosine(eq.T, []float64{drift})
	}
	// Where the nonlinear term limits the response to rough noise, only a real path tells its size.
	if eq.Rough && trajectory.Reach(eq) < eq.T && st.stepped == eq {
		paths = append(paths, Pilots(eq, false)[0])
	}
	// What the user has set binds only the solve itself.
	free := *st
	free.Fixed = Level{}
	first := free.Covering(Level{fewestPoints, surveyFrames}, surveyFrames, surveyTolerance*st.noisySize(), eq.T/surveyFrames, len(paths))
	first.Points = max(first.Points, pointsFrom(st.content.GrownPoints()))
	_, err := st.stable(first, surveyFrames, Level{}, func(l Level) error {
		s.level, s.aliased, s.unstable = l, l.Points > first.Points, l.Steps > first.Steps
		frames := max(1, min(surveyFrames, surveyFrames*surveySteps/l.Steps))
		if !st.allows(l, len(paths), float64(frames)/surveyFrames) {
			return tooLarge(l)
		}
		return s.look(ctx, st, paths, frames)
	})
	if err != nil {
		return nil, err
	}
	st.survey = s
	return s, nil
}

// noisySize returns the size of the data, in root mean square, with what the noise adds where no wave grows.
func (st *Study) noisySize() float64 {
	return max(st.dataSize(), st.content.Lost(1, st.Equation.T/surveyFrames))
}

// Level returns a coarse level at which the run did not blow up.
func (s *Survey) Level() Level { return s.level }

// look runs the paths over the first frames, and fills in the survey.
func (s *Survey) look(ctx context.Context, st *Study, paths [][]noise.Path, frames int) error {
	eq := st.Equation
	solver, err := st.Solver(ctx, s.level.Points, timestep.NewSchedule(eq.T, s.level.Steps, surveyFrames), math.Inf(1))
	if err != nil {
		return err
	}
	system, x, width := solver.System, solver.View.Grid(), solver.View.Width()
	var values []float64
	var fast [][]float64
	var sampled []float64 // the sizes of a real path
	s.Scale = st.dataSize()
	_, err = solver.Run(ctx, paths, nil, timestep.Unlimited, func(frame int, rows []float64) bool {
		values = solver.View.Evaluate(values, rows[:width], nil)
		if frame == 0 {
			s.offset = stat.Mean(values, nil)
		}
		floats.AddConst(-s.offset, values)
		s.Scale = max(s.Scale, pde.MeanDistance(x, values, nil))
		fast = append(fast, slices.Clone(rows[width:2*width]))
		if row := rows[2*width:]; len(row) > 0 && frame%sampledStride == 0 && frame > 0 {
			solver.View.Complete(row, solver.Time(solver.StepsTo(frame)), paths[2:])
			values = solver.View.Evaluate(values, row, nil)
			floats.AddConst(-s.offset, values)
			sampled = append(sampled, pde.MeanDistance(x, values, nil))
		}
		return frame < frames
	})
	st.work -= st.Cost(s.level, len(paths)) * float64(len(fast)) / surveyFrames
	if err != nil {
		return err
	}
	s.offset += system.Offset
	for i := range s.between {
		s.between[i] = interpolationError(solver.View, fast, 1<<i)
	}

	kernels := solver.View.Kernels
	if st.stepped == eq {
		view, err := trajectory.NewView(ctx, system, trajectory.Reach(eq), math.Inf(1))
		if err != nil {
			return err
		}
		// Kernels of one piece tell the size well enough to ask for better ones.
		if view, err = trajectory.NewView(ctx, system, trajectory.Reach(eq), spreadShare*spread(view, slices.Concat(view.Kernels, view.DataKernels), eq.T)); err != nil {
			return err
		}
		kernels = slices.Concat(view.Kernels, view.DataKernels)
	}
	s.Spread = spread(solver.View, kernels, eq.T)
	s.Scale += s.Spread
	if sampled != nil {
		s.Scale = min(s.Scale, slices.Max(sampled))
	}
	// A constant solution has no scale of its own, and round-off is none.
	s.size = max(s.Scale, roundOff*math.Abs(s.offset))
	s.Scale = cmp.Or(s.size, 1)
	if !pde.Finite(s.Scale) || s.Scale > timestep.Overflow {
		return &timestep.BlowUp{Time: eq.T, Linear: true}
	}
	return nil
}

// spread returns the mean over x of the expected size of the linear response at time t.
func spread(space *trajectory.View, kernels []*convolution.Kernel, t float64) float64 {
	x := space.Grid()
	size, values := make([]float64, len(x)), []float64(nil)
	for _, k := range kernels {
		if k.Width() < space.Width() { // one Fourier mode, which counts with its mean square over x
			variance := k.Covariance(t, k.Rows, k.Rows, 2) + k.Covariance(t, k.Rows[1:], k.Rows[1:], 2)
			floats.AddConst(variance/float64(1+min(k.Column, 1)), size)
			continue
		}
		values = space.Evaluate(values, k.Rows, nil)
		for i := range x {
			size[i] += k.Covariance(t, values[i:], values[i:], len(x))
		}
	}
	for i, variance := range size {
		size[i] = math.Sqrt(2 / math.Pi * variance)
	}
	return pde.MeanDistance(x, size, nil)
}

// Tolerance returns the default tolerance over tighter. That is 1e-3, held between 1/1000 and 1/200
// of the Scale, and rounded down to 1, 2 or 5 times a power of ten. Under rough noise it is
// a fixed share of the Scale, rounded alike, and nothing makes it tighter.
func (s *Survey) Tolerance(tighter float64) float64 {
	thousandfold := max(s.Scale, min(1, 5*s.Scale))
	if s.share > 0 {
		thousandfold, tighter = 1000*s.share*s.Scale, 1
	}
	exponent := int(math.Floor(math.Log10(thousandfold)))
	leading := 1.0
	for _, next := range []float64{2, 5} {
		if next*math.Pow10(exponent) <= thousandfold {
			leading = next
		}
	}
	// Dividing by a power of ten, which is exact, gives the nearest float64.
	if exponent < 3 {
		return leading / (tighter * math.Pow10(3-exponent))
	}
	return leading * math.Pow10(exponent-3) / tighter
}

// Frames returns how many frames let cubics interpolate the solution to the tolerance: 30·2^k, up to most.
func (s *Survey) Frames(tolerance float64, most int) int {
	frames, gap := 30, s.between[2]
	for i := 1; gap > tolerance && 2*frames <= most; i-- {
		frames, gap = 2*frames, gap/16
		if i >= 0 {
			gap = s.between[i]
		}
	}
	return frames
}

// interpolationError returns the error of interpolating by cubics between every stride-th of the rows, which are
// equally spaced in time. It is 3/128 of their fourth difference.
func interpolationError(view *trajectory.View, rows [][]float64, stride int) float64 {
	norm, row, worst := view.Norm(), make([]float64, view.Width()), 0.0
	for k := 0; k+4*stride < len(rows); k += stride {
		at := func(i int) []float64 { return rows[k+i*stride][:len(row)] }
		vec.Sum(row, []float64{1, -4, 6, -4}, at(0), at(1), at(2), at(3))
		floats.Add(row, at(4))
		worst = max(worst, norm(row))
	}
	return 3.0 / 128 * worst
}
