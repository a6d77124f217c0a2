package expand

import (
	"context"
	"math"

	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// pairedModes is the number of time modes among which pairs are predicted.
	pairedModes = 64
	// pairProbe is the mode on which their strength is measured.
	pairProbe = 4
)

// pairs predicts the second-order terms that noise makes by meeting itself. Where σ depends on x the
// flux holds σ²W², so that two modes make a term of about the size of ∫M_i·M_k. That falls no faster
// with i = k than a first-order term does.
type pairs struct {
	noises   int
	overlap  [pairedModes][pairedModes]float64 // the largest size of the integral up to any time
	strength [][]float64                       // [frame][j·noises + l]: the size of a term over its overlap
}

// newPairs measures the strength for each two Brownian motions, by a mixed difference.
func (p *Planner) newPairs(ctx context.Context) (*pairs, error) {
	noises, width, T := p.probe.System.Equation.Noises(), p.probe.System.Width(), p.probe.Schedule.T
	q := &pairs{noises: noises}
	const samples = 4 * pairedModes
	var modes [pairedModes][samples]float64
	for i := range modes {
		for n := range samples {
			modes[i][n] = p.probe.Basis.Integral(i, T, T*(float64(n)+0.5)/samples)
		}
		for k := range i + 1 {
			sum := 0.0
			for n := range samples {
				sum += modes[i][n] * modes[k][n] * T / samples
				q.overlap[k][i] = max(q.overlap[k][i], math.Abs(sum))
			}
		}
	}
	var points [][]float64
	for pair := range noises * noises {
		for _, signs := range [4][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			point := make([]float64, (pairProbe+1)*noises)
			point[pairProbe*noises+pair/noises] += signs[0] / 2
			point[pairProbe*noises+pair%noises] += signs[1] / 2
			points = append(points, point)
		}
	}
	frames, err := p.run(ctx, points)
	if err != nil {
		return nil, err
	}
	mixed, sizes := make([]float64, noises*noises*width), make([]float64, noises*noises)
	for _, rows := range frames {
		unit := 1 / q.overlap[pairProbe][pairProbe]
		for pair := range sizes {
			at := rows[4*pair*width:]
			vec.Sum(mixed[pair*width:][:width], []float64{unit, -unit, -unit, unit}, at, at[width:], at[2*width:], at[3*width:])
		}
		p.ruler.raise(sizes, mixed)
		q.strength = append(q.strength, append([]float64(nil), sizes...))
	}
	return q, nil
}

// size returns the size of the term in the variables v and w at a frame. A nil q has none.
func (q *pairs) size(frame, v, w int) float64 {
	v, w = min(v, w), max(v, w)
	if q == nil || w/q.noises >= pairedModes {
		return 0
	}
	size := q.strength[frame][v%q.noises*q.noises+w%q.noises] * q.overlap[v/q.noises][w/q.noises]
	if v == w {
		size /= math.Sqrt2
	}
	return size
}
