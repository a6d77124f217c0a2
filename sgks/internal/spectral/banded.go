package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/legendre"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// assembleBanded returns a system whose rows hold the Legendre coefficients of u and then the data of its
// conditions, or nil if its numbers overflow. Start holds each signal at t = 0.
//
// Its work and memory grow about as the modes do. It is the dense system but for a condition on u_xx
// where u is given, which is natural here.
func (b *bounded) assembleBanded(start []float64) *System {
	l, ok := b.newBand()
	if !ok {
		return nil
	}
	width := wholeVectors(b.n + len(l.border))
	s := &System{Equation: b.eq, Points: b.n, Offset: b.offset, Values: b.signals, Random: b.random, Nodes: b.nodes,
		Linear: etd.Linear{Width: width, Free: b.n, Implicit: l}, Space: &series{b.polynomials, width, b.grid(b.eq)}}
	lift, ok := b.lifter(l.border, width)
	if !ok {
		return nil
	}
	for c, data := range slices.Concat(b.noise, b.data) {
		var sigma []float64
		if c < len(b.sigma) {
			sigma = b.sigma[c]
		}
		row := lift(sigma, data)
		// The linear terms leave alone a constant that meets the conditions.
		still := vec.MaxAbs(row[1:b.n]) == 0
		for r, f := range b.trial {
			still = still && f[0]*row[0] == row[b.n+r]
		}
		if s.Channels = append(s.Channels, etd.Channel{Lift: row, Source: row}); still {
			s.Channels[c].Source = make([]float64, width)
		}
	}
	s.Initial = lift(b.initial, nil)
	for c, g := range start {
		floats.AddScaled(s.Initial, g, s.Channels[len(b.noise)+c].Lift)
	}
	s.HighModes = func(row []float64) float64 { return floats.Norm(row[b.n-highModeCount(b.n):b.n], 2) }
	roots := make([]float64, b.n)
	for k := range roots {
		roots[k] = math.Sqrt(float64(2*k+1) / b.length)
	}
	s.NewTransform = func() Transform { return &fastLegendre{b.plan.NewTransform(), width, b.nodes, roots} }
	return s
}

// lifter returns the function that makes the row of the polynomial that meets the essential conditions, and
// that the test functions cannot tell from u. What is missing of u and of the data is zero.
func (b *bounded) lifter(edges []edge, width int) (lift func(u, data []float64) []float64, ok bool) {
	var essential []int
	var functionals [][]float64
	for r, e := range edges {
		if e.test == nil {
			essential, functionals = append(essential, r), append(functionals, b.trial[r])
		}
	}
	impose, ok := newImposer(functionals, b.test)
	return func(u, data []float64) []float64 {
		row, values := make([]float64, width), make([]float64, len(essential))
		copy(row, u)
		copy(row[b.n:], data)
		for i, r := range essential {
			values[i] = row[b.n+r]
		}
		impose(row[:b.n], values)
		return row
	}, ok
}

// series is the Space whose rows start with Legendre coefficients.
type series struct {
	polynomials
	width  int
	points []float64
}

func (s *series) Width() int      { return s.width }
func (s *series) Grid() []float64 { return s.points }

func (s *series) Sampler(x []float64) pde.Sampler {
	sample := s.plan.Sampler(s.standard(x))
	return func(dst, rows []float64, count int) {
		for r := range count {
			sample(dst[r*len(x):], rows[r*s.width:])
		}
	}
}

// fastLegendre is a Transform in N log N operations, to Chebyshev nodes.
type fastLegendre struct {
	transform    *legendre.Transform
	width, nodes int
	roots        []float64 // √((2k + 1)/length)
}

func (f *fastLegendre) Values(nodes, rows []float64, count int) {
	for r := range count {
		f.transform.Values(nodes[r*f.nodes:], rows[r*f.width:])
	}
}

func (f *fastLegendre) Squares(nodes, rows []float64, count int) {
	f.Values(nodes, rows, count)
	for i, value := range nodes[:count*f.nodes] {
		nodes[i] = value * value
	}
}

func (f *fastLegendre) Flux(rows, nodes []float64, count int) {
	for row := range slices.Chunk(rows[:count*f.width], f.width) {
		f.transform.Coefficients(row, nodes)
		nodes = nodes[f.nodes:]
		clear(row[len(f.roots):])
		// The derivative of p_k holds the degrees k − 1, k − 3, ...
		var odd, even float64 // the sums over the degrees at an odd and an even distance above
		for k, root := range slices.Backward(f.roots) {
			row[k], odd, even = -root*odd, even+root*row[k], odd
		}
	}
}
