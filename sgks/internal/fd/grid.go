package fd

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
)

// grid is the equation, discretised in space. A row holds a function at the nodes, and at the ghost
// nodes before and after them.
type grid struct {
	eq      *pde.Equation
	x       trajectory.Nodal
	spacing float64
	stride  int        // the length of a row
	weights [5]float64 // of −κ∂² − η∂³ − ν∂⁴ in (58)
	ends    *ends
	initial []float64
	sigma   [][]float64 // for each noise, σ as a row that meets the conditions for W = 1
}

// checkPoints checks the size of a grid before it is made.
func checkPoints(eq *pde.Equation, o Options) error {
	if o.Points < minPoints {
		return fmt.Errorf("%w: finite differences need at least %d intervals in x, and this grid has %d: raise Settings.Points, or make Spacing at most %.3g",
			pde.ErrInvalid, minPoints, o.Points, eq.Length()/minPoints)
	}
	return pde.CheckMemory(rowLength(o)*float64(workArrays+7+2*eq.Noises()), o.Memory,
		fmt.Sprintf("a grid of %d intervals", o.Points), "use a coarser grid (Settings.Points or Spacing)")
}

func rowLength(o Options) float64 { return float64(o.Points) + 1 + 2*ghosts }

func newGrid(eq *pde.Equation, points int) (*grid, error) {
	h := eq.Length() / float64(points)
	second, third, fourth := -eq.Kappa/h/h, -eq.Eta/2/h/h/h, -eq.Nu/h/h/h/h
	g := &grid{eq: eq, x: pde.Evenly(eq.A, eq.B, points), spacing: h, stride: points + 1 + 2*ghosts,
		weights: [5]float64{fourth - third, second + 2*third - 4*fourth, 6*fourth - 2*second, second - 2*third - 4*fourth, fourth + third}}
	var err error
	if g.ends, err = newEnds(eq, h); err != nil {
		return nil, err
	}
	if g.initial, err = g.sample(eq.Initial); err != nil {
		return nil, err
	}
	g.sigma = make([][]float64, eq.Noises())
	for j, sigma := range eq.Sigma {
		if eq.Rough && eq.Waves[j].K*h >= math.Pi*(1-1e-12) { // the grid would take it for a longer wave
			g.sigma[j] = make([]float64, g.stride)
		} else if g.sigma[j], err = g.sample(sigma); err != nil {
			return nil, err
		}
		g.ends.close(g.sigma[j], g.noiseData(j))
	}
	return g, nil
}

// sample returns f as a row.
func (g *grid) sample(f pde.Profile) ([]float64, error) {
	values, err := f.Evaluate(g.x)
	row := make([]float64, g.stride)
	copy(row[ghosts:], values)
	return row, err
}

// noiseData returns the boundary data for W_j = 1.
func (g *grid) noiseData(j int) (d data) {
	switch g.eq.Ends {
	case pde.Pinned:
		sigma := g.inner(g.sigma[j])
		d[0], d[2] = sigma[0], sigma[len(sigma)-1]
	case pde.Robin:
		for c, condition := range g.eq.Conditions {
			d[c] = condition.Noise[j]
		}
	}
	return d
}

// row returns one of the rows that lie one after the other.
func (g *grid) row(rows []float64, r int) []float64 { return rows[r*g.stride:][:g.stride] }

// inner returns a row without its ghosts.
func (g *grid) inner(row []float64) []float64 { return row[ghosts : g.stride-ghosts] }

// differentiate sets linear to the linear terms of closed rows u, and slope to u_x. What it writes
// where the conditions rule, at ghosts and at ends, means nothing.
func (g *grid) differentiate(linear, slope, u []float64) {
	vec.Stencil(linear[ghosts:len(u)-ghosts], slope[ghosts:], u, &g.weights, 0.5/g.spacing)
}

// expectedSpeed guesses how large |u| gets, if each W stays within so many deviations of W(T).
func (g *grid) expectedSpeed(deviations float64) (float64, error) {
	if g.eq.Linear {
		return 0, nil
	}
	largest, spread := vec.MaxAbs(g.initial), 0.0
	probe := make([]float64, 2*ghosts+minPoints+1)
	for k := 0; g.eq.Ends == pde.Robin && k <= dataSamples; k++ {
		d, err := g.ends.values(g.eq.T * float64(k) / dataSamples)
		if err != nil {
			return 0, err
		}
		g.ends.close(probe, d)
		largest = max(largest, math.Abs(probe[ghosts]), math.Abs(probe[ghosts+minPoints]))
	}
	for _, sigma := range g.sigma {
		spread = math.Hypot(spread, vec.MaxAbs(g.inner(sigma)))
	}
	return largest + deviations*spread*math.Sqrt(g.eq.T), nil
}

// newTrajectory returns a trajectory of so many rows of zeros at each saved time.
func (g *grid) newTrajectory(c schedule, rows int) *trajectory.Trajectory {
	var sigma [][]float64
	for _, row := range g.sigma {
		sigma = append(sigma, g.inner(row))
	}
	tr := &trajectory.Trajectory{View: trajectory.PlainView(g.eq, g.x, sigma), Times: make([]float64, c.frames+1), Frames: make([][]float64, c.frames+1)}
	size := rows * len(g.x)
	all := make([]float64, (c.frames+1)*size)
	for f := range tr.Times {
		tr.Times[f], tr.Frames[f] = c.Time(c.frameStep(f)), all[f*size:][:size:size]
	}
	return tr
}
