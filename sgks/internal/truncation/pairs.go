package truncation

import (
	"context"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/vec"
)

// pairs predicts the second-order terms that noise makes by meeting itself. Where σ depends on x the
// flux holds σ²W², so that two modes make a term of about the size of ∫M_i·M_k. That falls no faster
// with i = k than a first-order term does.
type pairs struct {
	noises   int
	overlap  [pairedModes][pairedModes]float64 // the largest size of the integral up to any time
	strength [][]float64                       // [frame][motion]: the size of a term over its overlap
}

// newPairs measures the strength for each Brownian motion with itself, by a second difference.
// That for two motions is taken as the geometric mean of theirs.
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
	for j := range noises {
		for _, xi := range []float64{-1, 0, 1} {
			point := make([]float64, (pairProbe+1)*noises)
			point[pairProbe*noises+j] = xi
			points = append(points, point)
		}
	}
	frames, err := p.run(ctx, points)
	if err != nil {
		return nil, err
	}
	second, sizes := make([]float64, noises*width), make([]float64, noises)
	for _, rows := range frames {
		unit := 1 / q.overlap[pairProbe][pairProbe]
		for j := range sizes {
			at := rows[3*j*width:]
			vec.Sum(second[j*width:][:width], []float64{unit, -2 * unit, unit}, at, at[width:], at[2*width:])
		}
		p.probe.MaxNorms(sizes, second)
		q.strength = append(q.strength, slices.Clone(sizes))
	}
	return q, nil
}

func (q *pairs) variables() int { return min(pairedModes*q.noises, pairedVariables) }

// size returns the size of the term in the variables v and w at a frame.
func (q *pairs) size(frame, v, w int) float64 {
	v, w = min(v, w), max(v, w)
	if w >= q.variables() {
		return 0
	}
	size := math.Sqrt(q.strength[frame][v%q.noises]*q.strength[frame][w%q.noises]) * q.overlap[v/q.noises][w/q.noises]
	if v == w {
		size /= math.Sqrt2
	}
	return size
}
