package fft

import "example.com/sgksnb/sgks/internal/vec"

// Transform applies a plan, for one goroutine. It allocates nothing.
// A row of modes holds the real and imaginary parts of each c_k in turn.
type Transform struct {
	*Plan
	// Each has a quad more than the nodes. Padded is zero after the modes.
	padded, polynomial, result []float64
}

// NewTransform returns a transform with its own work space.
func (p *Plan) NewTransform() *Transform {
	n := len(p.order) + vec.Quad
	all := make([]float64, 3*n)
	return &Transform{p, all[:n], all[n : 2*n], all[2*n:]}
}

// Values sets values to Re Σ c_k·e^{ikx} at the nodes, in the plan's Order.
func (t *Transform) Values(values, modes []float64) { t.forth(values, modes, vec.Forth) }

// Squares sets values to the squares of what Values gives.
func (t *Transform) Squares(values, modes []float64) { t.forth(values, modes, vec.Squared) }

// Sums sets each c_k to Σ value·e^{−ikx} over the nodes, which are in the plan's Order.
func (t *Transform) Sums(modes, values []float64) {
	t.Filtered(modes, values, Filter{t.sums})
	modes[1] = 0
}

func (t *Transform) forth(values, modes []float64, last vec.Pass) {
	n := len(t.order)
	copy(t.padded, modes[:2*t.modes])
	t.padded[1] = 0
	vec.Fold(t.polynomial, t.padded, t.fold, t.modes, n/2, vec.Forth)
	for i := range t.stages {
		s := &t.stages[i]
		vec.Butterflies(t.polynomial[:n], s.twiddles, s.radix, s.quads, s.blocks, vec.Forth)
	}
	vec.Leaves(values, t.polynomial[:n], t.leaves, last)
}

// Filtered is Sums followed by a filter of the plan.
func (t *Transform) Filtered(modes, values []float64, f Filter) {
	n := len(t.order)
	vec.Leaves(values, t.polynomial[:n], t.leaves, vec.Back)
	for i := len(t.stages) - 1; i >= 0; i-- {
		s := &t.stages[i]
		vec.Butterflies(t.polynomial[:n], s.twiddles, s.radix, s.quads, s.blocks, vec.Back)
	}
	t.polynomial[n], t.polynomial[n+4] = t.polynomial[0], t.polynomial[4] // coefficient −0
	if t.modes%4 == 0 {
		vec.Fold(modes, t.polynomial, f.factors, t.modes, n/2, vec.Back)
		return
	}
	vec.Fold(t.result, t.polynomial, f.factors, t.modes, n/2, vec.Back) // whole quads
	copy(modes[:2*t.modes], t.result)
}
