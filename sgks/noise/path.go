package noise

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/splitmix"
)

// Path is one Brownian path on [0, T]. It is the same path whatever grid or basis looks at it.
type Path struct {
	duration, root float64 // T and √T
	err            error

	// The path is the sum of these parts, each scaled to [0, 1].
	rough  *brownian
	line   *polyline
	series []series

	stored *nodes // the sum at the ends of the cells, if it has a rough part and a series
}

// series is a finite sum of modes.
type series struct {
	basis Basis
	xi    []float64
}

func (f series) at(s float64) (w, z float64) {
	modes := f.basis.walk(0, s)
	for _, xi := range f.xi {
		_, once, twice := modes.next()
		w, z = w+xi*once, z+xi*twice
	}
	return w, z
}

// Sample returns the Brownian path on [0, T] that belongs to the seed. It is no short series: the
// path and its integral have their exact joint law down to intervals of T/(600·2²⁰), and are
// quickest to evaluate at multiples of T/600. One seed with another T gives the same path, rescaled.
func Sample(seed uint64, T float64) Path {
	if err := checkDuration(T); err != nil {
		return Path{err: err}
	}
	return Path{duration: T, root: math.Sqrt(T), rough: &brownian{key: splitmix.Next(seed)}}
}

// FromCosine returns the finite Paley-Wiener series on [0, T] with these coordinates.
func FromCosine(T float64, xi []float64) Path { return FromCoordinates(Cosine, T, xi) }

// FromCoordinates returns the finite series Σ xi[i]·M_i(t) on [0, T].
func FromCoordinates(b Basis, T float64, xi []float64) Path {
	if err := cmp.Or(b.check(), checkDuration(T), checkFinite("xi", xi)); err != nil {
		return Path{err: err}
	}
	return Path{duration: T, root: math.Sqrt(T), series: []series{{b, slices.Clone(xi)}}}
}

// Duration returns T, the end of the interval on which the path is defined.
func (p Path) Duration() float64 { return p.duration }

var errZero = errors.New("noise: the path is empty: make one with Sample, FromCosine, FromCoordinates or FromSamples")

// Err says why the path cannot be used: it is the zero Path, or was made from bad arguments.
func (p Path) Err() error {
	if p.err == nil && p.duration == 0 {
		return errZero
	}
	return p.err
}

// At returns W(t). It panics if t is outside [0, T] by more than round-off, or if Err is not nil.
func (p Path) At(t float64) float64 {
	w, _ := p.unit(p.fraction(t))
	return w * p.root
}

// Integral returns the integral of W from 0 to t. It panics where At does.
func (p Path) Integral(t float64) float64 {
	_, z := p.unit(p.fraction(t))
	return z * p.root * p.duration
}

func (p *Path) fraction(t float64) float64 {
	if p.duration == 0 {
		panic(p.Err())
	}
	return fraction(t, p.duration)
}

// nodes returns the path at the ends of the cells, or nil if it has no rough part.
func (p *Path) nodes() *nodes {
	if p.stored == nil && p.rough != nil {
		return p.rough.nodes()
	}
	return p.stored
}

// unit returns the path, scaled to [0, 1], and its integral.
func (p *Path) unit(s float64) (w, z float64) {
	if k, ok := nearest(s); ok && p.rough != nil {
		stored := p.nodes()
		return stored.w[k], stored.z[k]
	}
	switch {
	case p.rough != nil:
		w, z = p.rough.at(s)
	case p.line != nil:
		w, z = p.line.at(s)
	}
	for _, f := range p.series {
		dw, dz := f.at(s)
		w, z = w+dw, z+dz
	}
	return w, z
}

// Truncate returns the series of the path's first n coordinates on [0, Duration].
func (p Path) Truncate(b Basis, n int) Path {
	if err := p.checkProjection(b, p.duration, n); err != nil {
		return Path{err: err}
	}
	return FromCoordinates(b, p.duration, p.Coordinates(b, p.duration, n))
}

// WithCoordinates returns the path whose first coordinates on [0, Duration] are xi,
// and whose other coordinates are those of p.
func (p Path) WithCoordinates(b Basis, xi []float64) Path {
	if err := cmp.Or(p.checkProjection(b, p.duration, len(xi)), checkFinite("xi", xi)); err != nil {
		return Path{err: err}
	}
	change := series{b, p.Coordinates(b, p.duration, len(xi))}
	for i, old := range change.xi {
		change.xi[i] = xi[i] - old
	}
	p.series = append(slices.Clip(p.series), change)
	if stored := p.nodes(); stored != nil {
		p.stored = stored.plus(change)
	}
	return p
}

func (p Path) checkProjection(b Basis, T float64, n int) error {
	if err := cmp.Or(p.Err(), b.check(), checkDuration(T), checkCount(n)); err != nil {
		return err
	}
	if T > p.duration*(1+slack) {
		return fmt.Errorf("noise: the path ends at %g, before T = %g: use a longer path", p.duration, T)
	}
	if n > maxModes {
		return fmt.Errorf("noise: %d modes are too many: use at most %d, or the path itself", n, maxModes)
	}
	return nil
}
