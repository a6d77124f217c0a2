// Package quantity computes the energy, spectrum, correlation and surface width of a profile u(x),
// and the expectation of any such quantity over the members of a sample. It knows no equation.
//
// On an interval of length L the Fourier coefficients are û_j = (1/L)∫u·e^(−ik(x−A)) dx, with k = 2πj/L.
// The trapezoidal rule gives them exactly for a periodic profile. For any other it takes the first
// terms of the Euler-Maclaurin formula, and is of fourth order.
package quantity

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
)

// Func returns some numbers of the profile u, which it must not change. They are valid until its next call.
type Func func(u []float64) []float64

// FewestIntervals leaves room for the differences at both ends of half a grid.
const FewestIntervals = 16

// Grid holds equally spaced points with both ends. It is for one goroutine.
type Grid struct {
	X []float64
	// Waves is the number of Fourier modes past the mean that a profile resolves.
	Waves int

	periodic bool
	length   float64
	fft      *fourier.FFT
	values   []float64
	modes    []complex128
}

// NewGrid returns the grid of the points x, of which there are more than FewestIntervals.
func NewGrid(x []float64, periodic bool, waves int) *Grid {
	n := len(x) - 1
	return &Grid{X: x, Waves: max(1, min(waves, (n-1)/2)), periodic: periodic, length: x[n] - x[0],
		fft: fourier.NewFFT(n), values: make([]float64, n+1), modes: make([]complex128, n/2+1)}
}

func (g *Grid) wavenumber(j int) float64 { return 2 * math.Pi * float64(j) / g.length }

// kink returns the slope of f at its right end less that at its left, per interval, to fourth order.
func (g *Grid) kink(f []float64) (kink float64) {
	if g.periodic {
		return 0
	}
	for i, weight := range []float64{25, -48, 36, -16, 3} {
		kink += weight / 12 * (f[i] + f[len(f)-1-i])
	}
	return kink
}

// mean returns the mean of f over as much of the grid as it covers.
func (g *Grid) mean(f []float64) float64 {
	n := len(f) - 1
	return (floats.Sum(f) - (f[0]+f[n])/2 - g.kink(f)/12) / float64(n)
}

// transform returns û_j. It takes out the Bernoulli polynomials B₁ and B₂/2 that have the jump and
// the kink of u between its ends. Their coefficients are i/(2πj) and 1/(2πj)².
func (g *Grid) transform(u []float64) []complex128 {
	n := float64(len(u) - 1)
	jump, kink := u[len(u)-1]-u[0], n*g.kink(u)
	for i, value := range u {
		s := float64(i) / n
		g.values[i] = (value - jump*(s-0.5) - kink*(s*s-s+1.0/6)/2) / n
	}
	g.fft.Coefficients(g.modes, g.values[:len(u)-1])
	for j := 1; j < len(g.modes); j++ {
		turn := 2 * math.Pi * float64(j)
		g.modes[j] += complex(kink/(turn*turn), jump/turn)
	}
	return g.modes
}

func power(c complex128) float64 { return real(c * cmplx.Conj(c)) }

// Energy returns the mean of u²/2 over x.
func (g *Grid) Energy(u []float64) float64 { return g.mean(floats.MulTo(g.values, u, u)) / 2 }

// Width returns the standard deviation over x of h = ∫(u − û₀) dx, which is √(2·Σ|û_j|²/k²).
func (g *Grid) Width(u []float64) float64 {
	// Past the grid's modes, a jump between the ends alone counts: Σ j⁻⁴ from m on is about 1/(3(m − ½)³).
	m, jump := len(u)/2, (u[len(u)-1]-u[0])*g.length/(4*math.Pi*math.Pi)
	square := 2 * jump * jump / (3 * math.Pow(float64(m)-0.5, 3))
	for j, c := range g.transform(u)[1:m] {
		k := g.wavenumber(j + 1)
		square += 2 * power(c) / (k * k)
	}
	return math.Sqrt(square)
}

// Spectrum returns the wavenumbers of the Waves, and L·|û_j|² at each.
func (g *Grid) Spectrum() ([]float64, Func) {
	k, spectrum := make([]float64, g.Waves), make([]float64, g.Waves)
	for j := range k {
		k[j] = g.wavenumber(j + 1)
	}
	return k, func(u []float64) []float64 {
		for j, c := range g.transform(u)[1:][:g.Waves] {
			spectrum[j] = g.length * power(c)
		}
		return spectrum
	}
}

// Correlation returns the distances r up to L/2, and at each the mean over x of v(x)·v(x + r), for
// v = u − û₀. Without periodic ends, x runs only as far as x + r stays in the interval.
func (g *Grid) Correlation() ([]float64, Func) {
	n := len(g.X) - 1
	r, c, v := pde.Evenly(0, g.length, n)[:n/2+1], make([]float64, n), slices.Clone(g.X)
	if g.periodic {
		return r, func(u []float64) []float64 {
			modes := g.transform(u)
			for j := range modes {
				modes[j] = complex(power(modes[j])*float64(min(j, 1)), 0)
			}
			return g.fft.Sequence(c, modes)[:len(r)]
		}
	}
	return r, func(u []float64) []float64 {
		copy(v, u)
		floats.AddConst(-g.mean(u), v)
		for lag := range r {
			c[lag] = g.mean(floats.MulTo(g.values[lag:], v[lag:], v[:len(v)-lag]))
		}
		return c[:len(r)]
	}
}
