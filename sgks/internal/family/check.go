package family

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/sampling"
)

const (
	// checkChunk is the number of draws whose tables are held at once.
	checkChunk = 64
	// Valid is the score, of probability 1/10,000, out to which each input must give a valid problem.
	Valid = 3.719
	// The worstChecks draws that an interpolant misses most, and as many at which it mistakes the data, are looked at closely.
	worstChecks = 8
)

// freshDraws returns the outcomes on which an interpolant is checked, and whether the budget has allowed enough.
// Where the inputs are discrete and their atoms few, each outcome is there once, with its probability.
func (f *Family) freshDraws() (draws []outcome, enough bool) {
	design, places := f.Design(), map[string]int{}
	least := f.leastDraws(design)
	count := min(least, max(1, int(sampling.EventBudget(f.options)/f.work(len(f.pilots)))/design.Cycle())*design.Cycle())
	for i := range count {
		scores := make([]float64, len(f.Laws))
		weight := design.Point(scores, i) / float64(count)
		for input := range scores {
			if len(f.screen.cuts[input]) == 0 {
				clamp(scores[input:input+1], Valid)
			}
		}
		key := fmt.Sprint(f.Laws.Values(scores))
		if _, known := places[key]; !known {
			places[key], draws = len(draws), append(draws, outcome{scores: scores})
		}
		draws[places[key]].weight += weight
	}
	return draws, count == least
}

// surprises returns the outcomes of the screen at which the rule interpolates the problem's own data worst.
func (f *Family) surprises(rule *collocation.Rule) []outcome {
	var atNodes [][]float64
	for _, node := range rule.Nodes {
		atNodes = append(atNodes, f.Data(node))
	}
	coefficients := split(rule.Coefficients(atNodes, len(rule.Terms)), len(rule.Terms))
	return f.screen.surprises(func(scores []float64) []float64 {
		data := make([]float64, len(atNodes[0]))
		for k, psi := range f.Laws.Polynomials(rule.Terms, scores) {
			floats.AddScaled(data, psi, coefficients[k])
		}
		return data
	}, worstChecks)
}

// check returns the root mean square error of an interpolant at each time, against solves on the draws, and the
// draws that add most to it. It stops once the error is past giveUp.
func (f *Family) check(ctx context.Context, in *collocation.Interpolant, draws []outcome, giveUp float64, o resolution.Options) (errors []float64, worst []outcome, err error) {
	type miss struct {
		outcome
		size float64
	}
	var misses []miss
	errors = make([]float64, len(f.Times))
	size, atNodes := f.tableSize(), split(in.Values, len(in.Nodes))
	for chunk := range slices.Chunk(draws, checkChunk) {
		o.Progress("checking the expansion on fresh draws", float64(len(misses))/float64(len(draws)))
		tables, err := f.tables(ctx, scoresOf(chunk), f.solver(f.level), nil)
		if err != nil {
			return nil, nil, err
		}
		var weights []float64
		for _, d := range chunk {
			weights = append(weights, in.Weights(f.Laws, d.scores)...)
		}
		floats.Sub(tables, collocation.Interpolate(weights, atNodes))
		for i, d := range chunk {
			norms := f.norms(tables[i*size:][:size])
			floats.Scale(math.Sqrt(d.weight), norms)
			for k, norm := range norms {
				errors[k] = math.Hypot(errors[k], norm)
			}
			misses = append(misses, miss{d, slices.Max(norms)})
		}
		if slices.Max(errors) > giveUp {
			break
		}
	}
	slices.SortStableFunc(misses, func(a, b miss) int { return cmp.Compare(b.size, a.size) })
	for _, m := range misses[:min(len(misses), worstChecks)] {
		worst = append(worst, m.outcome)
	}
	return errors, worst, nil
}
