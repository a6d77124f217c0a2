package kernelhelpers

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// SolveUncertain is [sgks.SolveUncertain] for a cell, in the manner of [Solve]. Every helper that takes a solution
// takes this one. Those that draw one realization, such as [Snapshots], have the inputs at their medians.
func SolveUncertain(inputs []sgks.Input, build func(values []float64) sgks.Problem, s sgks.Settings) *sgks.Solution {
	sol := run("Solving", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Solution, error) {
		return solveUncertainOnce(ctx, inputs, build, reporting(s, report))
	})
	status.solved(append(traitsOf("SolveUncertain", sol.Problem(), s), apply(sol.Inputs(), func(in sgks.Input) string { return in.Name + " ~ " + lawText(in) })...), sol.Warning())
	return sol
}

// RealizeAt is [sgks.Solution.RealizeAt] for a cell, in the manner of [Solve].
func RealizeAt(sol *sgks.Solution, values []float64, paths ...noise.Path) *sgks.Field {
	need("RealizeAt", "solution", sol)
	return run("Solving on the path", func(ctx context.Context, _ func(sgks.Progress)) (*sgks.Field, error) {
		return sol.RealizeAt(ctx, values, paths...)
	})
}

// lawText writes a law of distuv with its parameters, as Uniform(Min 1, Max 2), and any other by its quartiles.
func lawText(in sgks.Input) string {
	law := in.Law
	v := reflect.Indirect(reflect.ValueOf(law))
	var numbers []string
	for i := 0; v.Kind() == reflect.Struct && strings.HasSuffix(v.Type().PkgPath(), "/distuv") && i < v.NumField(); i++ {
		if field := v.Type().Field(i); field.IsExported() && v.Field(i).CanFloat() {
			numbers = append(numbers, field.Name+" "+strconv.FormatFloat(v.Field(i).Float(), 'g', -1, 64))
		}
	}
	if numbers == nil {
		return fmt.Sprintf("a law with the quartiles %g, %g and %g", law.Quantile(0.25), law.Quantile(0.5), law.Quantile(0.75))
	}
	return v.Type().Name() + "(" + strings.Join(numbers, ", ") + ")"
}

// inputParameters lists the law of each uncertain input.
func inputParameters(inputs []sgks.Input) (list []parameter) {
	for _, in := range inputs {
		list = append(list, parameter{"input " + in.Name, "Uncertain " + in.Name, cellOf(lawText(in))})
	}
	if list != nil {
		list = append(list, parameter{"problem_at", "The problem is stated at", cellOf("the medians of the inputs")})
	}
	return list
}

// medians says at which values of its inputs a solution is realized, as ", at the median ν = 0.02". It is "" if it has none.
func medians(sol *sgks.Solution) string {
	if len(sol.Inputs()) == 0 {
		return ""
	}
	return ", at the median " + strings.Join(apply(sol.Inputs(), func(in sgks.Input) string { return equals(in.Name, in.Law.Quantile(0.5)) }), ", ")
}

// variableName returns the name of an input, or ξ with the number of a noise mode.
func variableName(sol *sgks.Solution, v int) string {
	if inputs := sol.Inputs(); v < len(inputs) {
		return inputs[v].Name
	}
	return numeral.Lower("ξ" + strconv.Itoa(v-len(sol.Inputs())))
}

// termText writes a term, as ψ2(ν)·H2(ξ0), where ψ are the orthonormal polynomials of an input. Digits sets the degrees and modes.
func termText(inputs []sgks.Input, term chaos.Index, digits func(string) string) string {
	term = slices.Concat(term, make(chaos.Index, len(inputs)))
	var factors []string
	for i, in := range inputs {
		if term[i] > 0 {
			factors = append(factors, digits("ψ"+strconv.Itoa(term[i]))+"("+in.Name+")")
		}
	}
	if wick := term[len(inputs):]; wick.Order() > 0 || factors == nil {
		factors = append(factors, digits(wick.String()))
	}
	return strings.Join(factors, "·")
}
