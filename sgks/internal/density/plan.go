package density

import (
	"cmp"
	"math"
	"slices"
)

// Expansion is the random number Σ Coefficients[k]·T_k(ξ) plus an independent Gaussian of mean 0.
type Expansion struct {
	Terms        *Terms
	Coefficients []float64
	Gaussian     float64   // the variance of that Gaussian
	Trusted      []float64 // by variable: the largest |ξ| at which the terms hold; no limit if absent
}

// Variance returns the variance of the expansion.
func (e Expansion) Variance() float64 {
	sum := e.Gaussian
	for _, c := range e.Coefficients[1:] {
		sum += c * c
	}
	return sum
}

// variable describes the part that one variable plays, in units of the standard deviation.
type variable struct {
	number    int
	slope     float64 // the coefficient of its first-order term
	share     float64 // of the variance, in the terms that hold it
	nonlinear bool    // it is in a term above the first order
	top       int     // its highest order
	last      float64 // the share of its two highest orders
	trusted   float64 // past ±trusted, only its first-order term goes on changing
}

// plan is an expansion with mean 0 and variance 1, sorted for integration.
type plan struct {
	terms     *Terms
	active    []int      // the terms that count, except those moved into the Gaussian
	scaled    []float64  // the coefficient of each term
	gaussian  float64    // the variance of the Gaussian, with the variables that enter only linearly
	variables []variable // the others, by falling share
}

func (e Expansion) plan(deviation float64) *plan {
	p := &plan{terms: e.Terms, scaled: make([]float64, len(e.Coefficients)), gaussian: e.Gaussian / deviation / deviation}
	all := make([]variable, len(e.Terms.splits))
	for k := 1; k < len(p.scaled); k++ {
		c := e.Coefficients[k] / deviation
		if math.Abs(c) < negligible {
			continue
		}
		p.scaled[k], p.active = c, append(p.active, k)
		for _, f := range e.Terms.factors[k] {
			v := &all[f.variable]
			v.share, v.top = v.share+c*c, max(v.top, f.order)
			if e.Terms.orders[k] == 1 {
				v.slope = c
			} else {
				v.nonlinear = true
			}
		}
	}
	p.active = slices.DeleteFunc(p.active, func(k int) bool { return !all[e.Terms.factors[k][0].variable].nonlinear })
	for _, k := range p.active {
		for _, f := range e.Terms.factors[k] {
			if v := &all[f.variable]; f.order >= v.top-1 {
				v.last += p.scaled[k] * p.scaled[k]
			}
		}
	}
	for number, v := range all {
		if !v.nonlinear {
			p.gaussian += v.share
			continue
		}
		v.number, v.trusted = number, v.trustedRange()
		if number < len(e.Trusted) {
			v.trusted = min(v.trusted, e.Trusted[number])
		}
		p.variables = append(p.variables, v)
	}
	slices.SortStableFunc(p.variables, func(a, b variable) int { return cmp.Compare(b.share, a.share) })
	return p
}

// trustedRange returns how far out a series of high order can be believed. Hermite polynomials of high
// order grow like e^{ξ²/4}, so that an error the size of the last coefficients, harmless in mean
// square, passes a standard deviation there and soon rules every higher moment.
func (v variable) trustedRange() float64 {
	if v.top < highOrder {
		return math.Inf(1)
	}
	return math.Sqrt(max(-2*math.Log(v.last), leastTrusted*leastTrusted))
}

func (v variable) clamp(xi float64) float64 { return min(max(xi, -v.trusted), v.trusted) }
