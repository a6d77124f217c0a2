// Package sgks solves the stochastic generalized Kuramoto-Sivashinsky equation
//
//	u_t = −u u_x − κ u_xx − η u_xxx − ν u_xxxx + Σ σ_j(x) dW_j/dt.
//
// A [Problem] holds the mathematics and [Settings] the numerics. [Solve] returns the random field u,
// as a Wiener chaos expansion or as a sample of paths, which gives moments, densities and any realization.
// [SolveUncertain] does so with uncertain inputs. [SolvePath] solves on one Brownian path, and [Ensemble]
// takes moments over as many as you ask for.
//
// Results are immutable and safe for concurrent use. Numerical failure is an error. Asking a result
// for a point outside its domain is misuse, and panics with an error that wraps [ErrInvalid].
package sgks
