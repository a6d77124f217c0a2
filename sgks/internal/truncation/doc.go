// Package truncation chooses the terms and the quadrature nodes that an expansion needs for a target error.
//
// Noise acts mainly by shifting the solution, so that u is nearly a ridge function f(Σ s_v ξ_v). By the
// addition theorem of Hermite polynomials, the coefficient of its term α has the size
//
//	r_n·√(n!/α!)·Π_v (s_v/s_0)^α_v,   n = |α|,
//
// where r_n is that of order n along the first variable alone. Finite differences between path solves
// give the slopes s_v, and Gauss-Hermite rules give r_n. The largest terms are kept until the rest is
// small enough: a best n-term approximation (Cohen, DeVore and Schwab, Found. Comput. Math. 10, 2010).
//
// A size is the mean of |u_α| over x, at the time up to a frame where it is largest. It leaves out the
// stochastic convolution, which is exact in any case.
package truncation
