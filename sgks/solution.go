package sgks

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/expand"
	"example.com/sgksnb/sgks/internal/pde"
)

// Solution is a Wiener chaos expansion u = Σ u_k(x, t)·T_k(ξ), where T_k is the Wick polynomial of
// term k of Terms, and ξ holds the coordinates of the Brownian motions in the Basis of its Settings.
//
// With the Spectral scheme the solution also has a tail: the linear response to every time mode that
// has no term of its own. So a realization follows the whole path, and the variance is whole.
type Solution struct {
	task     *task
	settings Settings // as chosen
	history  *history
	linear   [][2]int  // each variable that has a first-order term, and that term, by variable
	trusted  []float64 // for each variable, the size up to which the expansion holds

	warning  error
	horizon  float64
	cut      float64 // if not 0, the time after which most terms are given up
	estimate func() float64

	mu       sync.Mutex
	lastTime float64
	lastRows *termRows
}

// termRows holds the rows of the terms at one time.
type termRows struct {
	terms []float64
	// responses holds the linear response to each of Solution.linear.
	responses []float64
}

func (t *task) newSolution(h *history, s Settings, trusted []float64) *Solution {
	sol := &Solution{task: t, settings: s, history: h, horizon: t.eq.T}
	sol.trusted = slices.Repeat([]float64{math.Inf(1)}, s.Truncation.Variables())
	copy(sol.trusted, trusted)
	for v, k := range expand.FirstOrder(s.Truncation) {
		sol.linear = append(sol.linear, [2]int{v, k})
	}
	slices.SortFunc(sol.linear, func(a, b [2]int) int { return a[0] - b[0] })
	sol.estimate = sync.OnceValue(sol.measureEstimate)
	return sol
}

// Problem returns the problem that was solved.
func (s *Solution) Problem() Problem { return s.task.problem }

// Settings returns the settings with every choice filled in.
func (s *Solution) Settings() Settings { return s.settings.clone() }

// Terms returns the terms of the expansion. Term 0 is the mean.
func (s *Solution) Terms() chaos.Set { return s.settings.Truncation }

// Modes returns the number of time modes of each Brownian motion that the expansion reaches:
// one more than the last with a first-order term.
func (s *Solution) Modes() int {
	if len(s.linear) == 0 {
		return 0
	}
	return s.linear[len(s.linear)-1][0]/s.task.eq.Noises() + 1
}

// X returns points from A to B that are close enough to draw the solution.
func (s *Solution) X() []float64 { return slices.Clone(s.history.view.Grid()) }

// Times returns the saved times, which include the multiples of T/6.
func (s *Solution) Times() []float64 { return slices.Clone(s.history.times) }

// Warning returns the ErrAccuracy that came with the solution, or nil.
func (s *Solution) Warning() error { return s.warning }

// Horizon returns the time up to which the solution meets its tolerance. It is T unless there is a Warning.
func (s *Solution) Horizon() float64 { return s.horizon }

// ErrorEstimate returns the mean absolute error over x, averaged over sampled paths, at the saved time
// where it is largest. It is measured against accurate solves on the whole paths. For settings that
// ask for a method and not for an accuracy, the first call makes that measurement, and returns +Inf
// if no accurate solve can be had.
func (s *Solution) ErrorEstimate() float64 { return s.estimate() }

// Coefficient returns the coefficient of term k. It panics unless 0 ≤ k < Terms().Len().
func (s *Solution) Coefficient(k int) *Field {
	if k < 0 || k >= s.Terms().Len() {
		panic(fmt.Errorf("%w: there is no term %d: choose one from 0 to %d", ErrInvalid, k, s.Terms().Len()-1))
	}
	h, at := s.history, slices.IndexFunc(s.linear, func(l [2]int) bool { return l[1] == k })
	return s.field(func(x []float64, t float64) []float64 {
		row := h.saved(t, k, 1)
		if at >= 0 {
			s.respond(row, s.linear[at][0], t)
		}
		h.view.Settle(row, t)
		if k == 0 {
			return h.solutions(s.task.eq, row, x, t)
		}
		return h.evaluate(row, x)
	})
}

// CoefficientsAt returns the coefficient of every term at one point. It panics outside the domain.
func (s *Solution) CoefficientsAt(x, t float64) []float64 {
	h := s.history
	at := []float64{within("x", x, h.view.Grid())}
	t = within("t", t, h.times)
	rows := s.rows(t).terms
	values := h.evaluate(rows, at)
	values[0] = h.solutions(s.task.eq, rows[:h.view.Width()], at, t)[0]
	return values
}

// Sizes returns the root mean square over x of every coefficient at time t. It panics outside [0, T].
func (s *Solution) Sizes(t float64) []float64 {
	h, x := s.history, s.history.view.Grid()
	t = within("t", t, h.times)
	var sizes []float64
	for rows := range slices.Chunk(s.rows(t).terms, termChunk*h.view.Width()) {
		values := h.evaluate(rows, nil)
		if sizes == nil {
			copy(values, s.Mean().Profile(t))
		}
		for profile := range slices.Chunk(values, len(x)) {
			for i, value := range profile {
				profile[i] = value * value
			}
			sizes = append(sizes, math.Sqrt(pde.MeanDistance(x, profile, nil)))
		}
	}
	return sizes
}

// termChunk is the number of terms whose values are held at once.
const termChunk = 96

func (s *Solution) field(sample func(x []float64, t float64) []float64) *Field {
	return &Field{x: s.history.view.Grid(), t: s.history.times, sample: sample, problem: &s.task.problem, settings: s.settings, warning: s.warning}
}

// respond adds the linear response to variable v to the row.
func (s *Solution) respond(row []float64, v int, t float64) {
	expand.Respond(s.history.view, s.settings.Basis, s.task.eq.T, row, v, t)
}

// rows returns the rows of all terms at time t. The caller must not change them.
func (s *Solution) rows(t float64) *termRows {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lastRows != nil && s.lastTime == t {
		return s.lastRows
	}
	h, width := s.history, s.history.view.Width()
	r := &termRows{h.saved(t, 0, s.Terms().Len()), make([]float64, len(s.linear)*width)}
	for i, l := range s.linear {
		response := r.responses[i*width:][:width]
		s.respond(response, l[0], t)
		floats.Add(r.terms[l[1]*width:][:width], response)
	}
	h.view.Settle(r.terms, t)
	s.lastTime, s.lastRows = t, r
	return r
}

// hasTail reports whether the modes without a term of their own are accounted for.
func (s *Solution) hasTail() bool { return s.settings.Scheme == Spectral }
