package sgks

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks/internal/pde"
)

// Forcing is the noise term Σ σ_j(x) dW_j/dt. The zero value is no noise.
type Forcing struct {
	profiles []func(x float64) float64
	uniform  bool
	waves    []pde.Wave // the profiles in closed form, if they come from FourierNoise
	length   float64    // of the interval of the waves
	err      error      // from FourierNoise
}

// Uniform returns one Brownian motion of strength sigma at every x.
func Uniform(sigma float64) Forcing {
	return Forcing{profiles: []func(float64) float64{func(float64) float64 { return sigma }}, uniform: true}
}

// Profiles returns one independent Brownian motion for each σ(x).
func Profiles(sigma ...func(x float64) float64) Forcing {
	return Forcing{profiles: slices.Clone(sigma)}
}

// mostNoiseModes bounds the modes of FourierNoise. The paths of one solution then take up to 320 MB.
const mostNoiseModes = 1 << 14

// FourierNoise returns noise in space and time: Σ amplitude(k)·e(x) dW/dt over the 2·modes + 1
// orthonormal functions e on [a, b], each with its own Brownian motion. They are the constant, with
// k = 0, and then the cosine and the sine of k(x − a) for k = 2πj/(b − a), j = 1..modes. So a seed
// gives the same noise at any resolution, and more modes only add shorter waves to it.
//
// A constant amplitude is white noise in space, and σ·k is conserved noise. The amplitude is called
// here, once for each k. With bad arguments, a solve returns ErrInvalid.
//
// Such noise is rough, and each further digit costs much. So the default Tolerance is 1/100 of the
// size of the solution, or 1/20 for Solve, which must sample to it. Each is rounded down to 1, 2 or 5 times a power of ten.
func FourierNoise(a, b float64, modes int, amplitude func(k float64) float64) Forcing {
	switch {
	case !(a < b) || !pde.Finite(b-a) || !pde.Finite(1/(b-a)):
		return Forcing{err: fmt.Errorf("%w: FourierNoise has the interval from %g to %g: give it finite ends with a < b, such as p.A and p.B", ErrInvalid, a, b)}
	case modes < 0 || modes > mostNoiseModes:
		return Forcing{err: fmt.Errorf("%w: FourierNoise has %d modes: give it 0 to %d", ErrInvalid, modes, mostNoiseModes)}
	case amplitude == nil:
		return Forcing{err: fmt.Errorf("%w: the amplitude of FourierNoise is nil: give a function of k, such as a constant for white noise", ErrInvalid)}
	}
	var waves []pde.Wave
	for m := range modes + 1 {
		k := 2 * math.Pi * float64(m) / (b - a)
		size := amplitude(k)
		if !pde.Finite(size) {
			return Forcing{err: fmt.Errorf("%w: the amplitude of FourierNoise is %g at k = %g: make it finite there, or 0 to leave that wave out", ErrInvalid, size, k)}
		}
		height := size * math.Sqrt(float64(1+min(m, 1))/(b-a))
		if waves = append(waves, pde.Wave{Amplitude: complex(height, 0), K: k, Origin: a}); m > 0 {
			waves = append(waves, pde.Wave{Amplitude: complex(0, -height), K: k, Origin: a})
		}
	}
	return waveForcing(waves, b-a)
}

func waveForcing(waves []pde.Wave, length float64) Forcing {
	f := Forcing{waves: waves, length: length}
	for _, w := range waves {
		f.profiles = append(f.profiles, w.At)
	}
	return f
}

// resolve returns σ_j on [a, b]. The lock is held while a function of the user's runs.
func (f Forcing) resolve(j int, lock *pde.Lock, a, b float64) (pde.Profile, error) {
	switch {
	case j >= f.Count(), f.uniform && pde.Finite(f.At(0, a)):
		return pde.Constant(f.At(j, a), a, b), nil
	case f.profiles[j] == nil:
		return pde.Profile{}, fmt.Errorf("%w: profile %d of the forcing is nil: give a function σ(x)", ErrInvalid, j)
	case f.waves != nil && pde.Finite(cmplx.Abs(f.waves[j].Amplitude)):
		return pde.Own(f.profiles[j]), nil
	}
	return pde.NewProfile("σ", f.profiles[j], lock, a, b)
}

// describeWaves tells the equation, which has its profiles, what is known of them in closed form.
func (f Forcing) describeWaves(eq *pde.Equation) {
	if eq.Rough = f.waves != nil; eq.Rough {
		eq.Waves = make([]pde.Wave, eq.Noises()) // the boundary may have more Brownian motions
		copy(eq.Waves, f.waves)
	} else {
		eq.Waves = eq.FindWaves()
	}
}

// Count returns the number of Brownian motions in the forcing.
func (f Forcing) Count() int { return len(f.profiles) }

// At returns σ_j(x), which is 0 for a motion that the forcing does not have.
func (f Forcing) At(j int, x float64) float64 {
	if j < 0 || j >= len(f.profiles) || f.profiles[j] == nil {
		return 0
	}
	return f.profiles[j](x)
}

// Amplitudes returns the wavenumbers of FourierNoise, from 0 on, and the amplitude at each. For any other forcing both are nil.
func (f Forcing) Amplitudes() (k, amplitudes []float64) {
	for j, w := range f.waves {
		if j == 0 || j%2 == 1 { // the constant and the cosines
			k, amplitudes = append(k, w.K), append(amplitudes, real(w.Amplitude)*math.Sqrt(f.length/float64(1+min(j, 1))))
		}
	}
	return k, amplitudes
}

// Scale returns the forcing with every σ multiplied by factor.
func (f Forcing) Scale(factor float64) Forcing {
	if f.waves != nil {
		waves := slices.Clone(f.waves)
		for j := range waves {
			waves[j].Amplitude *= complex(factor, 0)
		}
		return waveForcing(waves, f.length)
	}
	f.profiles = slices.Clone(f.profiles)
	for j, sigma := range f.profiles {
		if sigma != nil {
			f.profiles[j] = func(x float64) float64 { return factor * sigma(x) }
		}
	}
	return f
}

// String describes the forcing.
func (f Forcing) String() string {
	switch {
	case f.uniform:
		return fmt.Sprintf("σ = %g", f.At(0, 0))
	case f.waves != nil:
		return fmt.Sprintf("Fourier noise in %d modes", len(f.waves)/2)
	case len(f.profiles) == 0:
		return "none"
	case len(f.profiles) == 1:
		return "one profile σ(x)"
	}
	return fmt.Sprintf("%d profiles σ(x)", len(f.profiles))
}
