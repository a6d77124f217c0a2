package etd

// Amplification returns the factor R(w) by which one step multiplies the solution of h·v′ = z·v + w·v,
// where z·v is the linear term and w·v the nonlinear one.
func Amplification(z complex128) func(w complex128) complex128 {
	half, full := scalarPhis(z/2), scalarPhis(z)
	return func(w complex128) complex128 {
		a := 1 + half[0] + half[1]/2*w
		b := a + half[2]*w*(a-1)
		c := 1 + full[0] + w*(full[1]+2*full[2]*(b-1))
		return c + w*((4*full[3]-full[2])*(1+c)+(2*full[2]-4*full[3])*a-4*full[3]*b)
	}
}
