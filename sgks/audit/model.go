package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks"
)

// model is a problem on [0, length] in plain units, with what its exact solution needs.
type model struct {
	words          []string
	kappa, eta, nu float64
	linear         bool
	length, T      float64
	amplitude      float64 // a factor of the initial value and of the data in time
	initial        shape

	strength float64 // a factor of all the noise
	uniform  bool
	profiles []shape
	modes    int     // of FourierNoise
	colour   float64 // its amplitude is strength/(1 + k)^colour

	rigid   bool // the exact solution holds only for this amplitude and these coefficients
	chaotic bool
	copies  float64 // how many of it, in x or in t, keep within what the solver promises to see; 0 for any number

	pinned bool
	walls  *[2][2]sgks.Condition // before the amplitude and the strength

	// exact returns the solution without noise, and response what a unit kick of each motion leaves of itself
	// after the time t. Each is nil where there is no formula.
	exact    func(m model, x []float64, t float64) []float64
	response func(m model, x []float64, t float64) [][]float64
}

// feature is one term of a shape. Its Fourier coefficient j is known for the period of the model.
type feature struct {
	at          func(x float64) float64
	coefficient func(j int) complex128
	top         float64 // past this j they are negligible
}

// shape is a function of x, as the sum of its features.
type shape []feature

func (s shape) at(x float64) (sum float64) {
	for _, f := range s {
		sum += f.at(x)
	}
	return sum
}

// wave returns height·sin(2πjx/length + phase).
func wave(length, height float64, j int, phase float64) feature {
	return feature{func(x float64) float64 { return height * math.Sin(2*math.Pi*float64(j)*x/length+phase) },
		func(n int) complex128 {
			if n != j {
				return 0
			}
			return cmplx.Rect(height/2, phase-math.Pi/2)
		}, float64(j)}
}

// packet returns height·exp(−y²/2·width²)·cos(carrier·y), with y = x − centre. It must be negligible at half a period.
func packet(length, height, centre, width, carrier float64) feature {
	bell := func(y float64) float64 { return math.Exp(-y * y / 2) }
	return feature{func(x float64) float64 {
		y := math.Remainder(x-centre, length)
		return height * bell(y/width) * math.Cos(carrier*y)
	}, func(j int) complex128 {
		k := 2 * math.Pi * float64(j) / length
		return cmplx.Rect(height*width/length*math.Sqrt(math.Pi/2)*(bell((k-carrier)*width)+bell((k+carrier)*width)), -k*centre)
	}, (carrier + math.Sqrt(-2*negligible)/width) * length / (2 * math.Pi)}
}

// box returns the function that is height within width/2 of the centre, and else 0.
func box(length, height, centre, width float64) feature {
	return feature{func(x float64) float64 {
		if math.Abs(math.Remainder(x-centre, length)) < width/2 {
			return height
		}
		return 0
	}, func(j int) complex128 {
		if j == 0 {
			return complex(height*width/length, 0)
		}
		k := 2 * math.Pi * float64(j) / length
		return cmplx.Rect(2*height*math.Sin(k*width/2)/(k*length), -k*centre)
	}, math.Inf(1)}
}

// fourier returns the amplitude of the model's FourierNoise.
func (m model) fourier(k float64) float64 { return m.strength * math.Pow(1+k, -m.colour) }

// periodic reports whether the model has no walls.
func (m model) periodic() bool { return !m.pinned && m.walls == nil }

// disguise is a change of a problem that leaves its solution as it was:
// x′ = origin + sign·metre·x, t′ = second·t and u′ = sign·(metre/second)·u.
type disguise struct {
	origin, sign, metre, second float64
	periods, spans              int // the domain is that many lengths, and the run that many times T
}

var plain = disguise{sign: 1, metre: 1, second: 1, periods: 1, spans: 1}

func (d disguise) String() string {
	return fmt.Sprintf("%d periods, %d spans, x′ = %.3g %+.3g x, t′ = %.3g t", d.periods, d.spans, d.origin, d.sign*d.metre, d.second)
}

// speed returns the factor of u.
func (d disguise) speed() float64 { return d.sign * d.metre / d.second }

// problem returns the model in disguise.
func (d disguise) problem(m model) sgks.Problem {
	l, far := d.metre, d.origin+d.sign*d.metre*m.length*float64(d.periods)
	p := sgks.Problem{Kappa: m.kappa * l * l / d.second, Eta: d.sign * m.eta * l * l * l / d.second, Nu: m.nu * l * l * l * l / d.second,
		Linear: m.linear, A: min(d.origin, far), B: max(d.origin, far), T: m.T * d.second * float64(d.spans)}
	profile := func(s shape, factor float64) func(float64) float64 {
		return func(x float64) float64 { return factor * s.at((x-d.origin)/(d.sign*l)) }
	}
	kick := d.speed() / math.Sqrt(d.second) // since W′(t′) = √second·W(t)
	p.Initial = profile(m.initial, m.amplitude*d.speed())
	switch {
	case m.uniform:
		p.Forcing = sgks.Uniform(kick * m.strength)
	case m.modes > 0:
		p.Forcing = sgks.FourierNoise(p.A, p.B, m.modes, func(k float64) float64 { return kick * math.Sqrt(l) * m.fourier(k*l) })
	case m.profiles != nil:
		var sigma []func(float64) float64
		for _, s := range m.profiles {
			sigma = append(sigma, profile(s, kick*m.strength))
		}
		p.Forcing = sgks.Profiles(sigma...)
	}
	if m.pinned {
		p.Boundary = sgks.Pinned()
	} else if m.walls != nil {
		var ends [2][2]sgks.Condition
		for i, c := range slices.Concat(m.walls[0][:], m.walls[1][:]) {
			changed := sgks.Condition{U: c.U, Ux: c.Ux * d.sign * l, Uxx: c.Uxx * l * l}
			if c.Value != nil {
				changed.Value = func(t float64) float64 { return d.speed() * m.amplitude * c.Value(t/d.second) }
			}
			for _, sigma := range c.Noise {
				changed.Noise = append(changed.Noise, kick*m.strength*sigma)
			}
			ends[i/2][i%2] = changed
		}
		if d.sign < 0 {
			slices.Reverse(ends[:])
		}
		p.Boundary = sgks.Robin(ends[0], ends[1])
	}
	return p
}
