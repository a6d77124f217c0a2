package noise

import (
	"math"
	"math/bits"
)

// walker evaluates successive modes at one point of [0, 1], by recurrences in the mode number.
type walker struct {
	basis Basis
	at    float64
	mode  int

	wave, turn        complex128 // e^{iβs} for the next mode, and its factor from mode to mode
	left, leftDecay   float64    // e^{−βs} and its factor
	right, rightDecay float64    // e^{−β(1−s)} and its factor
	poly              [5]float64 // P_{i−2} to P_{i+2}
}

// walk returns a walker at s whose next mode is first.
func (b Basis) walk(first int, s float64) walker {
	w := walker{basis: b, at: s, mode: first}
	switch b {
	case Cosine:
		w.wave, w.turn = cis(float64(first)*math.Pi*s), cis(math.Pi*s)
	case Legendre:
		// The two values of negative degree make the formulas for the integrals hold from i = 0.
		x := 2*s - 1
		w.poly = [5]float64{-x, -1, 1, x, 1.5*x*x - 0.5}
		for i := range first {
			w.raise(i)
		}
	}
	return w
}

// next returns the mode, its integral and its double integral, for T = 1, and moves on.
func (w *walker) next() (m, once, twice float64) {
	i := w.mode
	w.mode++
	switch {
	case w.basis == Drift:
		m, once, twice = w.drift(i)
	case w.basis == Legendre:
		m, once, twice = w.legendre(i)
	case i == 0:
		w.wave = w.turn
		return 1, w.at, w.at * w.at / 2
	case w.basis == Haar:
		return haar(i, w.at)
	default:
		cos, sin, r := real(w.wave), imag(w.wave), 1/(float64(i)*math.Pi)
		w.wave *= w.turn
		return math.Sqrt2 * cos, math.Sqrt2 * sin * r, math.Sqrt2 * (1 - cos) * r * r
	}
	if w.at == 0 {
		return m, 0, 0
	}
	return m, once, twice
}

func cis(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

func haar(i int, s float64) (m, once, twice float64) {
	count := 1 << (bits.Len(uint(i)) - 1)
	width, height := 1/float64(count), math.Sqrt(float64(count))
	u := s - float64(i-count)*width
	area := height * width * width / 4
	switch {
	case u < 0:
		return 0, 0, 0
	case u < width/2:
		return height, height * u, height * u * u / 2
	case u < width || (u == width && s == 1):
		return -height, height * (width - u), area - height*(width-u)*(width-u)/2
	}
	return 0, 0, area
}

func (w *walker) legendre(i int) (m, once, twice float64) {
	p, n := w.poly, float64(2*i+1)
	w.raise(i)
	root := math.Sqrt(n)
	return root * p[2], (p[3] - p[1]) / (2 * root), ((p[4]-p[2])/(n+2) - (p[2]-p[0])/(n-2)) / (4 * root)
}

// raise moves the window of Legendre polynomials from mode i to mode i+1.
func (w *walker) raise(i int) {
	p, n := &w.poly, float64(i+2)
	*p = [5]float64{p[1], p[2], p[3], p[4], ((2*n+1)*(2*w.at-1)*p[4] - n*p[3]) / (n + 1)}
}

// beam is the mode left·e^{−βs} + right·e^{−β(1−s)} + cos βs − sine·sin βs, where cos β cosh β = −1.
// Decaying exponentials avoid the cancellation between cosh and sinh of the textbook form.
type beam struct{ beta, left, right, sine float64 }

// beams holds the modes whose β differs from (i + ½)π in double precision.
var beams = func() (all [12]beam) {
	for i := range all {
		beta := (float64(i) + 0.5) * math.Pi
		for range 8 {
			sech := 1 / math.Cosh(beta)
			beta += (math.Cos(beta) + sech) / (math.Sin(beta) + sech*math.Tanh(beta))
		}
		// m″(0) = m‴(0) = 0 and m(1) = 0 fix the three factors.
		sin, cos := math.Sincos(beta)
		e := math.Exp(-beta)
		right := (sin - cos - e) / (1 - e*e + 2*e*sin)
		all[i] = beam{beta, 1 - right*e, right, 1 - 2*right*e}
	}
	return all
}()

// drift uses m⁗ = β⁴m: the two integrals of a mode are m‴/β⁴ and m″/β⁴.
func (w *walker) drift(i int) (m, once, twice float64) {
	b := beam{(float64(i) + 0.5) * math.Pi, 1, float64(1 - 2*(i&1)), 1}
	if i < len(beams) {
		b = beams[i]
	}
	if i <= len(beams) || w.wave == 0 {
		w.wave, w.left, w.right = cis(b.beta*w.at), math.Exp(-b.beta*w.at), math.Exp(b.beta*(w.at-1))
	} else {
		if w.turn == 0 {
			w.turn, w.leftDecay, w.rightDecay = cis(math.Pi*w.at), math.Exp(-math.Pi*w.at), math.Exp(math.Pi*(w.at-1))
		}
		w.wave, w.left, w.right = w.wave*w.turn, flush(w.left*w.leftDecay), flush(w.right*w.rightDecay)
	}
	cos, sin, r := real(w.wave), imag(w.wave), 1/b.beta
	left, right, wave := b.left*w.left, b.right*w.right, cos-b.sine*sin
	return left + right + wave, (right - left + sin + b.sine*cos) * r, (left + right - wave) * r * r
}

// flush keeps a decaying factor out of the subnormal range, where arithmetic is slow.
func flush(x float64) float64 {
	if x < 1e-100 {
		return 0
	}
	return x
}
