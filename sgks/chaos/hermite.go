// Package chaos provides the algebra of Wiener chaos: orthonormal Hermite polynomials, the
// multi-indices that name their products (the Wick polynomials), finite sets of multi-indices,
// and the tensor that multiplies two expansions.
//
// The variables ξ_0, ξ_1, ... are independent standard normals, and count from 0. With J Brownian
// motions, variable i·J + j is time mode i of motion j.
package chaos

import (
	"fmt"
	"math"
)

// roots holds √n for the orders in common use.
var roots = func() (r [256]float64) {
	for n := range r {
		r[n] = math.Sqrt(float64(n))
	}
	return r
}()

func root(n int) float64 {
	if n < len(roots) {
		return roots[n]
	}
	return math.Sqrt(float64(n))
}

// Hermite returns H_n(x) = He_n(x)/√n!, the Hermite polynomial of order n that has mean square 1
// under the standard normal law. It panics if n is negative.
func Hermite(n int, x float64) float64 {
	if n < 0 {
		panic(fmt.Errorf("chaos: the order of a Hermite polynomial is %d: it must not be negative", n))
	}
	before, h := 0.0, 1.0
	for k := range n {
		before, h = h, (x*h-root(k)*before)*(1/root(k+1))
	}
	return h
}

// Hermites sets dst[n] to Hermite(n, x) for every n.
func Hermites(dst []float64, x float64) {
	before, h := 0.0, 1.0
	for k := range dst {
		dst[k] = h
		before, h = h, (x*h-root(k)*before)*(1/root(k+1))
	}
}

// Triple returns E[H_a H_b H_c], which is the coefficient of H_c in H_a·H_b.
// It is zero unless a + b + c is even and no order exceeds the sum of the other two.
func Triple(a, b, c int) float64 {
	s := (a + b + c) / 2
	if (a+b+c)%2 != 0 || s < max(a, b, c) || min(a, b, c) < 0 {
		return 0
	}
	return rootBinomial(a, s-c) * rootBinomial(b, s-c) * rootBinomial(c, s-a)
}

// binomial returns n choose k, exactly while the partial products fit in 53 bits.
func binomial(n, k float64) float64 {
	k = min(k, n-k)
	c := 1.0
	for j := 1.0; j <= k && !math.IsInf(c, 0); j++ {
		c = c * (n - k + j) / j
	}
	return c
}

func rootBinomial(n, k int) float64 { return math.Sqrt(binomial(float64(n), float64(k))) }
