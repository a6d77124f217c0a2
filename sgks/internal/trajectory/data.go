package trajectory

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Signal is a function g(t) that may be as rough as a Brownian path.
type Signal interface {
	At(t float64) float64
	// Over returns the integral from a to b > a.
	Over(a, b float64) float64
}

// NewSignal returns g(t) = data(t, W(t)) on the paths, for one goroutine.
// Its integrals are good over short intervals.
func NewSignal(data pde.Data, paths []noise.Path) Signal {
	row := func() []float64 { return make([]float64, len(paths)) }
	return &composite{data, paths, [2]instant{{0, row(), row()}, {0, row(), row()}}, row()}
}

// composite is data on given paths.
type composite struct {
	data  pde.Data
	paths []noise.Path
	ends  [2]instant // of the last interval, one of which the next one shares
	w     []float64
}

// instant holds each Brownian motion and its integral at one time.
type instant struct {
	t    float64
	w, z []float64
}

func (c *composite) move(end *instant, t float64) {
	if end.t != t {
		end.t = t
		for j := range c.paths {
			end.w[j], end.z[j] = c.paths[j].At(t), c.paths[j].Integral(t)
		}
	}
}

func (c *composite) At(t float64) float64 {
	if c.ends[0].t == t {
		return c.data(t, c.ends[0].w)
	}
	c.move(&c.ends[1], t)
	return c.data(t, c.ends[1].w)
}

// Over uses the two-point Gauss rule on the parabola that has the ends and the mean of W. A Brownian
// path strays further: its variance about its mean is on average ΔW²/12 + H², where H is its mean
// height above its chord. So each node is taken twice, moved by ±H. On a smooth path H is of second
// order in b − a, and the rule stays of fourth.
func (c *composite) Over(a, b float64) (integral float64) {
	from, to := &c.ends[0], &c.ends[1]
	if from.t == b || to.t == a {
		*from, *to = *to, *from
	}
	c.move(from, a)
	c.move(to, b)
	for _, node := range [2]float64{-0.5 / math.Sqrt(3), 0.5 / math.Sqrt(3)} {
		for _, side := range [2]float64{-1, 1} {
			for j := range c.w {
				mean := (to.z[j] - from.z[j]) / (b - a)
				c.w[j] = mean + node*(to.w[j]-from.w[j]) + side*(mean-(from.w[j]+to.w[j])/2)
			}
			integral += c.data(a+(0.5+node)*(b-a), c.w) * (b - a) / 4
		}
	}
	return integral
}

// ConvolveData adds to the row factor times the convolution at time t of DataKernels[k] with g.
func (v *View) ConvolveData(row []float64, k int, factor, t float64, g Signal) {
	kernel, n := v.DataKernels[k], v.Width()
	weights := make([]float64, kernel.Len())
	kernel.WeightsOver(weights, t, g.At(t), g.Over)
	floats.Scale(factor, weights)
	vec.MulAdd(1, n, len(weights), weights, len(weights), kernel.Rows, n, row, n)
}
