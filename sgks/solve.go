package sgks

import "context"

// Solve returns the random solution: its statistics, its laws and its realizations.
// Settings.Method says whether it is a Wiener chaos expansion or a sample of paths, and by default that is the cheaper.
//
// If the tolerance is out of reach, it returns the best solution that it found together with ErrAccuracy.
func Solve(ctx context.Context, p Problem, s Settings) (sol *Solution, err error) {
	defer refusal(&err)
	t, err := newSolveTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	return t.solve(ctx)
}
