// Package empirical keeps some members of a sample of a random field, and draws from them what running
// moments cannot tell: the values at a point, and the Wiener chaos coefficients by least squares. It knows no equation.
package empirical

import (
	"slices"

	"example.com/sgksnb/sgks/internal/packed"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Members holds solutions on a grid. Single precision halves their memory. Each is kept less its value at
// the first point, so that a large level costs it no digits.
type Members struct {
	X, Times []float64
	Across   trajectory.Across
	Weights  []float64             // whose mean is 1
	Levels   packed.Table[float64] // [member][time]
	Rests    packed.Table[float32] // [member][time·point]
	// Bias, unless nil, estimates at each time the error that the discretisation leaves in a statistic.
	Bias []float64
}

// Len returns the number of members.
func (m *Members) Len() int { return len(m.Rests) }

// Grow makes room for members of these weights in all.
func (m *Members) Grow(weights []float64) {
	for m.Weights = weights; m.Len() < len(weights); {
		m.Levels, m.Rests = append(m.Levels, make([]float64, len(m.Times))), append(m.Rests, make([]float32, len(m.Times)*len(m.X)))
	}
}

// Set stores values[i][point] as one frame of member first + i·stride, for those that have room.
// Goroutines may set different members at once.
func (m *Members) Set(frame, first, stride int, values []float64) {
	n := len(m.X)
	for member := first; member < m.Len() && len(values) > 0; member, values = member+stride, values[n:] {
		level, rest := values[0], m.Rests[member][frame*n:][:n]
		m.Levels[member][frame] = level
		for i, value := range values[:n] {
			rest[i] = float32(value - level)
		}
	}
}

// Values returns [member][point] the values at the points x at time t.
func (m *Members) Values(x []float64, t float64) []float64 {
	type stencil struct {
		first   int
		weights []float64
	}
	stencils := make([]stencil, len(x))
	for i, at := range x {
		stencils[i].first, stencils[i].weights = m.Across.Weights(m.X, at)
	}
	frame, inTime := trajectory.Cubic(m.Times, t)
	values := make([]float64, m.Len()*len(x))
	for member, row := range slices.Collect(slices.Chunk(values, len(x))) {
		for k, weight := range inTime {
			level, rest := m.Levels[member][frame+k], m.Rests[member][(frame+k)*len(m.X):]
			for i, s := range stencils {
				sum := level
				for j, w := range s.weights {
					sum += w * float64(rest[s.first+j])
				}
				row[i] += weight * sum
			}
		}
	}
	return values
}
