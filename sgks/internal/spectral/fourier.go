package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
)

// newFourier returns the system of a periodic problem.
func newFourier(eq *pde.Equation, points int, forPaths bool) *System {
	width := points + points%2
	waves := spaceOf(spaceKey{eq.A, eq.B, width, forPaths})
	s := &System{Space: waves, Equation: eq, Points: width, Nodes: waves.nodes, Shift: waves.Shift, NewTransform: waves.newTransform, newConvection: waves.newConvection}
	s.HighModes = highWaves

	s.Initial = projectOnWaves(eq.Initial.Copy(eq.A, eq.B), eq, width)
	s.Offset, s.Initial[0] = s.Initial[0], 0
	advection := 0.0
	if eq.Galilean {
		s.Speed = s.Offset
	} else if !eq.Linear {
		advection = s.Offset
	}

	s.Linear = etd.Linear{Width: width, Free: width, Diag: make([]float64, width), Off: make([]float64, width)}
	for i := 0; i < width; i += 2 {
		k := waves.k1 * float64(i/2)
		growth, turn := k*k*(eq.Kappa-eq.Nu*k*k), k*(eq.Eta*k*k-advection)
		s.Linear.Diag[i], s.Linear.Diag[i+1], s.Linear.Off[i], s.Linear.Off[i+1] = growth, growth, -turn, turn
	}
	waves.addNoise(s, forPaths)
	return s
}

// highWaves is the HighModes of Fourier modes. A spectrum with gaps, as that of many periods is, may have nothing in its highest
// modes. But its upper half always holds a harmonic, whose square is what the next product throws away.
func highWaves(row []float64) float64 {
	n := len(row)
	high, upper := floats.Norm(row[n-highModeCount(n):], 2), floats.Norm(row[n/2:], 2)
	if upper > 0 {
		high = max(high, upper*(upper/floats.Norm(row[2:], 2)))
	}
	return high / math.Sqrt2
}
