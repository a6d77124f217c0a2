package sgks

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/noise"
)

// Coefficient returns V_i(t) = σ∫₀ᵗ e^{λ(t−s)} m_i(s) ds, the factor of ξ_i in the expansion (26).
// Modes count from 0. It is in closed form for the cosine and Haar bases, and for the others comes
// from a Gauss rule that is exact to round-off. It panics unless the basis has such a mode.
func (l Langevin) Coefficient(b noise.Basis, i int, t float64) complex128 {
	t = l.checkedTime(t)
	if err := (Settings{Basis: b}).check(); err != nil {
		panic(err)
	}
	if i < 0 || i >= maxLangevinModes {
		panic(fmt.Errorf("%w: there is no mode %d: choose one from 0 to %d", ErrInvalid, i, maxLangevinModes-1))
	}
	var response complex128
	switch {
	case b != noise.Cosine && b != noise.Haar:
		response = l.smoothResponse(b, i, t)
	case i == 0:
		response = l.boxResponse(0, l.T, t) / complex(math.Sqrt(l.T), 0)
	case b == noise.Haar:
		count := 1 << (bits.Len(uint(i)) - 1)
		width := l.T / float64(count)
		start := float64(i-count) * width
		response = l.boxResponse(start, start+width/2, t) - l.boxResponse(start+width/2, start+width, t)
		response /= complex(math.Sqrt(width), 0)
	default:
		frequency := float64(i) * math.Pi / l.T
		response = (l.waveResponse(frequency, t) + l.waveResponse(-frequency, t)) / complex(math.Sqrt(2*l.T), 0)
	}
	return complex(l.Sigma, 0) * response
}

// boxResponse returns V(t) under a force that is 1 from start to end.
func (l Langevin) boxResponse(start, end, t float64) complex128 {
	end = min(end, t)
	return l.flow(t-end) * exponentialIntegral(l.Rate(), max(end-start, 0))
}

// waveResponse returns V(t) under the force e^{i·frequency·t}. It holds at resonance too.
func (l Langevin) waveResponse(frequency, t float64) complex128 {
	return cmplx.Rect(1, frequency*t) * exponentialIntegral(l.Rate()-complex(0, frequency), t)
}

// smoothResponse returns V(t) under a smooth mode, by one Gauss rule over the time that V remembers.
func (l Langevin) smoothResponse(b noise.Basis, i int, t float64) (sum complex128) {
	memory := t
	if decay := -real(l.Rate()); decay*t > memoryFoldings {
		memory = memoryFoldings / decay
	}
	if memory == 0 {
		return 0
	}
	size := i + int(cmplx.Abs(l.Rate())*memory/2) + 32 // above 26, whose end weights gonum leaves at zero
	ago, weights := make([]float64, size), make([]float64, size)
	quad.Legendre{}.FixedLocations(ago, weights, 0, memory)
	for k, s := range ago {
		sum += l.flow(s) * complex(weights[k]*b.Mode(i, l.T, t-s), 0)
	}
	return sum
}

// SolvePath returns the solution (24) on the path as given. On a truncated path that is the
// expansion (26) with exact coefficients.
//
// The integral is exact for a path that is a parabola on each of at least 600 intervals. On a
// Brownian path its error is under 1e-4 of the standard deviation, and about 1e-11 in the paper's case.
func (l Langevin) SolvePath(ctx context.Context, path noise.Path) (*Amplitude, error) {
	if err := l.checkPath(path); err != nil {
		return nil, err
	}
	steps := paperSteps
	for cmplx.Abs(l.Rate())*l.T > fineStep*float64(steps) {
		steps *= 2 // a sampled path is quickest at halves of its intervals
	}
	values := make([]complex128, steps+1)
	values[0] = complex(l.V0, 0)
	time := func(k int) float64 { return l.T * float64(k) / float64(steps) }
	before := pointOf(path, 0)
	for k := range steps {
		if k%cancelSteps == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		after := pointOf(path, time(k+1))
		values[k+1], before = l.advance(values[k], before, after), after
	}
	return &Amplitude{l, steps, func(t float64) complex128 {
		k := int(t/l.T*float64(steps) + 1e-9)
		if t-time(k) <= 1e-9*time(1) {
			return values[k]
		}
		return l.advance(values[k], pointOf(path, time(k)), pointOf(path, t))
	}}, nil
}

func (l Langevin) checkPath(path noise.Path) error {
	if err := l.Err(); err != nil {
		return err
	}
	return checkPaths(&pde.Equation{T: l.T, Sigma: make([]pde.Profile, 1)}, []noise.Path{path})
}

// pathPoint holds W and its integral at one time.
type pathPoint struct{ t, w, z float64 }

func pointOf(path noise.Path, t float64) pathPoint { return pathPoint{t, path.At(t), path.Integral(t)} }

// advance carries V from a to b along the parabola that has the path's increment and integral.
func (l Langevin) advance(v complex128, a, b pathPoint) complex128 {
	h := b.t - a.t
	z := l.Rate() * complex(h, 0)
	phi1, phi2 := phis(z)
	rise, area := b.w-a.w, (b.z-a.z)/h-(a.w+b.w)/2
	return v + z*phi1*v + complex(l.Sigma*rise, 0)*phi1 + complex(6*l.Sigma*area, 0)*(phi1-2*phi2)
}
