package kernelhelpers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
)

// mostValues is the length of the longest sweep.
const mostValues = 64

// Sweep solves once for each value of a parameter, in parallel. The figure overlays the mean and the standard
// deviation at the final time, and the table has a row for each value. Show(Sweep(...)) displays both.
//
// The name is one of kappa, eta, nu, sigma, T, tolerance, points and timestep. For a forcing that varies in x,
// sigma is its largest value, and the forcing keeps its shape. A problem without one gets uniform noise.
// A value at which the solve is unstable or too large, or its expansion fails, is left out with a warning. The table counts the terms of an expansion, and the paths of a sample.
//
// The solves run side by side: each may use the memory limit, and the problem's functions must be safe for concurrent use.
func Sweep(p sgks.Problem, s sgks.Settings, name string, values ...float64) (*Figure, *Table) {
	return sweepSolutions(solveAll, p, s, name, values)
}

func sweepSolutions(all sweeper, p sgks.Problem, s sgks.Settings, name string, values []float64) (*Figure, *Table) {
	f, t := sweep("Sweep", all, p, s, name, values, [2]string{"mean", "standard deviation"},
		[]string{"Least mean", "Largest mean", "Largest deviation", "Terms", "Paths", "Error estimate"},
		func(ctx context.Context, p sgks.Problem, s sgks.Settings) (outcome, error) {
			sol, err := solveOnce(ctx, p, s)
			if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
				return outcome{}, err
			}
			source := Random(sol)
			estimate, err := sol.EstimateError(ctx)
			if ctx.Err() != nil {
				return outcome{}, ctx.Err()
			} else if err != nil { // the estimate of +Inf says so
				source = withoutErrors{sol}
			}
			o := outcome{remarks: resultRemarks(sol)}
			if last := lastSound(sol); last < p.T {
				o.warn(errors.New("left out. " + failedAfter(last)))
				return o, nil
			}
			x, m := sol.X(), momentsAt(source, p.T)
			terms, paths := cellOf(sol.Settings().Truncation.Len()), cell{}
			if sol.Paths() > 0 {
				terms, paths = cell{}, cellOf(sol.Paths())
			}
			o.x, o.y, o.errors = [2][]float64{x, x}, [2][]float64{m.mean, m.deviation}, [2][]float64{m.meanError, m.deviationError}
			o.row = append(bounds(m.mean), number(slices.Max(m.deviation)), terms, paths, rough(estimate))
			return o, nil
		})
	for _, heading := range []string{"Terms", "Paths"} {
		if j := slices.Index(t.header, heading); !t.numeric(j) {
			t.dropColumn(j)
		}
	}
	return f, t
}

// SweepPath is [Sweep] for the semi-analytical solution on the Brownian paths of one seed.
// The figure overlays u at the final time, and its difference from that of the first value.
func SweepPath(p sgks.Problem, s sgks.Settings, seed uint64, name string, values ...float64) (*Figure, *Table) {
	return sweepPaths(solveAll, p, s, seed, name, values)
}

// longestTime is the length of the paths, which serve all values where the final time varies.
func longestTime(p sgks.Problem, name string, values []float64) float64 {
	if strings.EqualFold(name, "T") && len(values) > 0 {
		return slices.Max(values)
	}
	return p.T
}

func sweepPaths(all sweeper, p sgks.Problem, s sgks.Settings, seed uint64, name string, values []float64) (*Figure, *Table) {
	duration := longestTime(p, name, values)
	f, t := sweep("SweepPath", all, p, s, name, values, [2]string{"u(x, t)", "change from the first curve"}, []string{"Least u", "Largest u"},
		func(ctx context.Context, p sgks.Problem, s sgks.Settings) (outcome, error) {
			source := p
			source.T = duration
			u, err := sgks.SolvePath(ctx, p, s, source.Sample(seed)...)
			if err != nil && !errors.Is(err, sgks.ErrAccuracy) {
				return outcome{}, err
			}
			last, common := u.Profile(p.T), spaced(p.A, p.B, 2000)
			return outcome{x: [2][]float64{u.X(), common}, y: [2][]float64{last, u.Sample(common, p.T)}, row: bounds(last), remarks: fieldRemarks(u)}, nil
		})
	t.header = append(t.header, "Largest change")
	changes := f.sheet.Panels[1].Series()
	first := floats(changes[0].Y)
	for i, row := range t.rows {
		var largest cell
		if row[1] != (cell{}) {
			largest = number(0)
			for k := range first {
				changes[0].Y[k] -= first[k]
				largest.number = max(largest.number, math.Abs(changes[0].Y[k]))
			}
			changes = changes[1:]
		}
		t.rows[i] = append(row, largest)
	}
	chart.ShareY(f.sheet.Panels[1])
	used := remarks{parameters: []parameter{named("seed", seed)}}
	return f.from(used), t.from(used)
}

// bounds returns the least and the largest value. One that is round-off beside the other becomes 0.
func bounds(values []float64) []cell {
	lo, hi := slices.Min(values), slices.Max(values)
	return apply([]float64{lo, hi}, func(v float64) cell {
		if math.Abs(v) < 1e-13*(hi-lo) {
			v = 0
		}
		return number(v)
	})
}

// outcome is what a sweep keeps of one solve: a curve for each of two panels, and a row. Its form in a file is storedOutcome.
type outcome struct {
	x, y   [2][]float64
	errors [2][]float64 // the standard errors of y, or nil
	row    []cell
	remarks
}

