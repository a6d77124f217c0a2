package sgks

import "slices"

// Mean returns the expected solution, which is the coefficient of the constant term.
func (s *Solution) Mean() *Field { return s.Coefficient(0) }

// Variance returns the variance: the sum (15) of the squares of the other coefficients, plus that of the tail.
func (s *Solution) Variance() *Field {
	h, width := s.history, s.history.view.Width()
	return s.field(func(x []float64, t float64) []float64 {
		n := len(x)
		if x == nil {
			n = len(h.view.Grid())
		}
		variance := make([]float64, n)
		for rows := range slices.Chunk(s.rows(t).terms[width:], termChunk*width) {
			for profile := range slices.Chunk(h.evaluate(rows, x), n) {
				for i, value := range profile {
					variance[i] += value * value
				}
			}
		}
		for _, tail := range s.tails(x, t) {
			for i := range variance {
				variance[i] += max(tail(i, i), 0)
			}
		}
		return variance
	})
}

// Covariance returns the covariance of the solution at two points at time t. It panics outside the domain.
func (s *Solution) Covariance(x1, x2, t float64) float64 {
	h := s.history
	x := []float64{within("x", x1, h.view.Grid()), within("x", x2, h.view.Grid())}
	t = within("t", t, h.times)
	sum := 0.0
	for pair := range slices.Chunk(h.evaluate(s.rows(t).terms, x)[2:], 2) {
		sum += pair[0] * pair[1]
	}
	for _, tail := range s.tails(x, t) {
		if tail(0, 0) > 0 && tail(1, 1) > 0 {
			sum += tail(0, 1)
		}
	}
	return sum
}

// tailVariances returns the variance at one point of each Brownian motion's part of the tail.
// The tail is Gaussian, and independent of the variables that have a first-order term.
func (s *Solution) tailVariances(x, t float64) []float64 {
	variances := make([]float64, s.task.eq.Noises())
	for j, tail := range s.tails([]float64{within("x", x, s.history.view.Grid())}, within("t", t, s.history.times)) {
		variances[j] = max(tail(0, 0), 0)
	}
	return variances
}

// tails returns, for each Brownian motion, the covariance of its part of the tail between two of the
// points x: that of the whole linear response, less that of the variables with a first-order term.
func (s *Solution) tails(x []float64, t float64) []func(a, b int) float64 {
	if !s.hasTail() {
		return nil
	}
	h, noises := s.history, s.task.eq.Noises()
	responses := h.evaluate(s.rows(t).responses, x)
	tails := make([]func(a, b int) float64, noises)
	for j, kernel := range h.view.Kernels {
		values := h.evaluate(kernel.Rows, x)
		n := len(values) / kernel.Len()
		tails[j] = func(a, b int) float64 {
			sum := kernel.Covariance(t, values[a:], values[b:], n)
			for i, l := range s.linear {
				if l[0]%noises == j {
					sum -= responses[i*n+a] * responses[i*n+b]
				}
			}
			return sum
		}
	}
	return tails
}
