package collocation

import "gonum.org/v1/gonum/stat/distuv"

const (
	// mostAtoms is the most values that a law may have to count as discrete.
	mostAtoms = 4096
	// leastMass is the probability of a tail under which its atoms are not told apart.
	leastMass = 1e-8
	// A law is taken for continuous if its value changes over flatScores, at one of the scores that lie flatSpacing apart.
	flatScores, flatSpacing = 1e-9, 0.37
)

// findAtoms returns a score within each value of a discrete law, with those values and their probabilities.
// It returns nil for any other law.
func (m *Marginal) findAtoms() (scores, values, masses []float64) {
	for z := -3.0; z < 3; z += flatSpacing {
		if m.Value(z) != m.Value(z+flatScores) {
			return nil, nil, nil
		}
	}
	normal, last := distuv.UnitNormal, m.Value(Reach)
	for from, below := -Reach, 0.0; len(values) < mostAtoms; {
		value, upTo := m.Value(from), 1.0
		if value < last {
			from = m.crossing(from, Reach, func(y float64) bool { return y > value })
			upTo = normal.CDF(from)
		}
		scores, values, masses = append(scores, normal.Quantile((below+upTo)/2)), append(values, value), append(masses, upTo-below)
		if below = upTo; upTo == 1 {
			return scores, values, masses
		}
	}
	return nil, nil, nil
}

// Discrete reports whether the law has only atoms, and not very many.
func (m *Marginal) Discrete() bool { return m.masses != nil }

// Cuts returns the probabilities at which a Discrete law passes from one atom to the next.
func (m *Marginal) Cuts() (cuts []float64) {
	below := 0.0
	for _, mass := range m.masses {
		if below += mass; min(below, 1-below) >= leastMass && mass > 0 {
			cuts = append(cuts, below)
		}
	}
	return cuts
}

// Unbounded reports whether the polynomials are those of the score.
func (m *Marginal) Unbounded() bool { return m.byScore }
