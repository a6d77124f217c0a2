package main

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// negligible is the exponent from which a damped mode is left out.
const negligible = -32

func each(x []float64, f func(float64) float64) []float64 {
	values := make([]float64, len(x))
	for i, at := range x {
		values[i] = f(at)
	}
	return values
}

// rate returns λ = κk² + iηk³ − νk⁴ for wave j of the model.
func (m model) rate(j float64) complex128 {
	k := 2 * math.Pi * j / m.length
	return complex(m.kappa*k*k-m.nu*k*k*k*k, m.eta*k*k*k)
}

// series returns Re Σ c[j]·e^{ijθ} at θ = scale·x.
func series(c []complex128, x []float64, scale float64) []float64 {
	return each(x, func(x float64) float64 {
		z, sum := cmplx.Rect(1, scale*x), 0i
		for j := len(c) - 1; j >= 0; j-- {
			sum = sum*z + c[j]
		}
		return real(sum)
	})
}

// evolve returns what the linear terms make of factor times a shape in the time t.
func (m model) evolve(s shape, factor float64, x []float64, t float64) []float64 {
	var c []complex128
	top := 0.0
	for _, f := range s {
		top = max(top, f.top)
	}
	for j := 0; float64(j) <= top && real(m.rate(float64(j)))*t > negligible; j++ {
		sum := 0i
		for _, f := range s {
			sum += f.coefficient(j)
		}
		c = append(c, sum*cmplx.Exp(m.rate(float64(j))*complex(t, 0))*complex(factor*float64(1+min(j, 1)), 0))
	}
	return series(c, x, 2*math.Pi/m.length)
}

func fourierSolution(m model, x []float64, t float64) []float64 {
	return m.evolve(m.initial, m.amplitude, x, t)
}

// fourierResponse gives FourierNoise one response, whose square is the sum of all of theirs.
func fourierResponse(m model, x []float64, t float64) (responses [][]float64) {
	for _, s := range m.profiles {
		responses = append(responses, m.evolve(s, m.strength, x, t))
	}
	square := 0.0
	if m.uniform {
		square = m.strength * m.strength
	}
	for j := -m.modes; j <= m.modes && m.modes > 0; j++ {
		square += math.Pow(m.fourier(2*math.Pi*math.Abs(float64(j))/m.length), 2) * math.Exp(2*real(m.rate(float64(j)))*t) / m.length
	}
	return append(responses, each(x, func(float64) float64 { return math.Sqrt(square) }))
}

// addVariance adds Itô's ∫Σ response² ds over the lags from a to b. Panels that halve towards 0 follow the short waves.
func (m model) addVariance(variance, x []float64, a, b float64) {
	const nodes, shortest = 8, 1e-4
	lags, weights := make([]float64, nodes), make([]float64, nodes)
	for b > a {
		from := max(a, b/2)
		if from < shortest*m.T {
			from = 0
		}
		quad.Legendre{}.FixedLocations(lags, weights, from, b)
		for k, lag := range lags {
			for _, r := range m.response(m, x, lag) {
				floats.Mul(r, r)
				floats.AddScaled(variance, weights[k], r)
			}
		}
		b = from
	}
}

// signal is data in time: height·sin(frequency·t), or else the height between two times.
type signal struct{ height, frequency, from, to float64 }

func (g signal) at(t float64) float64 {
	if g.from < t && t < g.to {
		return g.height
	}
	return g.height * math.Sin(g.frequency*t)
}

// heat returns the solution on [0, 1] from rest, with u = g at 0 and u = 0 at 1. For a wave that is the
// periodic state Im e^{iωt}·sinh q(1 − x)/sinh q, with q² = iω/d, less the decay of its start.
func (g signal) heat(m model, x []float64, t float64) []float64 {
	d, w := -m.kappa, g.frequency
	if w == 0 {
		u := floats.SubTo(make([]float64, len(x)), stepResponse(d, x, t-g.from), stepResponse(d, x, t-g.to))
		return floats.ScaleTo(u, g.height*m.amplitude, u)
	}
	q := cmplx.Sqrt(complex(0, w/d))
	u := sineSeries(d, x, t, func(a float64) float64 { return a * w / (a*a + w*w) })
	floats.Add(u, each(x, func(x float64) float64 {
		return imag(cmplx.Rect(1, w*t) * cmplx.Sinh(q*complex(1-x, 0)) / cmplx.Sinh(q))
	}))
	return floats.ScaleTo(u, g.height*m.amplitude, u)
}

// sineSeries returns Σ (2/nπ)·weight(a)·e^{−at}·sin nπx, with a = d·n²π².
func sineSeries(d float64, x []float64, t float64, weight func(a float64) float64) []float64 {
	c := []complex128{0}
	for k := math.Pi; -d*k*k*t > negligible; k += math.Pi {
		c = append(c, complex(0, -2/k*weight(d*k*k)*math.Exp(-d*k*k*t)))
	}
	return series(c, x, math.Pi)
}

// stepResponse returns the solution at the time t after u at the left wall has gone from 0 to 1.
func stepResponse(d float64, x []float64, t float64) []float64 {
	if t <= 0 {
		return make([]float64, len(x))
	} else if -1/(4*d*t) < negligible { // the far wall has no effect yet
		return each(x, func(x float64) float64 { return math.Erfc(x / math.Sqrt(4*d*t)) })
	}
	u := sineSeries(d, x, t, func(float64) float64 { return -1 })
	floats.Add(u, each(x, func(x float64) float64 { return 1 - x }))
	return u
}

func wallResponse(m model, x []float64, t float64) [][]float64 {
	u := stepResponse(-m.kappa, x, t)
	return [][]float64{floats.ScaleTo(u, m.strength, u)}
}

// coleHopf returns the solution of Burgers' equation from amplitude·sin jx: the mean of (x − y)/t
// under the weight exp(−G/2d), with G = (x − y)²/2t + ∫u₀ dy.
func coleHopf(j float64) func(m model, x []float64, t float64) []float64 {
	return func(m model, x []float64, t float64) []float64 {
		d, a := -m.kappa, m.amplitude
		reach := math.Abs(a)*t + math.Sqrt(-4*negligible*d*t)
		step := min(math.Sqrt(2*d/(1/t+math.Abs(a)*j)), 1/j) / 3
		return each(x, func(x float64) float64 {
			var sum, total float64
			for y := x - reach; y < x+reach; y += step {
				weight := math.Exp(-((x-y)*(x-y)/(2*t) - a*math.Cos(j*y)/j) / (2 * d))
				sum, total = sum+weight*(x-y)/t, total+weight
			}
			return sum / total
		})
	}
}
