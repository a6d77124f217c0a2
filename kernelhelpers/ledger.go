package kernelhelpers

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"example.com/sgksnb/sgks"
)

// result is what a solve returns.
type result interface {
	Settings() sgks.Settings
	Warning() error
}

// entry is what the helpers know of a result, and the result itself does not tell.
type entry struct {
	result  func() result // nil once the program has let go of it
	checked bool          // its Warning has been asked for, and now costs nothing
	warning error         // the one that came with it
}

// ledgerLength is how many of the latest results have an entry. One without is only described less fully.
const ledgerLength = 256

var ledger struct {
	sync.Mutex
	entries  []entry
	measured map[weak.Pointer[sgks.ErrorSample]]remarks // the problem of each sample
}

// weakly returns a way to a result that does not keep it in memory.
func weakly[T any, P interface {
	*T
	result
}](r P) func() result {
	pointer := weak.Make((*T)(r))
	return func() result {
		if r := pointer.Value(); r != nil {
			return P(r)
		}
		return nil
	}
}

// enter notes a value that has passed through a helper, if it is a result, and tells the cell of its problem.
func enter[T any](value T, checked bool, warning error) {
	var (
		e       = entry{checked: checked, warning: warning}
		subject remarks
	)
	switch r := any(value).(type) {
	case *sgks.Solution:
		if made(r) {
			e.result, subject = weakly(r), problemOf(r.Mean())
		}
	case *sgks.Moments:
		if made(r) {
			e.result, subject = weakly(r), problemOf(r.Mean())
		}
	case *sgks.Field:
		if made(r) {
			e.result, subject = weakly(r), problemOf(r)
		}
	case *sgks.Statistic:
		if made(r) {
			e.result, subject = weakly(r), problemOf(r)
		}
	}
	if e.result == nil {
		return
	}
	status.note(subject.facts())
	if checked {
		status.withdraw(unchecked(any(value).(result).Settings()))
	}
	ledger.Lock()
	defer ledger.Unlock()
	ledger.entries = append(ledger.entries[max(0, len(ledger.entries)-ledgerLength+1):], e)
}

// problemOf returns the remarks that state the problem of a field or a statistic, if it has one.
func problemOf(f interface {
	Problem() (sgks.Problem, bool)
	Inputs() []sgks.Input
}) (r remarks) {
	if p, ok := f.Problem(); ok {
		r.recordProblem(p, nil)
		r.record(inputParameters(f.Inputs()))
	}
	return r
}

// entriesLike returns those of the results that have the settings, the latest first.
func entriesLike(s sgks.Settings) (like []entry) {
	ledger.Lock()
	defer ledger.Unlock()
	for _, e := range slices.Backward(ledger.entries) {
		if r := e.result(); r != nil && r.Settings().Method == s.Method && slices.Equal(settingsParameters(r.Settings()), settingsParameters(s)) {
			e.result = func() result { return r }
			like = append(like, e)
		}
	}
	return like
}

// momentSource returns the result of which the field is the mean or the variance, or nil.
func momentSource(f *sgks.Field) Random {
	_, _, T := f.Domain()
	for _, e := range entriesLike(f.Settings()) {
		r, ok := e.result().(Random)
		if ok && r.Problem().T == T && slices.ContainsFunc([]*sgks.Field{r.Mean(), r.Variance()}, func(moment *sgks.Field) bool {
			return slices.Equal(moment.Profile(T), f.Profile(T))
		}) {
			return r
		}
	}
	return nil
}

// noteMeasurement has the figures and the tables of a sample know the solution that was measured.
func noteMeasurement(sample *sgks.ErrorSample, sol *sgks.Solution) {
	ledger.Lock()
	defer ledger.Unlock()
	if ledger.measured == nil {
		ledger.measured = map[weak.Pointer[sgks.ErrorSample]]remarks{}
	}
	for old := range ledger.measured {
		if old.Value() == nil {
			delete(ledger.measured, old)
		}
	}
	ledger.measured[weak.Make(sample)] = problemOf(sol.Mean())
}

// measuredProblem returns the remarks that state the problem of a sample. They are empty unless it comes from [Measure].
func measuredProblem(sample *sgks.ErrorSample) remarks {
	ledger.Lock()
	defer ledger.Unlock()
	return ledger.measured[weak.Make(sample)]
}

// saving counts the calls of Save under way.
var saving atomic.Int32

// checkStage names the solve with which a first call of Warning checks a resolution that the solver did not choose.
const checkStage = "Checking the resolution"

// takeWarning takes over the warning of a result. That may need a solve as long as the result's own, which a figure makes
// under a bar. Save makes none: it takes the warning that came with the result, and records that the check is missing.
func (r *remarks) takeWarning(of result) {
	like := entriesLike(of.Settings())
	own := slices.IndexFunc(like, func(e entry) bool { return e.result() == of })
	switch {
	case slices.ContainsFunc(like, func(e entry) bool { return e.checked }), of.Settings().Points == 0:
		r.warn(of.Warning())
	case saving.Load() == 0:
		r.warn(checkedWarning(of))
	case own >= 0 && of.Settings().Tolerance > 0:
		r.warn(like[own].warning)
	case of.Settings().Tolerance > 0: // it may have come with a warning that no helper has seen
		r.warn(checkedWarning(of))
	default:
		r.record([]parameter{named("resolution_check", "not made")})
	}
}

// checkedWarning asks a result for its warning, under a bar and until an interrupt.
func checkedWarning(of result) error {
	if jobs.Load() > 0 {
		return of.Warning() // within a sweep, which has both
	}
	warning := run(checkStage, func(context.Context, func(sgks.Progress)) (warning, _ error) { return of.Warning(), nil })
	enter(of, true, nil)
	return warning
}

// quickWarning returns the Warning of a value that came without an error, unless finding it may take as long as the value did.
func quickWarning[T any](value T) error {
	r, ok := any(value).(result)
	if !ok || !made(value) || r.Settings().Points == 0 {
		return warningOf(value)
	}
	s, like := r.Settings(), entriesLike(r.Settings())
	onePath, derived := false, false
	switch r := r.(type) {
	case *sgks.Field:
		onePath = s.Method == sgks.Automatic
	case *sgks.Statistic:
		onePath, derived = s.Method == sgks.Automatic && r.Variable != "i", true // exponents have no such check
	case *sgks.Solution:
		onePath = s.Tolerance == 0 && formOf(r) == deterministic
	}
	switch {
	case slices.ContainsFunc(like, func(e entry) bool { return e.checked }):
		return r.Warning()
	case !onePath, s.Tolerance > 0 && derived && like == nil: // no helper has seen the error of its solve
		return checkedWarning(r)
	case s.Tolerance == 0 && current().warnings == nil: // a figure is not sure to follow
		return unchecked(s)
	}
	return nil // a solve to a tolerance returns its warning as its error
}

// unchecked stands in for the warning of a path that nothing has checked.
func unchecked(s sgks.Settings) error {
	return fmt.Errorf("nothing has checked the resolution of %d points and a step of %.4g: draw a figure of the result, or solve it by kh.SolvePath or kh.Solve", s.Points, s.TimeStep)
}
