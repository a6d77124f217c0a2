package main

import (
	"cmp"
	"fmt"
	"math"

	"example.com/sgksnb/sgks"
)

// shape returns data of about the size 1: waves with gaps between them, and perhaps a narrow feature.
// That has enough mass to show once it has spread.
func (r dice) shape(m *model, finest float64) (s shape) {
	for range 1 + r.IntN(2) {
		j := int(r.decades(1, 8))
		s = append(s, wave(m.length, r.between(0.3, 1), j, r.between(0, 2*math.Pi)))
		m.allow(mostWaves / float64(j))
	}
	width, centre := m.length*r.decades(finest, 0.04), m.length*r.between(0.3, 0.7)
	height := min(0.01*m.length/width, 30) * r.between(1, 2)
	kind := r.IntN(6)
	if kind < 3 {
		m.allow(width / m.length / narrowest)
	}
	switch kind {
	case 0:
		m.say(fmt.Sprintf("a pulse of width %.2g", width))
		return append(s[:r.IntN(2)], packet(m.length, height, centre, width, 0))
	case 1:
		m.say(fmt.Sprintf("a box of width %.2g", width))
		return append(s[:r.IntN(2)], box(m.length, height, centre, width))
	case 2:
		m.say(fmt.Sprintf("a wave packet of width %.2g", width))
		return append(s, packet(m.length, 1, centre, width, r.between(1, 4)/width))
	case 3:
		j := int(r.decades(8, 0.1/finest))
		m.say(fmt.Sprintf("wave number %d", j))
		m.allow(mostWaves / float64(j))
		return append(s, wave(m.length, 0.5, j, 0))
	}
	return s
}

// say adds to the description of the model.
func (m *model) say(words string) { m.words = append(m.words, words) }

// allow bounds the copies of the model.
func (m *model) allow(copies float64) { m.copies = min(cmp.Or(m.copies, copies), copies) }

// noise gives a model one of the kinds of forcing, or none.
func (r dice) noise(m *model, size, finest float64) {
	m.strength = size * r.decades(0.03, 1) / math.Sqrt(m.T)
	switch r.IntN(6) {
	case 0:
		m.uniform = true
		m.say(fmt.Sprintf("uniform noise %.2g", m.strength))
	case 1, 2:
		count := 1 + r.IntN(2)
		m.say(fmt.Sprintf("%d noise profiles %.2g", count, m.strength))
		for range count {
			m.profiles = append(m.profiles, r.shape(m, finest))
		}
	case 3:
		m.modes, m.colour = 2+r.IntN(15), r.between(0, 2)
		m.say(fmt.Sprintf("%d modes of noise %.2g", m.modes, m.strength))
	default:
		m.strength = 0
	}
}

// linearWaves returns a linear periodic problem, which is exact mode by mode.
func linearWaves(r dice) model {
	m := model{words: []string{"linear"}, linear: true, length: 2 * math.Pi, T: r.decades(0.3, 3), amplitude: 1, exact: fourierSolution, response: fourierResponse}
	if m.kappa = -r.decades(0.003, 0.3); r.chance(0.6) {
		m.nu = r.decades(1e-4, 0.1)
		m.kappa, m.eta = r.between(-1, 1.5)*math.Sqrt(m.nu), float64(r.IntN(2))*r.between(-1, 1)*math.Pow(m.nu, 0.75)
	}
	m.initial = r.shape(&m, narrowest)
	if r.noise(&m, 1, 1e-3); m.strength > 0 && r.chance(0.2) {
		m.initial = nil
		m.say("from rest")
	}
	return m
}

// decaying returns a periodic problem whose solution dies out, so that its Lyapunov exponents are the linear rates.
func decaying(r dice) model {
	m := model{words: []string{"decaying"}, linear: r.chance(0.3), kappa: -r.decades(0.1, 1), length: 2 * math.Pi, amplitude: 0.3}
	if r.chance(0.5) {
		m.nu, m.eta = r.decades(0.01, 0.3), r.between(-0.1, 0.1)
	}
	m.T, m.initial = -100/m.kappa, shape{wave(m.length, 1, 1+r.IntN(4), 0)}
	if r.chance(0.3) {
		m.uniform, m.strength = true, 0.01
		m.say("uniform noise")
	}
	return m
}

// heatedWall returns the heat equation on [0, 1], with data at the left wall that oscillates, or is a pulse, or is noisy.
func heatedWall(r dice) model {
	m := model{words: []string{"heat"}, linear: true, kappa: -r.decades(0.01, 1), length: 1, T: 6 * float64(int(r.decades(1, 20))), amplitude: 1}
	g := signal{height: 1}
	if r.chance(0.5) {
		g.frequency = 2 * math.Pi * float64(1+r.IntN(3)) // its period then divides every round step
		m.say(fmt.Sprintf("%.3g cycles", g.frequency*m.T/(2*math.Pi)))
	} else {
		width := m.T * r.decades(narrowest, 0.03)
		m.allow(width / m.T / narrowest)
		g.from = m.T*float64(1+r.IntN(6))/6 - width - min(m.T/8, -r.between(0.02, 0.2)/m.kappa) // so that it still shows at a checked time
		g.to, g.height = g.from+width, r.between(1, 10)
		m.say(fmt.Sprintf("a pulse of length %.2g at t = %.3g", width, g.from))
	}
	left := sgks.Condition{U: 1, Value: g.at}
	if m.exact = g.heat; r.chance(0.3) {
		left.Noise, m.strength, m.response = []float64{1}, r.decades(0.03, 1)/math.Sqrt(m.T), wallResponse
		m.say(fmt.Sprintf("a noisy wall %.2g", m.strength))
	}
	m.walls = &[2][2]sgks.Condition{{left}, {{U: 1}}}
	return m
}

