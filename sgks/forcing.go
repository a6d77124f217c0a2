package sgks

import (
	"fmt"
	"slices"
)

// Forcing is the noise term Σ σ_j(x) dW_j/dt. The zero value is no noise.
type Forcing struct {
	profiles []func(x float64) float64
	uniform  bool
}

// Uniform returns one Brownian motion of strength sigma at every x.
func Uniform(sigma float64) Forcing {
	return Forcing{[]func(float64) float64{func(float64) float64 { return sigma }}, true}
}

// Profiles returns one independent Brownian motion for each σ(x).
func Profiles(sigma ...func(x float64) float64) Forcing {
	return Forcing{profiles: slices.Clone(sigma)}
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

// Scale returns the forcing with every σ multiplied by factor.
func (f Forcing) Scale(factor float64) Forcing {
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
	case len(f.profiles) == 0:
		return "none"
	case len(f.profiles) == 1:
		return "one profile σ(x)"
	}
	return fmt.Sprintf("%d profiles σ(x)", len(f.profiles))
}
