package fft

import "example.com/sgksnb/sgks/internal/vec"

// Transform applies a plan, for one goroutine. It allocates nothing.
// A row of modes holds the real and imaginary parts of each c_k in turn.
type Transform struct {
	*Plan
	from, to []float64
}

// NewTransform returns a transform with its own work space.
func (p *Plan) NewTransform() *Transform {
	return &Transform{p, make([]float64, len(p.order)), make([]float64, len(p.order))}
}

// Values sets values to Re Σ c_k·e^{ikx} at the nodes, in the plan's Order.
func (t *Transform) Values(values, modes []float64) {
	t.split(modes)
	n := 2 * t.leaf
	vec.Mul(len(t.to)/n, n, n, t.to, n, t.closing[back], n, values, n)
}

// Squares sets values to the squares of what Values gives.
func (t *Transform) Squares(values, modes []float64) {
	t.split(modes)
	n := 2 * t.leaf
	vec.MulSquare(len(t.to)/n, n, n, t.to, n, t.closing[back], n, values, n)
}

// Sums sets each c_k to Σ value·e^{−ikx} over the nodes, which are in the plan's Order.
func (t *Transform) Sums(modes, values []float64) {
	n := 2 * t.leaf
	vec.Mul(len(t.to)/n, n, n, values, n, t.closing[forth], n, t.to, n)
	t.turn[back].Product(t.from, t.to, t.turns, t.leaf, t.leaf)
	for i := len(t.stages) - 1; i >= 0; i-- {
		t.apply(&t.stages[i], back)
	}
	half := len(t.from) / 2
	re, im := t.from[:half], t.from[half:]
	modes[0], modes[1] = re[0]+im[0], 0
	for k := 1; k < len(t.up); k++ {
		up := t.up[k]
		c := complex(real(up), -imag(up))*complex(re[k], im[k]) + t.down[k]*complex(re[half-k], -im[half-k])
		modes[2*k], modes[2*k+1] = real(c), imag(c)
	}
}

// split leaves the turned remainders in t.to.
func (t *Transform) split(modes []float64) {
	half := len(t.from) / 2
	re, im := t.from[:half], t.from[half:]
	clear(t.from)
	re[0], im[0] = modes[0], modes[0]
	for k := 1; k < len(t.up); k++ {
		x, y := modes[2*k], modes[2*k+1]
		a, b := t.up[k]*complex(x, y), t.down[k]*complex(x, -y)
		re[k], im[k] = re[k]+real(a), im[k]+imag(a)
		re[half-k], im[half-k] = re[half-k]+real(b), im[half-k]+imag(b)
	}
	for i := range t.stages {
		t.apply(&t.stages[i], forth)
	}
	t.turn[forth].Product(t.to, t.from, t.turns, t.leaf, t.leaf)
}

// apply takes t.from through one stage.
func (t *Transform) apply(s *stage, way int) {
	n := 2 * s.radix
	for at, matrix := 0, s.matrices[way]; at < len(t.from); at, matrix = at+n*s.size, matrix[n*n:] {
		vec.Mul(n, s.size, n, matrix, n, t.from[at:], s.size, t.to[at:], s.size)
	}
	t.from, t.to = t.to, t.from
}
