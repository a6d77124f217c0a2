package expansion

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Realizations is an expansion on some paths.
type Realizations struct {
	expansion *Expansion
	paths     [][]noise.Path
	xi        [][]float64
	frames    []func() []float64 // the saved row of each path, summed on first use
}

// Realize sums the terms on each of paths[path][motion].
func (e *Expansion) Realize(paths [][]noise.Path) (*Realizations, error) {
	xi, err := CoordinatesOfEach(paths, e.Basis, e.Equation.T, e.Terms.Variables())
	if err != nil {
		return nil, err
	}
	return e.RealizeWith(paths, xi)
}

// RealizeWith is Realize for a caller that has the coordinates of each path, and maybe more of them.
func (e *Expansion) RealizeWith(paths [][]noise.Path, xi [][]float64) (*Realizations, error) {
	r, count := &Realizations{expansion: e, paths: paths, xi: xi, frames: make([]func() []float64, len(e.Frames))}, e.Terms.Len()
	wick := make([]float64, len(paths)*count)
	for p := range paths {
		e.Terms.Wick(wick[p*count:][:count], xi[p])
	}
	if vec.MaxAbs(wick) > largestWick {
		return nil, fmt.Errorf("%w: the path is far too large for a Brownian motion, and its Wick polynomials overflow: put the strength of the noise in the Forcing, or use SolvePath", pde.ErrInvalid)
	}
	width := e.Width()
	for k, frame := range e.Frames {
		r.frames[k] = sync.OnceValue(func() []float64 {
			rows := make([]float64, len(paths)*width)
			vec.Mul(len(paths), width, count, wick, count, frame, width, rows, width)
			return rows
		})
	}
	return r, nil
}

// CoordinatesOfEach returns the Coordinates of each of paths[path][motion].
func CoordinatesOfEach(paths [][]noise.Path, basis noise.Basis, T float64, variables int) (xi [][]float64, err error) {
	xi = make([][]float64, len(paths))
	for p := 0; p < len(paths) && err == nil; p++ {
		xi[p], err = Coordinates(paths[p], basis, T, variables)
	}
	return xi, err
}

// Coordinates returns so many variables of J Brownian paths: variable i·J + j is time mode i of path j.
func Coordinates(paths []noise.Path, basis noise.Basis, T float64, variables int) ([]float64, error) {
	xi := make([]float64, variables)
	for j, path := range paths[:min(len(paths), variables)] {
		modes := (variables - j + len(paths) - 1) / len(paths)
		if modes > mostModes {
			return nil, fmt.Errorf("%w: a realization takes at most %d time modes, and the Truncation has %d: use fewer", pde.ErrTooLarge, mostModes, modes)
		}
		for i, value := range path.Coordinates(basis, min(T, path.Duration()), modes) {
			xi[i*len(paths)+j] = value
		}
	}
	return xi, nil
}

// Values returns the realizations [path][point] at time t.
func (r *Realizations) Values(x []float64, t float64) []float64 { return r.ValuesIn(nil, x, t) }

// ValuesIn is Values, stored in dst if that has room.
func (r *Realizations) ValuesIn(dst, x []float64, t float64) []float64 {
	e, scratch := r.expansion, vec.NewScratch()
	defer scratch.Release()
	width := e.Width()
	first, weights := trajectory.Cubic(e.Times, t)
	rows, near := scratch.Zeros(len(r.paths)*width), make([][]float64, len(weights))
	for k := range near {
		near[k] = r.frames[first+k]()
	}
	vec.Sum(rows, weights, near...)
	if e.Tail {
		e.Complete(rows, t, r.paths)
		return e.solutions(dst, rows, x, t)
	}
	mode := make([]float64, width)
	for _, l := range e.linear {
		clear(mode)
		e.ConvolveMode(mode, e.Basis, l.Variable, t)
		for p, xi := range r.xi {
			floats.AddScaled(rows[p*width:][:width], xi[l.Variable], mode)
		}
	}
	return e.solutions(dst, rows, x, t)
}

// Untrusted returns the first variable of a path that lies past Expansion.Trusted, with its value, or −1.
func (r *Realizations) Untrusted(path int) (variable int, xi float64) {
	for v, xi := range r.xi[path] {
		if v < len(r.expansion.Trusted) && math.Abs(xi) > r.expansion.Trusted[v] {
			return v, xi
		}
	}
	return -1, 0
}
