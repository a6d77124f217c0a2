package sgks

import (
	"cmp"
	"context"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/fd"
)

// Solve returns the Wiener chaos expansion of the solution.
//
// If the tolerance is out of reach, it returns the best solution that it found together with ErrAccuracy.
func Solve(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if t.eq.Noises() == 0 && !s.Truncation.IsZero() {
		t.settings.Truncation, t.settings.Nodes = chaos.NewSet(), nil
	}
	solve := t.solveDifferences
	if s.Scheme == Spectral {
		solve = t.solveSpectral
	}
	sol, err := solve(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return sol, sol.warning
}

func (t *task) solveDifferences(ctx context.Context) (*Solution, error) {
	terms, options := t.settings.Truncation, t.differences("solving")
	if terms.IsZero() {
		terms = paperTerms(t.eq.Noises())
	}
	record, step, err := fd.Chaos(ctx, t.eq, options, t.settings.Basis, terms)
	if err != nil {
		return nil, err
	}
	s := t.chosen(options.Points, step, record.Times)
	s.Truncation = terms
	sol := t.newSolution(recordHistory(record), s, nil)
	return sol, sol.check(ctx, "use the zero Settings with that Tolerance")
}

// paperTerms returns the truncation (85) for each of so many Brownian motions.
func paperTerms(noises int) chaos.Set {
	switch noises {
	case 0:
		return chaos.NewSet()
	case 1:
		return chaos.Paper()
	}
	var indices []chaos.Index
	for k, one := 1, chaos.Paper(); k < one.Len(); k++ {
		for j := range noises {
			index := make(chaos.Index, one.Variables()*noises)
			for i, order := range one.At(k) {
				index[i*noises+j] = order
			}
			indices = append(indices, index)
		}
	}
	return chaos.NewSet(indices...)
}

// check holds a solution whose method the user chose against the tolerance, if there is one.
func (s *Solution) check(ctx context.Context, advice string) error {
	if s.task.settings.Tolerance == 0 {
		return nil
	}
	reference := s.task.accurate(0)
	reference.Progress = s.task.settings.Progress
	count, path := s.task.checkSample()
	sample, err := s.measure(ctx, reference, count, path)
	if failed(err) {
		return err
	}
	s.judge(sample, advice)
	return nil
}
