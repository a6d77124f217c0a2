package kernelhelpers

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/sgksnb/sgks"
)

// Sweep is the helper [Sweep] with a part for each value. The finished parts still serve after a change of the other values.
func (c Cluster) Sweep(p sgks.Problem, s sgks.Settings, name string, values ...float64) (*Figure, *Table) {
	return sweepSolutions(c.sweeper("sweep", ""), p, s, name, values)
}

// SweepPath is the helper [SweepPath], in the manner of [Cluster.Sweep].
func (c Cluster) SweepPath(p sgks.Problem, s sgks.Settings, seed uint64, name string, values ...float64) (*Figure, *Table) {
	return sweepPaths(c.sweeper("sweep-path", fmt.Sprint(seed, longestTime(p, name, values))), p, s, seed, name, values)
}

// sweeper returns what takes the place of solveAll. The details are what else the outcomes depend on.
func (c Cluster) sweeper(kind, details string) sweeper {
	return func(ctx context.Context, p sgks.Problem, s sgks.Settings, v variable, values []float64, solve sweepSolve) ([]outcome, error) {
		w, err := c.work(kind, v.name+details, p, s)
		if err != nil {
			return nil, err
		}
		names := apply(values, func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) })
		w.Plan = func(_, _ []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
		w.Solve = func(ctx context.Context, part string, progress func(float64)) ([]byte, error) {
			p, s := w.Witness.Problem, s
			s.Progress = func(at sgks.Progress) { progress(at.Fraction) }
			value, err := strconv.ParseFloat(part, 64)
			if err := errors.Join(err, v.set(&p, &s, value)); err != nil {
				return nil, err
			}
			return encodeOutcome(solve(ctx, p, s))
		}
		for _, value := range values {
			p, s := p, s
			if err := v.set(&p, &s, value); err != nil {
				return nil, err
			} else if err := precheck(p, s, sgks.Sampling{Paths: 1}); err != nil {
				return nil, fmt.Errorf("%s: %w", equals(v.symbol, value), bare{err})
			}
		}
		if err := w.Begin(ctx); err != nil {
			return nil, err
		}
		if _, err := c.finish(ctx, w, s.Progress); err != nil {
			return nil, err
		}
		outcomes, failures := make([]outcome, len(values)), make([]error, len(values))
		for i, name := range names {
			data, err := w.Load(name)
			if err != nil {
				return nil, err
			}
			outcomes[i], failures[i] = decodeOutcome(data)
		}
		return leaveOut(ctx, v, values, outcomes, failures)
	}
}

// storedOutcome is an outcome, or the refusal that takes its place, with the exported fields that gob needs.
type storedOutcome struct {
	X, Y, Errors [2][]float64
	Row          []storedCell
	Warnings     [][2]string
	Parameters   []storedParameter
	Refusal      string
	Cause        int // of the refusal, in refusals
}

type storedCell struct {
	Kind         cellKind
	Text, Pretty string
	Number       float64
	Digits       int
}

type storedParameter struct {
	Name, Label string
	Value       storedCell
}

func storeCell(c cell) storedCell { return storedCell{c.kind, c.text, c.pretty, c.number, c.digits} }
func (c storedCell) cell() cell   { return cell{c.Kind, c.Text, c.Pretty, c.Number, c.Digits} }

// refusals are the errors that another attempt would give again, and for which a sweep leaves a value out.
var refusals = []error{sgks.ErrUnstable, sgks.ErrTooLarge}

// refusal is such an error, read back.
type refusal struct {
	text  string
	cause error
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.cause }

func encodeOutcome(o outcome, failure error) ([]byte, error) {
	stored := storedOutcome{X: o.x, Y: o.y, Errors: o.errors, Row: apply(o.row, storeCell),
		Warnings:   apply(o.warnings, func(w warning) [2]string { return [2]string{w.label, w.text} }),
		Parameters: apply(o.parameters, func(p parameter) storedParameter { return storedParameter{p.name, p.label, storeCell(p.value)} })}
	if failure != nil {
		stored.Refusal, stored.Cause = failure.Error(), slices.IndexFunc(refusals, func(cause error) bool { return errors.Is(failure, cause) })
		if stored.Cause < 0 {
			return nil, failure
		}
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(stored)
	return data.Bytes(), err
}

func decodeOutcome(data []byte) (outcome, error) {
	var stored storedOutcome
	if gob.NewDecoder(bytes.NewReader(data)).Decode(&stored) != nil || stored.Cause < 0 || stored.Cause >= len(refusals) {
		return outcome{}, errors.New("its part was written by another release: name a new Folder")
	} else if stored.Refusal != "" {
		return outcome{}, refusal{stored.Refusal, refusals[stored.Cause]}
	}
	return outcome{stored.X, stored.Y, stored.Errors, apply(stored.Row, storedCell.cell), remarks{
		warnings:   apply(stored.Warnings, func(w [2]string) warning { return warning{w[0], w[1]} }),
		parameters: apply(stored.Parameters, func(p storedParameter) parameter { return parameter{p.Name, p.Label, p.Value.cell()} })}}, nil
}
