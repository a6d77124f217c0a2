package family

import (
	"context"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

// draw is the equation at some scores, with the paths on which to solve it.
type draw struct {
	scores []float64
	eq     *pde.Equation
	paths  [][]noise.Path
	// coarser, unless zero, asks for a solve that is finer in x and t than both it and the family's resolution.
	coarser resolution.Level
	// Members is the outcome of solve.
	*sampling.Members
}

// newDraw returns the draw at some scores, not yet solved.
func (f *Family) newDraw(scores []float64, paths [][]noise.Path, coarser resolution.Level) (*draw, error) {
	eq, err := f.At(scores)
	return &draw{scores: scores, eq: eq, paths: paths, coarser: coarser}, err
}

// solveOnPilots returns the draws at some scores, solved on the pilot paths at the family's resolution.
func (f *Family) solveOnPilots(ctx context.Context, scores [][]float64) (draws []*draw, err error) {
	draws = make([]*draw, len(scores))
	for i, at := range scores {
		if draws[i], err = f.newDraw(at, f.pilots, resolution.Level{}); err != nil {
			return nil, err
		}
	}
	return draws, f.solve(ctx, draws)
}

// inBlocks shares so many draws among the workers: singly, or where they can run abreast, in one block or an even number of like size.
// Those do not depend on the number of workers, since they decide which of two errors is met first.
func (f *Family) inBlocks(ctx context.Context, draws int, job func(first, count int) error) error {
	blocks := draws
	if timestep.CanRunAbreast(f.Equation, f.level.Points) {
		if blocks = (draws + drawBlock - 1) / drawBlock; blocks > 1 {
			blocks += blocks % 2
		}
	}
	return pool.Run(ctx, f.options.Workers, blocks, func(_, k int) error {
		first := k * draws / blocks
		return job(first, (k+1)*draws/blocks-first)
	})
}

// resolutionOf returns the resolution at which a draw starts.
func (f *Family) resolutionOf(d *draw) sampling.Borrowed {
	b := sampling.Borrowed{Options: f.options, Points: f.level.Points, Schedule: f.schedule, Choice: &f.level, Tolerance: f.Tolerance}
	if d.coarser == (resolution.Level{}) {
		return b
	}
	b.Points = max(b.Points, d.coarser.Points)
	if more := resolution.MorePoints(b.Points); spectral.CheckMemory(d.eq, more, b.Options.Memory) == nil {
		b.Points = more
	}
	b.Options.Points, b.Options.Step, b.Schedule = 0, 0, f.schedule.Refine(2*max(1, d.coarser.Steps/f.schedule.Steps))
	return b
}

// solve gives each draw its Members. They do not depend on which draws come together.
func (f *Family) solve(ctx context.Context, draws []*draw) error {
	var abreast []*draw
	var equations []*pde.Equation
	for _, d := range draws {
		usual := d.coarser == draws[0].coarser && (d.coarser == f.level.Level || d.coarser == resolution.Level{} && !f.differences)
		if d.Members = nil; usual && timestep.CanRunAbreast(d.eq, f.level.Points) {
			abreast, equations = append(abreast, d), append(equations, d.eq)
		}
	}
	if abreast != nil {
		for i, m := range f.resolutionOf(abreast[0]).Abreast(ctx, equations) {
			abreast[i].Members = m
		}
	}
	for _, d := range draws {
		if d.Members == nil {
			if err := f.solveAlone(ctx, d); err != nil {
				return f.Blame(d.scores, err)
			}
		}
	}
	return nil
}

func (f *Family) solveAlone(ctx context.Context, d *draw) (err error) {
	var s *sampling.Solver
	if f.differences && d.coarser == (resolution.Level{}) {
		s, err = sampling.Differences(ctx, d.eq, f.options, sampling.Purpose{One: true})
	} else {
		s, err = f.resolutionOf(d).Solver(ctx, d.eq)
	}
	if err == nil {
		d.Members, err = s.Solve(ctx, d.paths, nil)
	}
	return err
}

// solveDraws returns the solutions of a sample's draws, which at t = 0 are the initial value itself.
func (f *Family) solveDraws(ctx context.Context, sample []sampling.Draw, coarser resolution.Level) (sampling.Values, error) {
	draws, fields := make([]*draw, len(sample)), make([]sampling.Values, len(sample))
	for i, s := range sample {
		d, err := f.newDraw(s.Inputs, [][]noise.Path{s.Paths}, coarser)
		if err != nil {
			return nil, err
		}
		draws[i], fields[i] = d, func(x []float64, t float64) []float64 { return d.Start(d.Values(nil, x, t), x, t) }
	}
	return sampling.Join(fields), f.solve(ctx, draws)
}
