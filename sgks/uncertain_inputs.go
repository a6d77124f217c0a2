package sgks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/family"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
)

// mostInputs leaves each input two dimensions of a Sobol point, as its sensitivity needs.
const mostInputs = qmc.Dimensions / 2

// uncertainty is checked inputs, with the function that makes their problem. A nil one has no inputs.
type uncertainty struct {
	inputs  []Input
	laws    collocation.Laws
	build   func(values []float64) Problem
	medians []float64
	central *pde.Equation // of the medians
	places  dataPlaces

	ledger ledger
	mu     pde.Lock // is held while any function of the user's runs
}

// newUncertainTask returns the task of the problem at the inputs' medians. If there are any, it holds the inputs too.
func newUncertainTask(ctx context.Context, inputs []Input, build func(values []float64) Problem, s Settings) (*task, error) {
	switch {
	case build == nil:
		return nil, fmt.Errorf("%w: build is nil: give a function that makes the Problem from the inputs' values", ErrInvalid)
	case len(inputs) == 0:
		return newTask(ctx, build(nil), s)
	case len(inputs) > mostInputs:
		return nil, fmt.Errorf("%w: there are %d uncertain inputs, and the limit is %d: fix those that matter least", ErrTooLarge, len(inputs), mostInputs)
	}
	u := &uncertainty{inputs: slices.Clone(inputs), build: build}
	for i := range u.inputs {
		if err := u.addLaw(i); err != nil {
			return nil, err
		}
	}
	u.medians = u.laws.Values(make([]float64, len(inputs)))
	p, eq, err := u.problemAt(u.medians)
	if err != nil {
		return nil, err
	}
	u.central, u.places = eq, newDataPlaces(eq)
	t, err := (&task{problem: p, eq: eq}).with(ctx, s)
	if err != nil {
		return nil, err
	}
	t.inputs, t.options.Statistics = u, true
	return t, u.checkRanges(p)
}

// addLaw checks an input, names it if it has no name, and tabulates its law.
func (u *uncertainty) addLaw(i int) (err error) {
	in := &u.inputs[i]
	in.Name = cmp.Or(in.Name, fmt.Sprintf("input %d", i+1))
	switch {
	case slices.ContainsFunc(u.inputs[:i], func(other Input) bool { return other.Name == in.Name }):
		return fmt.Errorf("%w: two inputs are named %q: give each its own Name", ErrInvalid, in.Name)
	case in.Law == nil:
		return fmt.Errorf("%w: the input %s has no Law: give one, such as distuv.Uniform{Min: 1, Max: 2}", ErrInvalid, in.Name)
	}
	defer func() {
		if failure := recover(); failure != nil { // as distuv does at a parameter out of range
			err = fmt.Errorf("its Quantile fails (%v)", failure)
		}
		if err != nil {
			err = fmt.Errorf("%w: the Law of the input %s is no law, since %v: check its parameters", ErrInvalid, in.Name, err)
		}
	}()
	quantile := in.Law.Quantile
	if law, ok := in.Law.(interface{ CDF(float64) float64 }); ok {
		quantile = collocation.Checked(quantile, law.CDF)
	}
	known := map[float64]float64{} // a quantile may take an iteration, and each is asked for several times
	law, err := collocation.NewMarginal(func(p float64) float64 {
		u.mu.Lock()
		defer u.mu.Unlock()
		if _, ok := known[p]; !ok {
			known[p] = quantile(p)
		}
		return known[p]
	})
	u.laws = append(u.laws, law)
	return err
}

// checkRanges makes the problem far out in each input, so that a law which reaches too far is refused at once.
func (u *uncertainty) checkRanges(central Problem) error {
	before := u.numbers(central)
	for i, law := range u.laws {
		for _, z := range []float64{-family.Valid, family.Valid} {
			values := slices.Clone(u.medians)
			values[i] = law.Value(z)
			if _, _, err := u.problemAt(values); err != nil {
				return err
			}
			if !slices.Equal(before, u.numbers(central)) {
				return fmt.Errorf("%w: the functions of a problem change when build is called for another value of the input %s, as they do if it assigns to a variable outside itself: "+
					"let them read the values that build was given, or variables declared within it", ErrInvalid, u.inputs[i].Name)
			}
		}
	}
	return nil
}

