package fd

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Paths solves the equation on each of paths[path][noise], and returns a trajectory with a row for
// each, and the step taken. It advances w = u − Σ σ_j W_j, which is Theorem 3 on the fixed domain.
//
// The step does not depend on the paths, unless it is left open and one of them outruns it.
// So a call with no paths tells, at no cost, which step and times another call will use.
func Paths(ctx context.Context, eq *pde.Equation, o Options, paths [][]noise.Path) (*trajectory.Trajectory, float64, error) {
	if err := checkPoints(eq, o); err != nil {
		return nil, 0, err
	}
	frames, workers := mostFrames(eq, o, pathFrames), min(pool.Count(o.Workers), len(paths))
	if err := pde.CheckMemory((frames+1)*(4+float64(len(paths))*rowLength(o))+float64(workers*workArrays)*rowLength(o), o.Memory,
		fmt.Sprintf("the paths on %d intervals, at %.0f saved times,", o.Points, frames+1), "lower Settings.Frames or Points"); err != nil {
		return nil, 0, err
	}
	g, err := newGrid(eq, o.Points)
	if err != nil {
		return nil, 0, err
	}
	p, err := newPlan(g, o, frames, 1, 1, pathDeviations)
	if err != nil {
		return nil, 0, err
	}
	p.cost += secondsPerPath * float64(eq.Noises())
	return p.solve(func(c schedule, w monitor) (*trajectory.Trajectory, error) {
		tr := g.newTrajectory(c, len(paths))
		systems, steppers := make([]*pathSystem, workers), make([]*adams, workers)
		err := pool.Run(ctx, workers, len(paths), func(worker, i int) error {
			if systems[worker] == nil {
				systems[worker], steppers[worker] = newPathSystem(g, tr), newAdams(g.stride)
			}
			s, a := systems[worker], steppers[worker]
			s.paths, s.index = paths[i], i
			copy(a.y, g.initial)
			return a.run(ctx, s, c, w, func(fraction float64) {
				if worker == 0 {
					o.report((float64(i) + fraction) / float64(len(paths)))
				}
			})
		})
		if err == nil {
			o.report(1)
		}
		return tr, err
	})
}

// pathSystem is the equation for w on one path of each noise.
type pathSystem struct {
	*grid
	tr    *trajectory.Trajectory
	paths []noise.Path
	index int // of the row in the trajectory

	data                       data
	w                          []float64 // each W_j
	shift, u, slope, advection []float64 // shift is Σ σ_j W_j
	pointwise                  *vec.Sparse
}

func newPathSystem(g *grid, tr *trajectory.Trajectory) *pathSystem {
	row := func() []float64 { return make([]float64, g.stride) }
	return &pathSystem{grid: g, tr: tr, w: make([]float64, g.eq.Noises()), shift: row(), u: row(), slope: row(), advection: row(),
		pointwise: vec.NewSparse([]int32{0, 1}, []int32{0}, []int32{0}, []float64{1})}
}

func (s *pathSystem) setTime(t float64) (err error) {
	clear(s.shift)
	for j := range s.paths {
		s.w[j] = s.paths[j].At(t)
		vec.Sum(s.shift, []float64{1, s.w[j]}, s.shift, s.sigma[j])
	}
	s.data, err = s.ends.values(t)
	for i, c := range s.eq.Conditions {
		if c.Random != nil && err == nil {
			if s.data[i] += c.Random.At(t, s.w); !pde.Finite(s.data[i]) {
				err = pde.ErrRandom
			}
		}
	}
	return err
}

func (s *pathSystem) rate(_ context.Context, dst, w []float64) error {
	s.ends.close(w, s.data)
	vec.Sum(s.u, []float64{1, 1}, w, s.shift)
	s.differentiate(dst, s.slope, s.u)
	if !s.eq.Linear {
		s.pointwise.Product(s.advection, s.u, s.slope, s.stride, s.stride)
		vec.Sum(dst, []float64{1, -1}, dst, s.advection)
	}
	return nil
}

func (s *pathSystem) speed() float64 {
	if s.eq.Linear {
		return 0
	}
	return vec.MaxAbs(s.inner(s.u))
}

func (s *pathSystem) save(frame int, w []float64) {
	copy(s.tr.Frames[frame][s.index*len(s.x):], s.inner(w))
}
