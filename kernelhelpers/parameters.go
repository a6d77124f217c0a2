package kernelhelpers

import (
	"fmt"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// named returns a parameter that a table calls by the same name as a file does.
func named(name string, value any) parameter { return parameter{name, name, cellOf(value)} }

func settingsParameters(s sgks.Settings) []parameter {
	if s.Points == 0 {
		return nil // no solver made this
	}
	list := []parameter{{"scheme", "Scheme", cellOf(s.Scheme)}, {"points", "Points in x", cellOf(s.Points)}, {"time_step", "Time step", cellOf(s.TimeStep)}}
	if !s.Truncation.IsZero() {
		list = append(list, parameter{"basis", "Basis in time", cellOf(s.Basis)},
			parameter{"truncation", "Truncation", cellOf(s.Truncation)}, parameter{"terms", "Terms", cellOf(s.Truncation.Len())})
	}
	if s.Tolerance > 0 {
		list = append(list, parameter{"tolerance", "Tolerance", cellOf(s.Tolerance)})
	}
	return list
}

func fieldRemarks(f *sgks.Field) (r remarks) {
	if p, ok := f.Problem(); ok {
		r.recordProblem(p, f.X())
		r.record(settingsMethod(f.Settings(), f.Inputs()))
		if source := momentSource(f); source != nil {
			r.replace(resultMethod(source)[0])
		}
	}
	r.record(settingsParameters(f.Settings()))
	r.takeWarning(f)
	return r
}

func resultRemarks(result Random) (r remarks) {
	r.recordProblem(result.Problem(), result.Mean().X())
	r.record(inputParameters(result.Mean().Inputs()))
	r.record(resultMethod(result))
	r.record(settingsParameters(result.Settings()))
	if ensemble, ok := result.(interface{ Paths() int }); ok && ensemble.Paths() > 0 {
		r.record([]parameter{{"paths", "Paths", cellOf(ensemble.Paths())}})
	}
	r.takeWarning(result)
	return r
}

func sampleRemarks(s *sgks.ErrorSample) (r remarks) {
	r.record([]parameter{method("realizations against more accurate solves on the same paths", sgks.Settings{}), named("paths", len(s.Absolute))})
	r.state(measuredProblem(s).facts()...)
	r.warn(s.Warning())
	return r
}

// merged joins the remarks of labelled results. The label goes before each warning, and before the name
// of a parameter on which they differ.
func merged(labels []string, each []remarks) (all remarks) {
	for i, r := range each {
		for _, p := range r.parameters {
			if slices.ContainsFunc(each, func(other remarks) bool { return !slices.Contains(other.parameters, p) }) {
				p.name = labels[i] + ": " + p.name
			}
			all.record([]parameter{p})
		}
		all.state(r.stated...)
		for _, p := range r.problems {
			all.problems = append(all.problems, &recordedProblem{labels[i], p.problem, p.x})
		}
		for _, w := range r.warnings {
			all.warnings = all.warnings.plus(warning{labels[i], w.text})
		}
	}
	return all
}

// ProblemTable lists the parameters of a problem. It needs no solve.
func ProblemTable(p sgks.Problem) *Table {
	defer explain()
	return parameterTable([]string{"Value"}, [][]parameter{problemParameters(p)})
}

// ProblemFigure draws the initial state and each σ(x) of a problem, beside the Brownian paths of the seed. It needs no solve.
func ProblemFigure(p sgks.Problem, seed uint64) *Figure {
	defer explain()
	shapes := []Series{Func("u(x, 0)", p.A, p.B, p.Initial)}
	var motions []Series
	names := numbered("W", p.Noises())
	for j, path := range p.Sample(seed) {
		check(path.Err())
		name := numeral.Lower(names[j])
		shapes = append(shapes, Func("σ(x) of "+name, p.A, p.B, func(x float64) float64 { return p.Forcing.At(j, x) }))
		motion := Func(name, 0, p.T, path.At).Style(j + 1)
		motion.data.Solid = true
		motions = append(motions, motion)
	}
	f := Plot("x", "value", shapes...)
	if motions != nil {
		f = Grid(2, f, Plot("t", "W(t)", motions...))
	}
	return f.from(remarks{parameters: append(problemParameters(p), named("seed", seed)), stated: factsOf(p)})
}

// Parameters lists the problem and the settings that the solver chose, in a column for each result.
// A solution that was asked for a tolerance also shows its error estimate.
func Parameters(results ...Random) *Table {
	if len(results) == 0 {
		failf("Parameters: pass the result of Solve or Ensemble")
	}
	var (
		headings []string
		columns  [][]parameter
		all      remarks
	)
	for i, result := range results {
		need("Parameters", "solution", result)
		r := resultRemarks(result)
		heading := "Ensemble"
		if sol, ok := result.(*sgks.Solution); ok {
			kind := [...]string{deterministic: "No noise", expanded: "Chaos", polynomial: "Chaos", sampled: "Sample", shifted: "One solve"}[formOf(sol)]
			if heading = kind + ", " + sol.Settings().Scheme.String(); sol.Settings().Tolerance > 0 {
				r.record([]parameter{{"error_estimate", "Error estimate", rough(sol.ErrorEstimate())}})
			}
		}
		if len(results) == 1 {
			heading = "Value"
		} else if slices.Contains(headings, heading) {
			heading += fmt.Sprintf(" (%d)", i+1)
		}
		all.state(r.facts()...)
		headings, columns = append(headings, heading), append(columns, r.parameters)
		for _, w := range r.warnings {
			if len(results) > 1 {
				w.label = heading
			}
			all.warnings = all.warnings.plus(w)
		}
	}
	return parameterTable(headings, columns).from(all)
}

// parameterTable has a row for each label, and a blank where a column lacks that parameter.
func parameterTable(headings []string, columns [][]parameter) *Table {
	t := NewTable(append([]string{"Parameter"}, headings...)...).Digits(6)
	t.unlike = true
	for j, column := range columns {
		for _, p := range column {
			i := slices.IndexFunc(t.rows, func(row []cell) bool { return row[0].text == p.label })
			if i < 0 {
				i = len(t.rows)
				t.rows = append(t.rows, make([]cell, len(t.header)))
				t.rows[i][0].text = p.label
			}
			t.rows[i][j+1] = p.value
		}
	}
	return t
}
