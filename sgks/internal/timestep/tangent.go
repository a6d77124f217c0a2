package timestep

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

// tangentScatter is the size of the random part of a starting tangent, which takes it out of any symmetric subspace.
const tangentScatter = 0.1

// firstTangent returns the first column that a tangent may use. With periodic ends it leaves out the conserved mean.
func firstTangent(s *spectral.System) int {
	if s.Equation.Ends == pde.Periodic {
		return 2
	}
	return 0
}

// Stretches solves on one path, and along it advances count tangents v by the linearised equation, in which
// −(u·v)_x takes the place of −u·u_x. Before each step Gram-Schmidt makes them orthonormal again.
// It returns [frame][tangent] the logarithm of the factor by which each has been stretched up to that frame.
// The system must have more than count free numbers besides its mean.
func (p *Paths) Stretches(ctx context.Context, paths []noise.Path, count int, progress func(fraction float64)) ([][]float64, error) {
	m := &tangentModel{pathModel: p.newModel(nil, [][]noise.Path{paths}, Unlimited, nil), products: p.NewTransform(),
		nodes: make([]float64, (count+1)*p.Nodes), sums: make([]float64, count), progress: progress}
	err := p.Integrator.Run(ctx, Batch{State: slices.Concat(m.rows, p.startingTangents(count)), Solutions: 1, Driven: 1, random: m.random}, m)
	return m.stretches, err
}

// startingTangents returns rows near the modes that the linear terms damp least.
func (p *Paths) startingTangents(count int) []float64 {
	width, random := p.Width(), rand.New(rand.NewPCG(1, 1))
	var columns []int
	for i := firstTangent(p.System); i < p.Linear.Free; i++ {
		columns = append(columns, i)
	}
	if rates := p.Linear.Diag; rates != nil {
		slices.SortStableFunc(columns, func(i, j int) int { return cmp.Compare(rates[j], rates[i]) })
	}
	rows := make([]float64, count*width)
	for r := range count {
		for _, i := range columns {
			rows[r*width+i] = tangentScatter * random.NormFloat64() / math.Sqrt(float64(len(columns)))
		}
		rows[r*width+columns[r]]++
	}
	return rows
}

// tangentModel is the Model of one path, in the first row, and its tangents.
type tangentModel struct {
	*pathModel
	products  spectral.Transform
	nodes     []float64
	sums      []float64
	stretches [][]float64
	progress  func(fraction float64)
}

// Drive orthonormalises in the sum of squares over the nodes, which for periodic ends is the L² norm.
// The rows of a bounded problem are in a basis that may be far from orthogonal.
func (m *tangentModel) Drive(step int, state, w, z []float64) {
	m.pathModel.Drive(step, state, w, z)
	m.orthonormalise(state[m.Width():], m.sums)
}

// orthonormalise adds to sums the logarithm of each diagonal element of R in the factorisation QR of the tangents.
func (m *tangentModel) orthonormalise(rows, sums []float64) {
	width, n := m.Width(), m.Nodes
	m.products.Values(m.nodes, rows, len(sums))
	for r := range sums {
		row, values := rows[r*width:][:width], m.nodes[r*n:][:n]
		for q := range r {
			overlap := floats.Dot(values, m.nodes[q*n:][:n])
			floats.AddScaled(values, -overlap, m.nodes[q*n:][:n])
			floats.AddScaled(row, -overlap, rows[q*width:][:width])
		}
		// A tangent that one step has damped past the range of numbers shows that the step is far too long.
		norm := max(math.Sqrt(floats.Dot(values, values)), 1/Overflow)
		floats.Scale(1/norm, values)
		floats.Scale(1/norm, row)
		sums[r] += math.Log(norm)
	}
}

func (m *tangentModel) Rate(dst, u []float64) {
	width, n, count := m.Width(), m.Nodes, len(m.sums)
	m.pathModel.Rate(dst[:width], u[:width])
	m.products.Values(m.nodes, u, count+1)
	floats.Scale(2, m.nodes[:n]) // the flux is that of u², whose change is 2uv
	for values := range slices.Chunk(m.nodes[n:], n) {
		floats.Mul(values, m.nodes[:n])
	}
	m.products.Flux(dst[width:], m.nodes[n:], count)
}

func (m *tangentModel) Save(frame int, state []float64) bool {
	sums := slices.Clone(m.sums)
	m.orthonormalise(slices.Clone(state[m.Width():]), sums)
	m.stretches = append(m.stretches, sums)
	m.progress(float64(frame) / float64(m.Frames()))
	return true
}
