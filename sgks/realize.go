package sgks

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// Realize returns the expansion evaluated on the paths, one for each Brownian motion.
//
// It comes with ErrAccuracy if a coordinate of a path is so unlikely, past 4.5 standard deviations at
// least, that the expansion does not hold there. A Warning of the solution passes to the field's.
func (s *Solution) Realize(paths ...noise.Path) (*Field, error) {
	if err := checkPaths(s.task.eq, paths); err != nil {
		return nil, err
	}
	r, err := s.realize([][]noise.Path{slices.Clone(paths)})
	if err != nil {
		return nil, err
	}
	f := s.field(r.values)
	for v, xi := range r.xi[0] {
		if math.Abs(xi) > s.trusted[v] {
			f.warning = fmt.Errorf("%w: coordinate %d of the path is %.3g, and the expansion holds only from −%.2g to %.2[4]g: use SolvePath for so unlikely a path",
				ErrAccuracy, v, xi, s.trusted[v])
			return f, f.warning
		}
	}
	return f, nil
}

// realizations is the expansion on some paths.
type realizations struct {
	solution *Solution
	paths    [][]noise.Path
	xi       [][]float64
	frames   [][]float64 // the saved row of each path
}

// mostModes is the most time modes of which noise gives the coordinates.
const mostModes = 16384

func (s *Solution) realize(paths [][]noise.Path) (*realizations, error) {
	h, terms, noises := s.history, s.Terms(), s.task.eq.Noises()
	r := &realizations{solution: s, paths: paths, frames: make([][]float64, len(h.frames))}
	wick := make([]float64, len(paths)*terms.Len())
	for p, path := range paths {
		xi := make([]float64, terms.Variables())
		for j := range min(noises, len(xi)) {
			modes := (len(xi) - j + noises - 1) / noises
			if modes > mostModes {
				return nil, fmt.Errorf("%w: a realization takes at most %d time modes, and the Truncation has %d: use fewer", ErrTooLarge, mostModes, modes)
			}
			for i, value := range path[j].Coordinates(s.settings.Basis, min(s.task.eq.T, path[j].Duration()), modes) {
				xi[i*noises+j] = value
			}
		}
		terms.Wick(wick[p*terms.Len():][:terms.Len()], xi)
		r.xi = append(r.xi, xi)
	}
	if vec.MaxAbs(wick) > 1e150 {
		return nil, fmt.Errorf("%w: the path is far too large for a Brownian motion, and its Wick polynomials overflow: put the strength of the noise in the Forcing, or use SolvePath", ErrInvalid)
	}
	width := h.view.Width()
	for k, frame := range h.frames {
		r.frames[k] = make([]float64, len(paths)*width)
		vec.Mul(len(paths), width, terms.Len(), wick, terms.Len(), frame, width, r.frames[k], width)
	}
	return r, nil
}

// values returns the realizations [path][point] at time t.
func (r *realizations) values(x []float64, t float64) []float64 {
	s, h := r.solution, r.solution.history
	width := h.view.Width()
	rows := interpolate(h.times, r.frames, t, 0, len(r.paths)*width)
	if s.hasTail() {
		h.view.Complete(rows, t, r.paths)
		return h.solutions(s.task.eq, rows, x, t)
	}
	response := make([]float64, width)
	for _, l := range s.linear {
		clear(response)
		s.respond(response, l[0], t)
		for p, xi := range r.xi {
			floats.AddScaled(rows[p*width:][:width], xi[l[0]], response)
		}
	}
	return h.solutions(s.task.eq, rows, x, t)
}