func (u *uncertainty) count() int { return len(u.list()) }

func (u *uncertainty) list() []Input {
	if u == nil {
		return nil
	}
	return slices.Clone(u.inputs)
}

// equations returns the problems as package family takes them.
func (u *uncertainty) equations() family.Equations {
	return family.Equations{Laws: u.laws,
		At: func(scores []float64) (*pde.Equation, error) {
			_, eq, err := u.problemAt(u.laws.Values(scores))
			if err == nil {
				u.ledger.note(scores, eq)
			}
			return eq, err
		},
		Data: func(scores []float64) []float64 { return u.data(u.laws.Values(scores)) },
		Blame: func(scores []float64, err error) error {
			if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
				return err
			}
			return fmt.Errorf("%w. That was for %s", err, u.describe(u.laws.Values(scores), func(int) bool { return true }))
		}}
}

// problemAt returns the problem at the inputs' values. An error names those that are at fault.
func (u *uncertainty) problemAt(values []float64) (Problem, *pde.Equation, error) {
	p, eq, err := u.try(values)
	if err == nil {
		return p, eq, nil
	}
	// An input is at fault if the problem is valid without it, or invalid with it alone.
	with := func(base []float64, i int, value float64) error {
		changed := slices.Clone(base)
		changed[i] = value
		_, _, err := u.try(changed)
		return err
	}
	culprits := u.describe(values, func(i int) bool {
		return u.central != nil && (with(values, i, u.medians[i]) == nil || with(u.medians, i, values[i]) != nil)
	})
	if culprits == "" {
		culprits = u.describe(values, func(int) bool { return true })
	}
	if _, fixed := errors.AsType[fixedError](err); fixed || u.central == nil {
		return p, nil, fmt.Errorf("%w. That was for %s", err, culprits)
	}
	return p, nil, fmt.Errorf("%w. That was for %s: choose a law that cannot reach so far, such as a Uniform or a LogNormal one", err, culprits)
}

// fixedError reports a part of the problem that must not depend on the inputs.
type fixedError struct{ error }

func (e fixedError) Unwrap() error { return e.error }

// try makes and checks the problem.
func (u *uncertainty) try(values []float64) (p Problem, eq *pde.Equation, err error) {
	defer refusal(&err)
	if i := slices.IndexFunc(values, func(v float64) bool { return !pde.Finite(v) }); i >= 0 {
		return p, nil, fixedError{fmt.Errorf("%w: the value of an input is %g: make it finite", ErrInvalid, values[i])}
	}
	func() {
		u.mu.Lock()
		defer u.mu.Unlock()
		p = u.build(slices.Clone(values))
	}()
	if c := u.central; c != nil && (p.A != c.A || p.B != c.B || p.T != c.T) {
		return p, nil, fixedError{fmt.Errorf("%w: the domain and T must not depend on the inputs, and A, B, T have changed from %g, %g, %g to %g, %g, %g: "+
			"rescale x or t, which moves the uncertainty into the coefficients", ErrInvalid, c.A, c.B, c.T, p.A, p.B, p.T)}
	} else if c != nil && p.Noises() != c.Noises() {
		return p, nil, fixedError{fmt.Errorf("%w: the number of Brownian motions must not depend on the inputs, and has changed from %d to %d: "+
			"give one that is to be absent the strength 0", ErrInvalid, c.Noises(), p.Noises())}
	}
	eq, err = p.equationUnder(&u.mu)
	return p, eq, err
}

// describe writes the values of the inputs that are picked, as "the input ν = 0.02".
func (u *uncertainty) describe(values []float64, picked func(i int) bool) string {
	var each []string
	for i, in := range u.inputs {
		if picked(i) {
			each = append(each, fmt.Sprintf("%s = %.6g", in.Name, values[i]))
		}
	}
	switch len(each) {
	case 0:
		return ""
	case 1:
		return "the input " + each[0]
	}
	return "the inputs " + strings.Join(each, ", ")
}

// scoresOf returns the scores of values that lie in the range which a solve has tried.
func (u *uncertainty) scoresOf(values []float64) (scores []float64, ok bool) {
	for i, law := range u.laws {
		z, ok := law.Score(values[i], family.Tried)
		if !ok {
			return nil, false
		}
		scores = append(scores, z)
	}
	return scores, true
}
