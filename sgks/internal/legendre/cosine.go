package legendre

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/fft"
)

// cosinePlan is the discrete cosine transform between Σ a_k·cos kθ and m angles, by a Fourier transform
// of the same size (Makhoul, IEEE Trans. ASSP 28, 1980). The angles are θ_j = 2π(j + ¼)/m, in the order of
// that transform. Their cosines are the m zeros of T_m.
type cosinePlan struct {
	fourier  *fft.Plan
	sin, cos []float64 // of kπ/2m, for k < m/2
	middle   []float64 // cos mθ/2 at each angle: the one mode that the Fourier transform lacks
}

// newCosinePlan takes an fft.Size.
func newCosinePlan(m int) *cosinePlan {
	p := &cosinePlan{fourier: fft.NewPlan(m/2, m)}
	for k := range m / 2 {
		sin, cos := math.Sincos(math.Pi * float64(k) / float64(2*m))
		p.sin, p.cos = append(p.sin, sin), append(p.cos, cos)
	}
	for _, j := range p.fourier.Order() {
		p.middle = append(p.middle, float64(1-j%2*2)/math.Sqrt2)
	}
	return p
}

// cosine applies a plan, for one goroutine.
type cosine struct {
	*cosinePlan
	transform *fft.Transform
	// a holds the m coefficients.
	a, modes []float64
}

func (p *cosinePlan) newCosine() *cosine {
	return &cosine{p, p.fourier.NewTransform(), make([]float64, len(p.middle)), make([]float64, len(p.middle))}
}

// values sets dst to the series at the angles.
func (c *cosine) values(dst []float64) {
	a, m := c.a, len(c.a)
	c.modes[0] = a[0]
	for k := 1; k < m/2; k++ {
		c.modes[2*k], c.modes[2*k+1] = c.cos[k]*a[k]+c.sin[k]*a[m-k], c.sin[k]*a[k]-c.cos[k]*a[m-k]
	}
	c.transform.Values(dst, c.modes)
	for i, wave := range c.middle {
		dst[i] += a[m/2] * wave
	}
}

// sums sets each a_k to Σ value·cos kθ over the angles.
func (c *cosine) sums(values []float64) {
	a, m := c.a, len(c.a)
	c.transform.Sums(c.modes, values)
	a[0], a[m/2] = c.modes[0], floats.Dot(c.middle, values[:m])
	for k := 1; k < m/2; k++ {
		re, im := c.modes[2*k], c.modes[2*k+1]
		a[k], a[m-k] = c.cos[k]*re+c.sin[k]*im, c.sin[k]*re-c.cos[k]*im
	}
}
