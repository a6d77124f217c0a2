package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// windowSpread is the number of waves by which the window sin⁶, which hides the ends, widens each to either side.
	windowSpread = 3
	// Once unstable waves have had so many e-foldings, they fill their band k² < κ/ν whatever the data.
	// The nonlinear term then feeds wavenumbers up to cascade times its edge.
	saturation, cascade = 3, 1.5
	// mostLeast keeps LeastPoints within 32 bits.
	mostLeast = 1e9
)

// Content is the mean square that the initial value and the forcing put into each wave.
//
// Two coarse runs may agree merely because both are blind to a short wave in the data, or to the
// waves that grow. Content tells where to start instead.
type Content struct {
	eq    *pde.Equation
	power []float64
}

// NewContent returns the content that has not died away by the time first. It looks at so many samples,
// a constant power of two. Shorter waves alias, and still count.
func NewContent(eq *pde.Equation, first float64, samples int) (*Content, error) {
	k1, transform := 2*math.Pi/eq.Length(), fft.SharedPlan(samples).NewTransform()
	c := &Content{eq, make([]float64, samples/2)}
	scratch := vec.NewScratch()
	defer scratch.Release()
	values, ordered, sums := scratch.Zeros(samples), scratch.Zeros(samples), scratch.Zeros(samples)
	sampled := eq.Noises()
	if eq.Waves != nil {
		sampled = 0
	}
	for j := -1; j < sampled; j++ {
		f := eq.Initial
		if j >= 0 {
			f = eq.Sigma[j]
		}
		if err := f.EvaluateEvenly(values, eq.A, eq.Length()); err != nil {
			return nil, err
		}
		floats.AddConst(-values[samples/2], values)
		if eq.Ends != pde.Periodic {
			for i := range values {
				sin := math.Sin(math.Pi * float64(i) / float64(samples))
				cube := sin * sin * sin
				values[i] *= cube * cube
			}
		}
		for i, node := range transform.Order() {
			ordered[i] = values[node] / float64(samples)
		}
		transform.Sums(sums, ordered)
		for m := range c.power {
			k := k1 * float64(m)
			decay := max(0, 2*k*k*(eq.Nu*k*k-eq.Kappa))
			left := min(eq.T, 1/decay)
			if j < 0 {
				left = math.Exp(-decay * first)
			}
			c.power[m] += 2 * (sums[2*m]*sums[2*m] + sums[2*m+1]*sums[2*m+1]) * left
		}
	}
	c.addWaves()
	return c, nil
}

// Size returns the root mean square of all waves but the constant.
func (c *Content) Size() float64 { return math.Sqrt(floats.Sum(c.power[1:])) }

// LeastPoints returns a number of modes below which a run must miss the tolerance.
func (c *Content) LeastPoints(tolerance float64) int {
	m, tail := len(c.power)-1, 0.0
	for ; m > 0 && tail+c.power[m] <= tolerance*tolerance; m-- {
		tail += c.power[m]
	}
	waves := float64(m)
	if c.eq.Ends != pde.Periodic {
		waves -= windowSpread
	}
	if c.eq.Growth()*c.eq.T > saturation {
		return max(c.points(waves), c.DampedPoints())
	}
	return c.points(waves)
}

// DampedPoints returns the number of modes that reach past the unstable band, to waves that the equation damps.
// With fewer, nothing takes out the energy that the nonlinear term passes to short waves.
func (c *Content) DampedPoints() int {
	eq := c.eq
	if eq.Linear || eq.Kappa <= 0 {
		return 0
	}
	return c.points(cascade * math.Sqrt(eq.Kappa/eq.Nu) * eq.Length() / (2 * math.Pi))
}

// points returns the modes for so many waves. Each needs 2 Fourier modes, or π polynomials.
func (c *Content) points(waves float64) int {
	perWave := 2.0
	if c.eq.Ends != pde.Periodic {
		perWave = math.Pi
	}
	return int(min(perWave*max(waves, 0), mostLeast)) + 2
}
