package parts

import (
	"context"
	"encoding/hex"
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

const (
	// unnamedSolver stands for the solver of a part that does not name its own.
	unnamedSolver = "unnamed"
	// versionBytes is how much of the solver's hash names it.
	versionBytes = 8
)

// solver names this version of the solver, by the hash of its source with which every snapshot starts.
var solver = sync.OnceValue(func() string {
	p := sgks.Problem{Nu: 1, Linear: true, B: 2 * math.Pi, T: 1, Initial: math.Sin, Forcing: sgks.Profiles(math.Cos)}
	if sol, _ := sgks.Solve(context.Background(), p, sgks.Settings{Points: 8, TimeStep: 1, Truncation: chaos.TotalOrder(1, 1)}); sol != nil {
		if data, err := sol.Snapshot(); err == nil {
			return hex.EncodeToString(data[:versionBytes])
		}
	}
	return unnamedSolver
})

// solvers returns the versions of the solver behind parts that are done.
func (w *Work) solvers(parts []string) (all []string) {
	for _, part := range parts {
		all = append(all, w.sound[part].solvers...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Older counts those of the parts that are done, wholly or partly, by another version of the solver.
func (w *Work) Older(parts ...string) (n int) {
	for _, part := range parts {
		if slices.ContainsFunc(w.sound[part].solvers, func(name string) bool { return name != solver() }) {
			n++
		}
	}
	return n
}
