package etd

import (
	"context"
	"math"

	"example.com/sgksnb/sgks/internal/vec"
)

// Where the norm of z is under smallNorm, the series of φ₃ up to 1/denseTerms! is good to round-off.
const smallNorm, denseTerms = 1.0 / 8, 13.0

// densePhis sums the series at a small fraction of tau, and doubles the argument from there.
// Carrying e^z − 1 in place of e^z keeps the slow modes, which 1 + z would round away.
func (l *Linear) densePhis(ctx context.Context, tau float64) (phis, error) {
	n, norm := l.Width, 0.0
	for i := range n {
		sum := 0.0
		for _, entry := range l.Dense[i*n:][:n] {
			sum += math.Abs(entry)
		}
		norm = max(norm, sum)
	}
	_, doublings := math.Frexp(norm * tau / smallNorm)
	doublings = max(doublings, 0)
	small := math.Ldexp(tau, -doublings)

	// horner returns unit·I + factor·z·o.
	horner := func(unit, factor float64, o operator) operator {
		next := l.product(operator{dense: l.Dense}, o)
		return l.mix(phis{next, next, next, next}, unit, [4]float64{factor * small})
	}
	var p phis
	p[3] = l.zero()
	for k := denseTerms; k > 3; k-- {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		p[3] = horner(1.0/6, 1/k, p[3])
	}
	p[2] = horner(0.5, 1, p[3])
	p[1] = horner(1, 1, p[2])
	p[0] = horner(0, 1, p[1])
	for range doublings {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		p = l.double(p)
	}
	return p, nil
}

// double returns the functions at 2z, from 2^k·φ_k(2z) = e^z·φ_k + Σ_{j=1..k} φ_j/(k−j)!.
func (l *Linear) double(p phis) (next phis) {
	for k, c := range [4][4]float64{{1}, {0.5, 1}, {0.25, 0.25, 0.5}, {0.125, 0.0625, 0.125, 0.25}} {
		terms := p
		terms[0] = l.product(p[0], p[k])
		if k == 0 {
			terms[1], c[1] = p[0], 2
		}
		next[k] = l.mix(terms, 0, c)
	}
	return next
}

func (l *Linear) product(a, b operator) operator {
	n, c := l.Width, l.zero()
	vec.Mul(n, n, n, a.dense, n, b.dense, n, c.dense, n)
	return c
}

// halfAndFull returns the functions at h/2 and at h.
func (l *Linear) halfAndFull(ctx context.Context, h float64) (half, full phis, err error) {
	if l.Implicit != nil {
		return l.rationalPhis(stepPade(), h/2), l.rationalPhis(stepPade(), h), nil
	}
	if l.Dense == nil {
		return l.diagonalPhis(h / 2), l.diagonalPhis(h), nil
	}
	if half, err = l.densePhis(ctx, h/2); err != nil {
		return half, full, err
	}
	return half, l.double(half), nil
}
