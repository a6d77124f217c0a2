package sampling

import (
	"context"

	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/noise"
)

// Draw is one outcome of all that is random.
type Draw struct {
	// Inputs holds a standard normal number for each uncertain input.
	Inputs []float64
	Paths  []noise.Path
	// Number is its place in a sequence, in which it counts with the Weight.
	Number int
	Weight float64
}

// Design is the sequence of draws of an adaptive sample. Draw i is draw i / Scramblings of scrambling
// i mod Scramblings, and so a Sobol point in one of the Strata. The inputs take the first dimensions of the point.
type Design struct {
	Inputs, Motions int
	T               float64
	Strata
}

// Scramblings is the number of independent scramblings of a Design. With an error that falls as 1/n,
// r scramblings of N/r points err √r times as much as one of N, and so r is as small as still tells the error.
const Scramblings = 4

// quasiMotions is how many Brownian motions take Sobol coordinates. To set them costs as much as to draw the
// path, and gains little where many motions share the variance.
const quasiMotions = 8

// designSeed is apart from the small seeds that users choose.
const designSeed = 0x64657369676e << 16

// Point sets the point of draw i, which has a coordinate for each input at least, and returns its weight.
func (d Design) Point(point []float64, i int) (weight float64) {
	box, number := d.locate(i / Scramblings)
	qmc.Normals(point, qmc.Hash(designSeed, ^uint64(i%Scramblings+Scramblings*box)), uint32(number))
	d.move(point[:d.Inputs], box)
	return d.weight(box)
}

// Draw returns draw i.
func (d Design) Draw(i int) Draw {
	point := make([]float64, d.variables(qmc.Dimensions))
	weight := d.Point(point, i)
	draw := d.at(point, qmc.Hash(designSeed, uint64(i)))
	draw.Number, draw.Weight = i, weight
	return draw
}

// Draws returns count draws from a number on.
func (d Design) Draws(first, count int) []Draw {
	draws := make([]Draw, count)
	for i := range draws {
		draws[i] = d.Draw(first + i)
	}
	return draws
}

// Weights returns those of the first draws.
func (d Design) Weights(count int) []float64 {
	weights := make([]float64, count)
	for i := range weights {
		box, _ := d.locate(i / Scramblings)
		weights[i] = d.weight(box)
	}
	return weights
}

// pair returns two independent draws, from the even and the odd dimensions of point i of another scrambling.
func (d Design) pair(i int) (draws [2]Draw) {
	n := d.variables(qmc.Dimensions / 2)
	point := make([]float64, 2*n)
	first, number := d.locate(i)
	second, _ := d.locate(int(qmc.Hash(designSeed+1, uint64(i)) >> 33))
	qmc.Normals(point, designSeed+1+4*uint64(first), uint32(number))
	for side, box := range []int{first, second} {
		own := make([]float64, n)
		for v := range own {
			own[v] = point[2*v+side]
		}
		d.move(own[:d.Inputs], box)
		draws[side] = d.at(own, qmc.Hash(designSeed+2+uint64(side), uint64(i)))
		draws[side].Weight = d.weight(box)
	}
	return draws
}

func (d Design) variables(dimensions int) int {
	return d.Inputs + quasiVariables(min(d.Motions, quasiMotions), dimensions-d.Inputs)
}

func (d Design) at(point []float64, seed uint64) Draw {
	paths := Brownian(seed, d.Motions, d.T)
	setLeading(paths[:min(len(paths), quasiMotions)], point[d.Inputs:])
	return Draw{Inputs: point[:d.Inputs], Paths: paths}
}

// Model is a random field that can be computed on any draws. It is safe for concurrent use.
type Model struct {
	Design
	// X and Times are where statistics are kept.
	X, Times []float64
	Across   trajectory.Across
	// Block is the most draws that one call of Solve should get.
	Block int
	// Work is that of a typical draw, in the unit of spectral.Cost.
	Work float64
	// Bias estimates, at each time, the error that the discretisation leaves in a statistic.
	Bias []float64
	// Least is the number of draws that it takes to meet the events in the inputs. Odd holds some draws that may lie in rarer ones.
	Least int
	Odd   []Draw
	// Solve returns the solutions, and the work that they took beyond that of typical draws.
	Solve func(ctx context.Context, draws []Draw) (u Values, extra float64, err error)
}

// Model returns the solver as one.
func (s *Solver) Model() *Model {
	m := &Model{Design: Design{Motions: s.Equation.Noises(), T: s.Equation.T}, X: s.X, Across: s.Across(), Times: s.Times, Block: s.Block, Work: s.work, Bias: make([]float64, len(s.Times))}
	for k := 0; s.Choice != nil && k < len(m.Bias); k++ {
		m.Bias[k] = min(s.Choice.ErrorAt(s.Times[k]), s.Choice.Bias)
	}
	m.Solve = func(ctx context.Context, draws []Draw) (Values, float64, error) {
		members, err := s.Solve(ctx, pathsOf(draws), nil)
		if err != nil {
			return nil, 0, err
		}
		return func(x []float64, t float64) []float64 { return members.Values(nil, x, t) }, members.ExtraWork(), nil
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
