package sgks

import (
	"context"
	"fmt"
	"sync"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/tally"
	"example.com/sgksnb/sgks/noise"
)

// ensembleFrames returns the default of Settings.Frames. Moments are smoother in time than paths are,
// and need more frames only if waves have time to grow again and again.
func ensembleFrames(p Problem) int {
	foldings := p.T * spectral.Growth(&pde.Equation{Kappa: p.Kappa, Nu: p.Nu})
	switch {
	case foldings > 20:
		return 120
	case foldings > 5:
		return 60
	}
	return 30
}

// Ensemble solves the problem on many Brownian paths, and returns the mean and the variance with
// their standard errors. It also works where a chaos expansion does not, as in the chaotic regime.
//
// The settings govern each path solve, and the number of paths governs the sampling error.
// Memory does not grow with the number of paths, and the result does not depend on Workers.
// With ErrAccuracy the moments are returned too.
func Ensemble(ctx context.Context, p Problem, s Settings, m Sampling) (*Moments, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	if s.Frames == 0 {
		s.Frames = ensembleFrames(p)
	}
	solver, warning := newPathSolver(ctx, p, s)
	if failed(warning) {
		return nil, warning
	}
	shape := tally.Shape{Frames: len(solver.times), Controls: m.controls(p.Noises()), Points: len(solver.x)}
	// There is a tally for each group, two tallies' worth of results, and a batch for each worker.
	const fixed = groups + 2
	if err := pde.Afford((fixed+1)*float64(shape.Size()), s.memory(), "the ensemble's moments", "lower Settings.Frames or Settings.Points"); err != nil {
		return nil, err
	}
	workers := int(min(int64(pool.Count(s.Workers)), s.memory()/8/int64(shape.Size())-fixed))
	run := newEnsembleRun(p, m, solver, shape, s.Progress)
	if err := run.solve(ctx, workers); err != nil {
		return nil, err
	}
	moments := &Moments{problem: p, settings: solver.settings, groups: run.groups, header: describeEnsemble(p, m, solver, warning)}
	if err := moments.estimate(); err != nil {
		return nil, err
	}
	return moments, moments.Warning()
}

// ensembleRun is an Ensemble at work. Each job solves one batch of the paths of one group, and a
// group takes its batches in order, whichever worker is done first.
type ensembleRun struct {
	problem  Problem
	sampling Sampling
	solver   *pathSolver
	shape    tally.Shape
	groups   [groups]*tally.Tally
	report   func(fraction float64)

	mu    sync.Mutex
	turn  sync.Cond
	added [groups]int // batches
	done  float64     // paths, counting a frame as its share of one
}

// ensembleWorker is what one goroutine keeps from job to job.
type ensembleWorker struct {
	solve func(ctx context.Context, paths [][]noise.Path, visit func(frame int, values []float64)) error
	batch *tally.Batch
}

func newEnsembleRun(p Problem, m Sampling, solver *pathSolver, shape tally.Shape, progress func(Progress)) *ensembleRun {
	r := &ensembleRun{problem: p, sampling: m, solver: solver, shape: shape, report: (&reporter{report: progress}).stage("solving the ensemble's paths")}
	r.turn.L = &r.mu
	for g := range r.groups {
		r.groups[g] = tally.New(shape)
	}
	return r
}

func (r *ensembleRun) solve(ctx context.Context, workers int) error {
	r.report(0)
	if r.problem.Noises() == 0 {
		return r.solveOnce(ctx)
	}
	crew := make([]*ensembleWorker, workers)
	perGroup := (r.sampling.Paths + groups - 1) / groups
	rounds := (perGroup + r.solver.block - 1) / r.solver.block
	// Later jobs wait for earlier ones, so the pool must skip none: each looks at ctx itself.
	err := pool.Run(context.WithoutCancel(ctx), workers, rounds*groups, func(worker, job int) error {
		if crew[worker] == nil {
			crew[worker] = r.newWorker()
		}
		return r.job(ctx, crew[worker], job%groups, job/groups)
	})
	if err == nil {
		r.report(1)
	}
	return err
}

func (r *ensembleRun) newWorker() *ensembleWorker {
	return &ensembleWorker{r.solver.worker(), tally.NewBatch(r.shape)}
}

// solveOnce serves a problem with no noise, whose paths are all the same.
func (r *ensembleRun) solveOnce(ctx context.Context) error {
	w := r.newWorker()
	if err := r.measure(ctx, w, [][]noise.Path{nil}, float64(r.sampling.Paths)); err != nil {
		return err
	}
	for g, group := range r.groups {
		group.Add(&w.batch.Tally)
		_, group.Count = r.sampling.members(g)
	}
	r.report(1)
	return nil
}

func (r *ensembleRun) job(ctx context.Context, w *ensembleWorker, group, round int) error {
	var solved *tally.Tally
	defer func() { r.add(group, round, solved) }()
	first, count := r.sampling.members(group)
	skipped := round * r.solver.block
	if err := ctx.Err(); err != nil || count <= skipped {
		return err
	}
	first += skipped * groups
	paths := make([][]noise.Path, min(r.solver.block, count-skipped))
	for k := range paths {
		paths[k] = r.sampling.Sample(r.problem, first+k*groups)
	}
	err := r.measure(ctx, w, paths, float64(len(paths)))
	switch {
	case err == nil:
		solved = &w.batch.Tally
	case ctx.Err() != nil:
	case len(paths) == 1:
		err = fmt.Errorf("%w (on path %d of the ensemble)", err, first)
	default:
		err = fmt.Errorf("%w (on one of the ensemble's paths %d to %d, counting by %d)", err, first, first+(len(paths)-1)*groups, groups)
	}
	return err
}

// measure solves the paths into the worker's batch. They count as worth paths in the progress.
func (r *ensembleRun) measure(ctx context.Context, w *ensembleWorker, paths [][]noise.Path, worth float64) error {
	w.batch.Reset(len(paths))
	k := r.shape.Controls
	controls := make([]float64, len(paths)*k)
	return w.solve(ctx, paths, func(frame int, values []float64) {
		for i, path := range paths {
			setControls(controls[i*k:][:k], path, r.solver.times[frame])
		}
		w.batch.Set(frame, controls, values)
		r.advance(worth / float64(r.shape.Frames))
	})
}

// add waits for the group's earlier batches, and then adds this one, which is nil if it failed or is empty.
func (r *ensembleRun) add(group, round int, batch *tally.Tally) {
	r.mu.Lock()
	for r.added[group] < round {
		r.turn.Wait()
	}
	r.mu.Unlock()
	if batch != nil {
		r.groups[group].Add(batch)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.added[group]++
	r.turn.Broadcast()
}

// advance counts work done, and reports it.
func (r *ensembleRun) advance(paths float64) {
	r.mu.Lock()
	r.done += paths
	fraction := min(1, r.done/float64(r.sampling.Paths))
	r.mu.Unlock()
	r.report(fraction)
}
