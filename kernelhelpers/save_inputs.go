package kernelhelpers

import (
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/npz"
	"example.com/sgksnb/sgks"
)

// fewestInputIntervals is the grid on which the functions of a problem are saved, if its result has none.
const fewestInputIntervals = 200

// recordedProblem is a problem behind a result, with points that resolve its functions. They are evaluated only for a file.
type recordedProblem struct {
	label   string // of the result, where there are several
	problem sgks.Problem
	x       []float64
}

// recordProblem records a problem: its numbers as parameters, and its functions for a file.
func (r *remarks) recordProblem(p sgks.Problem, x []float64) {
	r.record(problemParameters(p))
	if p.Initial != nil { // moments that were read from a file lack the functions
		r.problems = append(slices.Clip(r.problems), &recordedProblem{problem: p, x: x})
	}
}

// input is a function of a problem, as numbers.
type input struct {
	name string
	rows [][]float64
	flat bool // it is one row by nature
}

// inputs returns the initial data and the noise of the first problem, and those of the others that differ.
func (r remarks) inputs() (all []input) {
	defer explain()
	var seen []input
	for _, p := range r.problems {
		x := p.x
		if first := r.problems[0]; first.problem.A == p.problem.A && first.problem.B == p.problem.B {
			x = first.x
		}
		for _, in := range inputsOf(p.problem, x) {
			if !slices.ContainsFunc(seen, in.equal) {
				if seen = append(seen, in); p != r.problems[0] && p.label != "" {
					in.name = p.label + ": " + in.name
				}
				all = append(all, in)
			}
		}
	}
	return all
}

func flatInput(name string, values []float64) input { return input{name, [][]float64{values}, true} }

func (in input) equal(other input) bool {
	return in.name == other.name && slices.EqualFunc(in.rows, other.rows, func(a, b []float64) bool { return slices.Compare(a, b) == 0 })
}

func (in input) array() npz.Array {
	if in.flat {
		return npz.Numbers(in.name, in.rows[0], len(in.rows[0]))
	}
	return npz.Numbers(in.name, slices.Concat(in.rows...), len(in.rows), len(in.rows[0]))
}

// comments returns a line for each row, with spaces between its numbers.
func (in input) comments() (lines []string) {
	for j, row := range in.rows {
		name := oneLine(in.name)
		if !in.flat {
			name += "[" + strconv.Itoa(j) + "]"
		}
		lines = append(lines, name+" = "+strings.Join(apply(row, func(v float64) string { return number(v).exact() }), " "))
	}
	return lines
}
