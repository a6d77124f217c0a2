package spectral

import (
	"math"
	"math/cmplx"

	"example.com/sgksnb/sgks/internal/chebyshev"
	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/legendre"
	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// Once unstable waves have had so many e-foldings, they fill their band k² < κ/ν whatever the data.
	// The nonlinear term then feeds wavenumbers up to cascade times its edge.
	saturation, cascade = 3, 1.5
	// mostLeast keeps a number of modes within 32 bits.
	mostLeast = 1e9
	// The data are projected on firstContent modes, and then on contentGrowth times as many, up to mostContent.
	firstContent, contentGrowth, mostContent = 32, 4, 1 << 17
	// Round-off leaves in doubt the part parsevalSlack of a variance, and the part meanSlack of each value.
	parsevalSlack, meanSlack = 1e-13, 1e-15
)

// Content is what the initial value and the forcing put into each mode.
//
// Two runs may agree merely because neither has the modes for a short wave in the data. Content tells how much both lack.
// It is for one goroutine.
type Content struct {
	eq      *pde.Equation
	initial source
	sigma   []source // nil if the equation has Waves
}

// source is a function, with the mean square of its first modes. The last of power is that of all further ones.
type source struct {
	f        *chebyshev.Function
	variance float64
	power    []float64
}

// NewContent returns the content of an equation's data.
func NewContent(eq *pde.Equation) *Content {
	of := func(p pde.Profile) source {
		f := p.Copy(eq.A, eq.B)
		_, _, variance := f.Rule(eq.A, (eq.A+eq.B)/2, eq.B).Spread()
		return source{f, variance, []float64{variance}}
	}
	c := &Content{eq: eq, initial: of(eq.Initial)}
	for j := 0; j < eq.Noises() && eq.Waves == nil; j++ {
		c.sigma = append(c.sigma, of(eq.Sigma[j]))
	}
	return c
}

// perWave returns the number of modes that a wave needs: 2 Fourier modes, or π polynomials.
func (c *Content) perWave() float64 {
	if c.eq.Ends == pde.Periodic {
		return 2
	}
	return math.Pi
}

// wavenumber returns that of mode i, or for a polynomial the least that it has.
func (c *Content) wavenumber(i int) float64 {
	if c.eq.Ends == pde.Periodic {
		i -= i % 2
	}
	return 2 * math.Pi * float64(i) / c.perWave() / c.eq.Length()
}

// project finds the power of more modes, until it has so many or there is none left. The rest follows from Parseval's identity.
func (c *Content) project(s *source, modes int) {
	for n := len(s.power) - 1; n < min(modes, mostContent) && s.power[n] > 0; {
		n = max(firstContent, contentGrowth*n)
		meanSquare := 1.0 // of a mode
		if c.eq.Ends == pde.Periodic {
			s.power, meanSquare = projectOnWaves(s.f, c.eq, n), 0.5
		} else {
			p := polynomials{n: n, a: c.eq.A, length: c.eq.Length()}
			if n >= leastBanded {
				p.plan = legendre.NewPlan(n, fft.Size(n))
			}
			s.power = p.project(s.f)
		}
		rest := s.variance
		s.power[0] = 0
		for i, coefficient := range s.power {
			s.power[i] = meanSquare * coefficient * coefficient
			rest -= s.power[i]
		}
		if rest < parsevalSlack*s.variance+meanSlack*math.Sqrt(s.variance)*math.Abs(s.f.Extreme) {
			rest = 0
		}
		s.power = append(s.power, rest)
	}
}

// Lost estimates the root mean square error that a run on so many modes has from the time first on, for lack of the others.
//
// A mode of the initial value counts with what its decay leaves at that time, and one of the forcing with the variance that it reaches.
// While the former lasts, its mean square also pushes the modes that are kept, by the flux −∂ₓu²/2.
func (c *Content) Lost(points int, first float64) float64 {
	eq, square, push := c.eq, 0.0, 0.0
	lasting := func(k float64) float64 { return min(eq.T, 1/(2*eq.Decay(k))) }
	each := func(s *source, add func(power, k float64)) {
		c.project(s, 2*points) // the rest is taken to be no shorter than that
		last := len(s.power) - 1
		for i := min(points, last); i <= last; i++ {
			add(s.power[i], c.wavenumber(max(i, points)))
		}
	}
	each(&c.initial, func(power, k float64) {
		square += power * math.Exp(-2*eq.Decay(k)*first)
		push += power * min(first, lasting(k))
	})
	doubt := c.initial.f.Error
	for j := range c.sigma {
		each(&c.sigma[j], func(power, k float64) { square += power * lasting(k) })
		doubt += c.sigma[j].f.Error * math.Sqrt(eq.T)
	}
	for _, wave := range eq.Waves {
		if size := cmplx.Abs(wave.Amplitude); wave.K > (1-1e-9)*c.wavenumber(points) {
			square += size * size / 2 * lasting(wave.K)
		}
	}
	if eq.Linear || points < MinPoints { // no mode is kept
		push = 0
	}
	return math.Sqrt(square) + push/max(eq.Depth(first), 1/c.wavenumber(points)) + doubt
}

// Turning returns the root mean square at time t of the first Fourier modes of the initial value that turn by more than
// half a period in an interval of time, by dispersion and at a speed.
func (c *Content) Turning(points int, speed, interval, t float64) float64 {
	c.project(&c.initial, points)
	square := 0.0
	for i, power := range c.initial.power[:min(points, len(c.initial.power)-1)] {
		if k := c.wavenumber(i); math.Abs(k*(c.eq.Eta*k*k-speed))*interval > math.Pi {
			square += power * math.Exp(-2*c.eq.Decay(k)*t)
		}
	}
	return math.Sqrt(square)
}

// DampedPoints returns the number of modes that reach past the unstable band, to waves that the equation damps.
// With fewer, nothing takes out the energy that the nonlinear term passes to short waves.
func (c *Content) DampedPoints() int {
	eq := c.eq
	if eq.Linear || eq.Kappa <= 0 {
		return 0
	}
	return int(min(c.perWave()*cascade*math.Sqrt(eq.Kappa/eq.Nu)*eq.Length()/(2*math.Pi), mostLeast)) + 2
}

// GrownPoints returns the DampedPoints if the unstable waves have time to grow, and else 0.
func (c *Content) GrownPoints() int {
	if c.eq.Growth()*c.eq.T > saturation {
		return c.DampedPoints()
	}
	return 0
}
