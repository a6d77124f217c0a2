// Package propagator computes the coefficients of a Wiener chaos expansion u = Σ u_α(x, t)·T_α(ξ) with a
// spectral system. Galerkin projection on the Wick polynomials T_α gives the propagator
//
//	∂u_α/∂t = L u_α − ½ ∂ₓ Σ_{β,γ} E[T_α T_β T_γ]·u_β u_γ + σ·m_v(t)·[T_α = ξ_v],
//
// where L holds the linear terms and m_v is the time mode of variable v (Hou, Luo, Rozovskii and Zhou,
// J. Comput. Phys. 216, 2006).
//
// That system is stiff in a variable of high order. So the variables are split as ξ = (outer, inner).
// The outer ones are fixed at the nodes z_q of a Gauss-Hermite rule, the propagator runs in the inner
// ones at each node, and a discrete Hermite transform gives
//
//	u_{(α,β)} = Σ_q w_q·T_α(z_q)·u_β(z_q),
//
// as in stochastic collocation (Xiu, Commun. Comput. Phys. 2, 2007). Every row that the package returns
// leaves out the stochastic convolution, as package trajectory describes.
package propagator