// burgers returns Burgers' equation from one sine wave, which Cole and Hopf solved.
func burgers(r dice) model {
	j := int(r.decades(1, 10))
	m := model{kappa: -r.decades(0.02, 0.5) / float64(j), length: 2 * math.Pi, T: r.decades(0.3, 3) / float64(j), amplitude: 1,
		initial: shape{wave(2*math.Pi, 1, j, 0)}, exact: coleHopf(float64(j))}
	m.say(fmt.Sprintf("Burgers from sin %dx", j))
	m.allow(mostWaves / float64(j))
	return m
}

// travelling returns a soliton of KdV, or a front of Kuramoto-Sivashinsky between walls whose data it meets exactly.
func travelling(r dice) model {
	c := r.between(0.5, 2)
	if r.chance(0.5) {
		m := model{words: []string{"a soliton"}, eta: 1, length: 80, T: r.between(1, 10), amplitude: 1, copies: mostWaves / 20} // it holds some twenty waves
		return m.following(func(x, t float64) float64 {
			return 3 * c * math.Pow(math.Cosh(math.Sqrt(c)/2*math.Remainder(x-40-c*t, 80)), -2)
		})
	}
	m := model{words: []string{"a front"}, kappa: 1, nu: 1, length: r.between(10, 30), T: r.between(0.5, 3), amplitude: 1}
	k := math.Sqrt(11.0/19) / 2
	tanh := func(x, t float64) float64 { return math.Tanh(k * (x - m.length/3 - c*t)) }
	u := func(x, t float64) float64 { h := tanh(x, t); return c + 30*k/19*(11*h*h*h-9*h) }
	slope := func(x, t float64) float64 { h := tanh(x, t); return 30 * k * k / 19 * (33*h*h - 9) * (1 - h*h) }
	m.walls = new([2][2]sgks.Condition)
	for i, x := range []float64{0, m.length} {
		m.walls[i] = [2]sgks.Condition{{U: 1, Value: func(t float64) float64 { return u(x, t) }}, {Ux: 1, Value: func(t float64) float64 { return slope(x, t) }}}
	}
	return m.following(u)
}

// following returns the model with this exact solution, which holds only for its own amplitude and coefficients.
func (m model) following(u func(x, t float64) float64) model {
	m.initial, m.rigid = shape{{at: func(x float64) float64 { return u(x, 0) }}}, true
	m.exact = func(_ model, x []float64, t float64) []float64 {
		return each(x, func(x float64) float64 { return u(x, t) })
	}
	return m
}

// general returns a nonlinear problem with any ends and any noise. It has no exact solution.
func general(r dice) model {
	m := model{kappa: r.between(-0.1, 0.15), eta: float64(r.IntN(2)) * r.between(-0.05, 0.05), nu: r.decades(0.02, 0.2),
		length: r.decades(5, 25), T: r.decades(0.3, 2), amplitude: r.decades(0.1, 1)}
	m.initial = r.shape(&m, 1e-3)
	r.noise(&m, 0.4, 1e-2)
	switch r.IntN(4) {
	case 0:
		m.pinned = true
		m.say("pinned")
	case 1:
		m.walls = new([2][2]sgks.Condition)
		for i := range m.walls {
			m.walls[i] = [2]sgks.Condition{{U: 1}, pick(r, sgks.Condition{Ux: 1}, sgks.Condition{Uxx: 1}, sgks.Condition{Ux: float64(2*i - 1), Uxx: 1})}
		}
		m.say("walls")
		if frequency := r.between(1, 20) / m.T; r.chance(0.5) {
			m.walls[0][0].Value = func(t float64) float64 { return math.Sin(frequency * t) }
			m.say("a wall that oscillates")
		}
	default:
		m.say("periodic")
		return m
	}
	if whole := m.initial; r.chance(0.8) { // the rest do not meet their boundary conditions
		m.initial = shape{{at: func(x float64) float64 { return whole.at(x) * math.Pow(math.Sin(math.Pi*x/m.length), 4) }}}
	} else {
		m.say("a start that breaks the conditions")
	}
	return m
}

// turbulent returns Kuramoto-Sivashinsky on a domain that is long enough for chaos.
func turbulent(r dice) model {
	m := model{words: []string{"turbulent"}, kappa: 1, nu: 1, length: r.decades(22, 60), T: r.decades(10, 100), amplitude: 1, chaotic: true}
	m.initial = shape{wave(m.length, 1, 1+r.IntN(3), 0), wave(m.length, 0.3, 1+r.IntN(5), 1)}
	return m
}
