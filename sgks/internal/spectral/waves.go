package spectral

import (
	"math"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// Harmonic is a Brownian motion W that drives one Fourier mode c alone: dc = Rate·c dt + Lift dW.
type Harmonic struct {
	Motion     int
	Column     int // of the real part of c in a row
	Slot       int // 0 for the first motion that drives c, and 1 for the second
	Lift, Rate complex128
}

// Motions returns the Brownian motions that the system feels, in the order of its Channels or Harmonics.
func (s *System) Motions() []int {
	motions := make([]int, 0, s.Equation.Noises())
	for _, h := range s.Harmonics {
		motions = append(motions, h.Motion)
	}
	for j := 0; s.Harmonics == nil && j < s.Equation.Noises(); j++ {
		motions = append(motions, j)
	}
	return motions
}

// Channel returns the way in which the noise lift·dW drives the system, for a lift in the columns that evolve.
func (s *System) Channel(lift []float64) etd.Channel {
	c := etd.Channel{Lift: lift, Source: make([]float64, len(lift))}
	if n := len(lift); s.Linear.Dense != nil {
		vec.Mul(1, n, n, lift, n, s.Linear.Dense, n, c.Source, n)
		return c
	}
	vec.Combine(c.Source, 1, len(lift), len(lift), []vec.Term{{Diag: s.Linear.Diag, Off: s.Linear.Off, X: lift}})
	return c
}

// addNoise gives a periodic system its Channels, or if it is for paths and can have them, its Harmonics.
func (w *waveSpace) addNoise(s *System, forPaths bool) {
	eq, harmonics := s.Equation, w.harmonics(s)
	if harmonics != nil && forPaths {
		s.Harmonics = harmonics
		return
	}
	for _, sigma := range eq.Sigma {
		lift := make([]float64, w.width)
		if harmonics == nil {
			lift = projectOnWaves(sigma.Copy(eq.A, eq.B), eq, w.width)
		}
		s.Channels = append(s.Channels, s.Channel(lift))
	}
	for _, h := range harmonics {
		c := &s.Channels[h.Motion]
		c.Lift[h.Column], c.Lift[h.Column+1] = real(h.Lift), imag(h.Lift)
		*c = s.Channel(c.Lift)
	}
}

// harmonics returns nil unless every profile is a wave whose period divides the interval, and at most
// two have each period, as a cosine and a sine do.
func (w *waveSpace) harmonics(s *System) []Harmonic {
	eq := s.Equation
	if len(eq.Waves) == 0 {
		return nil
	}
	harmonics, drivers := []Harmonic{}, make([]int, w.width/2)
	for j, wave := range eq.Waves {
		m, whole := wave.Harmonic(eq.Length())
		switch {
		case wave.Amplitude == 0:
		case !whole || m < len(drivers) && drivers[m] == 2:
			return nil
		case m < len(drivers):
			harmonics = append(harmonics, Harmonic{j, 2 * m, drivers[m], wave.Phasor(eq.A), complex(s.Linear.Diag[2*m+1], s.Linear.Off[2*m+1])})
			drivers[m]++
		}
	}
	return harmonics
}

// projectWave returns the coefficients of a wave in the polynomials. On [−1, 1], the mean of
// e^{izy}·P_n(y) is iⁿ·j_n(z), where j_n is the spherical Bessel function.
func (p polynomials) projectWave(wave pde.Wave) []float64 {
	row, phasor := sphericalBessel(p.n, wave.K*p.length/2), wave.Phasor(p.a+p.length/2)
	for n := range row {
		row[n] *= math.Sqrt(float64(2*n+1)) * real(phasor)
		phasor *= 1i
	}
	return row
}

// sphericalBessel returns j_0(z) to j_{count−1}(z), for z ≥ 0. The recurrence
// j_{n−1} + j_{n+1} = (2n + 1)/z·j_n is stable upward while n < z. Past that, the ratios
// j_n/j_{n−1} come from its continued fraction.
func sphericalBessel(count int, z float64) []float64 {
	j := make([]float64, count)
	if j[0] = 1; z == 0 {
		return j
	}
	j[0] = math.Sin(z) / z
	upward, before := int(min(z, float64(count-1))), math.Cos(z)/z
	for n := range upward {
		j[n+1], before = float64(2*n+1)/z*j[n]-before, j[n]
	}
	const settling = 40 // further terms after twice the count, by when the fraction has converged
	for n, ratio := 2*count+settling, 0.0; n > upward && upward < count-1; n-- {
		if ratio = z / (float64(2*n+1) - z*ratio); n < count {
			j[n] = ratio
		}
	}
	for n := upward + 1; n < count; n++ {
		j[n] *= j[n-1]
	}
	return j
}
