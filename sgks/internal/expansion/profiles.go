package expansion

import (
	"slices"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/trajectory"
)

// Profiles returns [term][point] every u_k at the points x. It stores them in dst, if that has room.
func (e *Expansion) Profiles(dst, x []float64, t float64) []float64 {
	rows := e.at(t).terms
	values := e.Evaluate(dst, rows, x)
	e.solutions(values, rows[:e.Width()], x, t)
	return values
}

// TailCovariances returns, for each Brownian motion, the covariance of its part of the tail between
// two of the points x. It returns nil if there is no tail.
func (e *Expansion) TailCovariances(x []float64, t float64) []func(a, b int) float64 {
	return e.tails(x, t)
}

// WithFirstOrders returns the same random field with a first-order term for each of the variables,
// which it takes out of the tail.
func (e *Expansion) WithFirstOrders(variables []int) *Expansion {
	var indices []chaos.Index
	for k := range e.Terms.Len() {
		indices = append(indices, e.Terms.At(k))
	}
	for _, v := range variables {
		indices = append(indices, append(make(chaos.Index, v), 1))
	}
	terms := chaos.NewSet(indices...)
	if !e.Tail || terms.Len() == e.Terms.Len() {
		return e
	}
	wider := &trajectory.Trajectory{View: e.View, Times: e.Times}
	for _, frame := range e.Frames {
		wider.Frames = append(wider.Frames, slices.Concat(frame, make([]float64, (terms.Len()-e.Terms.Len())*e.Width())))
	}
	return New(e.Equation, wider, terms, e.Basis, true, e.Trusted)
}

// FirstOrders returns the variables that have a first-order term.
func (e *Expansion) FirstOrders() (variables []int) {
	for _, l := range e.linear {
		variables = append(variables, l.Variable)
	}
	return variables
}
