package sampling

import (
	"context"

	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/noise"
)

// Draw is one outcome of all that is random.
type Draw struct {
	// Inputs holds a standard normal number for each uncertain input.
	Inputs []float64
	Paths  []noise.Path
}

// Design is the sequence of draws of an adaptive sample. Draw i is point i / Scramblings of
// scrambling i mod Scramblings. The inputs take the first dimensions of the point.
type Design struct {
	Inputs, Motions int
	T               float64
}

// Scramblings is the number of independent scramblings of a Design. With an error that falls as 1/n,
// r scramblings of N/r points err √r times as much as one of N, and so r is as small as still tells the error.
const Scramblings = 4

// quasiMotions is how many Brownian motions take Sobol coordinates. To set them costs as much as to draw the
// path, and gains little where many motions share the variance.
const quasiMotions = 8

// designSeed is apart from the small seeds that users choose.
const designSeed = 0x64657369676e << 16

// Draw returns draw i.
func (d Design) Draw(i int) Draw {
	point := make([]float64, d.variables(qmc.Dimensions))
	qmc.Normals(point, qmc.Hash(designSeed, ^uint64(i%Scramblings)), uint32(i/Scramblings))
	return d.at(point, qmc.Hash(designSeed, uint64(i)))
}

// pair returns two independent draws, from the even and the odd dimensions of point i of another scrambling.
func (d Design) pair(i int) (a, b Draw) {
	n := d.variables(qmc.Dimensions / 2)
	point, even, odd := make([]float64, 2*n), make([]float64, n), make([]float64, n)
	qmc.Normals(point, designSeed+1, uint32(i))
	for v := range n {
		even[v], odd[v] = point[2*v], point[2*v+1]
	}
	return d.at(even, qmc.Hash(designSeed+2, uint64(i))), d.at(odd, qmc.Hash(designSeed+3, uint64(i)))
}

func (d Design) variables(dimensions int) int {
	return d.Inputs + quasiVariables(min(d.Motions, quasiMotions), dimensions-d.Inputs)
}

func (d Design) at(point []float64, seed uint64) Draw {
	paths := Brownian(seed, d.Motions, d.T)
	setLeading(paths[:min(len(paths), quasiMotions)], point[d.Inputs:])
	return Draw{point[:d.Inputs], paths}
}

// Model is a random field that can be computed on any draws. It is safe for concurrent use.
type Model struct {
	Design
	// X and Times are where statistics are kept.
	X, Times []float64
	// Block is the most draws that one call of Solve should get.
	Block int
	// Work is that of a typical draw, in the unit of spectral.Cost.
	Work float64
	// Bias estimates, at each time, the error that the discretisation leaves in a statistic.
	Bias []float64
	// Jumps, unless nil, holds [time][point] how much the field may jump as an input varies.
	Jumps [][]float64
	// Solve returns the solutions, and the work that they took beyond that of typical draws.
	Solve func(ctx context.Context, draws []Draw) (u Values, extra float64, err error)
}

// Model returns the solver as one.
func (s *Solver) Model() *Model {
	m := &Model{Design: Design{Motions: s.Equation.Noises(), T: s.Equation.T}, X: s.X, Times: s.Times, Block: s.Block, Work: s.work, Bias: make([]float64, len(s.Times))}
	for k := 0; s.Choice != nil && k < len(m.Bias); k++ {
		m.Bias[k] = min(s.Choice.ErrorAt(s.Times[k]), s.Choice.Bias)
	}
	m.Solve = func(ctx context.Context, draws []Draw) (Values, float64, error) {
		members, err := s.Solve(ctx, pathsOf(draws), nil)
		if err != nil {
			return nil, 0, err
		}
		return func(x []float64, t float64) []float64 { return members.Values(nil, x, t) }, members.extraWork(), nil
	}
	return m
}

func pathsOf(draws []Draw) [][]noise.Path {
	paths := make([][]noise.Path, len(draws))
	for i, d := range draws {
		paths[i] = d.Paths
	}
	return paths
}
