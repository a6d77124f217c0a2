// Package convolution gives the part of a solution that the linear terms L make of the noise σ dW:
// the stochastic convolution ∫₀ᵗ K(t − s) dW(s), where K(τ) = e^{τL}σ is what is left of a unit kick
// after a time τ (Da Prato and Zabczyk, Stochastic Equations in Infinite Dimensions, chapter 5).
//
// K is replaced by a function that is linear between the lags 0 = τ₀ < τ₁ < ... and constant after the
// last. With Z the integral of W, integration by parts then gives
//
//	∫₀ᵗ K(t − s) dW(s) = K(0)·W(t) + Σ_i K′_i·(Z(t − τ_{i−1}) − Z(t − τ_i)),
//
// which needs only W and Z, and so follows a path at every scale. By Itô's isometry its mean square
// error is the integral of the squared error of K.
package convolution

import "example.com/sgksnb/sgks/internal/vec"

// Kernel is K, linear between some lags and constant after the last.
type Kernel struct {
	// Lags increase from 0.
	Lags []float64
	// Rows holds K(0), then the slope between each two lags.
	Rows []float64
	// Column is where in a row of the solution the Rows start. K is zero in the columns that they lack.
	Column int
}

// Constant returns the kernel that never changes: its response is the row times W(t).
func Constant(row []float64) *Kernel { return &Kernel{Lags: []float64{0}, Rows: row} }

// Len returns the number of Rows.
func (k *Kernel) Len() int { return len(k.Lags) }

// Width returns the length of each of the Rows.
func (k *Kernel) Width() int { return len(k.Rows) / len(k.Lags) }

// Times returns, in dst, the times at which the response at time t needs the integral of the path.
func (k *Kernel) Times(dst []float64, t float64) []float64 {
	dst = dst[:0]
	for _, lag := range k.Lags {
		dst = append(dst, max(0, t-lag))
	}
	return dst
}

// Weights turns the integrals of a path at the Times into the weights of the Rows in its response.
// The path has the value w at the first of those times.
func Weights(integrals []float64, w float64) []float64 {
	for i := len(integrals) - 1; i > 0; i-- {
		integrals[i] = integrals[i-1] - integrals[i]
	}
	integrals[0] = w
	return integrals
}

// WeightsOver sets dst to the weights for a signal that has the value g at t and is zero before 0.
// Over returns its integral from a to b, and is called on adjoining intervals, from t backwards.
func (k *Kernel) WeightsOver(dst []float64, t, g float64, over func(a, b float64) float64) {
	clear(dst)
	dst[0] = g
	for i := 1; i < len(k.Lags); i++ {
		if a, b := max(0, t-k.Lags[i]), t-k.Lags[i-1]; a < b {
			dst[i] = over(a, b)
		}
	}
}

// AddRows adds to dst the sum of the rows, which lie one after the other, times the weights.
func AddRows(dst, weights, rows []float64) {
	if len(rows) != 2*len(weights) {
		width := len(rows) / len(weights)
		vec.MulAdd(1, width, len(weights), weights, len(weights), rows, width, dst, width)
		return
	}
	// For one complex number, a call of the vector kernel would cost more than the sum.
	re, im := dst[0], dst[1]
	for i, weight := range weights {
		re, im = re+weight*rows[2*i], im+weight*rows[2*i+1]
	}
	dst[0], dst[1] = re, im
}

// Covariance returns the covariance at time t of the response to white noise at two points.
// The Rows have the values a[0], a[stride], ... at one, and b[0], b[stride], ... at the other.
func (k *Kernel) Covariance(t float64, a, b []float64, stride int) float64 {
	p, q, sum, from := a[0], b[0], 0.0, 0.0
	for i := 1; i < len(k.Lags) && from < t; i++ {
		h := min(k.Lags[i], t) - from
		dp, dq := h*a[i*stride], h*b[i*stride]
		sum += h * (p*q + (p*dq+q*dp)/2 + dp*dq/3)
		p, q, from = p+dp, q+dq, from+h
	}
	return sum + max(t-from, 0)*p*q
}