type sweepSolve func(context.Context, sgks.Problem, sgks.Settings) (outcome, error)

// sweeper gets the outcome at each value: here, as solveAll does, or on a cluster.
type sweeper func(context.Context, sgks.Problem, sgks.Settings, variable, []float64, sweepSolve) ([]outcome, error)

func sweep(helper string, all sweeper, p sgks.Problem, s sgks.Settings, name string, values []float64, yLabels [2]string, columns []string, solve sweepSolve) (*Figure, *Table) {
	v := variableNamed(helper, name)
	if len(values) == 0 || len(values) > mostValues {
		failf("%s: got %d values of %s: give from 1 to %d", helper, len(values), name, mostValues)
	}
	outcomes := run("Sweeping "+v.symbol, func(ctx context.Context, report func(sgks.Progress)) ([]outcome, error) {
		return all(ctx, p, reporting(s, report), v, values, solve)
	})
	table := NewTable(append([]string{v.symbol}, columns...)...)
	labels, each := make([]string, len(values)), make([]remarks, len(values))
	for i, o := range outcomes {
		labels[i] = equals(v.symbol, values[i])
		if each[i] = o.remarks; o.row != nil { // a part from a cluster does not hold its problem
			q, settings := p, s
			_ = v.set(&q, &settings, values[i]) // as it has done before
			each[i].state(factsOf(q)...)
		}
		row := make([]cell, len(table.header))
		row[0] = cell{kind: realCell, number: values[i], digits: 6}
		copy(row[1:], o.row)
		table.rows = append(table.rows, row)
	}
	when := equals("t", p.T)
	if v.symbol == "T" {
		when = "t = T"
	}
	r := merged(labels, each)
	series := [2][]Series{sweepLines(labels, outcomes, 0), sweepLines(labels, outcomes, 1)}
	f := newFigure(describe("x", yLabels[0]+" and "+yLabels[1], series[0]), panel(when, "x", yLabels[0], series[0]...), panel(when, "x", yLabels[1], series[1]...))
	if series[0] == nil {
		f = newFigure("An empty sweep", chart.NewMessage("Every value is left out."))
	} else if slices.ContainsFunc(slices.Concat(series[:]...), func(s Series) bool { return s.data.Low != nil }) {
		f.sheet.Notes = []string{"Bands: " + errorBandLabel + "."}
	}
	return f.from(r), table.from(r).Caption("Values at %s.", when)
}

// sweepLines returns the curves of panel k, each in the band of its errors if that would show.
func sweepLines(labels []string, outcomes []outcome, k int) (series []Series) {
	values := slices.Concat(apply(outcomes, func(o outcome) []float64 { return o.y[k] })...)
	for i, o := range outcomes {
		if o.row == nil {
			continue
		}
		line := Line(labels[i], o.x[k], o.y[k])
		if visible(o.errors[k], values) {
			line = line.Band(offset(o.y[k], -2, o.errors[k]), offset(o.y[k], 2, o.errors[k]))
		}
		series = append(series, line)
	}
	return series
}

// solveAll shares the workers among the solves. It fails on invalid input, or if no solve succeeds.
func solveAll(ctx context.Context, p sgks.Problem, s sgks.Settings, v variable, values []float64, solve sweepSolve) ([]outcome, error) {
	cores := runtime.GOMAXPROCS(0)
	if s.Workers > 0 {
		cores = min(cores, s.Workers)
	}
	var (
		group     errgroup.Group
		mu        sync.Mutex
		fractions = make([]float64, len(values))
		outcomes  = make([]outcome, len(values))
		failures  = make([]error, len(values))
	)
	advance := func(i int, fraction float64) {
		mu.Lock()
		defer mu.Unlock()
		fractions[i] = max(fractions[i], fraction)
		sum := 0.0
		for _, f := range fractions {
			sum += f
		}
		s.Progress(sgks.Progress{Stage: "Sweeping " + v.symbol, Fraction: sum / float64(len(values))})
	}
	problems, settings := make([]sgks.Problem, len(values)), make([]sgks.Settings, len(values))
	for i, value := range values {
		problems[i], settings[i] = p, s
		if s.Workers >= 0 {
			settings[i].Workers = (cores + len(values) - 1) / len(values)
		}
		settings[i].Progress = func(at sgks.Progress) { advance(i, at.Fraction) }
		if err := v.set(&problems[i], &settings[i], value); err != nil {
			return nil, err
		}
	}
	group.SetLimit(cores)
	for i := range values {
		group.Go(func() error {
			defer func() {
				if r := recover(); r != nil {
					failures[i] = panicError(r)
				}
			}()
			outcomes[i], failures[i] = solve(ctx, problems[i], settings[i])
			advance(i, 1)
			return nil
		})
	}
	_ = group.Wait() // the errors are in failures, in an order that no timing changes
	return leaveOut(ctx, v, values, outcomes, failures)
}

// leaveOut turns the failure of a solve that is unstable or too large into a warning, unless all have failed.
func leaveOut(ctx context.Context, v variable, values []float64, outcomes []outcome, failures []error) ([]outcome, error) {
	for i, err := range failures {
		if err == nil {
			continue
		}
		if !slices.Contains(failures, nil) || !errors.Is(err, sgks.ErrUnstable) && !errors.Is(err, sgks.ErrTooLarge) {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", equals(v.symbol, values[i]), bare{err}))
		}
		outcomes[i].warn(fmt.Errorf("left out: %w", bare{err}))
	}
	return outcomes, nil
}
