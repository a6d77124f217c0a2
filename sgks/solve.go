package sgks

import (
	"cmp"
	"context"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/adaptive"
)

// Solve returns the Wiener chaos expansion of the solution.
//
// If the tolerance is out of reach, it returns the best solution that it found together with ErrAccuracy.
func Solve(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	t, err := newTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	sol, err := t.solveChaos(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return sol, sol.warning
}

func (t *task) solveChaos(ctx context.Context) (*Solution, error) {
	request := adaptive.Request{Basis: t.settings.Basis, Terms: t.settings.Truncation, Nodes: t.settings.Nodes}
	if t.eq.Noises() == 0 && !request.Terms.IsZero() {
		request.Terms, request.Nodes = chaos.NewSet(), nil
	}
	r, err := t.expand(ctx, t.eq, t.options, request)
	if err != nil {
		return nil, err
	}
	sol := &Solution{task: t, settings: t.chosen(r.Resolution), result: r, horizon: t.eq.T}
	sol.settings.Truncation, sol.settings.Nodes = r.Terms, r.Nodes
	errors, advice := r.Errors, "shorten T, loosen Tolerance or raise TimeLimit"
	if t.options.Points > 0 || t.options.Step > 0 {
		advice = "leave Points and TimeStep at 0, " + advice
	}
	if errors == nil && r.Tolerance > 0 {
		if errors, err = sol.checkErrors(ctx, t.settings.Progress); err != nil {
			return nil, err
		}
		if advice = "enlarge the Truncation or leave it to the solver"; !r.Tail {
			advice = "use the zero Settings with that Tolerance"
		}
	}
	if errors != nil {
		sol.estimate.Store(new(errors.Largest()))
		if sol.horizon = errors.Horizon(r.Tolerance); sol.horizon < t.eq.T {
			sol.warning = expansionMissed(r, sol.horizon, errors.Largest(), advice)
		}
	}
	return sol, nil
}
